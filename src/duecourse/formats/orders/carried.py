"""The columns that go along with the orders into the output, as text."""

from collections.abc import Iterator
from contextlib import suppress

from duecourse.formats.findings import column_letters, some
from duecourse.formats.guess.claims import claims
from duecourse.formats.orders.layout import Layout
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.values import ValueReader

# The plan shows these in columns of its own, or has no use for them.
_ABSORBED = (
    "job",
    "processing",
    "due",
    "weight",
    "release",
    "deadline",
    "after",
    "pinned",
    "setup",
)
_TRAITS = ("family", "product", "changeovers", "unit", "rate", "cycle", "setup", "pieces at a time")


def carried_columns(
    layout: Layout, reader: ValueReader, has_families: bool
) -> dict[str, list[str]]:
    shown = layout.family() if has_families else None
    carried: dict[str, list[str]] = {}
    for table, column in _worth_carrying(layout):
        cells = table.column(column)
        heading, texts = cells.heading, cells.texts()
        if table is layout.orders and column == table.header.columns.get("quantity"):
            heading, texts = str(quantity_heading(table)), _plain_numbers(cells, reader)
        if (heading or any(texts)) and not (shown and is_same_column(cells, shown)):
            taken = not heading or heading in carried
            carried[(heading or "column") + f" {column_letters(column)}" * taken] = texts
    if carried:
        layout.findings.notes.append(f"Carried into the output: {some(list(carried), 60)}")
    return carried


def quantity_heading(orders: Table) -> str | None:
    """One by which the outputs can tell the quantity."""
    cells = orders.peek("quantity")
    if cells is None:
        return None
    return cells.heading if "quantity" in claims(cells.heading) else f"Quantity ({cells.heading})"


def attribute_columns(layout: Layout) -> list[Cells]:
    """What changeovers may go by, besides the family and the order itself."""
    found = []
    for table in layout.tables():
        roles = table.header.columns
        taken = {column for role, column in roles.items() if role != "product"}
        found += [
            table.column(column)
            for column, _ in table.headings()
            if column == roles.get("product")
            or (column not in taken and table.used.get(column) in (None, "filter", "product"))
        ]
    return found


def traits(orders: Table) -> dict[str, tuple[str, ...]]:
    """By heading, the cells that a new order must share with another to be of its kind."""
    return {
        orders.header.headings[column]: tuple(orders.column(column).texts())
        for column, use in sorted(orders.used.items())
        if use in _TRAITS
    }


def is_same_column(cells: Cells, other: Cells) -> bool:
    return cells.sheet is other.sheet and cells.places[0] == other.places[0]


def _worth_carrying(layout: Layout) -> Iterator[tuple[Table, int]]:
    orders, products = layout.orders, layout.products
    absorbed = {*_ABSORBED, *["machine"] * (len(layout.fleet) > 1)}
    if layout.options.weights is not None:
        absorbed.remove("weight")
    by_machine = {each.column for each in layout.order_columns}
    for column, _ in orders.headings():
        if orders.used.get(column) not in absorbed and column not in by_machine:
            yield orders, column
    if products:
        for column, heading in products.table.headings():
            is_new = heading not in orders.header.headings and column != products.key
            if is_new and products.table.used.get(column) in (None, "family", "changeovers"):
                yield products.table, column


def _plain_numbers(cells: Cells, reader: ValueReader) -> list[str]:
    """So that 1.200 of a German export is not taken for 1.2 further on."""
    number, texts = reader.number_reader(cells), cells.texts()
    for row, cell in enumerate(cells.values()):
        with suppress(ValueError):
            texts[row] = cell_text(number(cell))
    return texts
