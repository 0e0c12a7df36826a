"""From a rate or a time per piece to the time of a whole order."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from duecourse.formats.orders.amounts import Quantity, TimeColumn, read_quantities
from duecourse.formats.orders.offers import no_column
from duecourse.formats.orders.progress import remaining_kind
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.units import conversion, is_measured
from duecourse.formats.tables.values import ValueReader, is_blank
from duecourse.model.instance import Floats, Ints

Lot = tuple[Quantity | None, Quantity | None]


class Counting(NamedTuple):
    """What a time is for."""

    counted: str | None  # such as kg
    base: Quantity | None = None  # so many of them
    batch: Quantity | None = None  # or a batch of this size


@dataclass
class OrderQuantities:
    """They are read only once a time needs them."""

    orders: Table
    reader: ValueReader
    timed_by_hand: Collection[int] = ()  # these orders need no quantity
    _plain_counts: dict[str | None, Floats] = field(
        default_factory=dict
    )  # many machines share them

    def counts(self, orders: Ints, counting: Counting) -> Floats:
        """How many times each of these orders takes that time."""
        self._tell_of_unit(orders, counting.counted)
        if counting.base or counting.batch:
            return np.array([self._count(order, counting) for order in orders.tolist()])
        known = self._plain_counts.setdefault(
            counting.counted, np.full(len(self.orders.rows), np.nan)
        )
        new = orders[np.isnan(known[orders])]
        known[new] = [self._count(order, counting) for order in new.tolist()]
        return known[orders]

    def _tell_of_unit(self, orders: Ints, counted: str | None) -> None:
        """A bare quantity beside a rate in kg/h may still count pieces."""
        if not is_measured(counted) or all(order in self.timed_by_hand for order in orders):
            return
        if any(
            (each := self._quantities[order]) and each.counted in (None, "any") for order in orders
        ):
            heading = self.orders.header.headings[self._column]
            self.orders.findings.doubts.append(
                f"{heading!r} names no unit, and is taken to be in {counted}. If it is, head it "
                f"'{heading} ({counted})'; if it counts pieces, give the rate in pieces"
            )

    def _count(self, order: int, counting: Counting) -> float:
        if order in self.timed_by_hand:
            return 1
        if counting.counted == "batches" and "quantity" not in self.orders:
            return 1
        quantity = self._quantities[order]
        try:
            if quantity is None:
                raise ValueError("a rate or a time per piece needs a quantity")
            return _count(quantity, *counting)
        except ValueError as error:
            cells = self.orders.column(self._column)
            if quantity or is_blank(self.orders.text(*cells.places[order])):
                cells.reject(order, str(error))
            return 0

    @cached_property
    def _column(self) -> int:
        orders = self.orders
        if "quantity" not in orders and remaining_kind(orders) != "quantity":
            raise no_column(orders, "quantity", reason=", which a rate or a time per piece needs")
        column = orders.header.columns["quantity" if "quantity" in orders else "remaining"]
        orders.used.setdefault(column, "quantity")
        return column

    @cached_property
    def _quantities(self) -> list[Quantity | None]:
        return read_quantities(self.orders, self._column, self.reader)


def lot_columns(table: Table) -> list[int]:
    """Those that say for how many pieces a time holds."""
    found = table.headed("helping", "base_quantity") + table.headed("helping", "batch_size")
    roles = table.header.columns
    return [column for column in found if column not in roles.values()]


def read_lots(times: TimeColumn, reader: ValueReader) -> list[Lot]:
    table = times.table
    columns = lot_columns(table)
    bases = table.headed("helping", "base_quantity")
    if "base_quantity" in table.header.export_words:
        bases = columns
    if not bases and times.role == "cycle" and not parse_heading(times.heading).measure.ratio:
        bases = table.headed("helping", "cavities")  # a mould makes so many in each cycle
    batches = [column for column in columns if column not in bases and _is_by_batch(table)]
    table.used.update(dict.fromkeys([*bases[:1], *batches[:1]], "pieces at a time"))
    none: list[Quantity | None] = [None] * len(table.rows)
    base, batch = (read_quantities(table, at[0], reader) if at else none for at in (bases, batches))
    return list(zip(base, batch, strict=True))


def _is_by_batch(table: Table) -> bool:
    ratios = [each for _, text in table.headings() if (each := parse_heading(text).measure).ratio]
    if ratios or "rate" in table or "cycle" in table:
        return any(each.counted == "batches" for each in ratios)
    return "processing" in table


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
