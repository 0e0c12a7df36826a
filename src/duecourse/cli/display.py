"""A plan on the terminal."""

import shutil
import sys
import unicodedata
from collections.abc import Sequence

from duecourse.cli.messages import printable
from duecourse.model.result import Result
from duecourse.model.table import plan_columns
from duecourse.report.summary import figures
from duecourse.report.words import shown

_COLUMNS = ("job", "family", "setup", "start", "end", "due", "tardiness", "cost")
_MOST_ROWS_ON_SCREEN = 200
_ROWS_BESIDE_FILES = 10


def print_plan(result: Result, brief: bool) -> None:
    """The schedule, then the summary, which thus stays in sight."""
    columns = plan_columns(result.schedule)
    count = len(result.schedule)
    most = _ROWS_BESIDE_FILES if brief else _MOST_ROWS_ON_SCREEN if sys.stdout.isatty() else count
    cells = {
        name: [shown(name, value) for value in columns[name][:most]]
        for name in _COLUMNS
        if name in columns
    }
    if result.problem.calendar and shutil.get_terminal_size((200, 0)).columns < 125:
        for name in ("start", "end", "due"):
            cells[name] = [text[:4] + text[9:] for text in cells[name]]  # without the year
    rows = [[str(place), *row] for place, row in enumerate(zip(*cells.values(), strict=True), 1)]
    print(aligned([["#", *cells], *rows], left={1, 2} if "family" in cells else {1}))
    if count > most:
        print(f"... and {count - most:,} more" + ("" if brief else ": -o plan.csv writes them all"))
    print("\n" + aligned(list(figures(result).items()), left={0, 1}), flush=True)


def aligned(rows: Sequence[Sequence[str]], left: set[int]) -> str:
    """Rows as columns of text: those in `left` flush left, the others flush right."""
    texts = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*texts, strict=True)]

    def padded(column: int, text: str) -> str:
        gap = " " * (widths[column] - _width(text))
        return text + gap if column in left else gap + text

    return "\n".join("  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in texts)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
