"""What the readers of lists and grids share."""

from collections.abc import Iterable

from duecourse.formats.findings import Findings, Refusal, column_letters, some
from duecourse.formats.mapping.changeovers import Entry
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text

HEADER_WITHIN_ROWS = 30


class NoChangeoverTable(Refusal):
    """The sheet is neither a list nor a grid."""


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
        findings.note(f"Not used in {sheet.label}: row {numbers}, {what}")


def note_columns(sheet: Sheet, findings: Findings, header: int, columns: Iterable[int]) -> None:
    """Names those of the columns that hold anything."""
    headings = texts_of(sheet, header)
    names = [
        repr(headings[column]) if any(headings[column : column + 1]) else column_letters(column)
        for column in columns
        if any(column_texts(sheet, column, header + 1))
    ]
    if names:
        findings.note(f"Not used in {sheet.label}: column {some(names)}")
