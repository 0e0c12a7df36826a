"""Turns the cells of a column into times and numbers, and notes every cell that cannot be."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, time, tzinfo
from typing import Any, TypeVar

from duecourse.formats.orders.dates import (
    Moment,
    excel_serial,
    from_excel_serial,
    looks_like_date,
    orders_shown,
    parse_moment,
)
from duecourse.formats.orders.durations import CLOCK, Duration, parse_duration
from duecourse.formats.orders.headings import split_heading
from duecourse.formats.orders.numbers import NumberReader
from duecourse.formats.orders.sheets import Cells, cell_text
from duecourse.model.calendar import UNIT_SECONDS, Calendar

Value = TypeVar("Value")

_NOTHING = (
    "",
    "-",
    "--",
    "\u2013",
    "\u2014",
    "n/a",
    "na",
    "none",
    "null",
    "nan",
    "nat",
    "00.00.0000",
)
_NEAR_DAYS = 3_660


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and cell.lower() in _NOTHING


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
            cells.reject(index, str(error))
        values.append(value)
    return values


@dataclass
class ValueReader:
    """What is known about how one order book writes its values."""

    decimal: str | None
    date_order: str | None
    marks_nearby: set[str] = field(default_factory=set)
    orders_nearby: set[str] = field(default_factory=set)
    unit: str | None = None  # of the plan
    calendar: Calendar | None = None
    zone: tzinfo | None = None  # of the start, if it has one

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
        number, heading_unit = self.number_reader(cells), split_heading(cells.heading)[1]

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
            raise ValueError("this has a unit, but the processing times have none: give --unit")
        if unit == "d" and self.calendar and self.calendar.shifts:
            raise ValueError("with shifts, a day may be 24 hours or a working day: write hours")
        if duration.unit is None and unit == self.unit:
            return duration.amount
        seconds = duration.amount * (1 if duration.unit else UNIT_SECONDS[unit])
        return seconds / UNIT_SECONDS[self.unit]

    def times(self, cells: Cells, role: str) -> list[float | datetime | None]:
        """Due dates, deadlines or releases: moments, or numbers that count from the start."""
        values = [cell for cell in cells.values() if not is_blank(cell)]
        number, heading_unit = self.number_reader(cells), split_heading(cells.heading)[1]
        dated = any(map(looks_like_date, values))

        def from_start(cell: Any) -> float:
            duration = parse_duration(cell, number, heading_unit)
            if self.calendar and duration.unit == CLOCK:
                raise ValueError(f"{cell_text(cell)} is a time without a date: add the day")
            return self.in_plan_unit(duration, heading_unit)

        if not dated and (heading_unit or not self._are_dates(values, number)):
            if self.calendar and values:
                cells.findings.notes.append(f"{cells.heading!r} is working time from the start")
            return list(parse_each(cells, from_start, required=role == "due"))
        shown = orders_shown(values) or self.orders_nearby
        order = self.date_order or (next(iter(shown)) if len(shown) == 1 else None)
        moments = parse_each(
            cells, lambda cell: self._moment(cell, order, number), required=role == "due"
        )
        given = [moment for moment in moments if moment]
        if role == "release":
            return [moment and moment.at for moment in moments]
        if any(moment.has_time for moment in given) and all(
            each.at.time() == time() for each in given
        ):
            cells.findings.doubts.append(
                f"every time in {cells.heading!r} is 00:00, so each is read as a day without a "
                "time, which means the end of that day"
            )
            return [moment and Moment(moment.at, False).end() for moment in moments]
        return [moment and moment.end() for moment in moments]

    def _are_dates(self, values: list[Any], number: NumberReader) -> bool:
        return any(self._number_as_date(cell, number) for cell in values[:100])

    def _number_as_date(self, cell: Any, number: NumberReader) -> Moment | None:
        """20270104, or a date that has lost its format in Excel, if it is near the start."""
        if self.calendar is None or looks_like_date(cell):
            return None
        start = excel_serial(self.calendar.start)
        try:
            value = number(cell)
            if abs(value - start) < _NEAR_DAYS:
                return from_excel_serial(value)
            moment = parse_moment(cell_text(value), None)
        except ValueError:
            return None
        return moment if abs(excel_serial(moment.at) - start) < _NEAR_DAYS else None

    def _moment(self, cell: Any, order: str | None, number: NumberReader) -> Moment:
        if moment := self._number_as_date(cell, number):
            if self.unit in ("s", "min") and number(cell) < 10**6:
                raise ValueError(
                    f"{cell_text(cell)} may be an Excel date or a time in {self.unit}: format it "
                    "as a date, or put the unit in the heading"
                )
            return moment
        moment = parse_moment(cell, order)
        if moment.at.tzinfo is None:
            return moment
        if self.zone is None:
            raise ValueError(
                f"{cell_text(cell)!r} has a time zone: give --start the plant's, as in "
                "'2027-01-04 06:00+01:00'"
            )
        return Moment(moment.at.astimezone(self.zone).replace(tzinfo=None), moment.has_time)
