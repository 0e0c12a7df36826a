"""One thread's annealing: its temperatures, and the plans that it hands to the run."""

import math
from collections.abc import Iterator

from duecourse.model.plant import Sequences
from duecourse.runtime.budget import Budget
from duecourse.runtime.run import Plan, Run
from duecourse.search.general.annealer import Annealer
from duecourse.search.general.data import PlantData
from duecourse.search.randomness import new_random

_WORK_PER_JOB = 20  # in an iteration
_WORK_PER_SECOND = 1e7  # roughly; it only sizes the steps and the rounds
_HEATS = (3.0, 0.04)
_HEAT_WITHOUT_SETUPS, _COLD_WITHOUT_SETUPS = 0.3, 0.004
_MELTING_WORK_PER_JOB = 3_000  # for each unit of heat
_MILD_PRESSURE, _PRESSURE_PER_SCALE = 5.5, 3.0
_RUIN_SHARES = (0.95, 0.6)  # hot and cold: exchanges are better at the finishing touches
_STEPS = 150
_STEP_WORK = (8_000, 200_000)
_SECONDS_BETWEEN_OFFERS = 0.1


class Cooling:
    def __init__(self, run: Run, data: PlantData, island: int, start: Plan) -> None:
        self.best, self.budget = start, Budget(run, _WORK_PER_JOB * run.plant.jobs)
        self.annealer = Annealer(run.plant, data, new_random(run.seed, island))
        self._has_setups = bool(run.plant.setup.any())
        self._run, self._island, self._offered_at = run, island + 1, 0.0

    @property
    def best_known(self) -> Plan:
        return self._run.best_known(self.best)

    @property
    def work_ahead(self) -> float:
        return self.budget.work_ahead(_WORK_PER_SECOND)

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

    def heats(self, work: float) -> tuple[float, float]:
        """From melting to freezing. The more jobs are late, the more a setup costs.

        A plan that there is too little work to build again is only warmed.
        """
        scale = 1 + max(self.annealer.pressure - _MILD_PRESSURE, 0.0) / _PRESSURE_PER_SCALE
        hot, cold = _HEATS[0] * scale, _HEATS[1] * math.sqrt(scale)
        work_per_job = min(work, self.work_ahead) / self._run.plant.jobs
        if not self._has_setups:
            return _HEAT_WITHOUT_SETUPS * scale, _COLD_WITHOUT_SETUPS
        return max(min(hot, work_per_job / _MELTING_WORK_PER_JOB), 2 * cold), cold

    def anneal(
        self, start: Sequences, heats: tuple[float, float], work: float, share: float = 1.0
    ) -> Sequences:
        """Cools in so much work, or `share` of what is left. Returns the best plan on the way."""
        self.annealer.start_from(start)
        for done, step in self._steps(work, share):
            ruin_share = _RUIN_SHARES[0] + (_RUIN_SHARES[1] - _RUIN_SHARES[0]) * done
            self.annealer.walk(heats[0] * (heats[1] / heats[0]) ** done, step, ruin_share)
            if self.is_proven:
                break
        self._offer()
        return self.annealer.best if self.annealer.has_walked else start

    def trim_changeover(self, work: float, share: float = 1.0) -> None:
        """Lowers the best plan's changeover at no cost."""
        self.annealer.start_from(self.best_known.sequences)
        for done, step in self._steps(work, share):
            self.annealer.trim_changeover(0.3 * 0.05**done, step)
        self._offer()

    def keep(self, sequences: Sequences) -> None:
        plan = self._run.offer_sequences(sequences, self._island)
        self.best = min(self.best, plan, key=lambda each: each.score)
        self._offered_at = self._run.clock.seconds

    def _steps(self, work: float, share: float) -> Iterator[tuple[float, float]]:
        """Yields the fraction done by the end of each step, and its work."""
        expected, progress = min(work, share * self.work_ahead), self.budget.phase(work, share)
        step = max(min(max(expected / _STEPS, _STEP_WORK[0]), _STEP_WORK[1]), self._run.plant.jobs)
        while not self.is_over and progress() < 1:
            allowed = self.budget.take(step)
            yield min(progress(), 1.0), allowed
            if self._is_worth_offering():
                self._offer()

    def _is_worth_offering(self) -> bool:
        """Scoring a plan exactly takes as long as many moves."""
        run, score = self._run, self.annealer.best_score
        is_due = run.clock.seconds - self._offered_at > _SECONDS_BETWEEN_OFFERS
        is_proven = score[:2] <= (0, run.lower_bound) < self.best.score[:2]
        return run.meets_target(score) or is_proven or (is_due and not run.is_repeatable)

    def _offer(self) -> None:
        if self.annealer.has_walked and self.annealer.best_score < self.best.score:
            self.keep(self.annealer.best)
