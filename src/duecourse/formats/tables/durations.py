"""Durations: bare numbers, 1:30, 90 min, and a workbook's own times."""

import re
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.units import UNIT_WORDS
from duecourse.formats.words.vocabulary import plain
from duecourse.model.calendar import UNIT_SECONDS

CLOCK = "clock"  # the unit of 1:30, which says nothing about what a bare number means

_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
_PART = re.compile(r"(-?[\d.,]+(?: \d{3})*) ?([a-z]+)\.? ?")
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)


class Duration(NamedTuple):
    """`amount` is in seconds where the cell named its unit, and is the bare number otherwise."""

    amount: float
    unit: str | None


def is_short_clock(cell: Any) -> bool:
    """Like 1:30, which is minutes and seconds where the unit is minutes, and else hours."""
    return isinstance(cell, str) and bool(re.fullmatch(r"\d+:[0-5]\d", cell))


def parse_duration(cell: Any, number: NumberReader, heading_unit: str | None) -> Duration:
    if isinstance(cell, time):
        cell = datetime.combine(_EXCEL_DAY_ZERO, cell)
    # A duration of over a day, in a cell that is formatted as a time of day.
    if isinstance(cell, datetime) and cell < datetime(1900, 3, 1):
        cell -= _EXCEL_DAY_ZERO
    if isinstance(cell, timedelta):
        return Duration(round(cell.total_seconds(), 3), CLOCK)
    if not isinstance(cell, str) or cell.isdigit():
        return Duration(number(cell), None)

    text = " ".join(plain(cell).split())
    if re.fullmatch(r"\d+:[0-5]\d ?min", text):
        text, heading_unit = text.removesuffix("min").strip(), "min"
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        if heading_unit in ("min", "s") and is_short_clock(text):
            hours, minutes, seconds = 0, hours, minutes
        return Duration(((days * 24 + hours) * 60 + minutes) * 60 + seconds, CLOCK)
    text = re.sub(r"^(\d+ ?h ?[0-5]\d)$", r"\1min", text.removeprefix("pt"))
    parts = _PART.findall(text) if len(text) < 60 and not _PART.sub("", text) else []
    if parts and all(word in UNIT_WORDS for _, word in parts):
        amounts = [(number(amount), UNIT_WORDS[word]) for amount, word in parts]
        seconds = sum(amount * UNIT_SECONDS[unit] for amount, unit in amounts)
        return Duration(seconds, amounts[0][1] if len(parts) == 1 or "d" in amounts[0] else CLOCK)
    return Duration(number(cell), None)
