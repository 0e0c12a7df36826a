"""How far one island has come, by iterations and by the clock, and whether it goes on."""

import math
from collections.abc import Callable, Iterator

from duecourse.runtime.run import Plan, Run

# Once the cost is proven, the changeover gets this long to improve again.
_POLISH_ITERATIONS_PER_JOB = 60
_POLISH_SECONDS = 1.0


class SearchMonitor:
    """An iteration is one plan of a beam, or the descent of a member, an offspring or a kick."""

    def __init__(
        self, run: Run, island: int, start: Plan, interlude: Callable[[], None] | None = None
    ) -> None:
        """`interlude` is called between the steps of a phase, and may take time for other work."""
        self.best, self._interlude = start, interlude
        self._run, self._island = run, island
        self._done = self._improved_at = 0
        self._proven_at: float | None = None

    @property
    def left(self) -> float:
        return math.inf if self._run.iterations is None else self._run.iterations - self._done

    @property
    def seconds_left(self) -> float:
        """Infinite in a repeatable run, whose course must not depend on the clock."""
        if self._run.time_limit is None or self._run.is_repeatable:
            return math.inf
        return max(self._run.time_limit - self._run.clock.seconds, 1e-9)

    @property
    def best_known(self) -> Plan:
        """The best of all islands, where the run need not be repeatable."""
        return self.best if self._run.is_repeatable else self._run.best or self.best

    @property
    def is_proven(self) -> bool:
        score = self.best_known.score
        return self._run.meets_bound(score)

    def count(self, iterations: int) -> None:
        self._done += iterations
        self._run.count_iterations(iterations)

    def record(self, iterations: int, plan: Plan) -> None:
        """The plan may be kept, so its sequence must not change afterwards."""
        self.count(iterations)
        if plan.score < self.best.score:
            score = self._run.offer(plan.sequence, self._island)
            self.best, self._improved_at = Plan(plan.sequence, score), self._done

    def phase(self, iterations: float, share: float = 1.0) -> Iterator[float]:
        """Yields the fraction done, until `share` of the iterations or of the time left is used."""
        first, started = self._done, self._run.clock.seconds
        planned, seconds = share * min(iterations, self.left), share * self.seconds_left
        while self.goes_on():
            done = max(
                (self._done - first) / planned, (self._run.clock.seconds - started) / seconds
            )
            if done >= 1:
                return
            yield done
            if self._interlude:
                self._interlude()

    def goes_on(self) -> bool:
        run, score = self._run, self.best_known.score
        if run.stopped or self.left <= 0 or run.meets_target(score):
            return False
        if not self.is_proven or self._polishes():
            return True
        if not run.is_repeatable:
            run.stop()
        return False

    def _polishes(self) -> bool:
        now = self._run.clock.seconds
        if self._proven_at is None:
            self._proven_at, self._improved_at = now, self._done
        patience = min(_POLISH_SECONDS, self.seconds_left / 4)
        in_time = self._run.is_repeatable or now - self._proven_at < patience
        idle = self._done - self._improved_at
        fresh = idle < _POLISH_ITERATIONS_PER_JOB * len(self.best.sequence)
        return self.best_known.score.changeover > 0 and fresh and in_time
