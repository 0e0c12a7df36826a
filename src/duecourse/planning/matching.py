"""Puts the last plan on today's machines, which may be fewer or more, or have other names."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import TypeVar

from duecourse.model.errors import InputError
from duecourse.model.ordering import assigned, completed
from duecourse.model.plant import CANNOT_RUN, machine_of_jobs
from duecourse.model.problem import Problem
from duecourse.planning.saved import Entry, SavedPlan
from duecourse.planning.wording import listed

Value = TypeVar("Value")


def by_todays_machines(by_name: Mapping[str, Value], problem: Problem) -> dict[str, Value]:
    """A plant's only machine is the same under any name."""
    if len(by_name) == len(problem.machines) == 1:
        return dict(zip(problem.machines, by_name.values(), strict=True))
    return {name: value for name, value in by_name.items() if name in problem.machines}


def matched(last: SavedPlan, problem: Problem, notes: list[str]) -> SavedPlan:
    """The plan with only today's machines, and only times of today's kind."""
    entries = _with_usable_times(last.entries, problem, notes)
    index = {name: job for job, name in enumerate(problem.names)}
    named = list(dict.fromkeys(each.machine for each in entries))
    states = dict(last.outset.machines) if last.outset else {}
    known = [index[each.name] for each in entries if each.name in index]
    if len(named) == 1 and (home := _only_machine(named[0], known, problem)):
        entries = [each._replace(machine=home) for each in entries]
        states = {home: next(iter(states.values()))} if len(states) == 1 else states
    elif named == [None]:
        notes.append("The old plan names no machines: each order goes where it ends first")
        machine_of = machine_of_jobs(assigned(problem, completed(problem, known)), len(problem))
        entries = [Entry(problem.names[job], problem.machines[machine_of[job]]) for job in known]
    elif named and not set(named) & set(problem.machines):
        raise InputError(
            f"the old plan is for {listed([name or 'a blank' for name in named])}, "
            f"but today's machines are {listed(problem.machines)}"
        )
    homeless = (e for e in entries if e.name in index and e.machine not in problem.machines)
    if absent := list(dict.fromkeys(each.machine or "a blank" for each in homeless)):
        notes.append(f"No longer among the machines, so planned anew: {listed(absent)}")
    return replace(
        last,
        entries=tuple(each for each in entries if each.machine in problem.machines),
        outset=last.outset and replace(last.outset, machines=by_todays_machines(states, problem)),
    )


def _only_machine(name: str | None, jobs: list[int], problem: Problem) -> str | None:
    """That of a plan for one machine. If it has no name, it is the one that can run most."""
    if len(problem.machines) == 1:
        return problem.machines[0]
    if name is not None:
        return None
    able = (problem.plant.durations[:, jobs] != CANNOT_RUN).sum(axis=1)
    return problem.machines[able.argmax()] if (able == able.max()).sum() == 1 else None


def _with_usable_times(
    entries: Sequence[Entry], problem: Problem, notes: list[str]
) -> Sequence[Entry]:
    starts = [each.start for each in entries if each.start is not None]
    if all(isinstance(start, datetime) == bool(problem.calendar) for start in starts):
        return entries
    kinds = ("numbers", "dates") if problem.calendar else ("dates", "numbers")
    notes.append(
        f"The old plan's times are {kinds[0]} and the orders' are {kinds[1]}, "
        "so only its sequence is used"
    )
    return [Entry(each.name, each.machine, each.family) for each in entries]
