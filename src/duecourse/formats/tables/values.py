"""Turns the cells of a column into times and numbers, and notes every cell that cannot be."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import time, timedelta, tzinfo
from typing import Any, TypeVar

from duecourse.formats.findings import Fix, refusal
from duecourse.formats.tables.dates import looks_like_date
from duecourse.formats.tables.durations import Duration, parse_duration
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.calendar import UNIT_SECONDS, Calendar

Value = TypeVar("Value")

_NOTHING = {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "none", "null", "nan", "nat"}
_CROSSES = ("\u2717", "\u2718", "\u274c")
_AMOUNT = re.compile(
    r"(?i)(?:pt)?[-+]?[.,]?\d[\d.,:' ]*(?:e[-+]?\d+)?(?:[^\W\d]{1,9}\.? ?[\d/ ]*|/){0,4}"
)


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and cell.lower() in _NOTHING


def is_amount(cell: Any) -> bool:
    if isinstance(cell, bool) or looks_like_date(cell):
        return False
    return isinstance(cell, time | timedelta) or bool(_AMOUNT.fullmatch(cell_text(cell)[:60]))


def yes_or_no(text: str) -> bool | None:
    if phrase(text) in listed("words", "yes"):
        return True
    return False if phrase(text) in listed("words", "no") else None


def parse_tick(cell: Any) -> bool:
    """Its first word decides, as in "OK, fits". A check mark has no letters, and a cross is no."""
    text = cell_text(cell)
    answer = yes_or_no(phrase(text).partition(" ")[0]) if phrase(text) else text not in _CROSSES
    if answer is None:
        raise ValueError(f"{text[:40]!r} is neither yes nor no")
    return answer


def unit_fixes(option: str = "unit") -> list[Fix]:
    return [Fix(option, unit) for unit in (("h", "min", "s") if option == "unit" else ("h", "min"))]


def parse_each(
    cells: Cells, parse: Callable[[Any], Value], *, required: bool
) -> list[Value | None]:
    """Each cell's value, or None where it is blank or bad."""
    values: list[Value | None] = []
    seen: dict[str, Value] = {}
    for index, cell in enumerate(cells.values()):
        value = None
        try:
            if is_blank(cell):
                if required:
                    raise ValueError(f"{cell!r} is no value" if cell else "the cell is empty")
            elif isinstance(cell, str):
                value = seen[cell] if cell in seen else seen.setdefault(cell, parse(cell))
            else:
                value = parse(cell)
        except ValueError as error:
            cells.reject(index, error)
        values.append(value)
    return values


@dataclass(frozen=True)
class ValueReader:
    """What is known about how one order book writes its values."""

    decimal: str | None
    date_order: str | None
    marks_nearby: set[str] = field(default_factory=set)
    orders_nearby: set[str] = field(default_factory=set)
    unit: str | None = None  # of the plan
    calendar: Calendar | None = None
    zone: tzinfo | None = None  # the plant's, or else the offset of the start
    marks_by_sheet: dict[str, set[str]] = field(default_factory=dict)  # by label

    def of(self, sheet: Sheet) -> "ValueReader":
        """Another file may have another decimal mark than the orders."""
        if sheet.label not in self.marks_by_sheet:
            return self
        return replace(self, marks_nearby=self.marks_by_sheet[sheet.label])

    def number_reader(self, cells: Cells) -> NumberReader:
        return NumberReader(cells.values(), cells.sheet.delimiter, self.decimal, self.marks_nearby)

    def units_in(self, cells: Cells) -> set[str | None]:
        """The units that the cells name themselves, with None for bare numbers."""
        number, units = self.number_reader(cells), set()
        for cell in cells.values():
            try:
                units.add(parse_duration(cell, number, None).unit)
            except ValueError:
                continue  # reported when the cell is read
        return units

    def durations(
        self, cells: Cells, bare_unit: str | None, *, required: bool
    ) -> list[float | None]:
        number, heading_unit = self.number_reader(cells), parse_heading(cells.heading).measure.unit

        def parse(cell: Any) -> float:
            amount = self.in_plan_unit(parse_duration(cell, number, heading_unit), bare_unit)
            if amount < 0:
                raise ValueError(f"{cell_text(cell)} is negative")
            return amount

        return parse_each(cells, parse, required=required)

    def in_plan_unit(self, duration: Duration, bare_unit: str | None) -> float:
        unit = duration.unit or bare_unit
        if unit is None:
            return duration.amount
        if self.unit is None:
            raise refusal(
                "no-unit", "this has a unit, but the processing times have none", *unit_fixes()
            )
        if unit == "d" and self.calendar and self.calendar.shifts:
            raise ValueError("with shifts, a day may be 24 hours or a working day: write hours")
        if duration.unit is None and unit == self.unit:
            return duration.amount
        seconds = duration.amount * (1 if duration.unit else UNIT_SECONDS[unit])
        return seconds / UNIT_SECONDS[self.unit]
