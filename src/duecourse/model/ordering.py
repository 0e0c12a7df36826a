"""Checks and mends plans that come from outside."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from duecourse.model.checks import dimensions, indices, length
from duecourse.model.errors import InputError
from duecourse.model.evaluation import machine_timing
from duecourse.model.fronts import after_fronts, behind_fronts
from duecourse.model.instance import Ints
from duecourse.model.list_scheduling import list_schedule
from duecourse.model.plant import CANNOT_RUN, Sequences, machine_of_jobs, split_by_machine
from duecourse.model.precedence import broken_pairs, pull_predecessors_forward, running_order
from duecourse.model.problem import Problem
from duecourse.model.turns import with_turns_of


def is_by_machine(plan: Any) -> bool:
    """Whether this is a sequence for each machine, and not one order of all jobs."""
    return isinstance(plan, Mapping) or dimensions(plan) > 1


def permutation(problem: Problem, sequence: Any, argument: str = "sequence") -> Ints:
    """The sequence as an array, if it holds every job once."""
    order = indices(argument, sequence, len(problem))
    uses = np.bincount(order, minlength=len(problem))
    if (uses > 1).any():
        raise InputError(f"{argument} holds job {problem.names[uses.argmax()]} more than once")
    if len(order) < len(problem):
        raise InputError(
            f"{argument} holds {len(order)} of the {len(problem)} jobs: "
            f"job {problem.names[uses.argmin()]} is missing"
        )
    return order


def checked_sequences(problem: Problem, plan: Any, argument: str = "sequence") -> Sequences:
    """A sequence for each machine, if every job is there once. Rules are not checked yet.

    One order of all jobs will do where no job has a choice of machine.
    """
    plant, machines = problem.plant, problem.machines
    if not is_by_machine(plan):
        order, can_run = permutation(problem, plan, argument), plant.durations != CANNOT_RUN
        if can_run.sum() > len(problem):
            raise InputError(
                f"{argument} does not say which machine runs each job: give a sequence for each "
                f"of the {len(machines)} machines, such as result.sequences"
            )
        return plant.plan_of(order, can_run.argmax(axis=0))
    if isinstance(plan, Mapping):
        if unknown := [name for name in plan if name not in machines]:
            raise InputError(f"{argument}: there is no machine {unknown[0]!r}")
        plan = [plan.get(name, ()) for name in machines]
    if length(argument, plan) != len(machines):
        raise InputError(f"{argument} has {len(plan)} sequences, but there are {len(machines)}")
    sequences = [indices(f"{argument}[{k}]", jobs, len(problem)) for k, jobs in enumerate(plan)]
    permutation(problem, np.concatenate(sequences), argument)
    return with_turns_of(plan, sequences)


def check_rules(problem: Problem, sequences: Sequences) -> None:
    """Raises an error if the plan breaks `pinned` or `after`, or gives a job a wrong machine."""
    names, precedence = problem.names, problem.plant.precedence
    for machine, (front, jobs) in enumerate(zip(problem.fronts, sequences, strict=True)):
        name = problem.machines[machine]
        if (unfit := problem.plant.durations[machine, jobs] == CANNOT_RUN).any():
            raise InputError(f"job {names[jobs[unfit.argmax()]]} cannot run on {name}")
        for place, job in enumerate(front):
            if place >= len(jobs) or jobs[place] != job:
                where = f"place {place + 1}" + (f" on {name}" if len(sequences) > 1 else "")
                found = f"job {names[jobs[place]]}" if place < len(jobs) else "nothing"
                raise InputError(
                    f"job {names[job]} is pinned to {where}, but the sequence has {found} there"
                )
    if len(precedence) == 0:
        return
    order = np.concatenate(sequences)
    machine_of = machine_of_jobs(sequences, len(problem))
    for earlier, later in broken_pairs(order, precedence):
        if machine_of[earlier] == machine_of[later]:
            raise InputError(f"job {names[later]} must come after job {names[earlier]}")
    if len(sequences) > 1 and len(ran := set(running_order(sequences, precedence))) < len(order):
        stuck = [[job for job in jobs.tolist() if job not in ran][:1] for jobs in sequences]
        waits = [
            f"job {names[job]} waits for job {names[earlier]}"
            for first in stuck
            for job in first
            for earlier in problem.after[job]
            if earlier not in ran
        ]
        raise InputError(f"the machines wait for each other for ever: {', '.join(waits[:6])}")


def obeying_rules(problem: Problem, order: Sequence[int] | Ints) -> Ints:
    """An order of all jobs, changed just enough to obey `pinned` and `after`."""
    jobs, precedence = np.asarray(order, np.int64), problem.plant.precedence
    front = np.array(running_order(_fronts(problem), precedence), np.int64)
    pinned_first = np.concatenate([front, jobs[~np.isin(jobs, front)]])
    return pull_predecessors_forward(pinned_first, precedence)


def assigned(problem: Problem, order: Sequence[int] | Ints) -> Sequences:
    """A plan from an order of all jobs: each in turn goes to the machine that ends it soonest."""
    fronts = _fronts(problem)
    rest, jobs = after_fronts(problem.plant, fronts)
    free = obeying_rules(problem, order)[len(problem) - len(jobs) :]
    return behind_fronts(fronts, jobs, list_schedule(rest, np.searchsorted(jobs, free)))


def completed(problem: Problem, known: Sequence[int]) -> Ints:
    """An order of some jobs with the others put in, each as far in as its due date ranks."""
    order = np.asarray(known, np.int64)
    new = np.delete(np.arange(len(problem)), order)
    return obeying_rules(problem, _put_in_by_due_date(problem.plant.due, order, new))


def completed_plan(problem: Problem, known: Sequence[Sequence[int] | Ints]) -> Sequences:
    """A plan that obeys all rules, as near as may be to these sequences of some of the jobs.

    A job that they lack, or hold on a machine that cannot run it, goes to the machine with the
    least work, as far in as its due date ranks.
    """
    plant = problem.plant
    sequences = [np.asarray(jobs, np.int64) for jobs in known]
    machine_of = machine_of_jobs(sequences, plant.jobs)
    machine_of[plant.durations[machine_of, np.arange(plant.jobs)] == CANNOT_RUN] = -1
    for machine, front in enumerate(_fronts(problem)):
        machine_of[front] = machine
    kept = [jobs[machine_of[jobs] == machine] for machine, jobs in enumerate(sequences)]
    new = np.delete(np.arange(plant.jobs), np.concatenate(kept))
    load = plant.free_from + [plant.durations[k, jobs].sum() for k, jobs in enumerate(kept)]
    for job in new[machine_of[new] < 0]:
        able = np.flatnonzero(plant.durations[:, job] != CANNOT_RUN)
        machine_of[job] = machine = able[(load + plant.durations[:, job])[able].argmin()]
        load[machine] += plant.durations[machine, job]
    sequences = [
        _put_in_by_due_date(plant.due, jobs, new[machine_of[new] == machine])
        for machine, jobs in enumerate(kept)
    ]
    try:
        check_rules(problem, sequences)
    except InputError:
        order = obeying_rules(problem, _by_start(problem, sequences))
        sequences = split_by_machine(order, machine_of, plant.machines)
    return with_turns_of(known, sequences)


def mended_plan(problem: Problem, plan: Any, argument: str) -> Sequences:
    """A plan of all jobs, by machine or as one order, changed just enough to obey the rules."""
    if is_by_machine(plan):
        return completed_plan(problem, checked_sequences(problem, plan, argument))
    return assigned(problem, permutation(problem, plan, argument))


def _fronts(problem: Problem) -> list[Ints]:
    return [np.array(front, np.int64) for front in problem.fronts]


def _put_in_by_due_date(due: Ints, order: Ints, new: Ints) -> Ints:
    new = new[np.argsort(due[new], kind="stable")]
    return np.insert(order, np.searchsorted(np.sort(due[order]), due[new], side="right"), new)


def _by_start(problem: Problem, sequences: Sequences) -> Ints:
    """All jobs in the order in which they would start if none waited for another machine."""
    plant = problem.plant
    starts = [
        machine_timing(plant, k, jobs, plant.release).start for k, jobs in enumerate(sequences)
    ]
    order: Ints = np.concatenate(sequences)[np.argsort(np.concatenate(starts), kind="stable")]
    return order
