"""Shifts given as rows of days, a start and an end, turned into the texts that --shifts takes."""

from duecourse.formats.findings import Findings, quoted
from duecourse.formats.guess.claims import claims
from duecourse.formats.tables.clocks import hours_in
from duecourse.formats.tables.rows import data_rows
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.formats.tables.table import Table
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError
from duecourse.model.shifts import parse_shifts

_CLOCKS = ("start", "break_start", "break_end", "end")
_ROLES = ("days", *_CLOCKS, "name", "active")
_HEADER_WITHIN_ROWS = 10


def read_shift_sheet(sheet: Sheet, findings: Findings) -> list[str]:
    """No shifts, unless every row is a weekly shift or a day off."""
    if (header := _header(sheet)) is None:
        return []
    (number, columns), shifts = header, []
    headings = list(map(cell_text, sheet.rows[number]))
    table = Table(sheet, number, headings, data_rows(sheet, number, findings), findings)
    clocks = [columns[role] for role in _CLOCKS if role in columns]
    try:
        for row in table.rows:
            days = table.text(row, columns["days"])
            is_off = phrase(table.text(row, columns.get("active"))) in listed("words", "no")
            if not is_off and (hours := hours_in(sheet.rows[row], clocks)):
                shifts.append((table.text(row, columns.get("machine")), days, f"{days} {hours}"))
        # Dated shifts only add to weekly ones, and alone would leave the plant always open.
        are_dated = any(shift.dated for shift in parse_shifts([text for *_, text in shifts]))
    except (InputError, ValueError):
        return []
    if are_dated or not all(days for _, days, _ in shifts):
        return []
    unused = [text for at, text in table.headed() if at not in columns.values()]
    if shifts and unused:
        findings.doubt("unused-shift-columns", f"{sheet.label}: {quoted(unused)} is not used")
    return [f"{machine}={text}" if machine else text for machine, _, text in shifts]


def _header(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    for number, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        headings, columns = list(map(cell_text, row)), dict[str, int]()
        for column, heading in enumerate(headings):
            roles = ["machine"] if "machine" in claims(heading) else []
            roles += [role for role in _ROLES if phrase(heading) in listed("shifts", role)]
            if roles:
                columns.setdefault(roles[0], column)
        if {"days", "start", "end"} <= columns.keys():
            return number, columns
    return None
