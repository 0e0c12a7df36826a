"""A plan with its times and costs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from duecourse.model.errors import InputError
from duecourse.model.evaluation import (
    Term,
    Timing,
    costs_of,
    overrun_of,
    score_of,
    tardiness_of,
    timing_of,
)
from duecourse.model.fronts import fronts_first
from duecourse.model.instance import Ints
from duecourse.model.ordering import check_rules, checked_sequences
from duecourse.model.plant import Sequences, machine_of_jobs
from duecourse.model.precedence import running_order
from duecourse.model.problem import Problem
from duecourse.model.scaling import from_steps
from duecourse.model.turns import in_turn, turns_of, with_turns_of

Jobs: TypeAlias = Sequence[int] | Ints
# One sequence, or one for each machine: in the machines' order, or by their names.
GivenPlan: TypeAlias = Jobs | Sequence[Jobs] | Mapping[str, Jobs]


class _Row(NamedTuple):
    job: int
    name: str
    setup: float
    start: float
    end: float
    due: float  # infinite for a job that is never late
    tardiness: float
    cost: float
    overrun: float  # time past the hard deadline


class ScheduledJob(_Row):
    """One row of a schedule, in the problem's units. The setup ends at `start`.

    It unpacks into `job`, `name`, `setup`, `start`, `end`, `due`, `tardiness`, `cost` and
    `overrun`, and the attributes below stand beside them. `cost` is the job's share of all terms:
    the changeover before it is its own, and the last to end has the makespan.
    """

    machine: int = 0
    """An index into `problem.machines`."""
    _terms: dict[Term, float] | None = None

    @property
    def costs(self) -> dict[Term, float]:
        """`cost` by term."""
        return self._terms or {"tardiness": self.cost}

    @property
    def is_late(self) -> bool:
        """One that ends in overtime may be late without any tardiness."""
        return self.end > self.due


class ForbiddenChangeover(NamedTuple):
    """From one family to another or, without families, from one job to another."""

    before: str  # empty for the state in which the machine begins
    after: str
    job: str  # the name of the job that it is made for


class Load(NamedTuple):
    """What one machine has to do."""

    machine: str
    jobs: int
    work: float
    setup: float
    end: float  # of its last job
    share: float  # of its working time until the whole plan ends, in which it is busy


@dataclass(frozen=True)
class Schedule:
    """What `evaluate` returns. Iterate or index it for the jobs in the order of their starts.

    Attributes:
        problem: The problem that it is a plan for.
        sequence: All jobs in the order of their starts.
        cost: The sum of all terms.
        total_setup: The time that all changeovers take.
        overrun: The time by which jobs end after their deadlines.
    """

    problem: Problem
    sequence: tuple[int, ...] = field(repr=False)
    cost: float
    total_setup: float
    overrun: float
    _by_machine: tuple[tuple[int, ...], ...] | None = field(default=None, repr=False)

    @property
    def sequences(self) -> tuple[tuple[int, ...], ...]:
        """The jobs of each machine. With tools or crews, it also carries the jobs' turns."""
        return self._by_machine or (self.sequence,)

    @cached_property
    def jobs(self) -> tuple[ScheduledJob, ...]:
        """Its rows."""
        plant, scale = self.problem.plant, self.problem.scale
        order, sequences = np.array(self.sequence, np.int64), as_arrays(self.sequences)
        timing, place = timing_of(plant, sequences), np.argsort(np.concatenate(sequences))[order]
        setup, start, end = (column[order] for column in timing)
        costs = {term: each[place] for term, each in costs_of(plant, sequences, timing).items()}
        due = self.problem.due[order]
        tardiness = tardiness_of(plant, order, end) * np.isfinite(due)
        columns = (
            self.sequence,
            [self.problem.names[job] for job in self.sequence],
            *(from_steps(column, scale.time).tolist() for column in (setup, start, end)),
            due.tolist(),
            from_steps(tardiness, scale.time).tolist(),
            from_steps(np.sum(list(costs.values()), axis=0), scale.cost).tolist(),
            from_steps(overrun_of(plant, order, end), scale.time).tolist(),
        )
        rows = tuple(map(ScheduledJob._make, zip(*columns, strict=True)))
        if len(sequences) > 1:
            machine_of = machine_of_jobs(sequences, len(order)).tolist()
            for row in rows:
                row.machine = machine_of[row.job]
        if len(costs) > 1:
            shares = zip(
                *(from_steps(each, scale.cost).tolist() for each in costs.values()), strict=True
            )
            for row, own in zip(rows, shares, strict=True):
                row._terms = dict(zip(costs, own, strict=True))
        return rows

    @cached_property
    def costs(self) -> dict[Term, float]:
        """`cost` by term, for the terms that the problem uses."""
        plant, sequences = self.problem.plant, as_arrays(self.sequences)
        costs = costs_of(plant, sequences, timing_of(plant, sequences))
        if len(costs) > 1 and not plant.weight.any():
            del costs["tardiness"]
        return {term: self.problem.scale.to_cost(int(each.sum())) for term, each in costs.items()}

    @cached_property
    def forbidden_changeovers(self) -> tuple[ForbiddenChangeover, ...]:
        """Those that the plan makes, each with its `before`, `after` and `job`."""
        problem, plant = self.problem, self.problem.plant
        if plant.forbidden is None:
            return ()
        labels: Sequence[str] = problem.names
        if problem.family is not None:
            labels = [problem.family_names[family] for family in problem.family]
        found = []
        for machine, jobs in enumerate(as_arrays(self.sequences)):
            current = problem.initial_family[machine] if problem.initial_family else None
            begins_as = "" if current is None else problem.family_names[current]
            for place in np.flatnonzero(plant.forbidden.along(machine, jobs, plant.family)):
                before, job = labels[jobs[place - 1]] if place else begins_as, jobs[place]
                found.append(ForbiddenChangeover(before, labels[job], problem.names[job]))
        return tuple(found)

    @cached_property
    def loads(self) -> tuple[Load, ...]:
        """For each `machine`: its `jobs`, `work`, `setup`, `end` and `share` of busy time."""
        plant, scale = self.problem.plant, self.problem.scale
        sequences = as_arrays(self.sequences)
        times = timing_of(plant, sequences)
        loads, makespan = [], times.end.max(initial=0)
        for machine, (name, jobs) in enumerate(zip(self.problem.machines, sequences, strict=True)):
            work, setup = int(plant.durations[machine, jobs].sum()), int(times.setup[jobs].sum())
            since, until = plant.pauses[machine].own_time(
                np.array([plant.free_from[machine], makespan])
            )
            spans = map(scale.to_time, (work, setup, int(times.end[jobs].max(initial=0))))
            share = (work + setup) / max(int(until - since), 1)
            loads.append(Load._make((name, len(jobs), *spans, share)))
        return tuple(loads)

    @property
    def rank(self) -> tuple[float, ...]:
        """Of two plans for one problem, the one with the lower rank is the better."""
        return len(self.forbidden_changeovers), self.overrun, self.cost, self.total_setup

    @property
    def late_jobs(self) -> tuple[ScheduledJob, ...]:
        """The rows that end after their due dates."""
        return tuple(job for job in self.jobs if job.is_late)

    @property
    def late_orders(self) -> tuple[str, ...]:
        """The names of the orders that have a late job."""
        orders = self.problem.order or self.problem.names
        return tuple(dict.fromkeys(str(orders[job.job]) for job in self.late_jobs))

    @property
    def missed_deadlines(self) -> tuple[ScheduledJob, ...]:
        """The rows that end after their deadlines."""
        return tuple(job for job in self.jobs if job.overrun > 0)

    @property
    def makespan(self) -> float:
        """When the last job ends."""
        return max((job.end for job in self.jobs), default=0)

    def __len__(self) -> int:
        return len(self.sequence)

    def __iter__(self) -> Iterator[ScheduledJob]:
        return iter(self.jobs)

    def __getitem__(self, place: int) -> ScheduledJob:
        return self.jobs[place]


def evaluate(problem: Problem, sequence: GivenPlan) -> Schedule:
    """Times and costs a sequence of job indices, or one for each machine.

    The plan must obey `pinned` and `after`, and give each job a machine that can run it.
    """
    plant, scale = problem.plant, problem.scale
    sequences = checked_sequences(problem, sequence)
    check_rules(problem, sequences)
    sequences = fronts_first(plant, as_arrays(problem.fronts), sequences)
    times, order = timing_of(plant, sequences), sequences[0]
    _check_reach(problem, sequences, times.end)
    if len(sequences) > 1:
        order = _by_start(problem, sequences, times)
    _, cost, changeover = score_of(plant, sequences, times)
    overrun = int(overrun_of(plant, order, times.end[order]).sum())
    return Schedule(
        problem,
        tuple(order.tolist()),
        cost=scale.to_cost(cost),
        total_setup=scale.to_time(changeover),
        overrun=scale.to_time(overrun),
        _by_machine=as_tuples(sequences) if len(sequences) > 1 else None,
    )


def _by_start(problem: Problem, sequences: Sequences, times: Timing) -> Ints:
    """All jobs in the order of their starts, unless as turns that would give other times."""
    plant, turns = problem.plant, turns_of(sequences)
    order = (
        np.array(running_order(sequences, plant.precedence), np.int64) if turns is None else turns
    )
    order = order[np.argsort(times.start[order], kind="stable")]
    if turns is None:
        return order
    again = timing_of(
        plant, fronts_first(plant, as_arrays(problem.fronts), in_turn(sequences, order))
    )
    return order if np.array_equal(again, times) else turns


def _check_reach(problem: Problem, sequences: Sequences, end: Ints) -> None:
    for name, pauses, jobs in zip(problem.machines, problem.plant.pauses, sequences, strict=True):
        if len(jobs) and pauses.own_time(end[jobs[-1]]) > pauses.known_for:
            raise InputError(
                f"{name} would work years past the start, further than its shifts are laid out: "
                "check its shifts and the unit of the durations"
            )


def as_arrays(sequences: Sequence[Jobs]) -> Sequences:
    return with_turns_of(sequences, [np.array(jobs, np.int64) for jobs in sequences])


def as_tuples(sequences: Sequences) -> tuple[tuple[int, ...], ...]:
    return in_turn((tuple(jobs.tolist()) for jobs in sequences), turns_of(sequences))
