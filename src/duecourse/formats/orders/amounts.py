"""Reads a column of times, rates or quantities, with the unit that each cell is in."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from duecourse.formats.orders.table import Table
from duecourse.formats.orders.unit_columns import units_beside
from duecourse.formats.tables.durations import CLOCK, Duration, is_short_clock, parse_duration
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.units import Measure, measure_in, unit_tokens
from duecourse.formats.tables.values import ValueReader, is_blank
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError

Value = TypeVar("Value")

_NUMBER_AND_UNIT = re.compile(r"([-+]?[\d.,' ]{0,24}\d) ?([^\d\s.,:'].{0,40})")


class Pace(NamedTuple):
    """A time in the plan's unit: that of a whole order, or of one of what is `counted`."""

    time: float
    per_piece: bool = False
    counted: str | None = None


class Quantity(NamedTuple):
    amount: float
    counted: str | None


@dataclass(frozen=True)
class TimeColumn:
    """A column that tells how long something takes. Its table has a row for each order."""

    table: Table
    column: int
    role: str  # a "cycle" is a time per piece, a "rate" is pieces per time
    machine: str | None = None  # if it is about one only

    @property
    def heading(self) -> str:
        return self.table.header.headings[self.column]

    @property
    def cells(self) -> Cells:
        return self.table.column(self.column)

    def unit(self, chosen: str | None) -> str | None:
        """Of its bare numbers: as the heading says, or the user, or the system that exported it."""
        usual = next(iter(self.table.header.export_words.get("unit", ())), None)
        heading = parse_heading(self.heading)
        # A bracket that other headings have too names their part of the export, not a unit.
        others = (parse_heading(text) for at, text in self.table.headings() if at != self.column)
        bracket = heading.unknown_bracket
        is_plain = not bracket or any(each.unknown_bracket == bracket for each in others)
        return heading.measure.unit or chosen or (usual if is_plain else None)

    def units_in_rows(self, reader: ValueReader) -> set[str | None]:
        """The units that cells or a column of units name, with None for bare numbers."""

        def unit_of(cell: Any, measure: Measure, number: NumberReader) -> str:
            own = None if _is_bare(cell) else parse_duration(cell, number, None).unit
            return own or measure.unit or ""

        found = _parse_rows(self.table, self.column, reader, unit_of, of_time=True, quietly=True)
        pairs = zip(found, self.cells.values(), strict=True)
        return {unit or None for unit, cell in pairs if unit or (unit == "" and _is_bare(cell))}

    def paces(self, reader: ValueReader, chosen_unit: str | None) -> list[Pace | None]:
        """A machine's rate of 0 is an endless time."""
        bare_unit = self.unit(chosen_unit)

        def parse(cell: Any, measure: Measure, number: NumberReader) -> Pace:
            kind, unit = measure.ratio or self.role, measure.unit or bare_unit
            if kind == "rate":
                duration, pieces = Duration(measure.per, None), number(cell)
            else:
                if kind == "cycle" and not unit and is_short_clock(cell):
                    raise ValueError(f"{cell!r} may be hours or minutes: give --unit min")
                duration = parse_duration(self._as_clock(cell, number), number, unit)
                pieces = measure.per
            if min(duration.amount, pieces) < 0:
                raise ValueError(f"{cell_text(cell)} is negative")
            if not pieces and self.machine is None:
                raise ValueError("at a rate of 0 the order never ends")
            if reader.unit and not (duration.unit or unit) and duration.amount and pieces:
                raise ValueError(
                    f"{cell_text(cell)} has no unit of time: put one in the heading, or give --unit"
                )
            time = reader.in_plan_unit(duration, unit) / pieces if pieces else float("inf")
            return Pace(time, kind in ("cycle", "rate"), measure.counted)

        self.check_per()
        self._tell_of_clocks(self.unit(None), bare_unit)
        return _parse_rows(self.table, self.column, reader, parse, of_time=True)

    def times(self, reader: ValueReader) -> list[float | None]:
        """Of a column whose bare numbers are in the plan's unit, unless it names another."""
        return [pace and pace.time for pace in self.paces(reader, reader.unit)]

    def _as_clock(self, cell: Any, number: NumberReader) -> Any:
        """Under a heading like "Time (hh.mm)", 1.30 is 1:30."""
        if (clock := self._clock_mark) and _is_bare(cell) and (value := number(cell)) % 1:
            if clock == ":":
                raise ValueError(f"{cell_text(cell)} may be hours or days: write it like 1:30")
            return f"{value:.2f}".replace(".", ":")
        return cell

    @cached_property
    def _clock_mark(self) -> str:
        return "".join(re.findall(r"(?i)\bhh?([.:])mm", self.heading)[:1])

    def check_per(self) -> None:
        """A heading like "Output per shift" must not pass for so much per hour."""
        tokens, measure = unit_tokens(self.heading), parse_heading(self.heading).measure
        if "/" in tokens[:-1] and tokens[-1] in listed("words", "period") and not measure.unit:
            raise InputError(
                f"{self.table.sheet.label}: {self.heading!r} does not say how many hours that is: "
                "head the column like 'Pieces per 8 h'"
            )

    def _tell_of_clocks(self, stated: str | None, bare_unit: str | None) -> None:
        clock = bare_unit in ("min", "s") and next(filter(is_short_clock, self.cells.values()), "")
        findings = self.table.findings
        if clock and (stated or self.role == "cycle"):
            findings.notes.append(f"{clock} in {self.heading!r} is minutes and seconds")
        elif clock:
            findings.doubts.append(
                f"{clock} in {self.heading!r} is read as minutes and seconds, as the unit is "
                f"{bare_unit}. If it is hours and minutes, head the column '{self.heading} (h)'"
            )


def read_quantities(table: Table, column: int, reader: ValueReader) -> list[Quantity | None]:
    def parse(cell: Any, measure: Measure, number: NumberReader) -> Quantity:
        if (amount := number(cell)) < 0:
            raise ValueError(f"{cell_text(cell)} is negative")
        return Quantity(amount * factor, measure.counted)

    bracket = parse_heading(table.header.headings[column]).unknown_bracket
    factor = 1000 if phrase(bracket or "") in listed("words", "thousands") else 1
    table.used.setdefault(column, "quantity")
    return _parse_rows(table, column, reader, parse, of_time=False)


def plain_unit(units: set[str | None]) -> str:
    """The plan's unit, where only the cells name units."""
    return str(next(iter(units))) if len(units) == 1 and CLOCK not in units else "h"


def _parse_rows(
    table: Table,
    column: int,
    reader: ValueReader,
    parse: Callable[[Any, Measure, NumberReader], Value],
    *,
    of_time: bool,
    quietly: bool = False,
) -> list[Value | None]:
    """Each row's value, or None where it is blank or bad."""
    distinct = table.keeping(dict.fromkeys(table.rows))  # a product's row serves many orders
    cells = distinct.column(column)
    heading = parse_heading(cells.heading).measure
    units = units_beside(distinct, column, of_time=of_time) or [""] * len(distinct.rows)
    number = reader.number_reader(cells)
    seen: dict[tuple[str, str], Value] = {}
    by_row: dict[int, Value] = {}
    for index, (row, cell, unit) in enumerate(
        zip(distinct.rows, cells.values(), units, strict=True)
    ):
        if is_blank(cell):
            continue
        try:
            if (key := (repr(cell), unit)) not in seen:
                amount, measure = _split(cell, _with_unit(heading, unit, of_time), of_time)
                seen[key] = parse(amount, measure, number)
            by_row[row] = seen[key]
        except ValueError as error:
            if not quietly:
                cells.reject(index, str(error))
    return [by_row.get(row) for row in table.rows]


def _with_unit(heading: Measure, text: str, of_time: bool) -> Measure:
    if is_blank(text):
        return heading
    said = measure_in(text)
    if not of_time:
        return Measure(counted=(said and said.counted) or phrase(text))
    if said is None or not (said.unit or said.ratio):
        raise ValueError(f"its unit {text[:40]!r} is none of s, min, h and d")
    if heading.unit and said.unit not in (None, heading.unit):
        raise ValueError(f"its unit is {text!r}, but the heading says {heading.unit}")
    return (said if said.ratio else heading)._replace(unit=said.unit or heading.unit)


def _split(cell: Any, measure: Measure, of_time: bool) -> tuple[Any, Measure]:
    """Parts "500 kg" or "200 pcs/h" into the number and what it is in."""
    match = _NUMBER_AND_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    said = measure_in(match[2]) if match else None
    if match and said and (said.ratio if of_time else said.counted and not said.ratio):
        return match[1], said._replace(unit=said.unit or measure.unit)
    return cell, measure


def _is_bare(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[\d.,' ]*[1-9][\d.,' ]*", cell[:40]))
    return isinstance(cell, int | float) and cell != 0
