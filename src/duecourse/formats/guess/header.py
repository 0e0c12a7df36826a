"""Which row of a sheet is its header."""

from collections.abc import Collection, Mapping
from itertools import zip_longest
from typing import Any

from duecourse.formats.findings import Findings
from duecourse.formats.guess.claims import claims
from duecourse.formats.mapping.roles import WORK_ROLES
from duecourse.formats.tables.dates import looks_like_date
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.rows import data_rows
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.formats.tables.table import Table
from duecourse.formats.tables.units import measure_in
from duecourse.formats.tables.values import is_amount

HEADER_WITHIN_ROWS = 50
_MOST_COLUMNS = 1_000


def find_table(sheet: Sheet, stated: Mapping[str, str], findings: Findings) -> Table:
    """`stated` has headings that the user has named, by role."""
    if _is_headless(sheet, stated):
        filled = [row for row, cells in enumerate(sheet.rows) if any(map(cell_text, cells))]
        return Table(sheet, -1, [""] * max(map(len, sheet.rows)), filled, findings)
    row, headings = header_score(sheet, stated)[1], headings_of(sheet, stated)
    rows = data_rows(sheet, row, findings) if sheet.rows else []
    if with_units := _with_units(headings, sheet.rows[row + 1 : row + 2]):
        findings.note(f"Row {row + 2} of {sheet.label} gives the units")
        return Table(sheet, row, with_units, rows[1:], findings)
    return Table(sheet, row, headings, rows, findings)


def _is_headless(sheet: Sheet, stated: Mapping[str, str]) -> bool:
    """Its columns are named by their letters, and its first row holds numbers or dates."""
    if not stated or not all(name.startswith("#") for name in stated.values()):
        return False
    first = next((row for row in sheet.rows if any(map(cell_text, row))), [])
    return any(is_amount(cell) or looks_like_date(cell) for cell in first)


def header_score(sheet: Sheet, stated: Mapping[str, str]) -> tuple[int, int]:
    """How many roles the likeliest header row names, and that row."""
    best = (0, 0, 0)
    for number, row in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        texts = {cell for cell in row[:_MOST_COLUMNS] if isinstance(cell, str) and cell}
        names = {text for text in texts if not is_amount(text) and not looks_like_date(text)}
        # A row of values may hold a word like "Hours" or "Press", and a header holds few values.
        roles = len(roles_named(names, stated))
        if roles < 3 and len(names) < sum(cell != "" for cell in row) and best[0] + best[1] > 1:
            roles = 0
        best = max(best, (roles, 0 if roles else len(names), -number))
    return best[0], -best[2]


def roles_named(headings: Collection[str], stated: Mapping[str, str]) -> set[str]:
    present = {parse_heading(heading).key for heading in headings}
    roles = {role for role, name in stated.items() if name and parse_heading(name).key in present}
    return roles | {min(found, key=found.__getitem__) for found in map(claims, headings) if found}


def headings_of(sheet: Sheet, stated: Mapping[str, str]) -> list[str]:
    """Of a header in two rows, the upper one stands in where the lower one is empty."""
    if not sheet.rows:
        return []
    row = header_score(sheet, stated)[1]
    lower, upper = (
        list(map(cell_text, sheet.rows[at])) if at >= 0 else [] for at in (row, row - 1)
    )
    if sum(map(bool, upper)) < 2:
        return lower
    pairs = zip_longest(lower, upper[: len(lower)], fillvalue="")
    return [text or (above if claims(above) else "") for text, above in pairs]


def _with_units(headings: list[str], below: list[list[Any]]) -> list[str] | None:
    """The headings with the units of the row below, if that is what it holds."""
    cells = [cell_text(cell) for row in below for cell in row][: len(headings)]
    said = {at: text for at, text in enumerate(cells) if text and text != headings[at]}
    units = {at: text.strip("()[] ") for at, text in said.items() if measure_in(text)}
    amounts = {*WORK_ROLES, "quantity"}
    if not any(amounts & claims(headings[at]).keys() for at in units) or any(
        is_amount(text) or looks_like_date(text) for text in said.values()
    ):
        return None
    return [f"{text} ({units[at]})" if at in units else text for at, text in enumerate(headings)]
