"""Builds the first members of a round's population by annealing, where jobs run in batches."""

import math

from duecourse.algorithms.auto.single.configuration import Configuration
from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.algorithms.auto.single.monitor import SearchMonitor
from duecourse.runtime.run import Plan, Run
from duecourse.search.randomness import Random
from duecourse.search.single.batches.annealer import BatchAnnealer

ANNEALED_SHARE = 0.7  # of a round; the rest breeds
_JOBS_PER_ITERATION = 50  # a sweep over so many takes about as long as a kick
_FIRST_SWEEPS, _FIRST_SHARE = 50, 0.1
_FIRST_ROUND_SWEEPS, _GROWTH = 2_000, 4
# Shorter coolings end higher, but crossover takes the best stretches from each.
_FEWEST_SWEEPS, _SWEEPS_PER_SQUARE, _MOST_COOLINGS = 500, 100, 24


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
        self._sweep_iterations = math.ceil(len(monitor.best.sequence) / _JOBS_PER_ITERATION)
        self._sweeps, self._seconds = 1, 1e-9
        self._round_sweeps: float = _FIRST_ROUND_SWEEPS

    def settle_first_plan(self) -> None:
        """A quick cooling gives a fair plan early, and measures the speed."""
        self._cool(_FIRST_SWEEPS * self._sweep_iterations / _FIRST_SHARE, _FIRST_SHARE)

    def next_round(self) -> float:
        """Its iterations. It takes all that is left, unless a much longer one would fit too."""
        sweeps, self._round_sweeps = self._round_sweeps, self._round_sweeps * _GROWTH
        is_last = 2 * self._round_sweeps > self._sweeps_left
        return math.inf if is_last else sweeps * self._sweep_iterations

    def plans(self, iterations: float) -> list[Plan]:
        """Local optima from as many coolings as a round of so many iterations is good for."""
        sweeps = ANNEALED_SHARE * min(iterations / self._sweep_iterations, self._sweeps_left)
        most = min(sweeps / _FEWEST_SWEEPS, math.sqrt(sweeps / _SWEEPS_PER_SQUARE), _MOST_COOLINGS)
        coolings, plans = max(int(most), 1), list[Plan]()
        part = ANNEALED_SHARE / coolings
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
