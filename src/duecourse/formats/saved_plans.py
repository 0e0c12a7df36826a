"""Reads an earlier plan with its times and costs, which needs no problem."""

import math
import os
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import Any

from duecourse.formats import decision_rows, json_replan, json_text, outset_sheet
from duecourse.formats.io.files import File, load
from duecourse.formats.io.text import decode
from duecourse.formats.mapping.fleet import Fleet
from duecourse.formats.plan_table import PlanTable, load_plan
from duecourse.formats.plans import match_table
from duecourse.formats.tables.dates import looks_like_date, orders_shown, parse_moment
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.numbers import NumberReader, marks_shown
from duecourse.formats.tables.sheets import cell_text, load_sheets
from duecourse.formats.tables.workbooks.reading import is_workbook
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.errors import InputError, InputWarning
from duecourse.model.evaluation import Term
from duecourse.model.problem import Problem
from duecourse.planning.saved import Entry, SavedPlan
from duecourse.planning.wording import TERMS, Moment

_TIMES, _AMOUNTS = ("start", "end", "due"), ("setup", "tardiness", "cost")


def read_saved_plan(
    path: str | os.PathLike[str], encoding: str | None = None, date_order: str | None = None
) -> SavedPlan:
    """A plan that was written as JSON, CSV or a workbook, for `replan` and `compare`."""
    return saved_plan(load(path), encoding, date_order)


def saved_plan(
    file: File,
    encoding: str | None = None,
    date_order: str | None = None,
    problem: Problem | None = None,
) -> SavedPlan:
    """With a problem, orders and machines are spelt as it spells them."""
    table = load_plan(file, encoding, problem.machines if problem else ())
    sheets = table.sheets
    if problem is None:
        names = _texts(table.names)
        if len(set(names)) < len(names):
            name = Counter(names).most_common(1)[0][0]
            raise InputError(f"{file.name}: job {name} is listed more than once")
    else:
        match = match_table(table, problem)
        table, names = match.table, list(match.names)
    whole, table = table, _without_carried(table)
    columns = {"name": names} | _labels(table, problem) | _values(table, date_order)
    rows = zip(*(columns[name] for name in Entry._fields), strict=True)
    entries = tuple(map(Entry._make, rows))
    document = _document(file)
    unit = document.get("unit") or _unit_in_headings(table)
    return SavedPlan(
        entries,
        unit if isinstance(unit, str) and unit in UNIT_SECONDS else None,
        json_replan.read_outset(file.name, document) or outset_sheet.read(sheets, entries),
        decision_rows.from_json(file.name, document) or decision_rows.from_sheets(sheets),
        _costs_by_term(whole, sum(each.cost or 0 for each in entries)),
        # A result names no clock where it makes no difference from the hours worked.
        lateness=str(document.get("lateness", "worked")) if "cost" in document else None,
    )


def _costs_by_term(table: PlanTable, total: float) -> tuple[tuple[Term, float], ...]:
    """Columns that do not add up to the cost were carried from the export."""
    names = {f"{term} cost": term for term in TERMS}
    with suppress(InputError):
        columns = _read(table, tuple(names), None)
        costs = {names[name]: round(sum(filter(None, cells)), 9) for name, cells in columns.items()}
        if len(costs) > 1 and math.isclose(sum(costs.values()), total, rel_tol=1e-6):
            return tuple(costs.items())
    return ()


def handed_on(file: File, encoding: str | None) -> SavedPlan:
    """What must be known before today's orders are read: families, outset and decisions."""
    families: list[str | None] = []
    with suppress(InputError):  # it is read again once the machines are known
        families = _texts(_without_carried(load_plan(file, encoding)).column("family") or [])
    document, sheets = _document(file), load_sheets(file, None) if is_workbook(file) else []
    return SavedPlan(
        tuple(Entry("", family=family) for family in dict.fromkeys(families)),
        outset=json_replan.read_outset(file.name, document) or outset_sheet.read(sheets),
        decisions=decision_rows.from_json(file.name, document) or decision_rows.from_sheets(sheets),
    )


def _is_ours(table: PlanTable) -> bool:
    return all(table.column(name) is not None for name in ("start", "end", "tardiness", "cost"))


def _without_carried(table: PlanTable) -> PlanTable:
    """The export's own columns stand behind the cost, and may have headings like ours."""
    if not _is_ours(table):
        return table
    columns, cost = list(table.columns.items()), table.column("cost")
    last = next(at for at, (_, cells) in enumerate(columns) if cells is cost)
    own = PlanTable(table.source, dict(columns[: last + 1]))
    return own if _is_ours(own) else table


def _document(file: File) -> dict[str, Any]:
    if is_workbook(file):
        return {}
    with suppress(InputError):
        text = decode(file)
        return json_text.parse(text) if json_text.recognises(text) else {}
    return {}


def _texts(cells: list[Any]) -> list[str | None]:
    """Without the apostrophe by which our CSV guards what looks like a formula."""
    texts = map(cell_text, cells)
    return [(text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text) or None for text in texts]


def _labels(table: PlanTable, problem: Problem | None) -> dict[str, list[Any]]:
    blank = [""] * len(table.names)
    machines, families = (_texts(table.column(name) or blank) for name in ("machine", "family"))
    if problem is not None:
        fleet = Fleet(problem.machines)
        found = {text: fleet.find(text) for text in set(machines) if text}
        spelt = {text: fleet.names[at] for text, at in found.items() if at is not None}
        machines = [text and spelt.get(text, text) for text in machines]
    return {"machine": machines, "family": families}


def _values(table: PlanTable, date_order: str | None) -> dict[str, list[Any]]:
    """A planner's own list is good for its sequence even if its times cannot be read."""
    values: dict[str, list[Any]] = {name: [None] * len(table.names) for name in _TIMES + _AMOUNTS}
    if _is_ours(table):
        return values | _read(table, _TIMES + _AMOUNTS, date_order)
    if table.column("start") and table.column("end"):
        try:
            return values | _read(table, ("start", "end"), date_order)
        except InputError as error:
            warnings.warn(f"{error}. Only its sequence is used", InputWarning, stacklevel=2)
    return values


def _read(table: PlanTable, names: tuple[str, ...], date_order: str | None) -> dict[str, list[Any]]:
    found = {name: table.column(name) for name in names}
    if "setup" in found:
        found["setup"] = found["setup"] or table.column("changeover")
    cells = {name: column for name, column in found.items() if column}
    every = [cell for column in cells.values() for cell in column]
    shown = orders_shown(every)
    order = date_order or (shown.pop() if len(shown) == 1 else None)
    marks = marks_shown(cell for cell in every if not looks_like_date(cell))
    number = NumberReader([], "", None, marks or {"."})

    def moment(cell: Any, is_due: bool) -> Moment:
        if not looks_like_date(cell):
            return number(cell)
        found = parse_moment(cell, order)  # a due day means the end of it
        return (found.end() if is_due else found.at).replace(tzinfo=None)

    values = {
        name: _parsed(
            table, name, column, partial(moment, is_due=name == "due") if name in _TIMES else number
        )
        for name, column in cells.items()
    }
    times = [each for name in ("start", "end") for each in values.get(name, ()) if each is not None]
    if len({isinstance(each, datetime) for each in times}) > 1:
        raise InputError(f"{table.source}: its starts and ends are partly dates and partly numbers")
    return values


def _parsed(
    table: PlanTable, name: str, cells: list[Any], parse: Callable[[Any], Any]
) -> list[Any]:
    values = []
    for order, cell in zip(table.names, cells, strict=True):
        try:
            values.append(parse(cell) if cell_text(cell) else None)
        except ValueError as error:
            raise InputError(f"{table.source}: the {name} of {order}: {error}") from None
    return values


def _unit_in_headings(table: PlanTable) -> str | None:
    headings = map(parse_heading, table.columns)
    return next((each.measure.unit for each in headings if each.words == ("tardiness",)), None)
