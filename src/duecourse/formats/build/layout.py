"""The orders to be planned, with the rows of the other tables that belong to each."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from duecourse.formats.build.edits import typed_amounts
from duecourse.formats.build.machines import Machines, read_machines
from duecourse.formats.build.products import Products, join_products, listed_products
from duecourse.formats.build.selection import Selection, select_orders
from duecourse.formats.findings import Findings
from duecourse.formats.mapping.fleet import Fleet
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.tables.sheets import Cells

Mask = NDArray[np.bool_]  # mostly by order and machine


@dataclass(frozen=True)
class Layout:
    mapping: Mapping
    selection: Selection
    typed: MappedTable  # the times and weights that a planner has typed, with a row for each order
    products: Products | None
    machines: Machines | None

    @property
    def orders(self) -> MappedTable:
        return self.selection.orders

    @property
    def fleet(self) -> Fleet:
        return self.mapping.fleet

    @property
    def options(self) -> BookOptions:
        return self.mapping.options

    @property
    def findings(self) -> Findings:
        return self.orders.findings

    def tables(self) -> list[MappedTable]:
        """Those with a row for each order."""
        return [self.orders, self.products.table] if self.products else [self.orders]

    def all_tables(self) -> list[MappedTable]:
        """Those, and the one with a row for each machine."""
        return [*self.tables(), self.machines.table] if self.machines else self.tables()

    def family(self) -> Cells | None:
        return next(filter(None, (table.cells("family") for table in self.tables())), None)


def lay_out(mapping: Mapping) -> Layout:
    selection, listed = select_orders(mapping), listed_products(mapping)
    products = join_products(selection.orders, listed) if listed else None
    typed = typed_amounts(selection.orders, mapping.options)
    return Layout(mapping, selection, typed, products, read_machines(mapping))
