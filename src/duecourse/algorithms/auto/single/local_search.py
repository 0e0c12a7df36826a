"""One island's descents and kicks, each of which it reports to the island's monitor."""

import numpy as np

from duecourse.algorithms.auto.single.configuration import Configuration
from duecourse.algorithms.auto.single.monitor import SearchMonitor
from duecourse.algorithms.auto.single.tuning import MOVES
from duecourse.model.instance import Ints, Score
from duecourse.runtime.run import Plan
from duecourse.search.randomness import Random
from duecourse.search.single.descent import improve
from duecourse.search.single.searcher import PlanSet, new_plan_set, new_searcher
from duecourse.search.single.timed_sequence import new_timed_sequence
from duecourse.search.single.tuning import SCANS


class IteratedLocalSearch:
    def __init__(
        self, config: Configuration, monitor: SearchMonitor, random: Random, stop_flag: Ints
    ) -> None:
        jobs = len(monitor.best.sequence)
        self._monitor, self._timed, self._single = (
            monitor,
            new_timed_sequence(config.data),
            new_plan_set(1, jobs),
        )
        self._searcher = new_searcher(jobs, config.scope, config.successors, random, stop_flag)
        self._searcher.state["far_odds"] = SCANS.far_odds

    def settle_first_plan(self) -> None:
        """In parts, so that a long problem reports as it goes."""
        state = self._searcher.state
        sequence, unsettled = self._monitor.best.sequence, None
        state["far_odds"] = 1
        while self._monitor.goes_on():
            state["steps_left"] = MOVES.steps_at_once
            sequence, unsettled = self.descend(sequence, unsettled).sequence, sequence[:0]
            if state["steps_left"] > 0:
                break
        state["steps_left"], state["far_odds"] = -1, SCANS.far_odds

    def descend(self, sequence: Ints, unsettled: Ints | None = None, kicks: int = 0) -> Plan:
        """Starts at the unsettled jobs, by default all. Only kicks that do no harm are kept."""
        self._single.sequences[0], self._single.unsettled[0] = sequence, unsettled is None
        if unsettled is not None:
            self._single.unsettled[0, unsettled] = True
        return _plan(self.improve(self._single, self._affordable(kicks)), 0)

    def anneal(self, sequence: Ints, kicks: int, tolerance: float) -> tuple[Plan, Ints]:
        """Anneals from a local optimum. Returns the best plan on the way, and where it ends."""
        self._single.sequences[0], self._single.unsettled[0] = sequence, False
        done = self.improve(self._single, self._affordable(kicks), tolerance)
        return _plan(done, 0), self._searcher.kept.copy()

    def forget_temperature(self) -> None:
        self._searcher.state["temperature"] = 0

    def improve(self, plans: PlanSet, kicks: int, tolerance: float = 0.0) -> PlanSet:
        """Returns the plans that were done before a stop."""
        done = plans.head(improve(self._timed, self._searcher, plans, kicks, tolerance))
        scores = done.scores.tolist()
        self._monitor.record(len(scores) * (1 + kicks), _plan(done, scores.index(min(scores))))
        return done

    def _affordable(self, kicks: int) -> int:
        return int(max(min(kicks, self._monitor.budget.work_left - 1), 0))


def _plan(plans: PlanSet, row: int) -> Plan:
    return Plan([np.array(plans.sequences[row])], Score(*plans.scores[row].tolist()))
