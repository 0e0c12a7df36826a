"""Which columns tell how long the orders take, and in which unit the plan is."""

from duecourse.formats.guess.claims import WORK_ROLES
from duecourse.formats.orders.amounts import TimeColumn, plain_unit
from duecourse.formats.orders.layout import Layout
from duecourse.formats.orders.machine_columns import MachineColumn
from duecourse.formats.orders.offers import no_column
from duecourse.formats.orders.pieces import lot_columns
from duecourse.formats.orders.progress import remaining_kind
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.units import checked_unit
from duecourse.formats.tables.values import ValueReader
from duecourse.formats.words.vocabulary import listed, words_in
from duecourse.model.errors import InputError


def work_columns(layout: Layout) -> list[TimeColumn]:
    """In the order in which they count: an order's own first, then its product's, then a machine's.

    Within a table, a column about one machine comes before one about all.
    """
    orders, products, machines = layout.orders, layout.products, layout.fleet.table
    columns = _for_machines(layout, orders, layout.order_columns)
    for machine, table in (layout.selection.repeats.by_machine or {"": orders}).items():
        columns += _for_all(layout, table, machine or None)
    if products:
        for machine, table in products.timed_tables().items():
            columns += _for_all(layout, table, machine or None)
        columns += _for_machines(layout, products.table, layout.product_columns)
        columns.sort(key=lambda each: each.table.sheet is not orders.sheet and not each.machine)
    if machines:
        for name, row in zip(machines.names, machines.table.rows, strict=True):
            columns += _for_all(layout, machines.table.keeping([row] * len(orders.rows)), name)
    if not columns and remaining_kind(orders) == "time":
        return [TimeColumn(orders, orders.header.columns["remaining"], "processing")]
    if not columns:
        raise (
            no_column(products.table, "rate", "cycle", either=True)
            if products
            else no_column(orders, "processing")
        )
    return columns


def plan_unit(columns: list[TimeColumn], layout: Layout, reader: ValueReader) -> str | None:
    """The one that the user gives, or else the one that the work is first stated in."""
    chosen = checked_unit("--unit", layout.options.unit)
    first = next((each for each in columns if each.table.filled(each.column)), columns[0])
    first.check_per()
    label, (_, measure, bracket) = first.table.sheet.label, parse_heading(first.heading)
    if chosen and measure.unit not in (None, chosen) and first.role == "processing":
        raise InputError(
            f"{label}: {first.heading!r} is in {measure.unit}, but --unit says {chosen}. "
            "For the changeovers' unit, give --setup-unit"
        )
    if chosen and first.role == "rate" and not measure.unit and None in first.units_in_rows(reader):
        said = f"{first.heading!r} is taken as pieces per {chosen}"
        if "rate" in layout.options.columns:
            layout.findings.notes.append(said)
        else:
            layout.findings.doubts.append(f"{said}; if it is a price, give --column rate=")
    if chosen or measure.unit:
        return chosen or measure.unit
    in_rows = first.units_in_rows(reader)
    if (usual := first.unit(None)) and None in in_rows:
        layout.findings.doubts.append(
            f"{first.heading!r} is taken to be in {usual}, as {first.table.header.export} "
            "exports it; if it is not, give --unit"
        )
        return usual
    if in_rows - {None} and None in in_rows:
        raise InputError(
            f"{label}: some cells of {first.heading!r} have a unit and some have none: "
            "give --unit for those"
        )
    if in_rows - {None}:
        return plain_unit(in_rows)
    if layout.options.start is not None:
        example = {"rate": "pcs/h", "cycle": "min/pc"}.get(first.role, "h")
        unknown = f"{bracket!r} is no unit that is known. " * bool(bracket)
        raise InputError(
            f"{label}: which unit is {first.heading!r} in? {unknown}Give --unit h, min, s or d, "
            f"or head the column '{first.heading.partition('(')[0].strip()} ({example})'"
        )
    if bracket and not first.machine:
        layout.findings.doubts.append(
            f"{bracket!r} in {first.heading!r} is no unit that is known, so all times are plain "
            "numbers in one unit"
        )
    return None


def says_whole(heading: str) -> bool:
    """Whether a time so headed is plainly that of the whole order."""
    words = set(words_in(heading))
    return not words.isdisjoint((*listed("words", "whole"), *listed("usual", "job")))


def _for_all(layout: Layout, table: Table, machine: str | None = None) -> list[TimeColumn]:
    roles = table.header.columns
    return [_column(layout, table, roles[r], r, machine) for r in WORK_ROLES if r in roles]


def _for_machines(layout: Layout, table: Table, found: list[MachineColumn]) -> list[TimeColumn]:
    columns = []
    for column, machine, role in found:
        heading = table.header.headings[column]
        is_listed = table.sheet is not layout.orders.sheet
        has_unit = parse_heading(heading).measure.unit
        if role is None and is_listed and not has_unit and "quantity" in layout.orders:
            if not any("/" in text for text in table.column(column).texts()):
                raise InputError(
                    f"{table.sheet.label}: does {heading!r} hold rates or times? Head it like "
                    f"'{heading} (pcs/h)' or '{heading} (min/pc)'"
                )
            role = "rate"
        if role != "ticks":
            columns.append(_column(layout, table, column, role or "processing", machine))
    return columns


def _column(
    layout: Layout, table: Table, column: int, role: str, machine: str | None
) -> TimeColumn:
    """A time is per piece if it is a product's, or if it comes with a base quantity."""
    heading, findings = table.header.headings[column], layout.findings
    is_open = role == "processing" and "processing" not in layout.options.columns
    if is_open and "quantity" in layout.orders:
        if table.headed("helping", "base_quantity") and not says_whole(heading):
            role = "cycle"
        elif table.sheet is not layout.orders.sheet:
            role = "cycle"
            if not lot_columns(table):
                findings.doubts.append(
                    f"{heading!r} in {table.sheet.label} is taken as the time per piece. If it is "
                    f'that of a whole order, give --column processing="{heading}"'
                )
    return TimeColumn(table, column, role, machine)
