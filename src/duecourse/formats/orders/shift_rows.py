"""Shifts given as rows of days, a start and an end, turned into the texts that --shifts takes."""

from datetime import time, timedelta
from typing import Any

from duecourse.formats.findings import Findings, quoted
from duecourse.formats.guess.claims import claims
from duecourse.formats.orders.header import Header
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError
from duecourse.model.shifts import parse_shifts

_CLOCKS = ("start", "break_start", "break_end", "end")
_ROLES = ("days", *_CLOCKS, "name", "active")
_HEADER_WITHIN_ROWS = 10


def read_shift_sheet(sheet: Sheet, findings: Findings) -> list[str]:
    """No shifts, unless every row is a weekly shift or a day off."""
    header = _header(sheet)
    if header is None:
        return []
    table, columns, shifts = Table.under(header, sheet, findings), header.columns, []
    try:
        for row in table.rows:
            days = table.text(row, columns["days"])
            is_off = phrase(table.text(row, columns.get("active"))) in listed("words", "no")
            if not is_off and (hours := hours_in(table, row, *_CLOCKS)):
                shifts.append((table.text(row, columns.get("machine")), days, f"{days} {hours}"))
        # Dated shifts only add to weekly ones, and alone would leave the plant always open.
        are_dated = any(shift.dated for shift in parse_shifts([text for *_, text in shifts]))
    except (InputError, ValueError):
        return []
    if are_dated or not all(days for _, days, _ in shifts):
        return []
    unused = [text for at, text in table.headings() if at not in columns.values() and text]
    if shifts and unused:
        findings.doubts.append(f"{sheet.label}: {quoted(unused)} is not used")
    return [f"{machine}={text}" if machine else text for machine, _, text in shifts]


def hours_in(table: Table, row: int, *roles: str) -> str:
    """Like "06:00-10:00, 10:30-14:00". `roles` are those of its times of day, in their order."""
    cells, columns = table.sheet.rows[row], table.header.columns
    given = [cells[at] for role in roles if (at := columns.get(role, len(cells))) < len(cells)]
    clocks = [text for text in map(_clock, given) if not _is_off(text)]
    if len(clocks) % 2:
        raise ValueError("a shift needs a start and an end")
    if clocks and clocks[0] == clocks[-1]:
        raise ValueError("this may be 24 hours or none: write 00:00 and 24:00, or leave it empty")
    return ", ".join(map("-".join, zip(clocks[::2], clocks[1::2], strict=True)))


def _header(sheet: Sheet) -> Header | None:
    for number, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        headings, columns = list(map(cell_text, row)), dict[str, int]()
        for column, heading in enumerate(headings):
            roles = ["machine"] * ("machine" in claims(heading))
            roles += [role for role in _ROLES if phrase(heading) in listed("shifts", role)]
            if roles:
                columns.setdefault(roles[0], column)
        if {"days", "start", "end"} <= columns.keys():
            return Header(number, headings, columns)
    return None


def _clock(cell: Any) -> str:
    if isinstance(cell, float) and 0 < cell < 1:  # a time that has lost its format
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta):
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return f"{cell:%H:%M}" if isinstance(cell, time) else cell_text(cell)


def _is_off(text: str) -> bool:
    return is_blank(text) or phrase(text) in listed("shifts", "off")
