"""Finds what an order book consists of: its orders, products and machines, and their columns."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from duecourse.formats.findings import Findings
from duecourse.formats.guess.claims import WORK_ROLES
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.settings import with_settings
from duecourse.formats.orders.edits import corrected, correction_notes, typed_amounts
from duecourse.formats.orders.filters import visible
from duecourse.formats.orders.fleet import Fleet, choose_fleet, names_in, stated_machines
from duecourse.formats.orders.header import columns_named, find_header, headings_of
from duecourse.formats.orders.machine_columns import (
    MachineColumn,
    machine_columns,
    tell_of_machine_columns,
    with_alternates,
)
from duecourse.formats.orders.machine_table import read_machine_table
from duecourse.formats.orders.offers import require_columns
from duecourse.formats.orders.prices import without_prices
from duecourse.formats.orders.products import Products, join_products
from duecourse.formats.orders.selection import Selection, select_orders
from duecourse.formats.orders.sources import Sources, find_sources
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.numbers import marks_shown
from duecourse.formats.tables.sheets import Cells
from duecourse.formats.tables.values import ValueReader
from duecourse.model.errors import InputError

# What a table of products may tell.
_PRODUCT_ROLES = ("product", "family", "processing", "cycle", "rate", "setup", "unit", "machine")


@dataclass(frozen=True)
class Outline:
    """The sheets and their headers, which can be shown even of a book that has faults."""

    sources: Sources
    orders: Table  # all rows under the header
    products: Table | None


@dataclass(frozen=True)
class Layout:
    sources: Sources
    selection: Selection
    orders: Table
    typed: Table  # the times and weights that a planner has typed, with a row for each order
    products: Products | None
    fleet: Fleet
    order_columns: list[MachineColumn]
    product_columns: list[MachineColumn]

    @property
    def options(self) -> BookOptions:
        return self.sources.options

    @property
    def findings(self) -> Findings:
        return self.orders.findings

    def tables(self) -> list[Table]:
        """Those with a row for each order."""
        return [self.orders, *([self.products.table] if self.products else [])]

    def family(self) -> Cells | None:
        """An order's own family, or else its product's, or else the product itself."""
        roles, products = self.orders.header.columns, self.products
        has_own = "family" in roles and roles["family"] != roles.get("product")
        if products and not has_own:
            if products.table.header.columns.get("family", products.key) != products.key:
                return products.table.take("family")
            if "family" not in roles and "family" not in self.options.columns:
                return self.orders.column(products.order_key)
        return self.orders.take("family")

    def reader_of(self, table: Table, reader: ValueReader) -> ValueReader:
        """Another file may have another decimal mark than the orders."""
        if table.sheet is self.orders.sheet:
            return reader
        return replace(reader, marks_nearby=self._marks[id(table.sheet)])

    @cached_property
    def _marks(self) -> dict[int, set[str]]:
        sheets = filter(None, [*(each.sheet for each in self.tables()[1:]), self.fleet.sheet])
        return {id(each): marks_shown(chain(*each.rows[:2_000])) for each in sheets}


def outline(source: Any, options: BookOptions, findings: Findings) -> Outline:
    sources = find_sources(source, with_settings(options, findings), findings)
    options = sources.options
    sources = replace(
        sources,
        orders=corrected(sources.orders, options),
        changeovers=tuple(corrected(sheet, options) for sheet in sources.changeovers),
        products=sources.products and corrected(sources.products, options),
        machines=sources.machines and corrected(sources.machines, options),
    )
    findings.notes += correction_notes(options)
    for_orders, for_products = _shared_out(options.columns, sources)
    header = find_header(sources.orders, for_orders, findings)
    orders, products = Table.under(header, sources.orders, findings), None
    if sheet := sources.products:
        header = find_header(sheet, for_products, findings, _PRODUCT_ROLES)
        products = Table.under(header, sheet, findings)
        if not products.rows and options.products is None:
            findings.notes.append(f"{sheet.label} has no rows")
            products = None
    return Outline(sources, orders, products)


def lay_out(book: Outline) -> Layout:
    sources, options, findings = book.sources, book.sources.options, book.orders.findings
    table = None
    if sources.machines:
        with _optional(options.machines is None, findings):
            table = read_machine_table(sources.machines, findings)
    stated = stated_machines(options, table)
    orders, order_columns = _with_machine_columns(with_alternates(book.orders), stated, options)
    orders = without_prices(orders, options)
    is_timed = any(each.role != "ticks" for each in order_columns)
    is_timed = is_timed or bool(table and {"rate", "cycle"} & table.table.header.columns.keys())
    require_columns(orders, options, is_timed or book.products is not None)

    selection = select_orders(orders, options)
    orders = selection.orders
    named = [*_named_in(orders), *(each.machine for each in order_columns)]
    products, product_columns = None, list[MachineColumn]()
    if book.products:
        is_needed = not is_timed and not any(role in orders for role in WORK_ROLES)
        with _optional(options.products is None and not is_needed, findings):
            listed = with_alternates(visible(book.products, include_hidden=True))
            listed, columns = _with_machine_columns(listed, stated or named, options)
            products, product_columns = join_products(orders, listed), columns
            named += [*products.by_machine, *(each.machine for each in product_columns)]
    named += _named_in(selection.picked)  # a machine whose orders are all finished is still there
    fleet = choose_fleet(options, table, names_in(filter(None, named)), findings)
    if options.free_machines and "machine" not in orders:
        findings.notes.append("--free-machines changes nothing: no column names a machine")
    typed = typed_amounts(orders, options)
    return Layout(
        sources, selection, orders, typed, products, fleet, order_columns, product_columns
    )


@contextmanager
def _optional(is_optional: bool, findings: Findings) -> Iterator[None]:
    """A sheet that only its title recommends may be about something else."""
    try:
        yield
    except InputError as error:
        if not is_optional:
            raise
        findings.doubts.append(f"{error}. So that sheet is not used")


def _shared_out(mapped: Mapping[str, str], sources: Sources) -> tuple[dict[str, str], ...]:
    """A mapping is about the table that has such a heading: the orders, the products or both."""
    if sources.products is None:
        return dict(mapped), {}
    ordered, listed = (headings_of(sheet, mapped) for sheet in (sources.orders, sources.products))
    for_products = {
        role: name
        for role, name in mapped.items()
        if role in _PRODUCT_ROLES and (not name or columns_named(listed, name))
    }
    for_orders = {
        role: name
        for role, name in mapped.items()
        if role not in for_products or not name or columns_named(ordered, name)
    }
    return for_orders, for_products


def _with_machine_columns(
    table: Table, known: list[str], options: BookOptions
) -> tuple[Table, list[MachineColumn]]:
    """Those columns lose any other role that their headings seemed to give them."""
    known = known or _named_in(table)
    is_wanted = options.columns.get("machine") != ""
    columns = machine_columns(table, known, options.columns) if is_wanted else []
    tell_of_machine_columns(table, columns, bool(known))
    taken = {each.column for each in columns}
    roles = {role: at for role, at in table.header.columns.items() if at not in taken}
    header = replace(table.header, columns=roles)
    header.settle(table.findings)
    return replace(table, header=header), columns


def _named_in(table: Table) -> list[str]:
    cells = table.peek("machine")
    return names_in(cells.texts()) if cells else []
