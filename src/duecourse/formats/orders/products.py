"""Joins a table of products to the orders."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from duecourse.formats.findings import quoted, some
from duecourse.formats.guess.claims import WORK_ROLES
from duecourse.formats.orders.fleet import is_any
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.labels import label_key, split_labels
from duecourse.model.errors import InputError


@dataclass(frozen=True)
class Products:
    """Its tables have a row for each order: an empty one where the product is not listed."""

    table: Table
    key: int  # the column that names the product
    by_machine: dict[str, Table]  # if a column names machines
    missing: list[int]  # the orders whose product is not listed
    repeated: list[list[int]]  # rows about the same product and machine
    ordered: Table
    order_key: int

    def timed_tables(self) -> dict[str, Table]:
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
        cells = self.ordered.column(self.order_key)
        texts = cells.texts()
        for order in orders:
            cause = f"{texts[order][:40]!r} is not in {self.table.sheet.label}"
            cells.reject(order, cause if texts[order] else "the cell is empty")

    def check(self) -> None:
        """Once it is known which columns are used: repeated rows must agree on those."""
        table = self.table
        for first, *rows in self.repeated:
            for row, column in ((row, column) for row in rows for column in table.used):
                if label_key(table.text(row, column)) != label_key(table.text(first, column)):
                    table.keeping([row]).column(column).reject(
                        0,
                        f"{table.text(row, self.key)[:40]!r} is also in row {first + 1}, "
                        f"with {table.text(first, column)[:40]!r} here",
                    )
        # A fault in the empty row, such as a lack of family, is that of the orders which got it.
        bad_cells, empty_row = table.findings.bad_cells, (table.sheet.label, len(table.sheet.rows))
        if any(cell[:2] == empty_row for cell in bad_cells):
            bad_cells[:] = [cell for cell in bad_cells if cell[:2] != empty_row]
            self.reject_missing(self.missing)
        elif self.missing:
            texts = self.ordered.column(self.order_key).texts()
            absent = dict.fromkeys(texts[order] for order in self.missing)
            table.findings.doubts.append(f"{table.sheet.label} does not list {quoted(absent)}")


def join_products(orders: Table, products: Table) -> Products:
    order_key, key = _keys(orders, products)
    wanted = list(map(label_key, orders.take_column(order_key, "product").texts()))
    listed = list(map(label_key, products.take_column(key, "product").texts()))
    empty_row = len(products.sheet.rows)
    products = replace(products, sheet=replace(products.sheet, rows=[*products.sheet.rows, []]))
    machines = products.take("machine")
    texts = machines.texts() if machines else [""] * len(listed)
    known = set(map(label_key, texts))
    known = {label for label in known if not set(label) & set(";,|/")}

    spelling: dict[str, str] = {}
    rows: dict[tuple[str, str], list[int]] = {}
    first_rows: dict[str, int] = {}
    for row, product, text in zip(products.rows, listed, texts, strict=True):
        if product:
            first_rows.setdefault(product, row)
            for name in [""] if is_any(text) else split_labels(text, known):
                machine = spelling.setdefault(label_key(name), name)
                rows.setdefault((product, machine), []).append(row)

    def joined(machine: str) -> Table:
        return products.keeping(rows.get((each, machine), [empty_row])[0] for each in wanted)

    used = set(wanted)
    if "machine" not in orders or not all(orders.is_filled(orders.header.columns["machine"])):
        _refuse_routes(
            products, key, {row for (p, _), own in rows.items() if p in used for row in own}
        )
    unused = [products.text(row, key) for each, row in first_rows.items() if each not in used]
    orders.findings.notes.append(
        f"Products: {len(first_rows) - len(unused):,} from {products.sheet.label}, by "
        f"{orders.header.headings[order_key]!r}" + f"; no order has {some(unused)}" * bool(unused)
    )
    return Products(
        products.keeping(first_rows.get(each, empty_row) for each in wanted),
        key,
        {machine: joined(machine) for machine in spelling.values()} if any(texts) else {},
        [order for order, product in enumerate(wanted) if product not in first_rows],
        [each for (product, _), each in rows.items() if len(each) > 1 and product in used],
        orders,
        order_key,
    )


def _refuse_routes(products: Table, key: int, rows: set[int]) -> None:
    """The steps of a route would pass for machines to choose from."""
    for column in products.headed("helping", "operation")[:1]:
        first_rows: dict[str, int] = {}
        for row in sorted(rows):
            first = first_rows.setdefault(label_key(products.text(row, key)), row)
            if label_key(products.text(row, column)) != label_key(products.text(first, column)):
                products.keeping([row]).column(column).reject(
                    0,
                    f"{products.text(row, key)[:40]!r} has another operation in row {first + 1}, "
                    "but an order is one operation: keep the rows of the one to be planned",
                )


def _keys(orders: Table, products: Table) -> tuple[int, int]:
    """The columns of both tables that name the product: those whose cells match most."""
    theirs = {at: _labels(products, at) for at in _label_columns(products)[:30]}
    likely = _with_roles(orders, "product", "family")
    for columns in (likely[:1], likely[1:], _label_columns(orders)[:60]):
        matches = [
            (len(own & labels), -place, column, other)
            for column in columns
            for own in [_labels(orders, column)]
            for place, (other, labels) in enumerate(theirs.items())
            # Numbers match by chance, unless the headings vouch for them.
            if column in likely
            or not all(map(str.isdigit, own))
            or _heading(orders, column) == _heading(products, other)
        ]
        if matches and max(matches)[0]:
            return max(matches)[2:]
    listed = dict.fromkeys(filter(None, products.column(next(iter(theirs), 0)).texts()))
    raise InputError(
        f"{products.sheet.label} lists {quoted(listed) or 'nothing'}, but no order has any of "
        'these: name the column of products with --column product="HEADING"'
    )


def _label_columns(table: Table) -> list[int]:
    others = _with_roles(
        table, *WORK_ROLES, "due", "quantity", "setup", "machine", "unit", "status"
    )
    first = _with_roles(table, "product", "job", "family")
    return [at for at in dict.fromkeys([*first, *dict(table.headings())]) if at not in others]


def _with_roles(table: Table, *roles: str) -> list[int]:
    return [table.header.columns[role] for role in roles if role in table]


def _labels(table: Table, column: int) -> set[str]:
    return set(map(label_key, set(table.column(column).texts()))) - {""}


def _heading(table: Table, column: int) -> str:
    return label_key(table.header.headings[column])
