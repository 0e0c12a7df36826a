"""A table of machines: each one's speed, families, hours and present state."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from duecourse.formats.findings import Findings, quoted, some
from duecourse.formats.guess.claims import claims
from duecourse.formats.orders.header import Header, header_score
from duecourse.formats.orders.shift_rows import hours_in
from duecourse.formats.orders.table import Table
from duecourse.formats.orders.totals import says_total
from duecourse.formats.tables.headings import is_one_of, parse_heading
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.formats.tables.values import ValueReader, is_blank, parse_each
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError

_PROPERTIES = ("speed", "current", "families", "shifts", "closed", "free_from", "active")
_HOURS = ("shift_start", "shift_end")
_LISTS = ("families", "shifts", "closed", "days", *_HOURS)  # may go on in another row
_FASTEST = 20  # a larger speed is a percentage or a rate


@dataclass(frozen=True)
class MachineTable:
    table: Table  # with the first row of each machine; its roles are the properties
    names: list[str]
    rows: list[list[int]] = field(default_factory=list)  # all those of each machine

    def texts(self, role: str) -> list[list[str]]:
        """For each machine, the filled cells of its rows."""
        column = self.table.header.columns.get(role)
        self.table.take(role)
        cells = [[self.table.text(row, column) for row in rows] for rows in self.rows]
        return [[text for text in texts if not is_blank(text)] for texts in cells]

    def shifts(self, usual_days: str) -> list[list[str]]:
        """Each machine's. A start and an end hold on the days beside them, or else on the usual."""
        table, shifts = self.table, self.texts("shifts")
        for own, rows in zip(shifts, self.rows, strict=True):
            for row in rows:
                days = table.text(row, table.header.columns.get("days"))
                try:
                    hours = hours_in(table, row, *_HOURS)
                except ValueError as error:
                    raise InputError(f"{table.sheet.label}, row {row + 1}: {error}") from None
                if hours:
                    own.append(f"{days or usual_days} {hours}".strip())
                if (hours and not (days or usual_days)) or (days and not hours):
                    table.findings.doubts.append(
                        f"{table.sheet.label}: hours without days hold all week, and days without "
                        "hours are not used. Give both, with a column 'Days' like Mon-Fri"
                    )
        return shifts

    def in_service(self) -> list[bool]:
        states = self.texts("active")
        down = [any(phrase(text) in listed("status", "down") for text in each) for each in states]
        if any(down):
            names = [name for name, is_down in zip(self.names, down, strict=True) if is_down]
            self.table.findings.notes.append(f"Out of service, so given no work: {some(names)}")
        elif len(kinds := {label_key(text) for each in states for text in each}) > 1:
            self.table.findings.doubts.append(
                f"{self.table.sheet.label}: every machine is used, whether {quoted(sorted(kinds))}"
            )
        return [not is_down for is_down in down]

    def speeds(self, reader: ValueReader) -> list[float] | None:
        cells = self.table.take("speed")
        if cells is None:
            return None
        number = reader.number_reader(cells)

        def parse(cell: Any) -> float:
            text = cell_text(cell)
            speed = number(re.sub(r"^x ?| ?[%x\xd7]$", "", cell) if isinstance(cell, str) else cell)
            is_fraction = not isinstance(cell, str) and speed <= 2  # a cell formatted as percent
            if "%" in text or ("%" in cells.heading and not is_fraction):
                speed /= 100
            if not 0 < speed <= _FASTEST:
                raise ValueError(
                    f"{text} is no relative speed: write 1.5 or 150%, or head a column of rates "
                    "like 'Rate (pcs/h)'"
                )
            return speed

        return [speed or 1 for speed in parse_each(cells, parse, required=False)]


def read_machine_table(sheet: Sheet, findings: Findings) -> MachineTable:
    table = Table.under(_header(sheet), sheet, findings)
    cells = table.take_column(table.header.columns["machine"], "machine")
    by_name: dict[str, list[int]] = {}
    for index, (row, name) in enumerate(zip(table.rows, cells.texts(), strict=True)):
        if not name:
            cells.reject(index, "the cell is empty")
        elif not says_total(name, loosely=False):
            by_name.setdefault(label_key(name), []).append(row)
    rows = list(by_name.values())
    if not rows:
        raise InputError(f"{sheet.label}: there are no machines under row {table.header.row + 1}")
    for role, column in table.header.columns.items():
        for first, row in ((each[0], row) for each in rows for row in each[1:]):
            text = label_key(table.text(row, column))
            if role not in _LISTS and text not in ("", label_key(table.text(first, column))):
                cause = f"row {first + 1} says otherwise of this machine"
                table.keeping([row]).column(column).reject(0, cause)
    if others := [
        heading
        for column, heading in table.headings()
        if column not in table.header.columns.values() and table.filled(column)
    ]:
        findings.doubts.append(
            f"{sheet.label}: {quoted(others)} is not used. A table of machines may have Speed, "
            "Rate, Families, Shifts, Shift start, Shift end, Days, Closed, Current family and "
            "Free from"
        )
    first_rows = table.keeping(each[0] for each in rows)
    names = first_rows.column(table.header.columns["machine"]).texts()
    return MachineTable(first_rows, names, rows)


def _header(sheet: Sheet) -> Header:
    top = [list(map(cell_text, row)) for row in sheet.rows[:50]]
    found = [_columns(headings) for headings in top]
    row = max(range(len(top)), key=lambda at: (len(found[at]), -at), default=0)
    if not found or not found[row]:
        row = header_score(sheet, {})[1]
        if top and sum(map(bool, top[row])) == 1:  # a bare list of names
            column = next(at for at, text in enumerate(top[row]) if text)
            return Header(-1, [""] * (column + 1), {"machine": column})
        raise InputError(f"{sheet.label}: head the column of the machines' names 'Machine'")
    free = (at for at, text in enumerate(top[row]) if at not in found[row].values())
    name = found[row].get("machine", next(free, None))
    if name is None:
        raise InputError(f"{sheet.label}: there is no column of the machines' names")
    header = Header(row, top[row], {"machine": name} | found[row])
    return replace(header, columns=_with_rate(sheet, header))


def _columns(headings: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    has_hours = any(is_one_of(heading, "machines", "shift_start") for heading in headings)
    for column, heading in enumerate(headings):
        found, ratio = claims(heading), parse_heading(heading).measure.ratio
        roles = [ratio] if ratio else []
        roles += [role for role in (*_PROPERTIES, *_HOURS) if is_one_of(heading, "machines", role)]
        roles += ["days"] * (has_hours and phrase(heading) in listed("shifts", "days"))
        roles += [role for role in ("rate", "cycle", "machine", "unit") if role in found]
        if parse_heading(heading).key in ("name", "id", "code"):
            roles.append("machine")
        if roles and heading:
            columns.setdefault(roles[0], column)
    return columns


def _with_rate(sheet: Sheet, header: Header) -> dict[str, int]:
    """A "Speed" whose cells are like 200/h is a rate."""
    columns = dict(header.columns)
    if "speed" in columns and "rate" not in columns:
        cells = [row[columns["speed"] :][:1] for row in sheet.rows[header.row + 1 :]]
        if "unit" in columns or any("/" in cell_text(cell) for each in cells for cell in each):
            columns["rate"] = columns.pop("speed")
    return columns
