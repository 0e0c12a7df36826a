"""Picks the rows of any table by a filter, and leaves out those that a workbook hides."""

import re
from typing import NamedTuple, TypeVar

from duecourse.formats.findings import Fix, Place, bad_option, counted, quoted, refusal, some
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.mapping.roles import table_and_rest
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.table import Table

AnyTable = TypeVar("AnyTable", bound=Table)


class Condition(NamedTuple):
    text: str
    table: str
    heading: str
    keeps: bool  # the rows with these values, or else all others
    values: str


def conditions(mapping: Mapping, table: str | None = None) -> list[Condition]:
    found = []
    for text in mapping.options.where:
        match = re.fullmatch(r"(.+?)\s*(!=|<>|==?)(.*)", text.strip(), re.S)
        if not match or match[1].endswith(("<", ">")):
            raise bad_option("where", f"{text}: write it as 'HEADING=A,B' or 'HEADING!=A'")
        name, heading = table_and_rest(match[1])
        if match[1] in mapping.orders.headings:  # as "Products.Name" may be, after a join
            name, heading = None, match[1]
        keeps = match[2].startswith("=")
        found.append(Condition(text, name or "orders", heading, keeps, match[3].strip()))
    return [each for each in found if table in (None, each.table)]


def where(table: AnyTable, tests: list[Condition]) -> tuple[AnyTable, dict[int, set[str]]]:
    """The rows that meet all conditions; and by column, the values that were asked for."""
    kept, wanted = table, dict[int, set[str]]()
    for text, _, heading, keeps, listing in tests:
        at = table.column_named(heading, "the filter")
        present = {label_key(cell): cell for cell in table.column(at).texts()}
        values = [listing] if label_key(listing) in present else listing.split(",")
        chosen = set(map(label_key, values))
        rows = [row for row in kept.rows if (label_key(table.text(row, at)) in chosen) == keeps]
        holds = f"{table.headings[at]!r} holds {quoted(present.values(), 12)}"
        if not rows:
            raise bad_option("where", f'"{text}" leaves no row of {table.label}: {holds}')
        if absent := [value.strip() for value in values if label_key(value) not in {*present, ""}]:
            table.findings.doubt(
                "filter-unmet",
                f'no row has {quoted(absent)} of the filter "{text}"; {holds}',
                place=Place(headings=(table.headings[at],)),
            )
        table.findings.notice(
            "filtered", f'The filter "{text}" keeps {len(rows):,} of {len(kept.rows):,} rows'
        )
        wanted.setdefault(at, set()).update(chosen if keeps else ())
        kept = kept.keeping(rows)
    return kept, wanted


def visible(table: MappedTable, include_hidden: bool) -> MappedTable:
    hidden = [row for row in table.rows if row in table.sheet.hidden_rows]
    if not hidden:
        return table
    count, fix = counted(len(hidden), "hidden row"), Fix("include_hidden", True)
    if include_hidden:
        table.findings.note(f"Taken in: {count} of {table.label}")
        return table
    if len(hidden) == len(table.rows):
        raise refusal("hidden-rows", f"{table.label}: every row is hidden", fix)
    table.findings.doubt(
        "hidden-rows",
        f"{table.label}: {count} left out ({some(table.called(hidden))})",
        fix._replace(when="they are to be planned"),
    )
    return table.keeping(row for row in table.rows if row not in table.sheet.hidden_rows)
