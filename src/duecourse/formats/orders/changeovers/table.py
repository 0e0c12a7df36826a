"""A changeover table, whatever its layout was."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from duecourse.formats.findings import Findings, column_letters, some
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text
from duecourse.model.errors import InputError

HEADER_WITHIN_ROWS = 30
JOINT = " / "


class NoChangeoverTable(InputError):
    """The sheet is neither a list nor a grid."""


class Entry(NamedTuple):
    source: str
    target: str
    row: int  # of the cell with the time
    column: int
    machine: str = ""  # none: all machines
    attribute: str = ""  # none: whichever column of the orders has such labels
    unit: str | None = None  # if its row or column has one of its own
    forbidden: bool = False  # by another cell than that of the time


@dataclass(frozen=True)
class ChangeoverTable:
    sheet: Sheet
    findings: Findings
    entries: list[Entry]
    heading: str  # of a list's times, or a grid's corner
    remarks: list[str]  # titles and footnotes, which may name the unit
    subject: str = ""  # what the headings say that the labels are, such as "colour"
    is_grid: bool = False
    parts: tuple[str, ...] = ()  # the subjects, if each label joins several like "Red / Large"

    def cells(self, entries: Iterable[Entry]) -> Cells:
        places = [(entry.row, entry.column) for entry in entries]
        return Cells(self.sheet, "" if self.is_grid else self.heading, places, self.findings)


def mirrored(entries: list[Entry]) -> list[Entry]:
    return [entry._replace(source=entry.target, target=entry.source) for entry in entries]


def texts_of(sheet: Sheet, row: int, width: int = 0) -> list[str]:
    texts = list(map(cell_text, sheet.rows[row]))
    return texts + [""] * (width - len(texts))


def column_texts(sheet: Sheet, column: int, first_row: int) -> list[str]:
    return [cell_text(row[column]) if column < len(row) else "" for row in sheet.rows[first_row:]]


def titles_above(sheet: Sheet, header: int) -> list[str]:
    return [text for row in range(header) for text in texts_of(sheet, row) if text]


def reject(sheet: Sheet, findings: Findings, row: int, column: int, cause: str) -> None:
    Cells(sheet, "", [(row, column)], findings).reject(0, cause)


def note_rows(sheet: Sheet, findings: Findings, rows: list[int], what: str) -> None:
    if rows:
        numbers = some([str(row + 1) for row in rows])
        findings.notes.append(f"Not used in {sheet.label}: row {numbers}, {what}")


def note_columns(sheet: Sheet, findings: Findings, header: int, columns: Iterable[int]) -> None:
    """Names those of the columns that hold anything."""
    headings = texts_of(sheet, header)
    names = [
        repr(headings[column]) if any(headings[column : column + 1]) else column_letters(column)
        for column in columns
        if any(column_texts(sheet, column, header + 1))
    ]
    if names:
        findings.notes.append(f"Not used in {sheet.label}: column {some(names)}")
