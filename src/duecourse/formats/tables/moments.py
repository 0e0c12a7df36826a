"""A column of moments, or of numbers that count from the start."""

from datetime import date, datetime, time, timedelta, timezone
from typing import Any

from duecourse.formats.findings import Fix, Refusal, refusal
from duecourse.formats.tables.dates import (
    Moment,
    excel_serial,
    from_excel_serial,
    is_no_date,
    looks_like_date,
    orders_shown,
    parse_moment,
)
from duecourse.formats.tables.durations import CLOCK, parse_duration
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.values import ValueReader, is_blank, parse_each
from duecourse.formats.words.vocabulary import listed, words_in
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.shifts import DAY

Time = float | datetime | None

_NEAR_DAYS = 3_660
_PAST_DAYS = 365
ZONE_FIX = Fix("timezone", "Europe/Berlin", is_example=True)
_NEVER = 2099  # from this year on, a date is an ERP's way to say that there is none


def read_times(
    cells: Cells, reader: ValueReader, *, is_end: bool, clocks: Cells | None = None
) -> list[Time]:
    """A day without a time stands for its end or its start. `clocks` has times of day for it."""
    values = [cell for cell in cells.values() if is_given(cell)]
    dates = _DateReader(cells, values, reader)
    if not any(map(looks_like_date, values)) and (
        parse_heading(cells.heading).measure.unit or not any(map(dates.from_number, values[:100]))
    ):
        return _from_start(cells, values, reader)
    if reader.calendar is None:
        raise needs_start(f"{cells.sheet.label} has dates in {cells.heading!r}")
    moments = parse_each(cells, dates.moment, required=False)
    if clocks:
        moments = list(map(_at, moments, _times_of_day(clocks)))
    _doubt_swapped(cells, values)
    if dates.offsets_differ:
        cells.findings.doubt(
            "utc-offset",
            f"{cells.heading!r} has another UTC offset than the start, and is converted to the "
            "start's",
            ZONE_FIX._replace(when="the plant's clocks change in between"),
            place=cells.place,
        )
    if not is_end:
        return [moment and moment.at for moment in moments]
    _doubt_distance(cells, moments, reader.calendar.start)
    given = [moment for moment in moments if moment]
    if any(each.has_time for each in given) and all(each.at.time() == time() for each in given):
        cells.findings.doubt(
            "midnights",
            f"every time in {cells.heading!r} is 00:00, so each is read as a day without a "
            "time, which means the end of that day",
            place=cells.place,
        )
        moments = [moment and moment._replace(has_time=False) for moment in moments]
    return [moment and moment.end() for moment in moments]


def is_given(cell: Any) -> bool:
    return not is_blank(cell) and not is_no_date(cell)


def working_times(times: list[Time], reader: ValueReader) -> list[float | None]:
    calendar = reader.calendar
    worked: dict[Time, Any] = {
        each: calendar.working_time(each) if calendar and isinstance(each, datetime) else each
        for each in set(times)
    }
    return [worked[each] for each in times]


def needs_start(reason: str) -> Refusal:
    return refusal(
        "no-start",
        f"{reason}, so the plan needs a start",
        Fix("start", "now", is_example=True),
        Fix("start", "2027-01-04 06:00", is_example=True),
    )


def on_wall_clock(moment: Moment, reader: ValueReader) -> Moment:
    at = moment.at
    if at.tzinfo and reader.zone and 1 < at.year < 9999:
        at = at.astimezone(reader.zone)
    return moment._replace(at=at.replace(tzinfo=None))


def _from_start(cells: Cells, values: list[Any], reader: ValueReader) -> list[Time]:
    number, (_, measure, bracket) = reader.number_reader(cells), parse_heading(cells.heading)

    is_by_week = bool(reader.unit) and _says_week(cells.heading)

    def parse(cell: Any) -> float | None:
        if is_no_date(cell):
            return None
        if isinstance(cell, str) and cell.strip("0123456789") and looks_like_date(f"{cell} 2000"):
            raise ValueError(f"{cell!r} has no year: write it like 2027-01-04")
        if is_by_week:
            raise ValueError(f"{cell_text(cell)} is no week: write it with its year, like 2027-W02")
        duration = parse_duration(cell, number, measure.unit)
        if reader.calendar and duration.unit == CLOCK:
            raise ValueError(f"{cell_text(cell)} is a time without a date: add the day")
        return reader.in_plan_unit(duration, measure.unit)

    unit = measure.unit or reader.unit
    if values and unit and not measure.unit and bracket:
        cells.findings.doubt(
            "unknown-unit",
            f"{cells.heading!r} names no unit that is known, and is read in {unit} from the start",
            place=cells.place,
        )
    elif values and unit:
        working = "working time " if reader.calendar else ""
        cells.findings.note(f"{cells.heading!r} is {working}from the start, in {unit}")
    times = parse_each(cells, parse, required=False)
    given = sorted(time for time in times if time is not None)
    if (
        reader.calendar
        and given
        and given[len(given) // 2] * UNIT_SECONDS[str(reader.unit)] > _NEAR_DAYS * DAY
    ):
        cells.findings.doubt(
            "far-times",
            f"{cells.heading!r} is read as times from the start, which lie over ten years ahead: "
            "if it holds dates, write them like 2027-01-04",
            place=cells.place,
        )
    return list(times)


def _says_week(heading: str) -> bool:
    weeks = listed("words", "week")
    endings = tuple(word for word in weeks if len(word) > 3)
    return any(word in weeks or word.endswith(endings) for word in words_in(heading))


def _doubt_distance(cells: Cells, moments: list[Moment | None], start: datetime) -> None:
    """27/01/05 may be in 2027 or in 2005."""
    days = sorted(each.at for each in moments if each and each.at.year < _NEVER)
    if days and not -_PAST_DAYS < ((middle := days[len(days) // 2]) - start).days < _NEAR_DAYS:
        cells.findings.doubt(
            "far-dates",
            f"the dates in {cells.heading!r} are read as around {middle.date()}, far from the "
            "start: check the start, and write years with four digits",
            place=cells.place,
        )


def _doubt_swapped(cells: Cells, values: list[Any]) -> None:
    """A spreadsheet that expects the month first turns 05/01 into May, and leaves 13/01 as text."""
    converted = [cell for cell in values if isinstance(cell, date)]
    texts = [cell for cell in values if isinstance(cell, str)]
    if converted and all(cell.day <= 12 for cell in converted) and orders_shown(texts):
        cells.findings.doubt(
            "swapped-dates",
            f"{cells.heading!r} has dates as text beside others like {cell_text(converted[0])}, in "
            "which a spreadsheet may have swapped day and month: check them, or use the CSV export",
            place=cells.place,
        )


class _DateReader:
    def __init__(self, cells: Cells, values: list[Any], reader: ValueReader) -> None:
        self._reader, self._epoch = reader, cells.sheet.epoch
        self._number = reader.number_reader(cells)
        shown = orders_shown(values) or reader.orders_nearby
        self._order = reader.date_order or (next(iter(shown)) if len(shown) == 1 else None)
        self._is_by_week = _says_week(cells.heading)
        self.offsets_differ = False

    def from_number(self, cell: Any) -> Moment | None:
        """20270104, or a date that has lost its format in Excel, if it is near the start."""
        if self._reader.calendar is None or looks_like_date(cell):
            return None
        start = self._reader.calendar.start
        try:
            value = self._number(cell)
            if abs(value - excel_serial(start, self._epoch)) < _NEAR_DAYS:
                return from_excel_serial(value, self._epoch)
            text = cell_text(value)
            is_week = self._is_by_week and len(text) == 6
            moment = parse_moment(f"{text[:4]}-W{text[4:]}" if is_week else text, None)
        except (ValueError, OverflowError):
            return None
        return moment if abs((moment.at - start).days) < _NEAR_DAYS else None

    def moment(self, cell: Any) -> Moment | None:
        unit, zone = self._reader.unit, self._reader.zone
        if is_no_date(cell):
            return None
        if moment := self.from_number(cell):
            value = self._number(cell)
            if unit in ("s", "min") and value < 10**5:
                raise ValueError(
                    f"{cell_text(cell)} may be an Excel date or a time in {unit}: format it "
                    "as a date, or put the unit in the heading"
                )
            return moment
        moment = parse_moment(cell, self._order)
        if moment.at.tzinfo is None:
            return moment
        if zone is None:
            raise refusal(
                "no-zone", f"{cell_text(cell)!r} has a time zone, but the plant has none", ZONE_FIX
            )
        if isinstance(zone, timezone) and moment.at.utcoffset() != zone.utcoffset(None):
            self.offsets_differ = True
        return on_wall_clock(moment, self._reader)


def _times_of_day(cells: Cells) -> list[timedelta | None]:
    day = datetime(2000, 1, 1)
    return parse_each(
        cells, lambda cell: parse_moment(f"{day.date()} {cell}", None).at - day, required=False
    )


def _at(moment: Moment | None, clock: timedelta | None) -> Moment | None:
    """SAP writes 00:00 where no time is set."""
    if moment is None or not clock or moment.at.time() != time() or moment.at.year == 9999:
        return moment
    return Moment(moment.at + clock, True)
