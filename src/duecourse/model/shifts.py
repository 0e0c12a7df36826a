"""Reads shifts and closed days as people type them."""

import re
from datetime import date, datetime, timedelta

from duecourse.model.errors import InputError

DAY = 86_400
_MOST_CLOSED_DAYS = 3_660
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_GROUPS = {"": "mon-sun", "daily": "mon-sun", "weekdays": "mon-fri", "weekends": "sat-sun"}
_HOURS = re.compile(r"(\d{1,2})(?:[:.](\d\d))?-(\d{1,2})(?:[:.](\d\d))?")


def parse_shift(text: str) -> list[tuple[int, int, int]]:
    """(weekday, start, end) in seconds from that day's midnight. A night shift ends past DAY."""
    tidy = re.sub(r"\s*[-\u2013\u2014]\s*", "-", text.strip().lower())
    days, hours = re.fullmatch(r"(\D*)(.*)", tidy, re.DOTALL).groups()  # type: ignore[union-attr]
    try:
        spans = [_hours(part) for part in re.split(r"[,;\s]+", hours)]
        return [(day, *span) for day in _weekdays(days.strip(" :")) for span in spans]
    except ValueError:
        raise InputError(
            f"cannot read the shift {text!r}: write it like 'Mon-Fri 06:00-22:00', "
            "one set of days at a time"
        ) from None


def parse_closed(text: str) -> list[date] | tuple[datetime, datetime]:
    """Whole days, or a span between two moments."""
    ends = [end.strip() for end in re.split(r"\.\.| to ", text)]
    try:
        first, last = map(datetime.fromisoformat, (ends[0], ends[-1]))
        timed = [":" in end for end in ends]
        if len(ends) <= 2 and first.tzinfo is None and last.tzinfo is None:
            if timed == [True, True] and first < last:
                return first, last
            if not any(timed) and 0 <= (last - first).days < _MOST_CLOSED_DAYS:
                return [first.date() + timedelta(day) for day in range((last - first).days + 1)]
    except ValueError:
        pass
    raise InputError(
        f"cannot read the closed period {text!r}: write 2027-01-06, 2027-12-24..2028-01-02 "
        "(ten years at most) or '2027-01-06 08:00..2027-01-06 12:00'"
    )


def _hours(text: str) -> tuple[int, int]:
    match = _HOURS.fullmatch(text)
    if not match:
        raise ValueError(text)
    hour, minute, end_hour, end_minute = (int(part or 0) for part in match.groups())
    start, end = (hour * 60 + minute) * 60, (end_hour * 60 + end_minute) * 60
    if max(minute, end_minute) > 59 or start >= DAY or end > DAY:
        raise ValueError(text)
    return start, end if end > start else end + DAY


def _weekdays(text: str) -> list[int]:
    days = []
    for part in re.split(r"[,;/&\s]+", _DAY_GROUPS.get(text, text)):
        first, _, last = part.partition("-")
        start, end = _weekday(first), _weekday(last or first)
        days += [(start + step) % 7 for step in range((end - start) % 7 + 1)]
    return days


def _weekday(text: str) -> int:
    (number,) = (number for number, name in enumerate(_WEEKDAYS) if name.startswith(text))
    return number
