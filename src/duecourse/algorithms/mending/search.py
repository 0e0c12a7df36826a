"""Shares the time among the limits on the moves, and the search that has none."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

from duecourse.algorithms.auto.algorithm import AUTO
from duecourse.algorithms.mending.annealing import Annealing
from duecourse.algorithms.mending.best_plans import AT_ANY_PRICE, UNLIMITED, BestPlans, ScoredPlan
from duecourse.algorithms.mending.tuning import STAGES, TAKING_BACK
from duecourse.model.errors import InputError
from duecourse.model.evaluation import timing_of
from duecourse.model.instance import NO_DEADLINE, Ints
from duecourse.model.ordering import check_rules, checked_sequences, completed_plan
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.result import Milestone, Progress, Result, status_of
from duecourse.model.scaling import from_steps
from duecourse.model.schedule import as_arrays, as_tuples, evaluate
from duecourse.model.turns import with_turns_of
from duecourse.runtime.algorithm import Algorithm
from duecourse.runtime.limits import Limits, whole_number
from duecourse.runtime.request import Request
from duecourse.runtime.run import Run
from duecourse.runtime.supervisor import supervise
from duecourse.search.mending.mender import Baseline

Stage = tuple[float, Callable[[float], None]]  # its claim on the time, and its work given a share


class Mending:
    """Finds the best plan within `wanted` moves of the old one, and good ones for `others`.

    Args:
        problem: Today's problem.
        old: The old sequences. They lack the new jobs, and need not obey the rules.
        start: A plan near them that obeys the rules and keeps the promises.
        wanted: The limit that counts, or UNLIMITED.
        others: More limits, which get less of the time.
        promised: The jobs that must not be late.
    """

    def __init__(
        self,
        problem: Problem,
        old: Sequences,
        start: Sequences,
        wanted: int,
        others: Collection[int] = (),
        promised: Collection[int] = (),
    ) -> None:
        self._started = perf_counter()
        self._problem, self._wanted, self._others = problem, wanted, others
        latest = np.full(len(problem), NO_DEADLINE)
        latest[list(promised)] = problem.plant.due[list(promised)]
        self._with_promises = _with_deadlines(problem, latest) if promised else problem
        pinned = np.array([len(front) for front in problem.fronts], np.int64)
        self._baseline = Baseline(self._with_promises.plant, old, pinned, latest)
        self.best_plans = BestPlans(
            self._baseline, {0, wanted, *others, AT_ANY_PRICE, UNLIMITED}, start
        )
        self._unshuffled = self.best_plans[0]  # the best plan before the usual search
        self._history: list[Milestone] = []
        self._bound = self._iterations = self._streams = 0
        self._is_over = self._interrupted = False

    def run(
        self, limits: Limits, params: Any, on_progress: Callable[[Progress], object] | None
    ) -> Result:
        """The result is the plan for `wanted`. The others are in `best_plans`."""
        self._limits, self._params, self._on_progress = limits, params, on_progress
        stages = self._stages()
        try:
            for number, (claim, stage) in enumerate(stages):
                if self._is_over or self._seconds >= self._time_limit or self._meets_target:
                    break
                later = stages if limits.iterations is not None else stages[number:]
                stage(claim / sum(claim for claim, _ in later))
        except KeyboardInterrupt:
            self._interrupted = True
        self.best_plans.close()
        with suppress(StopIteration, KeyboardInterrupt):
            self._report(None)
        schedule = evaluate(self._problem, self.best_plans[self._wanted].sequences)
        bound = self._history[-1].lower_bound
        return Result(
            schedule,
            lower_bound=bound,
            status=status_of(schedule, proven=bound == schedule.cost),
            algorithm=AUTO.name,
            seed=limits.seed,
            seconds=self._seconds,
            iterations=self._iterations,
            interrupted=self._interrupted,
            history=tuple(self._history),
        )

    def _stages(self) -> list[Stage]:
        """Few moves are best found from the old plan, and many from the plan without a limit."""
        old_jobs, wanted = sum(map(len, self._baseline.old)), self._wanted
        if len(self._problem) == self._baseline.pinned.sum():
            return [(1, self._solve)]
        is_few = wanted <= old_jobs // STAGES.few_moves
        is_many = wanted >= old_jobs / STAGES.many_moves
        wanted_claim = STAGES.low_limit if is_few else STAGES.middle_limit
        stages: list[Stage] = []
        for limit in sorted({0, wanted, *self._others}):
            is_settled = (
                limit == 0 and old_jobs == len(self._problem) and not self.best_plans[0].moves
            )
            if limit < max(old_jobs, 1) and not is_settled:
                claim = STAGES.other_limit if limit != wanted or is_many else wanted_claim
                stages.append((claim, partial(self._anneal, limit)))
        if is_few and not self._others:
            return [*stages, (STAGES.bound_only, self._solve)]
        claim = STAGES.solving_for_high_limit if is_many else STAGES.solving
        is_large = old_jobs >= STAGES.large_plant and len(self._problem.machines) > 1
        handed_over = STAGES.large_plant_share * claim if is_large else 0
        stages += [
            (STAGES.unlimited + handed_over, partial(self._anneal, UNLIMITED)),
            (claim - handed_over, self._solve),
            (STAGES.taking_back, self._take_back),
        ]
        if not is_few and wanted < old_jobs:
            again = partial(self._anneal, wanted, may_descend=True)
            stages.append((STAGES.second_annealing, again))
        return stages

    def _anneal(self, limit: int, share: float, may_descend: bool = False) -> None:
        best, free = self.best_plans[limit], self.best_plans[AT_ANY_PRICE]
        if best.moves > limit or best.score[:2] > (0, self._bound):
            start = free if may_descend and free.moves < STAGES.descent_reach * limit else best
            self._on_all_threads(limit, share, lambda annealing: annealing.search(start, best))

    def _take_back(self, share: float) -> None:
        if (cheapest := self.best_plans[AT_ANY_PRICE]).moves > self.best_plans[0].moves:
            self._splice(cheapest, self.best_plans[0])
            self._splice(cheapest, self._unshuffled)
            starts = self.best_plans[UNLIMITED], self.best_plans[AT_ANY_PRICE]
            self._on_all_threads(UNLIMITED, share, lambda annealing: annealing.take_back(*starts))

    def _splice(self, head: ScoredPlan, tail: ScoredPlan) -> None:
        """Offers plans that begin as one and go on as the other: late changes seldom gain."""
        start = timing_of(self._baseline.plant, head.sequences).start
        for cut in np.unique(np.quantile(start, TAKING_BACK.splices)):
            plan = [
                np.append(first[start[first] < cut], last[start[last] >= cut])
                for first, last in zip(head.sequences, tail.sequences, strict=True)
            ]
            with suppress(InputError):
                check_rules(self._problem, plan)
                self.best_plans.offer(with_turns_of(head.sequences, plan))

    def _on_all_threads(self, limit: int, share: float, work: Callable[[Annealing], None]) -> None:
        limits, first_stream = self._share_of_limits(share), self._streams
        self._streams += limits.threads
        settings: dict[str, Any] = vars(limits) | {"target": self._target}
        run = Run(self._baseline.plant, **settings)

        def on_thread(thread: int) -> None:
            work(Annealing(run, self._baseline, self.best_plans, limit, first_stream + thread))

        self._supervise(run, partial(run.in_parallel, on_thread), lambda: None)

    def _solve(self, share: float) -> None:
        """The usual search, which minds no moves."""
        self._unshuffled = self.best_plans[UNLIMITED]
        start, limits = self._unshuffled.sequences, self._share_of_limits(share)
        request = Request(self._with_promises, AUTO, self._params, limits, start)
        taken = None

        def take_over() -> None:
            nonlocal taken
            if taken is not (taken := request.run.best):
                self.best_plans.offer(as_arrays(request.progress().sequences))

        is_watched = self._on_progress is not None and limits.iterations is None
        self._supervise(request.run, request.search, take_over if is_watched else lambda: None)
        take_over()
        self._bound = self._problem.scale.from_cost(request.progress().lower_bound)

    def _supervise(
        self, run: Run, search: Callable[[], None], take_over: Callable[[], None]
    ) -> None:
        began, before = perf_counter() - run.clock.seconds, self._started

        def report() -> None:
            self._started = before + (perf_counter() - began - run.clock.seconds)  # less compiling
            take_over()
            try:
                self._report(run)
            except (StopIteration, KeyboardInterrupt) as stop:
                self._is_over = True
                self._interrupted |= isinstance(stop, KeyboardInterrupt)
                raise

        self._interrupted |= supervise(run, search, report)
        self._is_over |= self._interrupted
        self._iterations += run.iterations_done

    def _report(self, run: Run | None) -> None:
        best, to_cost = self.best_plans[self._wanted], self._problem.scale.to_cost
        state = to_cost(best.score.cost), to_cost(min(self._bound, best.score.cost))
        if not self._history or self._history[-1][1:] != state:
            self._history.append(Milestone(self._seconds, *state))
        if self._on_progress is not None:
            sequences = as_tuples(best.sequences)
            order = evaluate(self._problem, sequences).sequence if sequences[1:] else sequences[0]
            compiling = run is not None and run.clock.compiling
            self._on_progress(Progress(self._seconds, *state, order, compiling, sequences))

    def _share_of_limits(self, share: float) -> Limits:
        """In a repeatable run, the time limit ends only the whole."""
        limits, left = self._limits, max(self._time_limit - self._seconds, 0.0)
        if limits.iterations is None:
            return replace(limits, time_limit=share * left)
        time_limit = None if limits.time_limit is None else left
        return replace(
            limits, time_limit=time_limit, iterations=math.ceil(share * limits.iterations)
        )

    @property
    def _seconds(self) -> float:
        return perf_counter() - self._started

    @property
    def _time_limit(self) -> float:
        return math.inf if self._limits.time_limit is None else self._limits.time_limit

    @property
    def _target(self) -> int | None:
        target = self._limits.target
        return None if target is None else self._problem.scale.from_cost(min(target, 2.0**61))

    @property
    def _meets_target(self) -> bool:
        best, target = self.best_plans[self._wanted], self._target
        return target is not None and best.rank(self._wanted)[:3] <= (0, 0, target)


def within_moves(problem: Problem, algorithm: Algorithm[Any], initial: Any, limit: Any) -> Mending:
    """Checks what `solve` was given."""
    if initial is None:
        raise InputError("max_moves needs initial, the plan from which the moves are counted")
    if algorithm is not AUTO:
        raise InputError(f"{algorithm.name} cannot honour max_moves: use auto")
    check_problem(problem)
    old = checked_sequences(problem, initial, "initial")
    return Mending(problem, old, completed_plan(problem, old), checked_moves(limit))


def checked_moves(limit: object) -> int:
    return UNLIMITED if limit is None else min(whole_number("max_moves", limit, 0), UNLIMITED)


def check_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, not {type(problem).__name__}")


def _with_deadlines(problem: Problem, latest: Ints) -> Problem:
    steps = np.minimum(problem.plant.deadline, latest)
    times = np.where(steps < NO_DEADLINE, from_steps(steps, problem.scale.time), np.inf)
    return replace(problem, deadline=tuple(times.tolist()))
