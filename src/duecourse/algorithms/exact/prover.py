"""Works on a run's lower bound, in turns with the search."""

from collections.abc import Iterator

from duecourse.algorithms.exact import subsets
from duecourse.algorithms.exact.relaxation import relax
from duecourse.algorithms.exact.time_indexed import TimeIndexedBound
from duecourse.algorithms.run import Plan, Run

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
        if run.best is None or (self.is_quick and self._try_subsets(run.best)):
            return
        relaxation = relax(run.instance, self._memory)
        # Up to their limit, subsets prove what a relaxation can only bound.
        needs_subsets = not (self.is_quick or (relaxation and relaxation.is_exact))
        if needs_subsets and self._try_subsets(run.best):
            return
        if relaxation is not None:
            for _ in TimeIndexedBound(run, relaxation, self._memory).steps(run.best.sequence):
                yield True

    def _try_subsets(self, known: Plan) -> bool:
        run = self._run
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
