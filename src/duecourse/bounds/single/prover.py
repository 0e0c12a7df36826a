"""Works on a run's lower bound, in turns with the search."""

from bisect import bisect
from collections.abc import Iterator

import numpy as np

from duecourse.bounds.single import subsets
from duecourse.bounds.single.backward_tree import suits_tree, tree_steps
from duecourse.bounds.single.relaxation import is_by_job, relax, with_fewer_families
from duecourse.bounds.single.repair import Repair
from duecourse.bounds.single.time_indexed import TimeIndexedBound
from duecourse.bounds.single.tuning import TURNS
from duecourse.model.instance import NO_DEADLINE
from duecourse.runtime.run import Plan, Run


class Prover:
    def __init__(self, run: Run, megabytes: int, repair: Repair | None = None) -> None:
        self._run, self._memory, self._repair = run, megabytes * 2**20, repair
        self._steps = self._all_steps()
        self.is_quick = len(run.instance.due) <= TURNS.quick_jobs
        self._head_start = TURNS.head_start
        self._may_gain = not is_by_job(with_fewer_families(run.instance)[0])
        self._history = [(0.0, 0)]  # the seconds spent, and the bound after them

    @property
    def is_hopeful(self) -> bool:
        """Whether a little more time is likely to bring a proof, or a much smaller gap."""
        return self._tree_is_hopeful() or self._bound_is_gaining()

    def work(self, seconds: float) -> None:
        """Goes on for about so long, or until there is no more that it can prove."""
        run, started = self._run, self._run.clock.seconds
        while run.clock.seconds < started + seconds and not run.stopped:
            if not next(self._steps, False):
                self._may_gain = False
                break
        self._history.append((self._history[-1][0] + run.clock.seconds - started, run.lower_bound))

    def _tree_is_hopeful(self) -> bool:
        """The tree is quick, or endless."""
        run = self._run
        if self._head_start <= 0 or run.best is None or len(run.best.sequence) <= subsets.MOST_JOBS:
            return False
        return run.best.score.cost > run.lower_bound and suits_tree(run.instance, run.best)

    def _bound_is_gaining(self) -> bool:
        run, spent = self._run, self._history[-1][0]
        if not self._may_gain or run.best is None:
            return False
        cost, warm_up = run.best.score.cost, TURNS.warm_up_per_pair * len(run.best.sequence) ** 2
        spare = TURNS.spare_time_beside_others if run.threads > 1 else TURNS.spare_time
        is_near = cost - run.lower_bound <= TURNS.small_gap * cost
        if is_near or warm_up > spare * (run.time_limit or 0):
            return False
        _, earlier = self._history[bisect(self._history, spent / 2, key=lambda then: then[0]) - 1]
        keeps_pace = cost - run.lower_bound <= TURNS.good_pace * (cost - earlier)
        return spent < TURNS.warm_up + warm_up or keeps_pace

    def _all_steps(self) -> Iterator[bool]:
        run = self._run
        if run.best is None or (self.is_quick and self._try_subsets(run.best)):
            return
        bound = self._bound_steps()
        if self._tree_is_hopeful():
            for _ in tree_steps(run):
                self._head_start -= 1
                if self._head_start < 0:
                    next(bound, None)
                yield True
        else:
            self._head_start = 0
            for _ in bound:
                yield True

    def _bound_steps(self) -> Iterator[None]:
        """Relaxation after relaxation, while the next has a finer step or a better plan."""
        run, losses, step, to_beat = self._run, list(TURNS.losses), None, None
        while losses and (known := run.best) and not self._is_proven(known):
            instance = run.instance
            if known.score.overrun:  # if no plan can meet them, deadlines would make any bound true
                instance = instance._replace(deadline=np.full_like(instance.deadline, NO_DEADLINE))
            relaxation = relax(instance, known.score.cost, self._memory, losses.pop(0))
            # Up to their limit, subsets prove what a relaxation can only bound.
            is_exact = relaxation and relaxation.is_exact and not known.score.overrun
            if step is None and not (self.is_quick or is_exact) and self._try_subsets(known):
                return
            if relaxation is None:
                return
            if step and relaxation.step >= step and known.score == to_beat:
                continue
            step, to_beat = relaxation.step, known.score
            for path in TimeIndexedBound(run, relaxation, self._memory, known.sequence).steps():
                if path is not None and self._repair:
                    self._repair.consider(relaxation.jobs[path])
                yield
                if known.score.overrun and run.best and not run.best.score.overrun:
                    losses = list(TURNS.losses)
                    break

    def _is_proven(self, plan: Plan) -> bool:
        return self._run.meets_bound(plan.score)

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
