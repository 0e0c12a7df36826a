"""What one thread may still do, by the run's iterations or by its clock."""

import math
from collections.abc import Callable

from duecourse.runtime.run import Run


class Budget:
    """Counts work in the search's own unit, of which `work_per_iteration` make an iteration."""

    def __init__(self, run: Run, work_per_iteration: float = 1) -> None:
        self._run, self._work_per_iteration = run, work_per_iteration
        self.spent: float = 0

    @property
    def seconds_left(self) -> float:
        """Infinite in a repeatable run, whose course must not depend on the clock."""
        run = self._run
        if run.time_limit is None or run.is_repeatable:
            return math.inf
        return max(run.time_limit - run.clock.seconds, 1e-9)

    @property
    def work_left(self) -> float:
        """What the iterations allow: infinite unless the run is repeatable."""
        iterations = self._run.iterations
        return (
            math.inf if iterations is None else iterations * self._work_per_iteration - self.spent
        )

    def work_ahead(self, work_per_second: float) -> float:
        """The work to expect: what the iterations allow, or what the time does at this speed."""
        return min(self.work_left, self.seconds_left * work_per_second)

    def spend(self, work: float) -> None:
        before, self.spent = self.spent, self.spent + work
        each = self._work_per_iteration
        self._run.count_iterations(int(self.spent // each - before // each))

    def take(self, work: float) -> float:
        """Spends as much of the work as the iterations allow, and returns that."""
        self.spend(allowed := min(work, self.work_left))
        return allowed

    def phase(self, work: float, share: float = 1.0) -> Callable[[], float]:
        """Begins a phase of so much work, or of `share` of what is left if that is less.

        Returns a function that gives the fraction done.
        """
        clock, first, planned = self._run.clock, self.spent, min(work, share * self.work_left)
        started, seconds = clock.seconds, share * self.seconds_left
        return lambda: max(
            (self.spent - first) / max(planned, 1e-9), (clock.seconds - started) / seconds
        )
