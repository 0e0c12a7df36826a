"""Plain text for a terminal."""

import re
import shutil
import textwrap
from collections.abc import Sequence

_GAP = "  "
_NARROWEST_TEXT = 24


def printable(text: str) -> str:
    """Users' text must not steer the terminal, nor hold what XML forbids."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)


def terminal_width() -> int:
    return shutil.get_terminal_size((80, 24)).columns


def aligned(rows: Sequence[Sequence[str]], left: set[int]) -> str:
    """Rows as columns of text: those in `left` flush left, the others flush right."""
    texts = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(text_width, column)) for column in zip(*texts, strict=True)]

    def padded(column: int, text: str) -> str:
        gap = " " * (widths[column] - text_width(text))
        return text + gap if column in left else gap + text

    return "\n".join(_GAP.join(padded(*cell) for cell in enumerate(row)).rstrip() for row in texts)


def wrapped(rows: Sequence[Sequence[str]]) -> str:
    """Columns flush left, of which the last is prose that wraps at the terminal's edge."""
    room = max(terminal_width() - table_width([row[:-1] for row in rows]) - 2, _NARROWEST_TEXT)
    lines = [
        [*(label if index == 0 else "" for label in labels), line]
        for *labels, prose in rows
        for index, line in enumerate(textwrap.wrap(prose, room, break_on_hyphens=False) or [""])
    ]
    return aligned(lines, left=set(range(len(rows[0]))))


def table_width(rows: Sequence[Sequence[str]]) -> int:
    widths = [max(map(text_width, column)) for column in zip(*rows, strict=True)]
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def shortened(text: str, width: int) -> str:
    if text_width(text) <= width:
        return text
    text = text[: width - 2]
    while text_width(text) > width - 2:
        text = text[:-1]
    return text + ".."


def text_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # only now, so that --help does not wait for it

    return cell_len(text)
