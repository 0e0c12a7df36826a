"""A Lagrangian heuristic: makes plans of the relaxation's paths.

With releases above all, a path often has the shape of the best plan where the search is stuck.
"""

import numpy as np

from duecourse.bounds.single.tuning import REPAIRS
from duecourse.model.instance import Ints
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.run import Plan, Run
from duecourse.search.randomness import new_random
from duecourse.search.single.descent import improve
from duecourse.search.single.searcher import Scope, new_plan_set, new_searcher
from duecourse.search.single.timed_sequence import SearchData, new_timed_sequence
from duecourse.search.single.tuning import SCANS


class Repair:
    """Descends from some of the paths, and kicks the best of every few results."""

    def __init__(self, run: Run, data: SearchData, scope: Scope, successors: Ints) -> None:
        self._run, jobs = run, len(run.instance.due)
        self._timed, self._plans = new_timed_sequence(data), new_plan_set(1, jobs)
        self._searcher = new_searcher(jobs, scope, successors, new_random(run.seed), run.stop_flag)
        self._usual_place = np.zeros(jobs)  # by job: the work done when it ends, in recent paths
        self._candidates: list[Plan] = []
        self._paths, self._rests_until, self._share = 0, 0.0, REPAIRS.promising_time_share

    def consider(self, path: Ints) -> None:
        """Takes each path in turn, and offers the run the plans that it makes."""
        run, processing, started = self._run, self._run.instance.processing, self._run.clock.seconds
        assert run.best is not None
        if self._paths == 0:
            self._usual_place[run.best.sequence] = np.cumsum(processing[run.best.sequence])
        place = np.cumsum(processing[path])
        self._usual_place[path] += REPAIRS.place_rate * (place - self._usual_place[path])
        self._paths += 1
        is_skipped = self._paths % REPAIRS.paths_per_descent > 0
        if is_skipped if run.is_repeatable else started < self._rests_until:
            return
        self._candidates.append(self._improved(self._order(path, place), kicks=0))
        if len(self._candidates) == REPAIRS.descents_per_kicking:
            order = min(self._candidates, key=lambda plan: plan.score).sequence
            cost = self._improved(order, kicks=REPAIRS.kicks_per_job * len(order)).score.cost
            is_promising = cost <= REPAIRS.promising * run.best.score.cost
            self._candidates = []
            self._share = REPAIRS.promising_time_share if is_promising else REPAIRS.time_share
        self._rests_until = started + (run.clock.seconds - started) / self._share

    def _order(self, path: Ints, place: Ints) -> Ints:
        """Each job goes to the visit that is nearest to its usual place, or else to that place."""
        farthest_first = np.argsort(-np.abs(place - self._usual_place[path]), kind="stable")
        key = self._usual_place.copy()
        key[path[farthest_first]] = place[farthest_first]
        order = np.argsort(key, kind="stable")
        return pull_predecessors_forward(order, self._run.instance.precedence)

    def _improved(self, order: Ints, kicks: int) -> Plan:
        self._plans.sequences[0], self._plans.unsettled[0] = order, kicks == 0
        self._searcher.state["far_odds"] = SCANS.far_odds if kicks else 1
        improve(self._timed, self._searcher, self._plans, kicks, 0.0)
        return self._run.offer_sequences([self._plans.sequences[0]])
