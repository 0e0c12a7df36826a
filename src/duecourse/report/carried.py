"""The columns that an order book carries into the outputs. A problem holds them as text."""

import re
from collections.abc import Sequence
from contextlib import suppress

from duecourse.formats.guess.claims import claims
from duecourse.formats.tables.numbers import NumberReader, marks_shown
from duecourse.model.problem import Problem

QUANTITY_LEFT = "Quantity left"  # what the reader adds where orders are partly done
# What would be typed the same again: no leading or trailing zero, and too short for an exponent.
_PLAIN = re.compile(r"0|-?[1-9]\d{0,10}|-?(?:0|[1-9]\d{0,8})\.\d{0,5}[1-9]", re.ASCII)
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def column_for(role: str, problem: Problem) -> tuple[str, tuple[str, ...]] | None:
    """The heading and the cells of the carried column that suits a role best."""
    suited = [
        column
        for column in problem.extra
        if role in claims(column[0]) and column[0] != QUANTITY_LEFT
    ]
    return min(suited, key=lambda column: claims(column[0])[role], default=None)


def as_numbers(heading: str, cells: Sequence[str]) -> Sequence[str | float]:
    """Quantities as numbers, and any other column in which nothing is lost by that.

    Codes like 007 stay text, and so does a column in which 1.200 may mean two things.
    """
    texts = set(cells) - {""}
    is_quantity = heading == QUANTITY_LEFT or "quantity" in claims(heading)
    if not is_quantity and not all(map(_PLAIN.fullmatch, texts)):
        return cells
    marks = marks_shown(texts)
    if len(marks) != 1 and any(map(_THOUSANDS_OR_DECIMALS.fullmatch, texts)):
        return cells
    read = NumberReader([], "", marks.pop() if len(marks) == 1 else None, set())
    numbers: dict[str, float] = {}
    for text in texts:
        with suppress(ValueError):
            value = read(text)
            numbers[text] = int(value) if value.is_integer() else value
    return [numbers.get(cell, cell) for cell in cells]
