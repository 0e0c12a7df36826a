"""A grid of changeovers: its rows are from, and its columns are to."""

from dataclasses import replace

from duecourse.formats.findings import Findings
from duecourse.formats.guess.changeovers.direction import check_direction
from duecourse.formats.guess.changeovers.list_columns import Known, side_columns
from duecourse.formats.guess.changeovers.table import (
    HEADER_WITHIN_ROWS,
    column_texts,
    note_columns,
    note_rows,
    reject,
    texts_of,
    titles_above,
)
from duecourse.formats.guess.changeovers.wording import (
    could_be_time,
    is_total,
    sides_in,
    subject_of,
)
from duecourse.formats.mapping.changeovers import ChangeoverTable, Entry
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.rows import data_rows
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.formats.tables.values import is_blank
from duecourse.model.errors import InputError

_SIDE_WITHIN_COLUMNS = 5


def read_grid(sheet: Sheet, given: Known, findings: Findings) -> ChangeoverTable | None:
    if not (top := _rows_of_several_cells(sheet)):
        return None
    if table := _without_row_labels(sheet, top, given, findings):
        return table
    sheet = _with_corner(sheet, top)
    if (corner := _corner(sheet, top[0], given)) is None:
        return None
    header, side = corner
    headings = texts_of(sheet, header)
    check_direction(sheet, header, side, findings)
    roles = side_columns(headings[:side])
    roles = {role: at for role, at in roles.items() if role in ("machine", "attribute")}
    note_columns(sheet, findings, header, sorted({*range(side)} - {*roles.values()}))
    remarks = [*filter(None, headings[:side]), *titles_above(sheet, header)]
    targets = [(at, text) for at, text in enumerate(headings) if at > side and text]
    entries, totals, remark_rows = [], [], []
    for row in data_rows(sheet, header, findings):
        cells = [*sheet.rows[row], *[""] * (len(headings) - len(sheet.rows[row]))]
        source, said = cell_text(cells[side]), {k: cell_text(cells[at]) for k, at in roles.items()}
        if is_total(source) and label_key(source) not in given.labels:
            totals.append(row)
        elif not any(map(cell_text, cells[side + 1 :])) and label_key(source) not in given.labels:
            remarks += filter(None, map(cell_text, cells))
            remark_rows.append(row)
        elif not source:
            reject(sheet, findings, row, side, "the row has no label")
        else:
            whose = said.get("machine", ""), said.get("attribute", "")
            entries += [Entry(source, target, row, at, *whose) for at, target in targets]
            for at in range(side + 1, len(cells)):
                if not any(headings[at : at + 1]) and not is_blank(cell_text(cells[at])):
                    reject(sheet, findings, row, at, "the column has no label")
    note_rows(sheet, findings, totals, "a total")
    note_rows(sheet, findings, remark_rows, "which has no times")
    subject = subject_of(headings[side].partition("(")[0])
    return ChangeoverTable(sheet, findings, entries, headings[side], remarks, subject, is_grid=True)


def _rows_of_several_cells(sheet: Sheet) -> list[int]:
    return [number for number, row in enumerate(sheet.rows) if sum(cell != "" for cell in row) > 1]


def _without_row_labels(
    sheet: Sheet, rows: list[int], given: Known, findings: Findings
) -> ChangeoverTable | None:
    """A square of times under a row of labels, whose rows come in the order of its columns."""
    header = rows[0]
    labels = [(at, text) for at, text in enumerate(texts_of(sheet, header)) if text]
    first, texts = labels[0][0], [text for _, text in labels]
    body = [
        row
        for row in range(header + 1, len(sheet.rows))
        if row in rows or any(text and could_be_time(text) for text in texts_of(sheet, row))
    ]
    cells = [texts_of(sheet, row, labels[-1][0] + 1) for row in body]
    if any(any(row[:first] + row[labels[-1][0] + 1 :]) for row in cells):
        return None
    down = [row[first] for row in cells]
    if not all(map(could_be_time, down)):
        return None
    if len(body) == len(labels) - 1 and all(map(could_be_time, texts)):
        raise InputError(
            f"{sheet.label}: the grid has no labels: add a first row with the names of the "
            "families or orders"
        )
    has_own_labels = {*map(label_key, texts[1:])} <= {*map(label_key, down)}
    if len(body) != len(labels) or (has_own_labels and label_key(texts[0]) not in given.labels):
        return None
    findings.note(
        f"The rows of {sheet.label} have no labels: they are from, in the order of the columns"
    )
    entries = [
        Entry(source, target, row, at)
        for row, source in zip(body, texts, strict=True)
        for at, target in labels
    ]
    remarks = [
        text for row in range(len(sheet.rows)) if row not in {header, *body}
        for text in texts_of(sheet, row) if text
    ]  # fmt: skip
    return ChangeoverTable(sheet, findings, entries, "", remarks, is_grid=True)


def _with_corner(sheet: Sheet, rows: list[int]) -> Sheet:
    """R and some other programs leave the corner out, so that the labels start a cell early."""
    header, *body = (sheet.rows[row] for row in rows)
    down = {label_key(cell_text(row[0])) for row in body}
    if all(len(row) == len(header) + 1 for row in body) and down >= {
        label_key(cell_text(cell)) for cell in header
    }:
        return replace(sheet, rows=[["", *row] if row is header else row for row in sheet.rows])
    return sheet


def _corner(sheet: Sheet, first: int, given: Known) -> tuple[int, int] | None:
    """The row and column whose labels have the most in common."""
    best = (0, 0, 0)
    top = [texts_of(sheet, row) for row in range(min(len(sheet.rows), HEADER_WITHIN_ROWS))]
    for side in range(_SIDE_WITHIN_COLUMNS):
        labels = [label_key(text) for text in column_texts(sheet, side, 0)]
        for header, row in enumerate(top):
            across = [label_key(text) for text in row[side + 1 :] if text]
            down = {*labels[header + 1 :]} - {""}
            shared = len(down.intersection(across))
            # Labels, unlike times, do not repeat, and they do not stand beside a time.
            is_unique = len({*filter(None, row[side + 1 :])}) == len(across)
            is_inside = header > first and any(row[side : side + 1]) and could_be_time(row[side])
            if shared and 2 * shared >= min(len(across), len(down)) and is_unique and not is_inside:
                best = max(best, (shared, -header, -side))
    if best[0]:
        return -best[1], -best[2]
    corner, *across = texts_of(sheet, first)
    if not corner or sides_in(corner) or given.labels.intersection(map(label_key, across)):
        return first, 0
    return None
