"""The best and the second-best path to a state, which differ in one neighbouring job.

With both at hand, a path can always be extended without running that job again at once.
"""

import numpy as np

from duecourse.model.instance import NO_JOB
from duecourse.runtime.compiling import inlined
from duecourse.search.loose_records import Record, Records

NEVER = 2**60  # the value of no path; a few of these still add up in 64 bits
TAG_BITS = 11  # of a value in the grid, which name a job
LABEL = np.dtype([("best", "i8"), ("second", "i8"), ("job", "i8")], align=True)


def new_labels(*shape: int) -> Records:
    return np.empty(shape, LABEL)


@inlined
def clear(label: Record) -> None:
    label.best, label.second, label.job = NEVER, NEVER, NO_JOB


@inlined
def note(label: Record, value: int, job: int) -> None:
    """Takes in a path of this value whose neighbouring job is `job`."""
    if value < label.second:
        if value < label.best:
            if job != label.job:
                label.second = label.best
            label.best, label.job = value, job
        elif job != label.job:
            label.second = value


@inlined
def without(label: Record, job: int) -> int:
    """The best path whose neighbouring job is another."""
    value: int = label.second if label.job == (job if job != NO_JOB else -2) else label.best
    return value
