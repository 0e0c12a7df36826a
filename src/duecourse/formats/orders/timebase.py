"""Settles an order book's unit, calendar and ways of writing values."""

from collections.abc import Mapping
from datetime import date

from duecourse.formats.orders.dates import Moment, looks_like_date, orders_shown, parse_moment
from duecourse.formats.orders.durations import CLOCK
from duecourse.formats.orders.headings import split_heading
from duecourse.formats.orders.numbers import marks_shown
from duecourse.formats.orders.options import BookOptions
from duecourse.formats.orders.sheets import Cells, cell_text
from duecourse.formats.orders.units import checked_unit
from duecourse.formats.orders.values import ValueReader
from duecourse.model.calendar import Calendar
from duecourse.model.errors import InputError

TIME_ROLES = ("due", "release", "deadline")


def value_reader(columns: Mapping[str, Cells], options: BookOptions) -> ValueReader:
    processing = columns["processing"]
    label = processing.sheet.label
    times = [cell for role in TIME_ROLES if role in columns for cell in columns[role].values()]
    amounts = [
        cell
        for role in ("processing", "weight")
        if role in columns
        for cell in columns[role].values()
    ]
    reader = ValueReader(options.decimal, options.date_order)
    reader.marks_nearby, reader.orders_nearby = marks_shown(amounts + times), orders_shown(times)
    reader.unit = _unit(processing, options, reader.units_in(processing))
    if options.start is None:
        if dated := next(filter(looks_like_date, times), None):
            raise InputError(
                f"{label} has dates ({cell_text(dated)}), so the plan needs a start: "
                'give --start "2027-01-04 06:00"'
            )
        if options.shifts or options.closed:
            raise InputError("shifts and closed days need a start: give --start")
        _doubt_dates_as_numbers(columns["due"])
        return reader
    if reader.unit is None:
        raise InputError(
            f"{label}: which unit is {processing.heading!r} in? Give --unit h, min, s or d, "
            f"or head the column '{processing.heading} (h)'"
        )
    start = _option_moment("--start", options.start, options).at
    reader.zone = start.tzinfo
    closed = [_closed_text(each, options) for each in options.closed]
    reader.calendar = Calendar(start.replace(tzinfo=None), reader.unit, options.shifts, closed)
    return reader


def stated_unit(processing: Cells, options: BookOptions) -> str | None:
    """The unit that the heading or the user gives to bare numbers."""
    heading, option = split_heading(processing.heading)[1], checked_unit("--unit", options.unit)
    if heading and option and heading != option:
        raise InputError(
            f"{processing.sheet.label}: {processing.heading!r} is in {heading}, but --unit says "
            f"{option}. For the changeovers' unit, give --setup-unit"
        )
    return heading or option


def _unit(processing: Cells, options: BookOptions, in_cells: set[str | None]) -> str | None:
    if (stated := stated_unit(processing, options)) or in_cells <= {None}:
        return stated
    if None in in_cells:
        raise InputError(
            f"{processing.sheet.label}: some cells of {processing.heading!r} have a unit and "
            "some have none: give --unit for those"
        )
    return in_cells.pop() if len(in_cells) == 1 and CLOCK not in in_cells else "h"


def _doubt_dates_as_numbers(due: Cells) -> None:
    texts = [text.partition(".")[0] for text in due.texts()[:100]]
    if not texts or not all(text.isascii() and text.isdigit() and len(text) < 9 for text in texts):
        return
    least, most = min(map(int, texts)), max(map(int, texts))
    if 44_000 < least <= most < 52_000 or 20_200_101 <= least <= most <= 20_501_231:
        due.findings.doubts.append(
            f"{due.heading!r} is read as plain numbers; if they are dates, give --start"
        )


def _option_moment(option: str, value: str | date, options: BookOptions) -> Moment:
    try:
        return parse_moment(value, options.date_order)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None


def _closed_text(closed: str | date, options: BookOptions) -> str:
    """A closed period in any spelling of dates, as the ISO text that `Calendar` takes."""
    ends = closed.replace(" to ", "..").split("..") if isinstance(closed, str) else [closed]
    moments = [_option_moment("--closed", end, options) for end in ends]
    return "..".join(f"{at:%Y-%m-%d %H:%M}" if timed else str(at.date()) for at, timed in moments)
