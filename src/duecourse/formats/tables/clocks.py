"""The hours of a shift, from cells that hold times of day."""

from collections.abc import Sequence
from datetime import time, timedelta
from typing import Any

from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import listed, phrase


def hours_in(row: list[Any], columns: Sequence[int]) -> str:
    """Like "06:00-10:00, 10:30-14:00". The columns are in the order of the day."""
    given = [row[at] for at in columns if at < len(row)]
    clocks = [text for text in map(_clock, given) if not _is_off(text)]
    if len(clocks) % 2:
        raise ValueError("a shift needs a start and an end")
    if clocks and clocks[0] == clocks[-1]:
        raise ValueError("this may be 24 hours or none: write 00:00 and 24:00, or leave it empty")
    if clocks[-1:] == ["23:59"]:  # where a cell cannot hold 24:00
        clocks[-1] = "24:00"
    return ", ".join(map("-".join, zip(clocks[::2], clocks[1::2], strict=True)))


def _clock(cell: Any) -> str:
    if isinstance(cell, float) and 0 < cell < 1:  # a time that has lost its format
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return f"{cell:%H:%M}" if isinstance(cell, time) else cell_text(cell)


def _is_off(text: str) -> bool:
    return is_blank(text) or phrase(text) in listed("shifts", "off")
