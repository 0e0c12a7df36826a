"""The moments and durations that are typed as options, read as a book's own cells are."""

from datetime import UTC, date, datetime, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from duecourse.formats.findings import bad_option, refusal
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.tables.dates import (
    Moment,
    parse_moment,
)
from duecourse.formats.tables.durations import parse_duration
from duecourse.formats.tables.moments import ZONE_FIX, on_wall_clock
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.values import ValueReader


def typed_moment(option: str, value: str | date, options: BookOptions) -> Moment:
    """The value of an option, read as the book's own dates are, on the plant's wall clock."""
    reader = ValueReader(options.decimal, options.date_order, zone=zone_of(options))
    if isinstance(value, str) and value.strip().lower() == "now":
        return Moment(datetime.now(reader.zone).replace(second=0, microsecond=0, tzinfo=None), True)
    return on_wall_clock(option_moment(option, value, reader), reader)


def typed_duration(option: str, text: str, unit: str | None, options: BookOptions) -> float:
    """In the plan's `unit`, which is also that of a bare number."""
    reader = ValueReader(options.decimal, options.date_order, unit=unit)
    try:
        duration = parse_duration(text.strip(), NumberReader([], "", options.decimal, set()), None)
        if duration.amount < 0:
            raise ValueError(f"{text} is negative")
        return reader.in_plan_unit(duration, None)
    except ValueError as error:
        raise bad_option(option.removeprefix("--"), error) from None


def closed_text(closed: str | date, reader: ValueReader) -> str:
    """A closed period in any spelling of dates, as the ISO text that `Calendar` takes."""
    ends = [closed]
    if isinstance(closed, str):
        for mark in (" to ", " bis ", " - ", " \u2013 "):
            closed = closed.replace(mark, "..")
        ends = list(closed.split(".."))
    moments = [on_wall_clock(option_moment("--closed", end, reader), reader) for end in ends]
    if len(moments) == 1 and moments[0].at.time() == datetime.min.time():
        moments = [moments[0]._replace(has_time=False)]
    if any(moment.has_time for moment in moments):
        times = [moment.at for moment in moments[:-1]] + [moments[-1].end()]
        return "..".join(f"{at:%Y-%m-%d %H:%M}" for at in times)
    days = [moment.at.date() for moment in moments]
    if moments[-1].days > 1:  # a week
        days = [days[0], (moments[-1].end() - date.resolution).date()]
    return "..".join(map(str, days))


def zone_of(options: BookOptions) -> tzinfo | None:
    zone = options.timezone
    if zone is None or isinstance(zone, tzinfo):
        return zone
    try:
        return ZoneInfo(zone.strip())
    except (ZoneInfoNotFoundError, ValueError, OSError, AttributeError):
        pass
    try:
        offset = datetime.strptime(str(zone).upper().removeprefix("UTC") or "Z", "%z").utcoffset()
    except ValueError:
        raise refusal("no-zone", f"there is no time zone {zone!r}", ZONE_FIX) from None
    return timezone(offset or UTC.utcoffset(None))


def option_moment(option: str, value: str | date, reader: ValueReader) -> Moment:
    try:
        return parse_moment(value, reader.date_order)
    except ValueError as error:
        raise bad_option(option.removeprefix("--"), error) from None
