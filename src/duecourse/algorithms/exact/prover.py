"""Works on a run's lower bound, in turns with the search."""

from collections.abc import Iterator

from duecourse.algorithms.exact import subsets
from duecourse.algorithms.exact.relaxation import relax
from duecourse.algorithms.exact.time_indexed import TimeIndexedBound
from duecourse.algorithms.run import Run

_QUICK_JOBS = 15


class Prover:
    def __init__(self, run: Run, megabytes: int) -> None:
        self._run, self._memory = run, megabytes * 2**20
        self._steps = self._all_steps()
        self.is_quick = len(run.instance.due) <= _QUICK_JOBS

    def work(self, seconds: float) -> None:
        """Goes on for about so long, or until there is no more that it can prove."""
        run = self._run
        until = run.clock.seconds + seconds
        while run.clock.seconds < until and not run.stopped:
            if not next(self._steps, False):
                return

    def _all_steps(self) -> Iterator[bool]:
        run = self._run
        if self.is_quick and self._try_subsets():
            return
        if self._is_open() and run.best and (relaxation := relax(run.instance, self._memory)):
            for _ in TimeIndexedBound(run, relaxation, self._memory).steps(run.best.sequence):
                yield True
        if self._is_open() and _QUICK_JOBS < len(run.instance.due) <= subsets.MOST_JOBS:
            self._try_subsets()

    def _is_open(self) -> bool:
        best = self._run.best
        return best is not None and (
            best.score.overrun > 0 or best.score.cost > self._run.lower_bound
        )

    def _try_subsets(self) -> bool:
        run = self._run
        assert run.best is not None
        known = run.best
        plan = subsets.best_plan(
            run.instance, known.sequence, known.score, self._memory, run.stop_flag
        )
        if plan is None:
            return False
        score = run.offer(plan)
        if score.overrun == 0:
            run.raise_bound(score.cost)
        run.stop()
        return True
