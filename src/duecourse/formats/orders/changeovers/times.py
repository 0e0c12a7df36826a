"""The times in changeover tables, and the unit of those that are bare numbers."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from statistics import median

from duecourse.formats.orders.changeovers.table import ChangeoverTable, Entry
from duecourse.formats.orders.changeovers.wording import is_forbidden, known, sides_in, unit_in
from duecourse.formats.tables.durations import parse_duration
from duecourse.formats.tables.headings import is_money, parse_heading
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.sheets import Cells
from duecourse.formats.tables.values import ValueReader
from duecourse.formats.words.vocabulary import words_in
from duecourse.model.errors import InputError

FORBIDDEN = math.inf
_LONG_IN_HOURS = 15
_ADVICE = "give --setup-unit h or --setup-unit min"


@dataclass
class TimeReader:
    """Gives times in the unit of the plan."""

    reader: ValueReader
    chosen: str | None  # by --setup-unit
    of_orders: str | None  # the unit of the processing times, if they have just one
    taken: dict[str, str] = field(default_factory=dict)  # by sheet, in words

    def times(self, table: ChangeoverTable, entries: list[Entry]) -> list[float | None]:
        """None where a cell is blank or bad."""
        times: list[float | None] = [FORBIDDEN] * len(entries)
        by_unit: dict[str | None, list[int]] = defaultdict(list)
        for index, cell in enumerate(table.cells(entries).values()):
            if not (entries[index].forbidden or is_forbidden(cell)):
                by_unit[entries[index].unit].append(index)
        units = []
        for own_unit, indices in by_unit.items():
            cells = table.cells(entries[index] for index in indices)
            unit, words = (
                (own_unit, f"in {own_unit}") if own_unit else self._bare_unit(table, cells)
            )
            units.append(words)
            read = self.reader.durations(cells, unit, required=False)
            for index, time in zip(indices, read, strict=True):
                times[index] = time
        self.taken[table.sheet.label] = " and ".join(filter(None, dict.fromkeys(units)))
        return times

    def default(self, value: str | float, tables: list[ChangeoverTable]) -> tuple[float, str]:
        """The time of --default-setup, and how it was understood."""
        stated = {unit for table in tables if (unit := self._stated_unit(table))}
        unit = self.chosen or min(stated, default=self.of_orders)
        try:
            duration = parse_duration(
                value, NumberReader([], ",", self.reader.decimal, set()), None
            )
            is_bare = duration.unit is None and duration.amount != 0
            if is_bare and self.reader.unit and (unit is None or len(stated) > 1):
                raise ValueError(f"which unit is {value} in? Write '{value} min' or '{value} h'")
            time = self.reader.in_plan_unit(duration, unit)
        except ValueError as error:
            raise InputError(f"--default-setup: {error}") from None
        if time < 0:
            raise InputError(f"--default-setup: {value} is negative")
        return time, f"{value} {unit}" if is_bare and unit else str(value)

    def _bare_unit(self, table: ChangeoverTable, cells: Cells) -> tuple[str | None, str]:
        label = table.sheet.label
        if unit := self._stated_unit(table) or self.chosen:
            return unit, f"in {unit}"
        if is_money(table.heading) or any(map(is_money, table.remarks[:1])):
            raise InputError(
                f"{label} seems to hold costs, but changeovers are times: if these are, {_ADVICE}"
            )
        if not (bare := self._bare_numbers(cells)):
            return self.of_orders, "in the units of its cells" * bool(self.reader.unit)
        if bracket := _unclear_bracket(table):
            raise InputError(f"{label}: {bracket!r} is no unit of time that is known: {_ADVICE}")
        if self.of_orders is None and self.reader.unit:
            raise InputError(f"{label}: which unit are the changeovers in? {_ADVICE.capitalize()}")
        if self.of_orders in ("h", "d") and median(bare) >= _LONG_IN_HOURS:
            table.findings.doubts.append(
                f"{label} names no unit, so a changeover of {median(bare):g} takes that many "
                f"{'hours' if self.of_orders == 'h' else 'days'}: if not, give --setup-unit min"
            )
        return self.of_orders, f"in {self.of_orders or 'the same unit'} as the processing times are"

    def _stated_unit(self, table: ChangeoverTable) -> str | None:
        texts = (table.heading, *table.remarks, table.sheet.title)
        unit = next(filter(None, map(unit_in, texts)), None)
        if unit and self.chosen and unit != self.chosen:
            raise InputError(
                f"{table.sheet.label} is in {unit}, but --setup-unit says {self.chosen}"
            )
        return unit

    def _bare_numbers(self, cells: Cells) -> list[float]:
        number, found = self.reader.number_reader(cells), []
        for cell in set(cells.values()):
            try:
                found.append(number(cell))
            except ValueError:
                continue  # it has a unit, or is reported when it is read
        return [value for value in found if value]


def _unclear_bracket(table: ChangeoverTable) -> str | None:
    """A title's bracket may hold a date or a place, so only a single word counts there."""
    for text in (table.heading, *table.remarks, table.sheet.title):
        bracket = parse_heading(text).unknown_bracket or ""
        words = words_in(bracket)
        is_about_layout = sides_in(bracket) or {*words} & (known("rows") | known("columns"))
        if bracket and not is_about_layout and (text is table.heading or bracket.isalpha()):
            return bracket
    return None
