"""Picks rows by --where, and leaves out those that a workbook hides."""

import re
from typing import NamedTuple

from duecourse.formats.findings import quoted, some
from duecourse.formats.orders.header import column_named
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.labels import label_key
from duecourse.model.errors import InputError


class Condition(NamedTuple):
    heading: str
    keeps: bool  # the rows with these values, or else all others
    values: str


def parse_condition(text: str) -> Condition:
    match = re.fullmatch(r"(.+?)\s*(!=|<>|==?)(.*)", text.strip(), re.S)
    if not match or match[1].endswith(("<", ">")):
        raise InputError(f"--where {text}: write it as 'HEADING=A,B' or 'HEADING!=A'")
    return Condition(match[1], match[2].startswith("="), match[3].strip())


def where(table: Table, texts: tuple[str, ...]) -> tuple[Table, dict[int, set[str]]]:
    """The rows that meet all conditions; and by column, the values that were asked for."""
    kept, wanted = table, dict[int, set[str]]()
    for text in texts:
        heading, keeps, listing = parse_condition(text)
        column = column_named(table.sheet, table.header.headings, heading, "--where")
        present = {label_key(cell): cell for cell in table.column(column).texts()}
        values = [listing] if label_key(listing) in present else listing.split(",")
        chosen = set(map(label_key, values))
        rows = [row for row in kept.rows if (label_key(table.text(row, column)) in chosen) == keeps]
        holds = f"{table.header.headings[column]!r} holds {quoted(present.values(), 12)}"
        if not rows:
            raise InputError(f'{table.sheet.label}: --where "{text}" leaves no row: {holds}')
        if absent := [value.strip() for value in values if label_key(value) not in present]:
            table.findings.doubts.append(f'--where "{text}": no row has {quoted(absent)}; {holds}')
        table.findings.notes.append(
            f'--where "{text}" keeps {len(rows):,} of {len(kept.rows):,} rows'
        )
        table.used.setdefault(column, "filter")
        wanted.setdefault(column, set()).update(chosen if keeps else ())
        kept = table.keeping(rows)
    return kept, wanted


def visible(table: Table, include_hidden: bool) -> Table:
    hidden = [row for row in table.rows if row in table.sheet.hidden_rows]
    if not hidden:
        return table
    count = f"{len(hidden):,} hidden row{'s' * (len(hidden) > 1)}"
    if include_hidden:
        table.findings.notes.append(f"Taken in: {count} of {table.sheet.label}")
        return table
    if len(hidden) == len(table.rows):
        raise InputError(f"{table.sheet.label}: every row is hidden: give --include-hidden")
    table.findings.doubts.append(
        f"{table.sheet.label}: {count} left out ({some(table.called(hidden))}). "
        "To take hidden rows in, give --include-hidden"
    )
    return table.keeping(row for row in table.rows if row not in table.sheet.hidden_rows)
