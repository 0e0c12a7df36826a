"""Rows that repeat an order, as in an export with a row for each component."""

import re
from dataclasses import dataclass, field, replace

from duecourse.formats.findings import quoted, some
from duecourse.formats.guess.claims import WORK_ROLES
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.labels import label_key


@dataclass(frozen=True)
class Repeats:
    table: Table  # with one row for each order
    groups: list[list[int]]  # the rows of each repeated order; the first stands for it
    # Where an order has a row for each machine that can run it: its row, or else an empty one.
    by_machine: dict[str, Table] = field(default_factory=dict)

    def check(self) -> None:
        """Once it is known which columns are used: the rows must agree on those."""
        table = self.table
        free = ("filter", "status", *(("machine", "unit", *WORK_ROLES) if self.by_machine else ()))
        columns = [at for at, use in sorted(table.used.items()) if use not in free]
        self._reject_mangled()
        clashes = [
            (first, row, column)
            for first, *rows in self.groups
            for row in rows
            for column in [at for at in columns if self._differ(first, row, at)][:1]
        ]
        part = self.telling_column()
        job = table.header.headings[table.header.columns.get("job", 0)]
        advice = f'give --column job="{job}+{part}"' if part else "give each row its own name"
        if not part and _are_machine_rows(table, self.groups):
            advice = "give --free-machines if each row is a machine to choose from"
        for first, row, column in clashes:
            table.keeping([row]).column(column).reject(
                0,
                f"{table.name(row)!r} is also in row {first + 1}, with "
                f"{table.text(first, column)[:40]!r} here: pick rows with --where, or {advice}",
            )
        if clashes or not self.groups:
            return
        count = sum(map(len, self.groups))
        names = some(table.called(rows[0] for rows in self.groups))
        table.findings.notes.append(
            f"Rows that repeat an order count as one: {count:,} rows are {names}"
        )
        if part:
            table.findings.doubts.append(
                f"rows of one order differ in {quoted([part])}, yet it is made once. "
                f"If each row is work of its own, {advice}"
            )

    def _reject_mangled(self) -> None:
        table = self.table
        for first, *_ in self.groups:
            if re.fullmatch(r"\d([.,]\d+)?E\+\d+", name := table.name(first)):
                table.keeping([first]).column(table.header.columns["job"]).reject(
                    0, f"a spreadsheet has rounded several names to {name}: export them as text"
                )

    def _differ(self, first: int, row: int, column: int) -> bool:
        text = self.table.text(row, column)
        return bool(text) and label_key(text) != label_key(self.table.text(first, column))

    def telling_column(self) -> str | None:
        """The heading of operation or line numbers that tell the repeated rows apart."""
        table = self.table
        kinds = ("operation", "position", "lot")
        for column in (column for kind in kinds for column in table.headed("helping", kind)):
            if column not in table.header.name_parts and all(
                len({table.text(row, column) for row in rows}) == len(rows) for rows in self.groups
            ):
                return table.header.headings[column]
        return None


def find_repeats(table: Table, may_choose: bool) -> Repeats:
    """With `may_choose`, rows of one order on different machines are alternatives."""
    by_name: dict[str | int, list[int]] = {}
    for row in table.rows:
        by_name.setdefault(table.name(row) or row, []).append(row)

    def gaps(row: int) -> int:
        return sum(not table.text(row, column) for column in table.header.columns.values())

    groups = [sorted(rows, key=gaps) if len(rows) > 1 else rows for rows in by_name.values()]
    orders, repeated = table.keeping(rows[0] for rows in groups), [g for g in groups if len(g) > 1]
    plain = Repeats(orders, repeated)
    if not (may_choose and _are_machine_rows(table, repeated)) or plain.telling_column():
        return plain
    orders = replace(orders, sheet=replace(table.sheet, rows=[*table.sheet.rows, []]))
    by_machine: dict[str, list[int]] = {}
    for order, rows in enumerate(groups):
        for row in rows:
            name = table.text(row, table.header.columns["machine"])
            by_machine.setdefault(name, [len(table.sheet.rows)] * len(groups))[order] = row
    return Repeats(orders, repeated, {name: orders.keeping(r) for name, r in by_machine.items()})


def _are_machine_rows(table: Table, groups: list[list[int]]) -> bool:
    column = table.header.columns.get("machine")
    names = ({table.text(row, column) for row in rows} - {""} for rows in groups)
    is_timed = any(role in table for role in WORK_ROLES)
    return bool(groups) and is_timed and list(map(len, names)) == list(map(len, groups))
