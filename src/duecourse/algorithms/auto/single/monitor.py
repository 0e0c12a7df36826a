"""One island's best plan, and whether its search goes on."""

from collections.abc import Callable, Iterator

from duecourse.algorithms.auto.single.tuning import ROUNDS
from duecourse.runtime.budget import Budget
from duecourse.runtime.run import Plan, Run


class SearchMonitor:
    """An iteration is one plan of a beam, or the descent of a member, an offspring or a kick."""

    def __init__(
        self, run: Run, island: int, start: Plan, interlude: Callable[[], None] | None = None
    ) -> None:
        """`interlude` is called between the steps of a phase, and may take time for other work."""
        self.best, self.budget, self._interlude = start, Budget(run), interlude
        self._run, self._island = run, island
        self._improved_at = 0.0
        self._proven_at: float | None = None

    @property
    def best_known(self) -> Plan:
        return self._run.best_known(self.best)

    @property
    def is_proven(self) -> bool:
        return self._run.meets_bound(self.best_known.score)

    def record(self, iterations: int, plan: Plan) -> None:
        self.budget.spend(iterations)
        if plan.score < self.best.score:
            self.best = self._run.offer_sequences(plan.sequences, self._island)
            self._improved_at = self.budget.spent

    def phase(self, iterations: float, share: float = 1.0) -> Iterator[float]:
        """Yields the fraction done, until `share` of the iterations or of the time left is used."""
        progress = self.budget.phase(share * iterations, share)
        while self.goes_on() and (done := progress()) < 1:
            yield done
            if self._interlude:
                self._interlude()

    def goes_on(self) -> bool:
        run, score = self._run, self.best_known.score
        if run.stopped or self.budget.work_left <= 0 or run.meets_target(score):
            return False
        if not self.is_proven or self._polishes():
            return True
        if not run.is_repeatable:
            run.stop()
        return False

    def _polishes(self) -> bool:
        now, budget = self._run.clock.seconds, self.budget
        if self._proven_at is None:
            self._proven_at, self._improved_at = now, budget.spent
        patience = min(ROUNDS.polish_seconds, ROUNDS.polish_share * budget.seconds_left)
        in_time = self._run.is_repeatable or now - self._proven_at < patience
        idle = budget.spent - self._improved_at
        fresh = idle < ROUNDS.polish_iterations_per_job * len(self.best.sequence)
        return self.best_known.score.changeover > 0 and fresh and in_time
