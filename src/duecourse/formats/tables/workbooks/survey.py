"""What a sheet's values do not show: errors, formats, merged cells and what is hidden."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

MAX_CELLS = 30_000_000
_VAST = 200_000  # cells
EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
# By the byte that stands for them in the binary formats.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
ERRORS |= {42: "#N/A"}

ERROR = re.compile("|".join([*map(re.escape, ERRORS.values()), "#SPILL!", r"Err:\d+"]))
_BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys(
    (18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47), "h"
)
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]')
# "General" as Excel spells it in other languages. Its letters look like those of a date.
_GENERAL = re.compile(r"g/[^\W\da-z]+|standaa?rd(owy)?|estándar|normál|yleinen|allmänt|všeobecný")
_LONGEST_DURATION_DAYS = 10_000  # a larger number is a date, of which only the time is shown

Place = tuple[int, int]  # row and column, from 0


class Unsaved(str):
    """The text of a formula whose value the file does not hold."""


class Percent(float):
    """A number that is shown as a percentage: 0.4 for 40%."""


class NumberFormat(NamedTuple):
    """A format that changes what a number means."""

    is_time: bool
    digits: int  # to which it is filled with zeros
    is_percent: bool = False
    is_general: bool = False


@dataclass
class Survey:
    title: str
    epoch: datetime = EPOCH_1900
    shown: dict[Place, Any] = field(default_factory=dict)  # where the value read is not the truth
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[tuple[range, range]] = field(default_factory=list)  # rows and columns
    largest_time: tuple[float, Place] = (0, (0, 0))
    height: int = 0
    width: int = 0
    steps: int = 0  # how often it was reached further, which is at least once for each filled row

    def reach(self, row: int, column: int) -> None:
        """Notes a cell that holds something."""
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        self.steps += 1

    @property
    def is_too_large(self) -> bool:
        """Calamine makes room for a sheet's whole rectangle, however few cells are filled."""
        return self.height * self.width > MAX_CELLS

    @property
    def is_vast(self) -> bool:
        """As with a stray cell far away: it costs much to read, and holds little."""
        return self.is_too_large or (
            self.height * self.width > _VAST and self.height > 100 * self.steps
        )

    def number(self, place: Place, value: float, style: NumberFormat) -> None:
        if style.is_percent:
            self.shown[place] = Percent(value)
        elif style.is_general:
            self.largest_time = max(self.largest_time, (abs(value), place))
            self.shown[place] = value
        elif style.is_time:
            self.largest_time = max(self.largest_time, (abs(value), place))
            if abs(value) < _LONGEST_DURATION_DAYS and not 0 <= value < 1:
                self.shown[place] = timedelta(milliseconds=round(value * 86_400_000))
        elif value.is_integer() and 0 <= value < 10 ** (style.digits - 1):
            self.shown[place] = str(int(value)).zfill(style.digits)


def telling_styles(formats: Iterable[int], codes: Mapping[int, str]) -> dict[int, NumberFormat]:
    """The cell styles that matter, given each style's format and the workbook's own formats."""
    styles = (_number_format(codes.get(number) or _BUILT_IN.get(number, "")) for number in formats)
    return {number: style for number, style in enumerate(styles) if style}


@lru_cache(1024)
def _number_format(code: str) -> NumberFormat | None:
    if zeros := re.fullmatch(r"(0{2,20})(;.*)?", code):
        return NumberFormat(False, len(zeros[1]))
    code = re.sub(r"s\.0+", "s", _LITERAL.sub("", code.lower()).partition(";")[0])
    if _GENERAL.fullmatch(code.strip()):
        return NumberFormat(False, 0, is_general=True)
    if "%" in code:
        return NumberFormat(False, 0, is_percent=True)
    is_time = re.search(r"[hs]|\[m", code) and not re.search(r"[dy0#]", code)
    return NumberFormat(True, 0) if is_time else None
