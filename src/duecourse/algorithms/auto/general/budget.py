"""What one thread may still do, by the run's iterations or by its clock."""

import math
from collections.abc import Callable

from duecourse.runtime.run import PlantRun

_WORK_PER_JOB = 20  # in an iteration
_WORK_PER_SECOND = 1e7  # roughly; it only sizes the steps and the rounds


class Budget:
    def __init__(self, run: PlantRun) -> None:
        self._run, self._iteration_work = run, _WORK_PER_JOB * run.plant.jobs
        self._spent = 0.0

    @property
    def seconds_left(self) -> float:
        """Infinite in a repeatable run, whose course must not depend on the clock."""
        run = self._run
        if run.time_limit is None or run.is_repeatable:
            return math.inf
        return max(run.time_limit - run.clock.seconds, 1e-9)

    @property
    def work_left(self) -> float:
        """What the iterations allow, or else an estimate from the time."""
        if self._run.iterations is not None:
            return self._run.iterations * self._iteration_work - self._spent
        return self.seconds_left * _WORK_PER_SECOND

    def spend(self, work: float) -> float:
        """Books as much of the work as the iterations allow, and returns that."""
        before, each = self._spent, self._iteration_work
        self._spent += min(work, self.work_left) if self._run.is_repeatable else work
        self._run.count_iterations(int(self._spent // each - before // each))
        return self._spent - before

    def phase(self, work: float, share: float) -> tuple[float, Callable[[], float]]:
        """A phase of so much work, or `share` of what is left if that is less.

        Returns the work to expect, and a function that gives the fraction done.
        """
        clock, expected = self._run.clock, min(work, share * self.work_left)
        first, started, seconds = self._spent, clock.seconds, share * self.seconds_left
        planned = max(expected if self._run.is_repeatable else work, 1e-9)
        return expected, lambda: max(
            (self._spent - first) / planned, (clock.seconds - started) / seconds
        )
