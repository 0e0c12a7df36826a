"""A table of machines: each one's speed, families, hours and present state."""

import re
from dataclasses import dataclass
from typing import Any

from duecourse.formats.build.filters import conditions, where
from duecourse.formats.findings import Fix, refusal, some
from duecourse.formats.mapping.mapping import DOWN, MappedTable, Mapping
from duecourse.formats.tables.clocks import hours_in
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.values import ValueReader, is_blank, parse_each
from duecourse.model.errors import InputError

# These may go on in another row.
_LISTS = ("work_center", "families", "shifts", "closed", "days", "shift_start", "shift_end")
_FASTEST = 20  # a larger speed is a percentage or a rate


@dataclass(frozen=True)
class Machines:
    table: MappedTable  # with the first row of each machine
    names: list[str]
    rows: list[list[int]]  # all those of each machine
    any_speed: bool  # as the user has said, and not only saved, which column it is

    def texts(self, role: str) -> list[list[str]]:
        """For each machine, the filled cells of its rows."""
        cells = [[self.table.text(row, self.table.at(role)) for row in rows] for rows in self.rows]
        return [[text for text in texts if not is_blank(text)] for texts in cells]

    def shifts(self, usual_days: str) -> list[list[str]]:
        """Each machine's. A start and an end hold on the days beside them, or else on the usual."""
        table, shifts = self.table, self.texts("shifts")
        clocks = [column.at for column in table.all("shift_start", "shift_end")]
        for own, rows in zip(shifts, self.rows, strict=True):
            for row in rows:
                days = table.text(row, table.at("days"))
                try:
                    hours = hours_in(table.sheet.rows[row], clocks)
                except ValueError as error:
                    raise InputError(f"{table.label}, row {row + 1}: {error}") from None
                if hours:
                    own.append(f"{days or usual_days} {hours}".strip())
                if hours and not (days or usual_days):
                    table.findings.doubt(
                        "hours-all-week",
                        f"{table.label} has hours without days, which hold all week",
                        Fix("shifts", "Mon-Fri 06:00-22:00", "the plant rests on some", True),
                    )
                elif days and not hours:
                    text = f"{table.label} has days without hours, which are not used"
                    table.findings.doubt("days-without-hours", text)
        return shifts

    def in_service(self) -> list[bool]:
        meanings = column.meanings if (column := self.table.first("status")) else {}
        down = [DOWN in map(meanings.get, texts) for texts in self.texts("status")]
        if names := [name for name, is_down in zip(self.names, down, strict=True) if is_down]:
            text = f"Out of service, so given no work: {some(names)}"
            self.table.findings.notice("out-of-service", text)
        return [not is_down for is_down in down]

    def speeds(self, reader: ValueReader) -> list[float] | None:
        if (column := self.table.first("speed")) is None:
            return None
        cells, name = self.table.column(column.at), self.table.name_of(column.at)
        number = reader.of(cells.sheet).number_reader(cells)
        # Work without a unit of time may be an area or a length, which any speed divides.
        is_any_size = self.any_speed or reader.unit is None

        def parse(cell: Any) -> float:
            text = cell_text(cell)
            speed = number(re.sub(r"^x ?| ?[%x\xd7]$", "", cell) if isinstance(cell, str) else cell)
            is_fraction = not isinstance(cell, str) and (speed <= 2 or "%" in text)
            if "%" in text + cells.heading and not is_fraction:
                speed /= 100
            if speed <= 0:
                raise ValueError(f"at a speed of {text} no order ends")
            if speed > _FASTEST and not is_any_size:
                raise refusal(
                    "no-speed",
                    f"{text} is no relative speed, such as 1.5 or 150%",
                    Fix("columns", ("machines.rate", name), "it is a rate"),
                    Fix("columns", ("machines.speed", name), "times are to be divided by it"),
                    Fix("columns", ("machines.speed", ""), "it does not count"),
                )
            return speed

        return [speed or 1 for speed in parse_each(cells, parse, required=False)]


def read_machines(mapping: Mapping) -> Machines | None:
    if mapping.machines is None:
        return None
    table, _ = where(mapping.machines, conditions(mapping, "machines"))
    key, by_name = table.all("machine")[0].at, dict[str, list[int]]()
    for row, name in zip(table.rows, table.column(key).texts(), strict=True):
        if name:
            by_name.setdefault(label_key(name), []).append(row)
        else:
            table.reject(row, key, "the cell is empty")
    if not (rows := list(by_name.values())):
        raise InputError(f"{table.label}: there are no machines under row {table.header + 1}")
    for at in (column.at for column in table.columns if column.role not in _LISTS):
        for first, row in ((each[0], row) for each in rows for row in each[1:]):
            if label_key(table.text(row, at)) not in ("", label_key(table.text(first, at))):
                table.reject(row, at, f"row {first + 1} says otherwise of this machine")
    first_rows = table.keeping(each[0] for each in rows)
    return Machines(
        first_rows,
        first_rows.column(key).texts(),
        rows,
        "machines.speed" in mapping.options.columns,
    )
