"""The best plan found for each limit on the moves."""

from collections.abc import Iterable
from typing import NamedTuple

from duecourse.algorithms.mending.tuning import LEAST_GAIN
from duecourse.model.evaluation import score_of, timing_of
from duecourse.model.fronts import fronts_first
from duecourse.model.instance import Score
from duecourse.model.moves import moved_jobs
from duecourse.model.plant import Sequences
from duecourse.runtime.threads import new_lock
from duecourse.search.mending.mender import Baseline

UNLIMITED = 2**31
AT_ANY_PRICE = UNLIMITED - 1  # a limit that no plan reaches, and whose moves are all free


class ScoredPlan(NamedTuple):
    sequences: Sequences
    score: Score
    moves: int
    least_gain: float  # of each move past the free ones

    def rank(self, limit: int) -> tuple[int, ...]:
        """A job moves only to lower the cost, so moves count for more than changeover."""
        overrun, cost, changeover = self.score
        if limit == UNLIMITED:
            cost += int(self.least_gain * max(self.moves - LEAST_GAIN.free_moves, 0))
        return max(self.moves - limit, 0), overrun, cost, self.moves, changeover


class BestPlans:
    """Safe to share between threads. What it holds does not depend on the order of the offers."""

    def __init__(self, baseline: Baseline, limits: Iterable[int], start: Sequences) -> None:
        self._baseline, self._lock, self._is_open = baseline, new_lock(), True
        first = self._scored(start)
        assert first is not None, "the start must keep the promises"
        self._plans = dict.fromkeys(limits, first)

    def __getitem__(self, limit: int) -> ScoredPlan:
        return self._plans[limit]

    def offer(self, sequences: Sequences) -> ScoredPlan | None:
        """Returns None for a plan that breaks a promise."""
        if (plan := self._scored(sequences)) is not None:
            with self._lock:
                for limit, held in self._plans.items():
                    if self._is_open and _order(plan, limit) < _order(held, limit):
                        self._plans[limit] = plan
        return plan

    def close(self) -> None:
        """A thread that was not waited for can then change nothing."""
        with self._lock:
            self._is_open = False

    def _scored(self, sequences: Sequences) -> ScoredPlan | None:
        baseline = self._baseline
        sequences = fronts_first(baseline.plant, baseline.fronts_of(sequences), sequences)
        times = timing_of(baseline.plant, sequences)
        if (times.end > baseline.promised).any():
            return None
        score = score_of(baseline.plant, sequences, times)
        least_gain = max(
            LEAST_GAIN.share_of_cost * score.cost, LEAST_GAIN.job_costs * baseline.mean_job_cost
        )
        return ScoredPlan(sequences, score, len(moved_jobs(baseline.old, sequences)), least_gain)


def _order(plan: ScoredPlan, limit: int) -> tuple[tuple[int, ...], list[bytes]]:
    return plan.rank(limit), [jobs.tobytes() for jobs in plan.sequences]
