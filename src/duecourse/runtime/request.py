"""Translates between a user's problem and the integer run that an algorithm sees."""

from functools import partial
from typing import Any

import numpy as np

from duecourse.model.errors import InputError
from duecourse.model.evaluation import score_of
from duecourse.model.features import ANY_MACHINES
from duecourse.model.fronts import after_fronts, behind_fronts, without_fronts
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.ordering import mended_plan
from duecourse.model.plant import CANNOT_RUN, Sequences, split_by_machine
from duecourse.model.problem import Problem
from duecourse.model.result import Milestone, Progress, Result, status_of
from duecourse.model.schedule import as_arrays, as_tuples, evaluate
from duecourse.runtime.algorithm import Algorithm
from duecourse.runtime.limits import Limits
from duecourse.runtime.run import Run


class Request:
    """A checked request to solve a problem, with the pinned fronts taken off."""

    def __init__(
        self, problem: Problem, algorithm: Algorithm[Any], params: Any, limits: Limits, initial: Any
    ) -> None:
        _check_fit(problem, algorithm)
        self._problem, self._algorithm = problem, algorithm
        self._fronts = as_arrays(problem.fronts)
        given = None if initial is None else mended_plan(problem, initial, "initial")
        self._front_cost = score_of(problem.plant, self._fronts).cost
        plant, self._jobs = after_fronts(problem.plant, self._fronts)
        start = None if given is None else without_fronts(self._fronts, self._jobs, given)
        is_one_machine = not plant.features & ANY_MACHINES
        self.run = Run(
            plant,
            seed=limits.seed,
            threads=limits.threads,
            time_limit=limits.time_limit,
            iterations=limits.iterations,
            target=None if limits.target is None else self._run_target(limits.target),
            initial=start[0] if start and is_one_machine else None,
        )
        search = algorithm.search if is_one_machine else algorithm.search_machines
        assert search is not None
        self.search = partial(search, self.run, params)
        # Stands in until the algorithm offers a plan of its own.
        self._fallback = start or by_due_date(plant)
        self._fallback_score = score_of(plant, self._fallback)
        if start is not None:
            self.run.offer_sequences(start)
        if plant.jobs < 2:
            try_every_machine(self.run)
            self.run.stop()

    def progress(self) -> Progress:
        sequences, cost, bound = self._standing()
        order = sequences[0].tolist() if len(sequences) == 1 else None
        return Progress(
            seconds=self.run.clock.seconds,
            cost=self._cost(cost),
            lower_bound=self._cost(bound),
            sequence=tuple(order or evaluate(self._problem, sequences).sequence),
            compiling=self.run.clock.compiling,
            sequences=as_tuples(sequences),
        )

    def result(self, interrupted: bool) -> Result:
        """The best plan, checked and costed afresh by the plain evaluator."""
        sequences, cost, bound = self._standing()
        schedule = evaluate(self._problem, sequences)
        seconds = self.run.clock.seconds
        history = list(self.run.history) or [(seconds, cost, bound)]
        return Result(
            schedule,
            lower_bound=self._cost(bound),
            status=status_of(schedule, proven=bound == cost),
            algorithm=self._algorithm.name,
            seed=self.run.seed,
            seconds=seconds,
            iterations=self.run.iterations_done,
            interrupted=interrupted,
            history=tuple(
                Milestone(at, self._cost(then), self._cost(min(low, then)))
                for at, then, low in history
            ),
        )

    def _standing(self) -> tuple[Sequences, int, int]:
        """The whole of the best plan, and the cost and the bound of the run's part of it."""
        bound, best = self.run.lower_bound, self.run.best
        sequences: Sequences = self._fallback if best is None else best.sequences
        score = self._fallback_score if best is None else best.score
        if bound > score.cost and score.overrun == 0:
            raise RuntimeError(f"{self._algorithm.name} gave a bound above the cost of a plan")
        whole = behind_fronts(self._fronts, self._jobs, sequences)
        return whole, score.cost, min(bound, score.cost)

    def _cost(self, run_cost: int) -> float:
        return self._problem.scale.to_cost(self._front_cost + run_cost)

    def _run_target(self, target: float) -> int:
        steps = self._problem.scale.from_cost(min(target, 2.0**61))
        return min(steps, 2**61) - self._front_cost


def try_every_machine(run: Run) -> None:
    """Finds and proves the best plan for one job, or for none."""
    plant, jobs = run.plant, np.arange(run.plant.jobs)
    able = np.flatnonzero((plant.durations != CANNOT_RUN).all(axis=1))
    plans = [split_by_machine(jobs, np.full_like(jobs, k), plant.machines) for k in able]
    best = min([by_due_date(plant), *plans], key=lambda plan: score_of(plant, plan)[:2])
    run.raise_bound(run.offer_sequences(best).score.cost)


def _check_fit(problem: Problem, algorithm: Algorithm[Any]) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"problem must be a Problem, not {type(problem).__name__}: "
            "make one with duecourse.Problem or duecourse.read"
        )
    if len(problem.machines) > 1 and algorithm.search_machines is None:
        raise InputError(
            f"{algorithm.name} plans one machine, and the problem has {len(problem.machines)}: "
            "use auto"
        )
    if unmet := sorted(problem.plant.features - algorithm.supports):
        raise InputError(
            f"{algorithm.name} cannot honour the problem's {' and '.join(unmet)}: use auto"
        )
