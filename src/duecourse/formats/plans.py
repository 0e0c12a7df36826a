"""Matches an earlier plan, or a planner's own list, to the orders of a problem by their names."""

import math
import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from duecourse.formats.findings import some
from duecourse.formats.io.files import File, load
from duecourse.formats.mapping.fleet import Fleet
from duecourse.formats.plan_table import PlanTable, load_plan
from duecourse.formats.tables.dates import parse_moment
from duecourse.formats.tables.labels import label_key, split_names
from duecourse.formats.tables.sheets import cell_text
from duecourse.model.errors import InputError
from duecourse.model.ordering import assigned, completed, completed_plan
from duecourse.model.plant import CANNOT_RUN, Sequences
from duecourse.model.problem import Problem
from duecourse.model.schedule import as_tuples
from duecourse.model.turns import in_turn


@dataclass(frozen=True)
class Match:
    """How a plan fits a problem."""

    table: PlanTable
    names: list[str]  # of each row of the table, as the problem spells them
    known: list[int]  # the jobs that both have, in the plan's order
    gone: list[str]  # in the plan only
    new: list[str]  # in the problem only
    sequences: list[list[int]]  # the known jobs, by machine
    unplaced: dict[int, str]  # the other known jobs, each with the reason

    def completed(self, problem: Problem) -> Sequences:
        """A sequence for each machine that obeys all rules, with the new orders put in."""
        if len(problem.machines) == 1:
            return [completed(problem, self.known)]
        if self.table.column("machine") is None:
            return assigned(problem, completed(problem, self.known))
        return completed_plan(problem, self._in_turn)

    def exactly(self) -> tuple[list[int], ...]:
        """The sequences, if the plan has just the problem's orders and a machine for each."""
        faults = []
        if self.gone and self.new:
            faults.append(f"job {some(self.gone)} is gone, and job {some(self.new)} is new")
        elif self.gone:
            faults.append(f"there is no job {some(self.gone)} among the orders")
        elif self.new:
            faults.append(f"job {some(self.new)} is missing")
        faults += list(self.unplaced.values())[:1]
        if faults:
            raise InputError(f"{self.table.source}: {'; '.join(faults)}")
        return self._in_turn

    @property
    def _in_turn(self) -> tuple[list[int], ...]:
        """The order of a plan's rows is that in which its jobs take tools and crews."""
        return in_turn(self.sequences, self.known)


def read_plan(
    path: str | os.PathLike[str], problem: Problem, encoding: str | None = None
) -> tuple[Any, ...]:
    """An earlier plan as `initial` for this problem: orders that are gone left out, new ones in.

    With several machines, it is a tuple of jobs for each.
    """
    plan = as_tuples(match_plan(load(path), problem, encoding).completed(problem))
    return plan if len(plan) > 1 else plan[0]


def as_listed(problem: Problem) -> Sequences:
    """The orders' own sequence. With a choice, each takes the machine that ends it first."""
    order = np.arange(len(problem))
    can_run = problem.plant.durations != CANNOT_RUN
    if can_run.sum() > len(problem):
        return assigned(problem, order)
    return problem.plant.plan_of(order, can_run.argmax(axis=0))


def match_plan(file: File, problem: Problem, encoding: str | None = None) -> Match:
    return match_table(load_plan(file, encoding, problem.machines), problem)


def match_names(source: str, names: list[str], problem: Problem) -> Match:
    return match_table(PlanTable(source, {"job": names}), problem)


def match_table(table: PlanTable, problem: Problem) -> Match:
    index = {name: job for job, name in enumerate(problem.names)}
    if len(table.columns) == 1 and len(table.names) == 1:
        table = PlanTable(table.source, {"job": split_names(table.names[0], set(index))})
    names = _names_by_row(table, problem)
    uses = Counter(names)
    if len(uses) < len(names):
        raise InputError(
            f"{table.source}: job {uses.most_common(1)[0][0]} is listed more than once"
        )
    jobs = [index.get(name) for name in names]
    known = [job for job in jobs if job is not None]
    if index and not known:
        raise InputError(f"{table.source}: none of its jobs is in the problem")
    gone = [name for name in names if name not in index]
    new = [name for name in index if name not in uses]
    return Match(table, names, known, gone, new, *_by_machine(table, jobs, problem))


def _names_by_row(table: PlanTable, problem: Problem) -> list[str]:
    """Orders without names are numbered by row, which says nothing of another export's rows."""
    if _are_row_numbers(problem.names):
        for heading, cells in problem.extra:
            theirs = list(map(cell_text, table.columns.get(heading, ())))
            if theirs and _are_names(theirs) and _are_names(list(cells)):
                by_cell = dict(zip(cells, problem.names, strict=True))
                spelt = _as_spelt(theirs, cells)
                return [by_cell.get(text, f"{text} ({heading})") for text in spelt]
        _check_same_rows(table, problem)
    elif _are_row_numbers(sorted(table.names, key=lambda name: (len(name), name))):
        for column in list(table.columns.values())[1:]:
            names = _as_spelt(list(map(cell_text, column)), problem.names)
            is_named = any(not text.isdigit() or int(text[:9]) > len(names) for text in names)
            if (
                is_named
                and _are_names(names)
                and 2 * len({*names} & {*problem.names}) >= len(names)
            ):
                return names
    return _as_spelt(table.names, problem.names)


def _are_row_numbers(names: Any) -> bool:
    return all(name == str(number) for number, name in enumerate(names))


def _are_names(texts: list[str]) -> bool:
    return all(texts) and len(set(texts)) == len(texts)


def _as_spelt(names: list[str], known: tuple[str, ...]) -> list[str]:
    """A spreadsheet drops the zeros of 007, and our CSV guards =A with an apostrophe."""
    exact, listed = set(known), set(names)
    if listed <= exact:
        return names
    uses = Counter(map(label_key, known))
    loose = {label_key(n): n for n in known if uses[label_key(n)] == 1 and n not in listed}
    bare = [name if name in exact else name.removeprefix("'") for name in names]
    return [name if name in exact else loose.get(label_key(name), name) for name in bare]


def _check_same_rows(table: PlanTable, problem: Problem) -> None:
    """A number stands for the same order as long as its duration or its due date is the same."""
    columns = [table.column(name) for name in ("start", "end", "due")]
    if any(column is None for column in columns) or len(problem.machines) > 1:
        return
    calendar, differ = problem.calendar, 0
    for name, *cells in zip(table.names, *filter(None, columns), strict=True):
        with suppress(ValueError, TypeError, IndexError):
            start, end, due = (
                calendar.working_time(parse_moment(cell, None).at) if calendar else float(cell)
                for cell in cells
            )
            pairs = (end - start, problem.processing[int(name)]), (due, problem.due[int(name)])
            differ += not any(math.isclose(old, new, abs_tol=0.02) for old, new in pairs)
    if differ > len(table.names) // 10:
        raise InputError(
            f"{table.source}: its jobs are only numbered by row, and the rows have changed since. "
            'Name the orders with --column job="HEADING", and make the plan again'
        )


def _by_machine(
    table: PlanTable, jobs: list[int | None], problem: Problem
) -> tuple[list[list[int]], dict[int, str]]:
    fleet, can_run = Fleet(problem.machines), problem.plant.durations != CANNOT_RUN
    if len(fleet) == 1:
        return [[job for job in jobs if job is not None]], {}
    sequences: list[list[int]] = [[] for _ in fleet.names]
    unplaced = {}
    for job, cell in zip(jobs, table.column("machine") or [""] * len(jobs), strict=True):
        if job is None:
            continue
        text, name = cell_text(cell).removeprefix("'"), problem.names[job]
        able = np.flatnonzero(can_run[:, job]).tolist()
        machine = fleet.find(text) if text else able[0] if len(able) == 1 else None
        if machine is not None and machine in able:
            sequences[machine].append(job)
        elif not text:
            unplaced[job] = f"job {name} has no machine: name it in a column 'Machine'"
        elif machine is None:
            unplaced[job] = f"there is no machine {text!r}, which job {name} is given to"
        else:
            unplaced[job] = f"job {name} cannot run on {text}"
    return sequences, unplaced
