"""Settles an order book's ways of writing values, its start and its time zone."""

from collections.abc import Iterable
from datetime import datetime

from duecourse.formats.guess.claims import LABEL_ROLES, TIME_ROLES
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.typed import on_wall_clock, option_moment, typed_moment, zone_of
from duecourse.formats.orders.moments import needs_start
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.dates import (
    is_no_date,
    looks_like_date,
    orders_shown,
)
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.numbers import marks_shown
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.units import checked_unit
from duecourse.formats.tables.values import ValueReader
from duecourse.model.errors import InputError


def value_reader(table: Table, options: BookOptions) -> ValueReader:
    """As yet without a unit and a calendar."""
    roles = [role for role in table.header.columns if role not in (*LABEL_ROLES, "after")]
    marks, orders = marks_shown(_values(table, roles)), orders_shown(_values(table, TIME_ROLES))
    return ValueReader(options.decimal, options.date_order, marks, orders, zone=zone_of(options))


def stated_unit(processing: Cells, options: BookOptions) -> str | None:
    """The unit that the user or the heading gives to the work, and so to bare changeovers."""
    measure = parse_heading(processing.heading).measure
    # A piece may take seconds, but a changeover does not.
    return checked_unit("--unit", options.unit) or (
        None if measure.ratio and measure.unit == "s" else measure.unit
    )


def read_start(orders: Table, options: BookOptions, reader: ValueReader) -> datetime | None:
    """On the plant's wall clock. If the start has a zone and the plant none, `reader` takes it."""
    if options.start is None:
        _check_undated(orders, options)
        return None
    if isinstance(options.start, str) and options.start.strip().lower() == "now":
        now = typed_moment("--start", "now", options).at
        orders.findings.notes.append(f"The plan starts now, at {now:%Y-%m-%d %H:%M}")
        return now
    start = option_moment("--start", options.start, reader)
    reader.zone = reader.zone or start.at.tzinfo
    return on_wall_clock(start, reader).at


def _values(table: Table, roles: Iterable[str]) -> list[object]:
    columns = (column for role in roles for column in table.header.columns_of(role))
    return [cell for column in columns for cell in table.column(column).values()]


def _check_undated(orders: Table, options: BookOptions) -> None:
    times = (cell for cell in _values(orders, TIME_ROLES) if not is_no_date(cell))
    if dated := next(filter(looks_like_date, times), None):
        raise needs_start(f"{orders.sheet.label} has dates ({cell_text(dated)})")
    if options.shifts or options.closed or options.timezone:
        raise InputError("shifts, closed days and a time zone need a start: give --start")
    due = orders.peek("due")
    texts = [text.partition(".")[0] for text in due.texts()[:100] if text] if due else []
    if due and texts and all(t.isascii() and t.isdigit() and len(t) < 9 for t in texts):
        least, most = min(map(int, texts)), max(map(int, texts))
        if 43_000 < least <= most < 52_000 or 20_200_101 <= least <= most <= 20_501_231:
            due.findings.doubts.append(
                f"{due.heading!r} is read as plain numbers; if they are dates, give --start"
            )
