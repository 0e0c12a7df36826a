"""One thread's annealing: its temperatures, and the plans that it hands to the run."""

import math
from collections.abc import Iterator

from duecourse.algorithms.auto.general.tuning import COOLING, Heats
from duecourse.model.features import CHANGEOVERS
from duecourse.model.plant import Sequences
from duecourse.runtime.budget import Budget
from duecourse.runtime.run import Plan, Run
from duecourse.search.general.annealer import Annealer
from duecourse.search.general.data import PlantData
from duecourse.search.general.listed.annealer import ListAnnealer, needs_list
from duecourse.search.randomness import new_random


class Cooling:
    def __init__(self, run: Run, data: PlantData, island: int, start: Plan) -> None:
        self.best, self.budget = start, Budget(run, COOLING.work_per_job * run.plant.jobs)
        self.is_listed = needs_list(run.plant)
        kind = ListAnnealer if self.is_listed else Annealer
        self.annealer = kind(run.plant, data, new_random(run.seed, island))
        self._has_setups = not run.plant.features.isdisjoint(CHANGEOVERS)
        self._run, self._island, self._offered_at = run, island + 1, 0.0

    @property
    def best_known(self) -> Plan:
        return self._run.best_known(self.best)

    @property
    def work_ahead(self) -> float:
        return self.budget.work_ahead(COOLING.work_per_second)

    @property
    def is_proven(self) -> bool:
        return self._run.meets_bound(self.best_known.score)

    @property
    def is_over(self) -> bool:
        run = self._run
        return run.stopped or self.budget.work_left <= 0 or run.meets_target(self.best_known.score)

    @property
    def goes_on(self) -> bool:
        return not (self.is_over or self.is_proven)

    def heats(self, work: float) -> Heats:
        """From melting to freezing. The more jobs are late, the more a setup costs.

        A plan that there is too little work to build again is only warmed.
        """
        pressure, work_per_job = (
            self.annealer.pressure,
            min(work, self.work_ahead) / self._run.plant.jobs,
        )
        scale = 1 + max(pressure - COOLING.mild_pressure, 0.0) / COOLING.pressure_per_scale
        if self.is_listed:
            hot, cold = COOLING.list_heats
            hot = min(hot * scale, (1 + pressure) * work_per_job / COOLING.list_work_per_job)
            hot = max(hot, COOLING.heats_without_setups.last)
            return Heats(hot, min(cold * math.sqrt(scale), hot / COOLING.least_list_cooling))
        if not self._has_setups:
            hot, cold = COOLING.heats_without_setups
            return Heats(hot * scale, cold)
        hot, cold = COOLING.heats.first * scale, COOLING.heats.last * math.sqrt(scale)
        return Heats(max(min(hot, work_per_job / COOLING.melting_work_per_job), 2 * cold), cold)

    def anneal(self, start: Sequences, heats: Heats, work: float, share: float = 1.0) -> Sequences:
        """Cools in so much work, or `share` of what is left. Returns the best plan on the way."""
        self.annealer.start_from(start)
        first, last = COOLING.first_ruin_share, COOLING.last_ruin_share
        for done, step in self._steps(work, share):
            self.annealer.walk(heats.after(done), step, first + (last - first) * done)
            if self.is_proven:
                break
        self._offer()
        return self.annealer.best if self.annealer.has_walked else start

    def trim_changeover(self, work: float, share: float = 1.0) -> None:
        """Lowers the best plan's changeover at no cost."""
        self.annealer.start_from(self.best_known.sequences)
        for done, step in self._steps(work, share):
            self.annealer.trim_changeover(COOLING.trimming_heats.after(done), step)
        self._offer()

    def keep(self, sequences: Sequences) -> None:
        plan = self._run.offer_sequences(sequences, self._island)
        self.best = min(self.best, plan, key=lambda each: each.score)
        self._offered_at = self._run.clock.seconds

    def _steps(self, work: float, share: float) -> Iterator[tuple[float, float]]:
        """Yields the fraction done by the end of each step, and its work."""
        expected, progress = min(work, share * self.work_ahead), self.budget.phase(work, share)
        step = min(max(expected / COOLING.steps, COOLING.least_step_work), COOLING.most_step_work)
        step = max(step, self._run.plant.jobs)
        while not self.is_over and progress() < 1:
            allowed = self.budget.take(step)
            yield min(progress(), 1.0), allowed
            if self._is_worth_offering():
                self._offer()

    def _is_worth_offering(self) -> bool:
        run, score = self._run, self.annealer.best_score
        is_due = run.clock.seconds - self._offered_at > COOLING.seconds_between_offers
        is_proven = score[:2] <= (0, run.lower_bound) < self.best.score[:2]
        return run.meets_target(score) or is_proven or (is_due and not run.is_repeatable)

    def _offer(self) -> None:
        if self.annealer.has_walked and self.annealer.best_score < self.best.score:
            self.keep(self.annealer.best)
