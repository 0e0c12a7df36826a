"""Numbers with either decimal mark, and with or without thousands separators."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from duecourse.formats.findings import Fix, refusal
from duecourse.model.checks import MAX_VALUE

_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1.234 and 1,234
_WHOLE = re.compile(r"[-+]?[0-9]+")
_BY_DELIMITER = {",": ".", ";": ","}  # the decimal mark that usually goes with a delimiter


def _pattern(decimal: str, groups: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{groups} '\u2019\u2009]\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.A)


_BY_MARK = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def marks_shown(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks = set()
    for text in {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}:
        text = re.sub(r"\s*[a-zA-Z]+\.?$", "", text)
        fitting = [mark for mark, pattern in _BY_MARK.items() if pattern.fullmatch(text)]
        if len(fitting) == 1:
            marks.add(fitting[0])
    return marks


class NumberReader:
    """Reads one column's numbers. What 1,234 means is settled by the cells around it."""

    def __init__(self, cells: list[Any], delimiter: str, chosen: str | None, nearby: set[str]):
        self._chosen, self._delimiter = chosen, delimiter
        self._shown = marks_shown(cells) or nearby
        whole = (cell for cell in cells if isinstance(cell, str) and _WHOLE.fullmatch(cell))
        self._longest_whole = max((len(cell.lstrip("+-0")) for cell in whole), default=None)

    def __call__(self, cell: Any) -> float:
        if isinstance(cell, str):
            number = self._from_text(cell.replace("\u2212", "-"))
        elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
            number = float(cell)
        else:
            raise ValueError(f"{cell} is not a number")
        if not math.isfinite(number) or abs(number) > MAX_VALUE:
            raise ValueError(f"{str(cell)[:40]} is too large: the limit is {MAX_VALUE:.0e}")
        return number

    def _from_text(self, text: str) -> float:
        if _WHOLE.fullmatch(text):
            return float(text)
        if self._chosen:
            marks = [self._chosen]
        elif either := _EITHER.fullmatch(text):
            marks = [self._settle(text, either[1])]
        else:
            marks = [".", ","]
        for mark in marks:
            if _BY_MARK[mark].fullmatch(text):
                return float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        hint = " (a formula without a saved value?)" if text.startswith("=") else ""
        raise ValueError(f"{text[:40]!r} is not a number{hint}")

    def _settle(self, text: str, separator: str) -> str:
        if len(self._shown) == 1:
            return next(iter(self._shown))
        usual = _BY_DELIMITER.get(self._delimiter)
        among_hundreds = self._longest_whole == 3
        if not self._shown:
            if separator == usual and (usual == "." or not among_hundreds):
                return separator
            alone = self._longest_whole is None and usual == "."
            if separator != usual and (among_hundreds or alone) and (usual or separator == ","):
                return "." if separator == "," else ","
        raise refusal(
            "decimal-mark",
            f"{text!r} may be {text.replace(separator, '')} or a decimal",
            Fix("decimal", "."),
            Fix("decimal", ","),
        )
