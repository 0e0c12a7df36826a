"""Rows that repeat an order, as in an export with a row for each component."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from duecourse.formats.findings import Fix, some
from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.mapping.roles import WORK_ROLES
from duecourse.formats.tables.labels import label_key


@dataclass(frozen=True)
class Repeats:
    table: MappedTable  # with one row for each order
    groups: list[list[int]]  # the rows of each repeated order; the first stands for it
    # Where an order has a row for each machine that can run it: its row, or else an empty one.
    by_machine: dict[str, MappedTable] = field(default_factory=dict)

    def check(self, used: Mapping[int, str], line: int | None) -> None:
        """The rows must agree on the columns that are used. `line` tells them apart."""
        table, fixes = self.table, list[Fix]()
        if not self.groups:
            return
        free = ("status", "done", *(("machine", "unit", *WORK_ROLES) if self.by_machine else ()))
        columns = [at for at, role in sorted(used.items()) if role not in free]
        if line is not None:
            parts = [*(column.at for column in table.all("job")), line]
            names = "+".join(map(table.name_of, parts))
            fixes.append(Fix("columns", ("job", names), "each row is work of its own"))
        elif self.are_machine_rows():
            fixes.append(Fix("free_machines", True, "each row is a machine to choose from"))
        fixes.append(Fix("where", when="only some rows count"))
        self._reject_mangled()
        clashes = [
            (first, row, at)
            for first, *rows in self.groups
            for row in rows
            for at in [at for at in columns if self._differ(first, row, at)][:1]
        ]
        for first, row, at in clashes:
            cause = f"is also in row {first + 1}, with {table.text(first, at)[:40]!r} here"
            table.keeping([row]).column(at).reject(0, f"{table.order(row)!r} {cause}", *fixes)
        if clashes:
            return
        count, names = sum(map(len, self.groups)), some(table.called(g[0] for g in self.groups))
        table.findings.notice(
            "repeated-rows", f"Rows that repeat an order count as one: {count:,} rows are {names}"
        )
        if line is not None and line not in table.aside:
            text = f"rows of one order differ in {table.headings[line]!r}, yet it is made once"
            table.findings.doubt("lines", text, fixes[0], place=table.place(line))

    def are_machine_rows(self) -> bool:
        table, at = self.table, self.table.at("machine")
        names = ({table.text(row, at) for row in rows} - {""} for rows in self.groups)
        is_timed = bool(self.groups and table.all(*WORK_ROLES))
        return is_timed and list(map(len, names)) == list(map(len, self.groups))

    def _reject_mangled(self) -> None:
        table = self.table
        for first, *_ in self.groups:
            if re.fullmatch(r"\d([.,]\d+)?E\+\d+", name := table.order(first)):
                cause = f"a spreadsheet has rounded several names to {name}: export them as text"
                table.reject(first, table.all("job")[0].at, cause)

    def _differ(self, first: int, row: int, at: int) -> bool:
        text = self.table.text(row, at)
        return bool(text) and label_key(text) != label_key(self.table.text(first, at))


def find_repeats(table: MappedTable, rows_are_machines: bool) -> Repeats:
    by_name: dict[str | int, list[int]] = {}
    for row, name in zip(table.rows, table.orders(), strict=True):
        by_name.setdefault(name or row, []).append(row)

    def gaps(row: int) -> int:
        return sum(not table.text(row, column.at) for column in table.columns)

    groups = [sorted(rows, key=gaps) if len(rows) > 1 else rows for rows in by_name.values()]
    orders, repeated = table.keeping(rows[0] for rows in groups), [g for g in groups if len(g) > 1]
    if not rows_are_machines:
        return Repeats(orders, repeated)
    orders, empty_row = orders.rewritten([*table.sheet.rows, []]), len(table.sheet.rows)
    by_machine: dict[str, list[int]] = {}
    for order, rows in enumerate(groups):
        for row in rows:
            name = table.text(row, table.at("machine"))
            by_machine.setdefault(name, [empty_row] * len(groups))[order] = row
    return Repeats(orders, repeated, {name: orders.keeping(r) for name, r in by_machine.items()})
