"""Builds the first members of a round's population by annealing, where jobs run in batches."""

import math

from duecourse.algorithms.auto.single.configuration import Configuration
from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.algorithms.auto.single.monitor import SearchMonitor
from duecourse.algorithms.auto.single.tuning import BATCH_ROUNDS, ROUNDS
from duecourse.runtime.run import Plan, Run
from duecourse.search.randomness import Random
from duecourse.search.single.batches.annealer import BatchAnnealer


class BatchAnnealing:
    def __init__(
        self,
        run: Run,
        config: Configuration,
        local_search: IteratedLocalSearch,
        monitor: SearchMonitor,
        random: Random,
    ) -> None:
        self._annealer = BatchAnnealer(config.data, config.typical_setup, random, run.stop_flag)
        self._clock, self._local_search, self._monitor = run.clock, local_search, monitor
        jobs = len(monitor.best.sequence)
        self._sweep_iterations = math.ceil(jobs / BATCH_ROUNDS.jobs_per_iteration)
        self._sweeps, self._seconds = 1, 1e-9
        self._round_sweeps: float = BATCH_ROUNDS.first_round_sweeps

    def settle_first_plan(self) -> None:
        """A quick cooling gives a fair plan early, and measures the speed."""
        share = BATCH_ROUNDS.first_share
        self._cool(BATCH_ROUNDS.first_sweeps * self._sweep_iterations / share, share)

    def next_round(self) -> float:
        """Its iterations. It takes all that is left, unless a much longer one would fit too."""
        sweeps, self._round_sweeps = self._round_sweeps, self._round_sweeps * BATCH_ROUNDS.growth
        is_last = 2 * self._round_sweeps > self._sweeps_left
        return math.inf if is_last else sweeps * self._sweep_iterations

    def plans(self, iterations: float) -> list[Plan]:
        """Local optima from as many coolings as a round of so many iterations is good for."""
        sweeps = ROUNDS.annealed_share * min(iterations / self._sweep_iterations, self._sweeps_left)
        most = min(
            sweeps / BATCH_ROUNDS.fewest_sweeps,
            math.sqrt(sweeps / BATCH_ROUNDS.sweeps_per_square),
            BATCH_ROUNDS.most_coolings,
        )
        coolings, plans = max(int(most), 1), list[Plan]()
        part = ROUNDS.annealed_share / coolings
        while len(plans) < coolings and self._monitor.goes_on():
            left = 1 - len(plans) * part
            cooled = self._cool(iterations * left, part / left)
            plans.append(self._local_search.descend(cooled.sequence))
        return plans

    @property
    def _sweeps_left(self) -> float:
        speed = self._sweeps * self._sweep_iterations / self._seconds
        return max(self._monitor.budget.work_ahead(speed) / self._sweep_iterations, 0)

    def _cool(self, iterations: float, share: float) -> Plan:
        """Where the walk ends. The monitor keeps the best plan on its way."""
        monitor, annealer, started = self._monitor, self._annealer, self._clock.seconds
        plan = monitor.best
        annealer.start_from(plan.sequence)
        for cooled in monitor.phase(iterations, share):
            annealer.sweep(cooled)
            plan = Plan([annealer.sequence], annealer.score)
            monitor.record(int(min(self._sweep_iterations, monitor.budget.work_left)), plan)
            self._sweeps += 1
            if monitor.is_proven:
                break
        self._seconds += self._clock.seconds - started
        return plan
