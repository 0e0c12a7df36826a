"""One thread's search state, and how far its scans go."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined
from duecourse.search.randomness import Random, below
from duecourse.search.records import Record
from duecourse.search.single.moves import Choice


class Scope(Record):
    reach: int  # how many places a job may move in one step
    near: int  # how far most scans with setups or rules look
    allowance: int  # how much changeover a relocation or swap may add
    arc_allowance: int  # the same for moves along candidate lists
    swaps: bool  # whether to swap single jobs
    batches: bool  # whether to move runs of one family as a whole


class _State(Record):
    far_odds: int  # one scan in so many looks as far as `reach`
    reach: int  # of the scan in hand
    allowance: int  # likewise
    steps_left: int  # a descent pauses at 0, to go on in the next call; never, if negative
    temperature: float


_MOVES_IN_HAND = 128  # more than a scan collects before it prices them


class PlanSet(NamedTuple):
    """Plans to improve, one to a row."""

    sequences: Ints
    unsettled: NDArray[np.bool_]  # by job: where the descent starts
    scores: Ints

    def head(self, count: int) -> "PlanSet":
        return PlanSet(self.sequences[:count], self.unsettled[:count], self.scores[:count])


def new_plan_set(count: int, jobs: int) -> PlanSet:
    shape = (count, jobs)
    return PlanSet(np.zeros(shape, np.int64), np.ones(shape, bool), np.zeros((count, 3), np.int64))


class Searcher(NamedTuple):
    scope: Scope
    successors: Ints  # candidate lists; without columns where they would mean nothing
    state: _State
    choice: Choice
    moves: Ints  # scratch rows of (a, m, b, t)
    cuts: Ints  # scratch
    # Don't-look bits: only awake jobs are scanned. The list's length is in its first cell.
    awake: Ints
    is_awake: Ints
    kept: Ints  # the sequence that the next kick starts from
    random: Random
    stop_flag: Ints


def new_searcher(
    jobs: int, scope: Scope, successors: Ints, random: Random, stop_flag: Ints
) -> Searcher:
    return Searcher(
        scope,
        successors,
        state=_State.of(far_odds=1, steps_left=-1),
        choice=Choice.of(),
        moves=np.zeros((_MOVES_IN_HAND, 4), np.int64),
        cuts=np.zeros(_MOVES_IN_HAND, np.int64),
        awake=np.zeros(jobs + 3, np.int64),
        is_awake=np.zeros(jobs + 2, np.int64),
        kept=np.zeros(jobs, np.int64),
        random=random,
        stop_flag=stop_flag,
    )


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
