"""Brings one order of a plan forward, with its predecessors if they hold it up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from duecourse.model.evaluation import score_of, timing_of
from duecourse.model.instance import NO_DEADLINE
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.turns import with_turns_of
from duecourse.planning.insertion import Insertion

_MOST_PUT_BACK = 3  # predecessors; each takes a pass over the whole plan


@dataclass(frozen=True)
class Expediting:
    problem: Problem
    sequences: Sequences
    job: int

    def earliest(self) -> Sequences:
        """The plan in which the job ends soonest; the present one if none is sooner."""
        best, end = self.sequences, self._end_in(self.sequences)
        for insertion in self._insertions:
            if (soonest := insertion.ends[insertion.allowed].min()) < end:
                end = int(soonest)
                best = self._cheapest(insertion, insertion.ends == end, end)
        return best

    def barred(self) -> Sequences | None:
        """The plan in which it ends soonest, of those that a forbidden changeover rules out."""
        best, end = None, self._end_in(self.sequences)
        for insertion in self._insertions:
            ends = np.where(insertion.allowed, end, insertion.ends)
            if ends.min() < end:
                best, end = insertion.plan(int(ends.argmin())), int(ends.min())
        return best

    def on_time(self) -> Sequences | None:
        """The cheapest plan found in which the job is not late."""
        due, plans = int(self.problem.plant.due[self.job]), []
        for insertion in self._insertions:
            if insertion.ends[insertion.allowed].min() <= due:
                plan = self._cheapest(insertion, insertion.ends <= due, due)
                plans.append(plan if insertion is self._insertions[0] else self._eased(plan, due))
        return min(plans, key=lambda plan: score_of(self.problem.plant, plan), default=None)

    @cached_property
    def _insertions(self) -> list[Insertion]:
        """Into the plan as it is, and into one that runs the job's predecessors first."""
        if any(self.job in front for front in self.problem.fronts):
            return []
        plans = [self.sequences]
        if self._predecessors:
            first = [*self._predecessors, *(job for each in self.problem.fronts for job in each)]
            plans.append(
                [jobs[np.argsort(~np.isin(jobs, first), kind="stable")] for jobs in self.sequences]
            )
        return [self._insertion(plan, self.job) for plan in plans]

    @cached_property
    def _predecessors(self) -> list[int]:
        """Those that may move, direct or not, the nearest first."""
        found, seen = [self.job], {job for front in self.problem.fronts for job in front}
        for job in found:
            fresh = [earlier for earlier in self.problem.after[job] if earlier not in seen]
            seen.update(fresh)
            found += fresh
        return found[1:]

    def _eased(self, plan: Sequences, latest: int) -> Sequences:
        """Predecessors need not run first, only soon enough."""
        for job in self._predecessors[:_MOST_PUT_BACK]:
            insertion = self._insertion(plan, job)
            plan = self._cheapest(insertion, insertion.ends <= latest, latest)
        return plan

    def _insertion(self, plan: Sequences, job: int) -> Insertion:
        return Insertion(
            self.problem, with_turns_of(plan, [jobs[jobs != job] for jobs in plan]), job
        )

    def _cheapest(self, insertion: Insertion, is_open: NDArray[np.bool_], end: int) -> Sequences:
        """Of the open places, the best in which the expedited job ends by then."""
        choices, latest = np.flatnonzero(is_open), np.full(len(self.problem), NO_DEADLINE)
        latest[self.job] = end
        overrun, cost, changeover, excess = insertion.outcomes(choices, latest)
        return insertion.plan(choices[np.lexsort((-choices, changeover, cost, overrun, excess))[0]])

    def _end_in(self, plan: Sequences) -> int:
        return int(timing_of(self.problem.plant, plan).end[self.job])
