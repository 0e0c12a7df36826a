"""From a rate or a time per piece to the time of a whole order."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from duecourse.formats.build.edits import overlaid
from duecourse.formats.build.formulas import by_order
from duecourse.formats.build.layout import Layout
from duecourse.formats.findings import Fix, refusal
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.mapping.roles import LOT_ROLES
from duecourse.formats.tables.amounts import Quantity
from duecourse.formats.tables.units import conversion
from duecourse.formats.tables.values import ValueReader, is_blank
from duecourse.model.instance import Floats, Ints


class Counting(NamedTuple):
    """What a time is for."""

    counted: str | None  # such as kg
    base: Quantity | None = None  # so many of them
    batch: Quantity | None = None  # or a batch of this size


@dataclass
class OrderQuantities:
    """They are read only once a time needs them."""

    layout: Layout
    reader: ValueReader
    timed_by_hand: Collection[int] = ()  # these orders need no quantity
    # By what is counted, as many machines share them. NaN until an order's count is needed.
    plain_counts: dict[str | None, Floats] = field(default_factory=dict)
    are_read: bool = False

    def counts(self, orders: Ints, counting: Counting) -> Floats:
        """How many times each of these orders takes that time."""
        if counting.base or counting.batch:
            return np.array([self._count(order, counting) for order in orders.tolist()])
        unknown = np.full(len(self.layout.orders.rows), np.nan)
        known = self.plain_counts.setdefault(counting.counted, unknown)
        new = orders[np.isnan(known[orders])]
        known[new] = [self._count(order, counting) for order in new.tolist()]
        return known[orders]

    def _count(self, order: int, counting: Counting) -> float:
        layout, column = self.layout, quantity_column(self.layout.orders)
        has_quantity = column or "quantity" in layout.mapping.formulas
        if order in self.timed_by_hand or (counting.counted == "batches" and not has_quantity):
            return 1
        quantity = self._quantities[order]
        try:
            if quantity is None:
                raise ValueError("a rate or a time per piece needs a quantity")
            return _count(quantity, *counting)
        except ValueError as error:
            row, at = layout.orders.rows[order], column.at if column else 0
            if quantity or is_blank(layout.orders.text(row, at)):
                layout.orders.reject(row, at, error)
            return 0

    @cached_property
    def _quantities(self) -> list[Quantity | None]:
        orders, typed, reader = self.layout.orders, self.layout.typed, self.reader
        self.are_read = True
        if "quantity" in self.layout.mapping.formulas:
            found: list[Quantity | None]
            found = [Quantity(each, None) for each in by_order(self.layout, "quantity", reader)]
            if own := orders.first("quantity"):  # what is typed then goes into its cell
                operands = self.layout.mapping.formulas["quantity"].operands.values()
                if ("orders", own.at) not in [(each.table, each.at) for each in operands]:
                    return found
                pairs = zip(
                    found, orders.amounts(own, reader).quantities(quietly=True), strict=True
                )
                return [
                    Quantity(new.amount * own.measure.per, old.counted) if new and old else new
                    for new, old in pairs
                ]
            return overlaid(
                found, typed, "quantity", lambda c: typed.amounts(c, reader).quantities()
            )
        if (column := quantity_column(orders)) is None:
            raise refusal(
                "no-quantity",
                f"{orders.label}: no column for quantity, which a rate or a time per piece needs",
                Fix("columns", ("quantity", "HEADING"), is_example=True),
            )
        return orders.amounts(column, reader).quantities()


def quantity_column(orders: MappedTable) -> Column | None:
    """Without a quantity, the one that is left stands for it."""
    left = (column for column in orders.all("remaining") if column.kind == "quantity")
    return orders.first("quantity") or next(left, None)


def read_lots(table: MappedTable, reader: ValueReader) -> list[tuple[Quantity | None, ...]]:
    """For each row, its base quantity and its batch size."""
    none: list[Quantity | None] = [None] * len(table.rows)
    columns = map(table.first, LOT_ROLES)
    lots = [table.amounts(each, reader).quantities() if each else none for each in columns]
    return list(zip(*lots, strict=True))


def _count(
    quantity: Quantity, counted: str | None, base: Quantity | None, batch: Quantity | None
) -> float:
    """A batch that is begun takes its whole time."""
    if batch and batch.amount and counted in (None, "batches"):
        amount = quantity.amount * conversion(quantity.counted, batch.counted)
        return math.ceil(amount / batch.amount - 1e-9)
    if counted == "batches" and quantity.counted != "batches":
        raise ValueError("the time is for a batch: add a column 'Batch size'")
    amount = quantity.amount * conversion(quantity.counted, counted)
    return amount / (base.amount if base and base.amount else 1)
