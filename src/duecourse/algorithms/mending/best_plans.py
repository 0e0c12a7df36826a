"""The best plan found for each limit on the moves."""

import threading
from collections.abc import Iterable
from typing import NamedTuple

from duecourse.model.evaluation import score_of, timing_of
from duecourse.model.instance import Score
from duecourse.model.moves import moved_jobs
from duecourse.model.plant import Sequences
from duecourse.search.mending.mender import Task

UNLIMITED = 2**31
AT_ANY_PRICE = UNLIMITED - 1  # a limit that no plan reaches, and whose moves are all free
# Without a limit, each move past so many must gain a little. Otherwise a plan that reshuffles
# everything would win by the noise of the search.
_FREE_MOVES = 100
_SHARE_OF_COST, _SHARE_OF_JOB = 1e-5, 0.01  # the second of a job's mean weight times its mean time


class Rung(NamedTuple):
    sequences: Sequences
    score: Score
    moves: int
    least_gain: float  # of each move past the free ones

    def rank(self, limit: int) -> tuple[int, ...]:
        """A job moves only to lower the cost, so moves count for more than changeover."""
        overrun, cost, changeover = self.score
        if limit == UNLIMITED:
            cost += int(self.least_gain * max(self.moves - _FREE_MOVES, 0))
        return max(self.moves - limit, 0), overrun, cost, self.moves, changeover


class Ladder:
    """Safe to share between threads. What it holds does not depend on the order of the offers."""

    def __init__(self, task: Task, limits: Iterable[int], start: Sequences) -> None:
        self._task, self._lock, self._is_open = task, threading.Lock(), True
        first = self._rung(start)
        assert first is not None, "the start must keep the promises"
        self._rungs = dict.fromkeys(limits, first)

    def __getitem__(self, limit: int) -> Rung:
        return self._rungs[limit]

    def offer(self, sequences: Sequences) -> Rung | None:
        """Returns None for a plan that breaks a promise."""
        if (rung := self._rung(sequences)) is not None:
            with self._lock:
                for limit, held in self._rungs.items():
                    if self._is_open and _order(rung, limit) < _order(held, limit):
                        self._rungs[limit] = rung
        return rung

    def close(self) -> None:
        """A thread that was not waited for can then change nothing."""
        with self._lock:
            self._is_open = False

    def _rung(self, sequences: Sequences) -> Rung | None:
        task = self._task
        times = timing_of(task.plant, sequences)
        if (times.end > task.promised).any():
            return None
        score = score_of(task.plant, sequences, times)
        least_gain = max(_SHARE_OF_COST * score.cost, _SHARE_OF_JOB * task.mean_job_cost)
        return Rung(sequences, score, len(moved_jobs(task.old, sequences)), least_gain)


def _order(rung: Rung, limit: int) -> tuple[tuple[int, ...], list[bytes]]:
    return rung.rank(limit), [jobs.tobytes() for jobs in rung.sequences]
