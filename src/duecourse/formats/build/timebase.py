"""How an order book writes its values, and its start and calendars."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from itertools import chain

from duecourse.formats.build.hours import machine_calendars
from duecourse.formats.build.layout import Layout
from duecourse.formats.findings import Fix, refusal
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.mapping.roles import MOMENT_ROLES, ROLES, Holds
from duecourse.formats.mapping.typed import option_moment, typed_moment, zone_of
from duecourse.formats.tables.dates import is_no_date, looks_like_date, orders_shown
from duecourse.formats.tables.moments import needs_start, on_wall_clock
from duecourse.formats.tables.numbers import marks_shown
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.values import ValueReader
from duecourse.model.calendar import Calendar
from duecourse.model.plant_calendar import combined

_SAMPLE_ROWS = 2_000


def value_reader(mapping: Mapping) -> ValueReader:
    """As yet without a calendar. Rows that are not planned also show how values are written."""
    orders, options = mapping.orders, mapping.options
    roles = {c.role for c in orders.columns if ROLES[c.role].holds is not Holds.LABEL} - {"after"}
    others = (table.sheet for table in mapping.tables()[1:])
    return ValueReader(
        options.decimal,
        options.date_order,
        marks_shown(_values(orders, roles)),
        orders_shown(_values(orders, MOMENT_ROLES)),
        mapping.unit,
        zone=zone_of(options),
        marks_by_sheet={
            each.label: marks_shown(chain(*each.rows[:_SAMPLE_ROWS])) for each in others
        },
    )


def on_calendars(layout: Layout) -> tuple[ValueReader, list[Calendar]]:
    """A reader that knows the plant's calendar, and each machine's own if the plan has a start."""
    reader, start = value_reader(layout.mapping), None
    if layout.options.start is not None:
        reader, start = _start(layout, reader)
    calendars = machine_calendars(start, layout, reader)
    if len(set(calendars)) > 1:
        return replace(reader, calendar=combined(calendars)), calendars
    return replace(reader, calendar=next(iter(calendars), None)), calendars


def require_start(orders: MappedTable, mapping: Mapping) -> None:
    options = mapping.options
    if options.start is not None:
        typed_moment("start", options.start, options)
        return
    times = (cell for cell in _values(orders, MOMENT_ROLES) if not is_no_date(cell))
    if dated := next(filter(looks_like_date, times), None):
        raise needs_start(f"{orders.label} has dates ({cell_text(dated)})")
    if options.shifts or options.closed or options.timezone:
        raise refusal("no-start", "shifts, closed days and a time zone need a start", Fix("start"))


def _start(layout: Layout, reader: ValueReader) -> tuple[ValueReader, datetime]:
    """On the plant's wall clock. If the start has a zone and the plant none, the plant takes it."""
    given = layout.options.start
    assert given is not None
    if isinstance(given, str) and given.strip().lower() == "now":
        now = typed_moment("start", "now", layout.options).at
        layout.findings.notice("start-now", f"The plan starts now, at {now:%Y-%m-%d %H:%M}")
        return reader, now
    start = option_moment("start", given, reader)
    reader = replace(reader, zone=reader.zone or start.at.tzinfo)
    return reader, on_wall_clock(start, reader).at


def _values(table: MappedTable, roles: Iterable[str]) -> list[object]:
    return [cell for column in table.all(*roles) for cell in table.column(column.at).values()]
