"""Candidate lists: the jobs that are cheapest to change over to."""

import numpy as np

from duecourse.model.instance import Ints
from duecourse.search.single.timed_sequence import SearchData

_ROWS_AT_ONCE = 64  # keeps the working copy small


def cheapest_successors(data: SearchData, length: int) -> Ints:
    """For each job and the start marker, the end marker and then the cheapest other jobs.

    Among equal setups, a nearer due date comes first.
    """
    count = len(data.jobs) - 2
    length = min(length, count - 1)
    columns = data.jobs["column"][:count]
    rank = np.append(np.argsort(np.argsort(data.jobs["due"][:count])), 0)
    lists = np.full((count + 1, length + 1), count + 1)
    for first in range(0, count + 1, _ROWS_AT_ONCE):
        jobs = np.arange(first, min(first + _ROWS_AT_ONCE, count + 1))
        apart = np.abs(rank[jobs, None] - rank[:count])
        keys = data.setups[data.jobs["row"][jobs, None] + columns] + apart / count
        keys[jobs[:, None] == np.arange(count)] = np.inf
        cheapest = np.argpartition(keys, length - 1)[:, :length]
        order = np.argsort(np.take_along_axis(keys, cheapest, 1), kind="stable")
        lists[jobs, 1:] = np.take_along_axis(cheapest, order, 1)
    return lists
