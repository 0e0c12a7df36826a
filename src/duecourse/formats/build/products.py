"""Joins a table of products to the orders, by the column of each that has the role of product."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from duecourse.formats.build.filters import conditions, visible, where
from duecourse.formats.build.selection import with_machines_joined
from duecourse.formats.findings import Fix, quoted, some
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.tables.labels import is_any, label_key, split_labels
from duecourse.formats.tables.sheets import Cells

_LONGEST_FILTER = 2_000  # characters


@dataclass(frozen=True)
class Products:
    """Its tables have a row for each order: an empty one where the product is not listed."""

    table: MappedTable
    by_machine: dict[str, MappedTable]  # if a column names machines
    missing: list[int]  # the orders whose product is not listed
    repeated: list[list[int]]  # rows about the same product and machine
    ordered: Cells  # each order's product

    def timed_tables(self) -> dict[str, MappedTable]:
        """By machine, or under "" for any. A product's only row just says where it may run."""
        rows = zip(*(table.rows for table in self.by_machine.values()), strict=True)
        empty_row = len(self.table.sheet.rows) - 1
        is_split = any(len({*own} - {empty_row}) > 1 for own in set(rows))
        return self.by_machine if is_split else {"": self.table}

    def have_row_for(self, machine: str) -> NDArray[np.bool_]:
        """For each order, whether its product is listed with this machine, or "" for none."""
        table = self.by_machine.get(machine)
        if table is None:
            return np.zeros(len(self.table.rows), bool)
        return np.array([bool(table.sheet.rows[row]) for row in table.rows])

    def reject_missing(self, orders: list[int]) -> None:
        texts = self.ordered.texts()
        absent = ",".join(dict.fromkeys(texts[order] for order in self.missing))
        fix = Fix("where", f"{self.ordered.heading}!={absent}", "such orders are not to be planned")
        for order in orders:
            cause = f"{texts[order][:40]!r} is not in {self.table.label}"
            fixes = [fix] if order == orders[0] and len(absent) < _LONGEST_FILTER else []
            self.ordered.reject(order, cause if texts[order] else "the cell is empty", *fixes)

    def check(self, used: Collection[int]) -> None:
        """Repeated rows must agree on the columns that are used."""
        table = self.table
        for first, *rows in self.repeated:
            for row, at in ((row, at) for row in rows for at in used):
                if label_key(table.text(row, at)) != label_key(table.text(first, at)):
                    table.reject(
                        row,
                        at,
                        f"{table.text(row, table.at('product'))[:40]!r} is also in row "
                        f"{first + 1}, with {table.text(first, at)[:40]!r} here",
                    )
        # A fault in the empty row, such as a lack of family, is that of the orders which got it.
        bad_cells, empty_row = table.findings.bad_cells, (table.label, len(table.sheet.rows))
        if faults := [cell for cell in bad_cells if cell[:2] == empty_row]:
            for cell in faults:
                del bad_cells[cell]
            self.reject_missing(self.missing)
        elif self.missing:
            texts = self.ordered.texts()
            absent = dict.fromkeys(texts[order] for order in self.missing)
            table.findings.doubt(
                "unlisted-products",
                f"{table.label} does not list {quoted(absent)}, and so says nothing of "
                f"{len(self.missing):,} of {len(texts):,} orders",
            )


def listed_products(mapping: Mapping) -> MappedTable | None:
    if mapping.products is None:
        return None
    picked, _ = where(visible(mapping.products, True), conditions(mapping, "products"))
    return with_machines_joined(picked)


def join_products(orders: MappedTable, products: MappedTable) -> Products:
    ordered, key = orders.column(orders.all("product")[0].at), products.all("product")[0].at
    wanted, listed = (list(map(label_key, c.texts())) for c in (ordered, products.column(key)))
    empty_row = len(products.sheet.rows)
    products = products.rewritten([*products.sheet.rows, []])
    machines = products.cells("machine")
    texts = machines.texts() if machines else [""] * len(listed)
    known = {label for label in map(label_key, texts) if not set(label) & set(";,|/")}
    spelling: dict[str, str] = {}
    rows: dict[tuple[str, str], list[int]] = {}
    first_rows: dict[str, int] = {}
    for row, product, text in zip(products.rows, listed, texts, strict=True):
        if product:
            first_rows.setdefault(product, row)
            for name in [""] if is_any(text) else split_labels(text, known):
                machine = spelling.setdefault(label_key(name), name)
                rows.setdefault((product, machine), []).append(row)

    def joined(machine: str) -> MappedTable:
        return products.keeping(rows.get((each, machine), [empty_row])[0] for each in wanted)

    used = set(wanted)
    unused = [products.text(row, key) for each, row in first_rows.items() if each not in used]
    said = (
        f"Products: {len(first_rows) - len(unused):,} from {products.label}, by {ordered.heading!r}"
    )
    orders.findings.note(f"{said}; no order has {some(unused)}" if unused else said)
    return Products(
        products.keeping(first_rows.get(each, empty_row) for each in wanted),
        {machine: joined(machine) for machine in spelling.values()} if any(texts) else {},
        [order for order, product in enumerate(wanted) if product not in first_rows],
        [each for (product, _), each in rows.items() if len(each) > 1 and product in used],
        ordered,
    )
