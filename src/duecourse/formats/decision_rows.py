"""A plan's decisions as rows, which its JSON and a sheet of its workbook both hold."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple, get_args

from duecourse.formats.own_sheets import own_sheet
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.model.errors import InputError
from duecourse.planning.decisions import Decisions, NamedLock
from duecourse.planning.hours import Kind, SpecialHours
from duecourse.planning.wording import Moment

TITLE = "Decisions"
HEADINGS = ("Decision", "Order", "Machine", "From", "Until", "What", "Value")
_OF_A_TABLE = "from a table"


class Row(NamedTuple):
    decision: Any
    job: Any = None
    machine: Any = None
    start: Any = None
    end: Any = None
    role: Any = None
    value: Any = None


def rows(decisions: Decisions) -> Iterator[Row]:
    for kind, machine, start, end in decisions.hours:
        yield Row(kind, None, machine or None, start, end)
    for kind, machine, start, end in decisions.of_tables:
        yield Row(kind, None, machine or None, start, end, _OF_A_TABLE)
    for name, by in decisions.promises.items():
        yield Row("promise", name, end=by)
    for name, machine_name, behind in decisions.locks:
        yield Row("lock", name, machine_name, role=behind and "behind", value=behind)
    for label, orders in (("added", decisions.added), ("edit", decisions.changed)):
        for name, values in orders.items():
            yield from (Row(label, name, role=role, value=text) for role, text in values.items())


def entries(decisions: Decisions) -> list[dict[str, Any]]:
    return [
        {key: cell for key, cell in row._asdict().items() if cell is not None}
        for row in rows(decisions)
    ]


def from_json(source: str, document: Mapping[str, Any]) -> Decisions:
    try:
        found = [Row(**entry) for entry in document.get("decisions", ())]
    except TypeError as error:
        raise InputError(f"{source}: its 'decisions' are damaged: {error}") from None
    return _read((f"{source}, decision {number}", row) for number, row in enumerate(found, 1))


def from_sheets(sheets: Sequence[Sheet]) -> Decisions:
    width = len(HEADINGS)
    if (sheet := own_sheet(sheets, TITLE, HEADINGS)) is None:
        return Decisions()
    return _read(
        (f"{sheet.label}, row {number}", Row(*[*row, *[""] * width][:width]))
        for number, row in enumerate(sheet.rows[1:], 2)
        if any(cell != "" for cell in row)
    )


def _read(placed: Iterable[tuple[str, Row]]) -> Decisions:
    hours, promises, locks = list[SpecialHours](), dict[str, Moment](), list[NamedLock]()
    of_tables: list[SpecialHours] = []
    values: dict[str, dict[str, dict[str, str]]] = {"edit": {}, "added": {}}
    for place, row in placed:
        kind: Any = _text(row.decision).lower()
        job, machine, role, value = map(_text, (row.job, row.machine, row.role, row.value))
        try:
            if kind in get_args(Kind):
                start, end = _moment(row.start), _moment(row.end)
                if not (isinstance(start, datetime) and isinstance(end, datetime) and start < end):
                    raise ValueError("it needs a date and time, and a later one")
                found = of_tables if role == _OF_A_TABLE else hours
                found.append(SpecialHours(kind, machine, start, end))
            elif kind not in ("promise", "lock", *values):
                raise ValueError(f"{kind[:40]!r} is no kind of decision")
            elif not job:
                raise ValueError("it names no order")
            elif kind == "promise":
                promises[job] = _moment(row.end)
            elif kind == "lock":
                locks.append(NamedLock(job, machine or None, value or None))
            else:
                values[kind].setdefault(job, {})[role] = value
        except ValueError as error:
            raise InputError(f"{place}: {error}. Correct it, or delete it") from None
    return Decisions(
        tuple(hours), promises, tuple(locks), values["edit"], values["added"], tuple(of_tables)
    )


def _text(cell: Any) -> str:
    return "" if cell is None else cell_text(cell)


def _moment(cell: Any) -> Moment:
    if isinstance(cell, int | float) and math.isfinite(cell):
        return cell
    try:  # a workbook gives midnight as a bare date
        text = cell.isoformat() if isinstance(cell, date) else cell
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except (TypeError, ValueError):
        raise ValueError(f"{_text(cell)[:40]!r} is no time like 2027-01-09 08:00") from None
