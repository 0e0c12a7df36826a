"""Tells a list of changeovers from a grid."""

from dataclasses import replace

from duecourse.formats.findings import Findings, Fix, column_letters, refusal, some
from duecourse.formats.guess.changeovers.blocks import tables_on
from duecourse.formats.guess.changeovers.direction import without_side_words
from duecourse.formats.guess.changeovers.grids import read_grid
from duecourse.formats.guess.changeovers.list_columns import (
    Known,
    ListColumns,
    described_columns,
    headed_columns,
    plain_columns,
)
from duecourse.formats.guess.changeovers.lists import read_list
from duecourse.formats.guess.changeovers.table import (
    NoChangeoverTable,
    mirrored,
    texts_of,
)
from duecourse.formats.guess.changeovers.wording import known
from duecourse.formats.mapping.changeovers import ChangeoverTable
from duecourse.formats.tables.sheets import Sheet
from duecourse.formats.words.vocabulary import words_in
from duecourse.model.errors import InputError


def read_tables(
    sheet: Sheet, given: Known, findings: Findings, stated: ListColumns | None = None
) -> list[ChangeoverTable]:
    sheets = [sheet] if stated else tables_on(sheet)
    tables = [_read_table(each, given, findings, stated) for each in sheets]
    # Columns can be told by their headings only where a sheet has one table.
    return [replace(table, roles={}) for table in tables] if len(tables) > 1 else tables


def _read_table(
    sheet: Sheet, given: Known, findings: Findings, stated: ListColumns | None
) -> ChangeoverTable:
    bad_before = len(findings.bad_cells)
    if stated and stated.roles.keys().isdisjoint(("from", "to", "attribute", "machine")):
        raise refusal("no-sides", f"{sheet.label}: no column says from or to", *_name_them(given))
    if stated:
        table = read_list(sheet, stated, given, findings)
    else:
        table = _list_or_grid(without_side_words(sheet), given, findings)
    if len(findings.bad_cells) > bad_before:
        findings.raise_bad_cells()
    if not table.entries:
        raise InputError(f"{sheet.label}: there are no changeovers under the header")
    remarks = [*table.remarks, sheet.title]
    if any(known("both_ways").intersection(words_in(text)) for text in remarks):
        findings.note(f"Each time in {sheet.label} counts in both directions")
        return replace(table, entries=table.entries + mirrored(table.entries))
    return table


def _list_or_grid(sheet: Sheet, given: Known, findings: Findings) -> ChangeoverTable:
    if columns := described_columns(sheet, given, findings) or headed_columns(
        sheet, given, findings
    ):
        return read_list(sheet, columns, given, findings)
    if columns := plain_columns(sheet, given):
        roles = [f"{column_letters(at)} as {role}" for role, at in columns.roles.items()]
        findings.doubt(
            "unheaded-list",
            f"{sheet.label} has no headings that say from and to, so column {' and '.join(roles)} "
            "is taken",
            *(fix._replace(when="that is wrong") for fix in _name_them(given)[:1]),
        )
        return read_list(sheet, columns, given, findings)
    if table := read_grid(sheet, given, findings):
        return table
    first = next(filter(any, (texts_of(sheet, row) for row in range(len(sheet.rows)))), [])
    fault = refusal(
        "no-changeover-table",
        f"{sheet.label}: this is neither a list headed from, to, time nor a grid with the same "
        f"labels across the top and down the side. It starts: {some(first)}",
        *_name_them(given),
    )
    error = NoChangeoverTable(str(fault))
    error.findings = fault.findings
    raise error


def _name_them(given: Known) -> list[Fix]:
    table = "setup_costs" if given.of_costs else "setups"
    return [
        Fix("columns", (f"{table}.{side}", "HEADING"), f"a column says {side} what", True)
        for side in ("from", "to")
    ]
