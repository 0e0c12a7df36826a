"""One thread's search state, and how far its scans go."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Ints
from duecourse.search.compiling import inlined
from duecourse.search.moves import CHOICE
from duecourse.search.randomness import Random, below
from duecourse.search.records import Record, new_record, record_type

SCOPE = record_type(
    "reach",  # how many places a job may move in one step
    "near",  # how far most scans with setups or rules look
    "allowance",  # how much changeover a relocation or swap may add
    "arc_allowance",  # the same for moves along candidate lists
    "swaps",  # whether to swap single jobs
    "batches",  # whether to move runs of one family as a whole
)

_STATE = record_type(
    "far_odds",  # one scan in so many looks as far as `reach`
    "reach",  # of the scan in hand
    reals=("temperature",),
)
_MOVES_IN_HAND = 128


class Searcher(NamedTuple):
    scope: Record
    successors: Ints  # candidate lists; without columns where they would mean nothing
    state: Record
    choice: Record
    moves: Ints  # scratch rows of (a, m, b, t)
    cuts: Ints  # scratch
    # Don't-look bits: only awake jobs are scanned. The list's length is in its first cell.
    awake: Ints
    is_awake: Ints
    kept: Ints
    best: Ints
    random: Random
    stop_flag: Ints


def new_searcher(
    jobs: int, scope: Record, successors: Ints, random: Random, stop_flag: Ints
) -> Searcher:
    return Searcher(
        scope,
        successors,
        state=new_record(_STATE, far_odds=1),
        choice=new_record(CHOICE),
        moves=np.zeros((_MOVES_IN_HAND, 4), np.int64),
        cuts=np.zeros(_MOVES_IN_HAND, np.int64),
        awake=np.zeros(jobs + 3, np.int64),
        is_awake=np.zeros(jobs + 2, np.int64),
        kept=np.zeros(jobs, np.int64),
        best=np.zeros(jobs, np.int64),
        random=random,
        stop_flag=stop_flag,
    )


def wake_all(searcher: Searcher, jobs: Ints) -> None:
    """Wakes these jobs and no others."""
    searcher.awake[0] = len(jobs)
    searcher.awake[1 : len(jobs) + 1] = jobs
    searcher.is_awake[:] = 0
    searcher.is_awake[jobs] = 1


@inlined
def wake(searcher: Searcher, job: int) -> None:
    if not searcher.is_awake[job]:
        searcher.is_awake[job] = 1
        searcher.awake[0] += 1
        searcher.awake[searcher.awake[0]] = job


@inlined
def take_awake_job(searcher: Searcher) -> int:
    """Puts a random awake job to sleep, and returns it."""
    awake = searcher.awake
    index = 1 + below(searcher.random, awake[0])
    job: int = awake[index]
    awake[index] = awake[awake[0]]
    awake[0] -= 1
    searcher.is_awake[job] = 0
    return job
