"""Columns of times, rates and quantities, with the unit that each cell is in."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from duecourse.formats.findings import Fix, refusal
from duecourse.formats.tables.durations import Duration, is_short_clock, parse_duration
from duecourse.formats.tables.headings import CURRENCIES, parse_heading
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.units import Measure, measure_in
from duecourse.formats.tables.values import ValueReader, is_blank, unit_fixes, yes_or_no
from duecourse.formats.words.vocabulary import phrase
from duecourse.model.calendar import UNIT_SECONDS

Value = TypeVar("Value")
_NUMBER_AND_UNIT = re.compile(r"([-+]?[\d.,' ]{0,24}\d) ?([^\d\s.,:'].{0,40})")


class Pace(NamedTuple):
    """A time in the plan's unit: a whole one, or that for one of what is `counted`."""

    time: float  # infinite for a rate of 0
    per_piece: bool = False
    counted: str | None = None


class Quantity(NamedTuple):
    amount: float
    counted: str | None


class Amounts(NamedTuple):
    """A cell's own unit comes first, then that of its row, then that of the column."""

    cells: Cells
    measure: Measure  # as the heading says
    units: list[str] | None  # by row
    reader: ValueReader

    def paces(self, kind: str, bare_unit: str | None) -> list[Pace | None]:
        """`kind` is "cycle" for times per piece, "rate" for pieces per time, or anything else."""
        clock_mark = "".join(re.findall(r"(?i)\bhh?([.:])mm", self.cells.heading)[:1])

        def parse(cell: Any, measure: Measure, number: NumberReader) -> Pace:
            ratio, unit = measure.ratio or kind, measure.unit or bare_unit
            if ratio == "rate":
                duration, pieces = Duration(measure.per, None), number(cell)
            else:
                if ratio == "cycle" and not unit and is_short_clock(cell):
                    raise refusal(
                        "no-unit", f"{cell!r} may be hours or minutes", Fix("unit", "min")
                    )
                duration = parse_duration(_as_clock(cell, number, clock_mark), number, unit)
                pieces = measure.per
            if min(duration.amount, pieces) < 0:
                raise ValueError(f"{cell_text(cell)} is negative")
            if self.reader.unit and not (duration.unit or unit) and duration.amount and pieces:
                raise refusal("no-unit", f"{cell_text(cell)} has no unit of time", *unit_fixes())
            time = self.reader.in_plan_unit(duration, unit) / pieces if pieces else float("inf")
            return Pace(time, ratio in ("cycle", "rate"), measure.counted)

        return self._parsed(parse, of_time=True)

    def quantities(self, *, quietly: bool = False) -> list[Quantity | None]:
        def parse(cell: Any, measure: Measure, number: NumberReader) -> Quantity:
            if (amount := number(cell)) < 0:
                raise ValueError(f"{cell_text(cell)} is negative")
            return Quantity(amount * self.measure.per, measure.counted)

        return self._parsed(parse, of_time=False, quietly=quietly)

    def time_units(self) -> set[str | None]:
        """Those that the cells or their rows name, with None for bare numbers."""

        def unit_of(cell: Any, measure: Measure, number: NumberReader) -> str:
            own = None if _is_bare(cell) else parse_duration(cell, number, None).unit
            return own or measure.unit or ""

        found = self._parsed(unit_of, of_time=True, quietly=True)
        pairs = zip(found, self.cells.values(), strict=True)
        return {unit or None for unit, cell in pairs if unit or (unit == "" and _is_bare(cell))}

    def _parsed(
        self,
        parse: Callable[[Any, Measure, NumberReader], Value],
        *,
        of_time: bool,
        quietly: bool = False,
    ) -> list[Value | None]:
        """Each row's value, or None where it is blank or bad."""
        cells, number = self.cells.values(), self.reader.number_reader(self.cells)
        seen: dict[tuple[str, str], Value] = {}
        values: list[Value | None] = [None] * len(cells)
        for index, cell in enumerate(cells):
            if is_blank(cell):
                continue
            unit = self.units[index] if self.units else ""
            try:
                if (key := (repr(cell), unit)) not in seen:
                    amount, measure = _split(cell, _with_unit(self.measure, unit, of_time), of_time)
                    seen[key] = parse(amount, measure, number)
                values[index] = seen[key]
            except ValueError as error:
                if not quietly:
                    self.cells.reject(index, error)
        return values


def _as_clock(cell: Any, number: NumberReader, mark: str) -> Any:
    """Under a heading like "Time (hh.mm)", 1.30 is 1:30."""
    if mark and _is_bare(cell) and (value := number(cell)) % 1:
        if mark == ":":
            raise ValueError(f"{cell_text(cell)} may be hours or days: write it like 1:30")
        return f"{value:.2f}".replace(".", ":")
    return cell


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


def money(cell: Any, number: NumberReader) -> float:
    """A weight, a fee or a price."""
    if (amount := number(cell.strip(CURRENCIES + " ") if isinstance(cell, str) else cell)) < 0:
        raise ValueError(f"{cell_text(cell)} is negative")
    return amount


def plain_number(cell: Any, heading: str, number: NumberReader, reader: ValueReader) -> float:
    """For a formula: 40% is 0.4, yes is 1, and 1:30 is in the unit of its heading or the plan."""
    if isinstance(cell, bool):
        return cell
    if isinstance(cell, str) and not cell.isdigit():
        if cell.endswith("%"):
            return number(cell.rstrip("% ")) / 100
        if (answer := yes_or_no(cell)) is not None and cell.isalpha():
            return answer
        cell = _split(cell.strip(CURRENCIES + " "), Measure(), of_time=False)[0]
    duration = parse_duration(cell, number, unit := parse_heading(heading).measure.unit)
    if duration.unit and unit:
        return duration.amount / UNIT_SECONDS[unit]
    return reader.in_plan_unit(duration, None)
