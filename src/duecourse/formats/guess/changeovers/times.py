"""The unit of the bare numbers in changeover tables."""

from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import median

from duecourse.formats.build.layout import Layout
from duecourse.formats.build.timebase import value_reader
from duecourse.formats.build.work import sources_of
from duecourse.formats.findings import Fix, refusal
from duecourse.formats.guess.changeovers.wording import is_forbidden, known, sides_in, unit_in
from duecourse.formats.mapping.changeovers import ChangeoverTable
from duecourse.formats.tables.headings import is_money, parse_heading
from duecourse.formats.tables.units import checked_unit
from duecourse.formats.tables.values import ValueReader, unit_fixes
from duecourse.formats.words.vocabulary import words_in

_LONG_IN_HOURS = 15


@dataclass(frozen=True)
class Units:
    reader: ValueReader
    chosen: str | None  # by the user, for changeovers
    of_orders: str | None  # the unit of the processing times, if they have just one

    @classmethod
    def of(cls, layout: Layout) -> "Units":
        reader, options = value_reader(layout.mapping), layout.options
        unit = checked_unit("unit", options.unit)
        for first in [] if unit else sources_of(layout)[:1]:
            measure = first.column.measure
            # A piece may take seconds, but a changeover does not.
            unit = None if measure.ratio and measure.unit == "s" else measure.unit
            if unit is None and reader.units_in(first.table.column(first.column.at)) == {
                reader.unit
            }:
                unit = reader.unit
        return cls(reader, checked_unit("setup_unit", options.setup_unit), unit)

    def given_to(self, table: ChangeoverTable) -> ChangeoverTable:
        """With its unit, and with the entries marked whose cells forbid them."""
        cells = table.cells(table.entries).values()
        if barring := {cell for cell in set(cells) if is_forbidden(cell)}:
            pairs = zip(table.entries, cells, strict=True)
            entries = [each._replace(forbidden=True) if c in barring else each for each, c in pairs]
            table = replace(table, entries=entries)
        if table.name == "setup_costs":
            _refuse_times(table)
            return table
        if all(each.unit or each.forbidden for each in table.entries):
            return table
        return replace(table, unit=self._stated(table) or self.chosen or self._unstated(table))

    def of_default(self, tables: list[ChangeoverTable]) -> str | None:
        stated = {self._stated(table) for table in tables if table.name == "setups"} - {None}
        return None if len(stated) > 1 else self.chosen or next(iter(stated), self.of_orders)

    def _unstated(self, table: ChangeoverTable) -> str | None:
        label, fixes = table.sheet.label, unit_fixes("setup_unit")
        if is_money(table.heading) or any(map(is_money, table.remarks[:1])):
            raise refusal(
                "costs-as-times",
                f"{label} seems to hold costs, but changeovers are times",
                Fix("setup_costs", when="they are costs"),
                *(fix._replace(when=f"they are in {fix.value}") for fix in fixes),
            )
        if not (bare := self._bare_numbers(table)):
            return self.of_orders
        if bracket := _unclear_bracket(table):
            text = f"{label}: {bracket!r} is no unit of time that is known"
            raise refusal("no-setup-unit", text, *fixes)
        if self.of_orders is None and self.reader.unit:
            raise refusal("no-setup-unit", f"{label}: which unit are the changeovers in?", *fixes)
        if self.of_orders in ("h", "d") and median(bare) >= _LONG_IN_HOURS:
            table.findings.doubt(
                "long-changeovers",
                f"{label} names no unit, so a changeover of {median(bare):g} takes that many "
                f"{'hours' if self.of_orders == 'h' else 'days'}",
                Fix("setup_unit", "min", "it is in minutes"),
            )
        return self.of_orders

    def _stated(self, table: ChangeoverTable) -> str | None:
        texts = (table.heading, *table.remarks, table.sheet.title)
        unit = next(filter(None, map(unit_in, texts)), None)
        if unit and self.chosen and unit != self.chosen:
            text = (
                f"{table.sheet.label} is in {unit}, but changeovers are said to be in {self.chosen}"
            )
            raise refusal("two-units", text, Fix("setup_unit", unit))
        return unit

    def _bare_numbers(self, table: ChangeoverTable) -> list[float]:
        cells = table.cells(entry for entry in table.entries if not entry.unit)
        number, found = self.reader.number_reader(cells), []
        for cell in set(cells.values()):
            with suppress(ValueError):  # it has a unit, or is reported when it is read
                found.append(number(cell))
        return [value for value in found if value]


def _refuse_times(costs: ChangeoverTable) -> None:
    """A list's column of costs is chosen by its heading, but a grid has only its corner."""
    texts = (costs.heading, *costs.remarks, costs.sheet.title) if costs.is_grid else ()
    telling = next((text for text in texts if is_money(text) or unit_in(text)), None)
    if telling and not is_money(telling):
        text = f"{costs.sheet.label} is given as costs, but {telling!r} says that it holds times"
        raise refusal("times-as-costs", text, Fix("setups", when="they are times"))


def _unclear_bracket(table: ChangeoverTable) -> str | None:
    """A title's bracket may hold a date or a place, so only a single word counts there."""
    for text in (table.heading, *table.remarks, table.sheet.title):
        bracket = parse_heading(text).unknown_bracket or ""
        words = words_in(bracket)
        is_about_layout = sides_in(bracket) or {*words} & (known("rows") | known("columns"))
        if bracket and not is_about_layout and (text is table.heading or bracket.isalpha()):
            return bracket
    return None
