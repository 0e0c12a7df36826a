"""The Mapping: all that must be decided before an order book can be built into a problem."""

from collections import abc
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Self

from duecourse.formats.mapping.changeovers import ChangeoverTable
from duecourse.formats.mapping.fleet import Fleet
from duecourse.formats.mapping.formulas import Formula
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.tables.amounts import Amounts
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text
from duecourse.formats.tables.table import Table
from duecourse.formats.tables.units import Measure
from duecourse.formats.tables.values import ValueReader

# What a status may mean. A planner's own edits use the same words.
DONE, CANCELLED, RUNNING, DOWN = "done", "cancelled", "running", "down"


@dataclass(frozen=True)
class Column:
    """A role of a column. A column may have several, as a product that is also the family."""

    at: int
    role: str
    machine: str | None = None  # if it is about one only
    stated: bool = False  # by the user, and so never doubted
    measure: Measure = field(default_factory=Measure)  # as its heading says
    unit: str | None = None  # of bare times, where the heading names none
    units: int | None = None  # the column with each row's unit
    kind: str = ""  # of what is left or made: a "time", a "quantity" or a "share"
    meanings: abc.Mapping[str, str] = field(default_factory=dict)  # of statuses, by their text


@dataclass(frozen=True)
class MappedTable(Table):
    """A table, and the roles of its columns. A column without one is only carried."""

    name: str = "orders"
    columns: tuple[Column, ...] = ()
    barred: frozenset[str] = frozenset()  # the roles that the user leaves unused
    closed: frozenset[int] = frozenset()  # the columns for which no role may be guessed
    aside: frozenset[int] = frozenset()  # those that the user has said are only carried
    given_names: abc.Mapping[int, str] = field(default_factory=dict)  # by row, if no cell has it

    def __contains__(self, role: str) -> bool:
        return self.first(role) is not None

    def all(self, *roles: str) -> list[Column]:
        """Those that are about every machine."""
        return [c for role in roles for c in self.columns if c.role == role and c.machine is None]

    def by_machine(self, *roles: str) -> list[Column]:
        return [c for c in self.columns if c.machine is not None and (not roles or c.role in roles)]

    def first(self, role: str) -> Column | None:
        return next((c for c in self.columns if c.role == role and c.machine is None), None)

    def at(self, role: str) -> int | None:
        return column.at if (column := self.first(role)) else None

    def cells(self, role: str) -> Cells | None:
        return self.column(column.at) if (column := self.first(role)) else None

    def amounts(self, column: Column, reader: ValueReader) -> Amounts:
        units = None if column.units is None else self.column(column.units).texts()
        return Amounts(self.column(column.at), column.measure, units, reader.of(self.sheet))

    def is_said(self, role: str) -> bool:
        return role in self.barred or any(c.stated for c in self.columns if c.role == role)

    def unused(self) -> list[int]:
        """The columns without a role."""
        taken = {column.at for column in self.columns}
        return [at for at in range(len(self.headings)) if at not in taken]

    def free(self) -> list[int]:
        """Those that a guess may give one."""
        return [at for at in self.unused() if at not in self.closed]

    def adding(self, *columns: Column) -> Self:
        return replace(self, columns=(*self.columns, *columns))

    def without(self, columns: Iterable[Column | None]) -> Self:
        gone = list(columns)
        return replace(self, columns=tuple(each for each in self.columns if each not in gone))

    def changing(self, old: Column, new: Column) -> Self:
        return replace(self, columns=tuple(new if each is old else each for each in self.columns))

    def key(self, role: str) -> str:
        """How an option names one of its roles or headings."""
        return role if self.name == "orders" else f"{self.name}.{role}"

    def is_typed(self, row: int, at: int) -> bool:
        """Whether the planner changed this cell, or added its row."""
        return (self.label, row + 1, at) in self.findings.typed

    def order(self, row: int) -> str:
        """The name of the order in this row, or nothing."""
        parts = (self.text(row, column.at) for column in self.columns if column.role == "job")
        return "/".join(filter(None, parts)) or self.given_names.get(row, "")

    def orders(self) -> list[str]:
        jobs = self.all("job")
        if len(jobs) == 1 and not self.given_names:
            return self.column(jobs[0].at).texts()
        return list(map(self.order, self.rows))

    def called(self, rows: Iterable[int]) -> list[str]:
        """For messages."""
        return [self.order(row) or f"row {row + 1}" for row in rows]


@dataclass(frozen=True)
class Mapping:
    options: BookOptions  # with what the settings file and a calendar sheet add
    orders: MappedTable  # its rows are orders, without titles and totals
    products: MappedTable | None = None
    machines: MappedTable | None = None
    # By the option that gives them, the sheets of changeovers and the tables on them.
    changeover_sheets: abc.Mapping[str, tuple[Sheet, ...]] = field(default_factory=dict)
    changeovers: tuple[ChangeoverTable, ...] = ()
    # For each machine and by trait, what it is set up for; and the same for families to be kept.
    current: tuple[abc.Mapping[str, str], ...] = ()
    spare: abc.Mapping[str, abc.Mapping[str, str]] = field(default_factory=dict)
    calendars: tuple[Sheet, ...] = ()
    others: tuple[Sheet, ...] = ()  # the sheets that are not used
    formulas: abc.Mapping[str, Formula] = field(default_factory=dict)  # by role
    fleet: Fleet = field(default_factory=lambda: Fleet(("M1",)))
    rows_are_machines: bool = False  # an order has a row for each machine that can run it
    line_column: int | None = None  # of the orders: it tells the rows of one order apart
    quantity_heading: str | None = None  # under which the outputs can tell the quantity
    unit: str | None = None  # of the plan
    default_setup_unit: str | None = None  # if the default changeover is a bare number

    def tables(self) -> list[MappedTable]:
        return [table for table in (self.orders, self.products, self.machines) if table]

    def table(self, name: str) -> MappedTable | None:
        return next((table for table in self.tables() if table.name == name), None)

    def having(self, table: MappedTable) -> "Mapping":
        return replace(self, **{table.name: table})  # type: ignore[arg-type]

    def sheets(self) -> dict[str, list[Sheet]]:
        """Those that are used, by table."""
        found = {table.name: [table.sheet] for table in self.tables()}
        return found | {name: list(each) for name, each in self.changeover_sheets.items() if each}


def list_table(changeovers: ChangeoverTable) -> MappedTable | None:
    """A list of changeovers with its columns' roles, if it has a column for each."""
    if not changeovers.roles:
        return None
    sheet, header = changeovers.sheet, changeovers.header
    return MappedTable(
        sheet,
        header,
        list(map(cell_text, sheet.rows[header])),
        sorted({entry.row for entry in changeovers.entries}),
        changeovers.findings,
        name=changeovers.name,
        columns=tuple(Column(at, role) for role, at in changeovers.roles.items()),
    )
