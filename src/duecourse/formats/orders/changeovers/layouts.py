"""Tells a list of changeovers from a grid."""

from dataclasses import replace

from duecourse.formats.findings import Findings, column_letters, some
from duecourse.formats.orders.changeovers.blocks import tables_on
from duecourse.formats.orders.changeovers.direction import without_side_words
from duecourse.formats.orders.changeovers.grids import read_grid
from duecourse.formats.orders.changeovers.list_columns import (
    Known,
    described_columns,
    headed_columns,
    plain_columns,
)
from duecourse.formats.orders.changeovers.lists import read_list
from duecourse.formats.orders.changeovers.table import (
    ChangeoverTable,
    NoChangeoverTable,
    mirrored,
    texts_of,
)
from duecourse.formats.orders.changeovers.wording import known
from duecourse.formats.tables.sheets import Sheet
from duecourse.formats.words.vocabulary import words_in
from duecourse.model.errors import InputError


def read_tables(sheet: Sheet, given: Known, findings: Findings) -> list[ChangeoverTable]:
    return [_read_table(each, given, findings) for each in tables_on(sheet)]


def _read_table(sheet: Sheet, given: Known, findings: Findings) -> ChangeoverTable:
    bad_before = len(findings.bad_cells)
    table = _list_or_grid(without_side_words(sheet), given, findings)
    if len(findings.bad_cells) > bad_before:
        findings.raise_bad_cells()
    if not table.entries:
        raise InputError(f"{sheet.label}: there are no changeovers under the header")
    remarks = [*table.remarks, sheet.title]
    if any(known("both_ways").intersection(words_in(text)) for text in remarks):
        findings.notes.append(f"Each time in {sheet.label} counts in both directions")
        return replace(table, entries=table.entries + mirrored(table.entries))
    return table


def _list_or_grid(sheet: Sheet, given: Known, findings: Findings) -> ChangeoverTable:
    if columns := described_columns(sheet, given, findings) or headed_columns(
        sheet, given, findings
    ):
        return read_list(sheet, columns, given, findings)
    if columns := plain_columns(sheet, given):
        roles = [f"{column_letters(at)} as {role}" for role, at in columns.roles.items()]
        findings.doubts.append(
            f"{sheet.label} has no headings that say from and to, so column {' and '.join(roles)} "
            "is taken: head the columns from, to and time to be sure"
        )
        return read_list(sheet, columns, given, findings)
    if table := read_grid(sheet, given, findings):
        return table
    first = next(filter(any, (texts_of(sheet, row) for row in range(len(sheet.rows)))), [])
    raise NoChangeoverTable(
        f"{sheet.label}: this is neither a list headed from, to, time nor a grid with the same "
        f"labels across the top and down the side. It starts: {some(first)}"
    )
