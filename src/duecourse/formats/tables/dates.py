"""Dates and times as people write them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from duecourse.formats.findings import Fix, refusal
from duecourse.formats.words.vocabulary import listed, month_names, plain
from duecourse.model.weekdays import WEEKDAYS

_TIME = re.compile(
    r"(?:[t ,]+|^)(\d{1,2})(?=:| ?[ap]\.?m)(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?"
    r" ?(?:([ap])\.?m\.?)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?$"
)
_WEEKDAY = re.compile(r"([a-z]{2,10})(?:-feira)?[., ]+")
_SPOKEN_TIME = re.compile(r"(?<=\d{4} )(\d\d?)(?: ?h ?|[.u])(\d\d)$|(?<=[ ]\d\d:\d\d) ?h$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ] ?(\d\d?)[-/. ] ?(\d\d?)\.?|((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY_AND_NAME = re.compile(r"(\d\d?)(?:st|nd|rd|th|er|o)?[-/. ]*([a-z]{3,10})[-/., ]*(\d{4}|\d\d)")
_NAME_AND_DAY = re.compile(r"([a-z]{3,10})[-/. ]+(\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{4})")
_WEEK = re.compile(
    r"(?P<before>\d{4})[-/ ]*([a-z]+)\.? ?(\d\d?)|([a-z]+)\.? ?(\d\d?)[-/., ]+(?P<after>\d{4})"
)
# What databases write for "no date": zeros, or the first day that they know.
_NO_DATE = re.compile(
    r"0+[-/.]0+[-/.]0+|0{8}|(0001|1753|1900)-01-01|0?1[/.]0?1[/.](0001|1753|1900)"
)


class Moment(NamedTuple):
    at: datetime
    has_time: bool
    days: int = 1  # that it lasts, if it has no time

    def end(self) -> datetime:
        """A day without a time stands for the end of that day."""
        if self.has_time:
            return self.at
        if (date.max - self.at.date()).days < self.days:  # an ERP's "never"
            return datetime.max.replace(microsecond=0)
        return self.at + timedelta(self.days)


def looks_like_date(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date) and cell.year > 1900
    return _is_day(_split(cell)[0])


def is_time_of_day(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, time)
    day, clock = _split(cell)
    return clock is not None and not day and int(clock[1]) <= 24


def is_no_date(cell: Any) -> bool:
    if isinstance(cell, date):
        return (cell.month, cell.day) == (1, 1) and cell.year in (1, 1753, 1900)
    return isinstance(cell, str) and bool(_NO_DATE.fullmatch(_split(cell)[0]))


def orders_shown(cells: Iterable[Any]) -> set[str]:
    """Whether cells like 25/03/2027 prove day-first ("dmy") or month-first ("mdy") to be in use."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    matches = filter(None, (_YEAR_LAST.fullmatch(_split(text)[0]) for text in texts))
    pairs = [(int(match[1]), int(match[3])) for match in matches]
    return {
        "dmy" if one > 12 else "mdy" for one, two in pairs if min(one, two) <= 12 < max(one, two)
    }


def excel_serial(moment: datetime, epoch: datetime) -> float:
    return (moment - epoch) / timedelta(days=1)


def from_excel_serial(days: float, epoch: datetime) -> Moment:
    return Moment(epoch + timedelta(seconds=round(days * 86_400)), days % 1 != 0)


def parse_moment(cell: Any, order: str | None) -> Moment:
    if isinstance(cell, datetime):
        # A workbook cannot tell a day from its midnight. Only a moment has a time zone.
        at = datetime.combine(cell.date(), cell.timetz())
        if at.microsecond:
            at = (at + timedelta(milliseconds=500 * (at.year < 9999))).replace(microsecond=0)
        return Moment(at, at.time() != time() or at.tzinfo is not None)
    if isinstance(cell, date):
        return Moment(datetime.combine(cell, time()), False)
    text = str(cell)
    day_text, clock = _split(text)
    week = None if clock else _week(day_text)
    year, month, day = (0, 0, 0) if week else _day(day_text, order, text)
    try:
        if week:
            return Moment(datetime.fromisocalendar(*week, 1), False, days=7)
        at = datetime(year + 2000 * (year < 100), month, day)
        return Moment(_at_time(at, clock) if clock else at, clock is not None)
    except (ValueError, OverflowError):
        raise ValueError(f"{text!r} is not in the calendar") from None


@lru_cache(maxsize=16_384)
def _is_day(text: str) -> bool:
    if text.isdigit():
        return False
    if _YEAR_FIRST.fullmatch(text) or _YEAR_LAST.fullmatch(text) or _week(text):
        return True
    return _named_day(text) is not None


def _week(text: str) -> tuple[int, int] | None:
    """The year and the ISO week of 2027-W02 or KW 2/2027."""
    match = _WEEK.fullmatch(text)
    if not match or (match[2] or match[4]) not in listed("words", "week"):
        return None
    return int(match["before"] or match["after"]), int(match[3] or match[5])


def _named_day(text: str) -> tuple[int, int, int] | None:
    for pattern, day_group, name_group in ((_DAY_AND_NAME, 1, 2), (_NAME_AND_DAY, 2, 1)):
        if match := pattern.fullmatch(text):
            months = {n for name, n in month_names().items() if name.startswith(match[name_group])}
            if len(months) == 1:
                return int(match[3]), months.pop(), int(match[day_group])
    return None


def _without_weekday(text: str) -> str:
    match = _WEEKDAY.match(text)
    # "mar" may be Tuesday or March, and "sem" is a week.
    if not match or _is_day(_TIME.sub("", text)):
        return text
    names = (name for days in WEEKDAYS.values() for name in days)
    return text[match.end() :] if any(name.startswith(match[1]) for name in names) else text


@lru_cache(maxsize=16_384)
def _split(text: str) -> tuple[str, re.Match[str] | None]:
    """The day in plain words, and the time of day."""
    words = plain(text[:80]).split()
    tidy = _without_weekday(" ".join(w for w in words if w not in listed("words", "dating")))
    tidy = _SPOKEN_TIME.sub(lambda match: f"{match[1]}:{match[2]}" if match[1] else "", tidy)
    clock = _TIME.search(tidy)
    return tidy[: clock.start()] if clock else tidy, clock


def _day(text: str, order: str | None, original: str) -> tuple[int, int, int]:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
        return year, month, day
    if match := _YEAR_LAST.fullmatch(text):
        one, two, year = int(match[1]), int(match[3]), int(match[4])
        if match[2] == "-" and len(match[4]) == 2 and order is None:
            raise ValueError(f"{original!r} does not show its year: write all four digits")
        if order is None and match[2] != "." and one != two and max(one, two) <= 12:
            raise refusal(
                "date-order",
                f"{original!r} may be day/month or month/day",
                Fix("date_order", "dmy"),
                Fix("date_order", "mdy"),
            )
        return (year, one, two) if order == "mdy" or (not order and two > 12) else (year, two, one)
    if named := _named_day(text):
        return named
    raise ValueError(f"{original[:40]!r} is not a date: write it like 2027-01-04 06:00")


def _at_time(day: datetime, clock: re.Match[str]) -> datetime:
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4] and hour <= 12:
        hour = hour % 12 + 12 * (clock[4] == "p")
    if (hour, minute, second) == (24, 0, 0):
        day, hour = day + timedelta(days=1), 0
    offset = clock[5] and clock[5].replace("utc", "z").upper()
    zone = time.fromisoformat(f"00:00{offset}").tzinfo if offset else None
    return day.replace(hour=hour, minute=minute, second=second, tzinfo=zone)
