"""How far a phase of the search has come, by iterations or by the clock."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from duecourse.algorithms.run import Run


@dataclass
class Odometer:
    """One island's iterations. An iteration is one descent, from a kick or an offspring."""

    run: Run
    limit: float
    done: int = 0

    @property
    def left(self) -> float:
        return self.limit - self.done

    @property
    def seconds_left(self) -> float:
        """Infinite in a repeatable run, whose course must not depend on the clock."""
        if self.run.time_limit is None or self.run.is_repeatable:
            return math.inf
        return max(self.run.time_limit - self.run.clock.seconds, 1e-9)

    def count(self, iterations: int) -> None:
        self.done += iterations
        self.run.count_iterations(iterations)

    def phase(self, iterations: float, share: float = 1.0) -> Iterator[float]:
        """Yields the fraction done, until `share` of the iterations or of the time left is used."""
        first, started = self.done, self.run.clock.seconds
        planned, seconds = share * min(iterations, self.left), share * self.seconds_left
        while self.done - first < planned and self.left > 0 and not self.run.stopped:
            by_clock = (self.run.clock.seconds - started) / seconds
            if by_clock >= 1:
                return
            yield max((self.done - first) / planned, by_clock)
