"""Which columns were used and for what, and those that go into the output as text."""

from collections.abc import Iterator
from contextlib import suppress

from duecourse.formats.build.layout import Layout
from duecourse.formats.build.pieces import quantity_column
from duecourse.formats.build.progress import share_column
from duecourse.formats.build.work import Workload
from duecourse.formats.findings import column_letters
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.mapping.roles import CHANGEOVERS, LOT_ROLES, ROLES, WORK_ROLES
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.values import ValueReader

Uses = dict[str, dict[int, str]]  # by table and column: its role, or FORMULA
FORMULA = "formula"
_TRAITS = ("family", "product", CHANGEOVERS, FORMULA, "unit", "rate", "cycle", "setup", *LOT_ROLES)


def uses_of(layout: Layout, work: Workload, deciding: list[Cells]) -> Uses:
    """A role does not always count: a quantity needs a rate, say. `deciding` decide changeovers."""
    uses: Uses = {}
    for table in layout.all_tables():
        columns = [column for column in table.columns if _counts(layout, work, table, column)]
        own = uses[table.name] = {column.at: column.role for column in reversed(columns)}
        own |= {column.at: "family" for column in columns if column.role == "family"}
        others = {column.units: "unit" for column in columns if column.units is not None}
        others |= {c.places[0][1]: CHANGEOVERS for c in deciding if c.sheet is table.sheet}
        for formula in layout.mapping.formulas.values():
            operands = formula.operands.values()
            others |= {each.at: FORMULA for each in operands if each.table == table.name}
        own |= {at: use for at, use in others.items() if at not in own}
    return uses


def carried_columns(
    layout: Layout, uses: Uses, reader: ValueReader, has_families: bool
) -> dict[str, list[str]]:
    carried: dict[str, list[str]] = {}
    for table, at in _worth_carrying(layout, uses):
        cells = table.column(at)
        heading, texts = cells.heading, cells.texts()
        if table is layout.orders and at == table.at("quantity"):
            heading, texts = str(layout.mapping.quantity_heading), _plain_numbers(cells, reader)
        if (heading or any(texts)) and not (has_families and cells is layout.family()):
            is_taken = not heading or heading in carried
            carried[f"{heading or 'column'} {column_letters(at)}" if is_taken else heading] = texts
    return carried


def traits(orders: MappedTable, uses: Uses) -> dict[str, tuple[str, ...]]:
    """By heading, the cells that a new order must share with another to be of its kind."""
    by_machine = {column.at for column in orders.by_machine("processing")}
    return {
        orders.headings[at]: tuple(orders.column(at).texts())
        for at, use in sorted(uses["orders"].items())
        if use in _TRAITS and at not in by_machine and at != orders.at("quantity")
    }


def _counts(layout: Layout, work: Workload, table: MappedTable, column: Column) -> bool:
    timing = [each.column.at for each in work.used if each.table.name == table.name]
    if column.role in WORK_ROLES:
        return column.at in timing
    if column.role in (*LOT_ROLES, "fixed_time"):
        return bool(timing and (work.counted or column.role == "fixed_time"))
    share = share_column(table)
    is_counted = bool(work.counted) and column == quantity_column(table)
    match column.role:
        case "quantity":
            return is_counted or (share is not None and share.kind == "quantity")
        case "remaining" | "produced":
            return is_counted or column == share or column.kind == "time"
        case "product":
            return layout.products is not None
        case "family":
            return table.column(column.at) is layout.family()
    return column.role not in ("unit", CHANGEOVERS)


def _worth_carrying(layout: Layout, uses: Uses) -> Iterator[tuple[MappedTable, int]]:
    orders, absorbed = layout.orders, {role.name for role in ROLES.values() if role.absorbed}
    if len(layout.fleet) > 1:
        absorbed.add("machine")
    if layout.options.weights is not None:
        absorbed.remove("weight")
    by_machine = {column.at for column in orders.by_machine()}
    for at in range(len(orders.headings)):
        if uses["orders"].get(at) not in absorbed and at not in by_machine:
            yield orders, at
    for table in layout.tables()[1:]:
        shown = {*table.unused(), *(column.at for column in table.all("family", CHANGEOVERS))}
        for at, heading in enumerate(table.headings):
            is_new = heading not in orders.headings and at != table.at("product")
            if is_new and at in shown:
                yield table, at


def _plain_numbers(cells: Cells, reader: ValueReader) -> list[str]:
    """So that 1.200 of a German export is not taken for 1.2 further on."""
    number, texts = reader.number_reader(cells), cells.texts()
    for row, cell in enumerate(cells.values()):
        with suppress(ValueError):
            texts[row] = cell_text(number(cell))
    return texts
