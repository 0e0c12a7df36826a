"""Proposes a Mapping, step by step. What the user has stated is never guessed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from duecourse.formats.build.edits import corrected
from duecourse.formats.build.filters import conditions
from duecourse.formats.build.layout import lay_out
from duecourse.formats.build.products import listed_products
from duecourse.formats.build.selection import select_orders
from duecourse.formats.build.timebase import require_start
from duecourse.formats.findings import Findings, Level, Place, bad_option, faults_of, some
from duecourse.formats.guess import companions
from duecourse.formats.guess.changeovers.proposal import with_changeovers
from duecourse.formats.guess.claims import claims
from duecourse.formats.guess.columns import headed, refuse_ties, with_roles
from duecourse.formats.guess.fleet import (
    named_in,
    names_in,
    refuse_namesakes,
    stated_machines,
    with_fleet,
)
from duecourse.formats.guess.header import find_table
from duecourse.formats.guess.machine_columns import with_machine_columns
from duecourse.formats.guess.machine_table import machine_table
from duecourse.formats.guess.measures import plan_unit, with_measures, with_setup_units
from duecourse.formats.guess.offers import require_columns
from duecourse.formats.guess.operands import with_formulas
from duecourse.formats.guess.prices import without_prices
from duecourse.formats.guess.products import joined, with_family
from duecourse.formats.guess.sources import find_sources
from duecourse.formats.guess.statuses import with_statuses
from duecourse.formats.guess.totals import only_orders
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.mapping.options import BookOptions, RoleKey
from duecourse.formats.mapping.roles import WORK_ROLES, table_and_rest
from duecourse.formats.mapping.settings import with_settings
from duecourse.formats.mapping.stated import as_stated, headings_stated
from duecourse.formats.tables.units import checked_unit
from duecourse.model.errors import InputError


def proposals(source: Any, options: BookOptions, findings: Findings) -> Iterator[Mapping]:
    """Ever more complete ones, so that the last can be shown even of a book that is refused."""
    sources = find_sources(source, with_settings(options, findings), findings)
    options = sources.options
    sheets = {
        name: tuple(corrected(sheet, options) for sheet in each)
        for name, each in sources.tables.items()
    }
    _tell_of_corrections(options, findings)
    orders, *products = (
        find_table(sheet, headings_stated(name, options), findings)
        for name in ("orders", "products")
        for sheet in sheets[name]
    )
    mapping = Mapping(
        options,
        MappedTable(**vars(orders)),
        changeover_sheets={name: sheets[name] for name in ("setups", "setup_costs")},
        calendars=sources.calendars,
        others=sources.others,
    )
    yield mapping
    mapping = mapping.having(with_roles(as_stated(orders, "orders", options, *products)))
    for table in products:
        if table.rows or _is_given(options, "products"):
            mapping = mapping.having(with_roles(as_stated(table, "products", options, orders)))
        else:
            findings.note(f"{table.label} has no rows")
    yield mapping
    for sheet in sheets["machines"]:
        with _optional(not _is_given(options, "machines"), findings):
            found = mapping.having(machine_table(sheet, options, findings))
            stated_machines(found)
            mapping = found
    yield mapping
    for step in STEPS:
        mapping = step(mapping)
        yield mapping


def _with_tables_named(mapping: Mapping) -> Mapping:
    """What is said of a table that is not there would be passed over."""
    keys = [RoleKey.of(key).table for key, text in mapping.options.columns.items() if text]
    for option, names in (
        ("columns", keys),
        ("where", [each.table for each in conditions(mapping)]),
    ):
        if absent := [name for name in names if name and name not in mapping.sheets()]:
            raise bad_option(option, f"it is about the {absent[0]}, but there is no such table")
    return mapping


def _with_new_sheets_told(mapping: Mapping) -> Mapping:
    options = mapping.options
    for table in mapping.tables()[1:] if options.tables else ():
        if not _is_given(options, table.name):
            text = f"{table.label} is not in the settings, and is taken for the {table.name}"
            mapping.orders.findings.doubt("new-sheet", text, place=Place(headings=(table.name,)))
    return mapping


def _with_order_columns(mapping: Mapping) -> Mapping:
    orders = companions.with_alternates(mapping.orders)
    orders = with_machine_columns(orders, stated_machines(mapping) or named_in(orders), False)
    refuse_ties(orders := without_prices(orders))
    orders = companions.with_clocks(with_statuses(companions.with_progress(orders)))
    orders = companions.with_pieces(orders, _has_quantity(mapping.having(orders)))
    mapping = mapping.having(only_orders(orders, bool(mapping.changeover_sheets["setups"])))
    if machines := mapping.machines:
        mapping = mapping.having(companions.with_pieces(companions.with_clocks(machines), False))
    if not mapping.products:
        require_columns(mapping)
    return mapping


def _with_rows(mapping: Mapping) -> Mapping:
    """What the orders to be planned settle: their products and machines, and repeated rows."""
    selection = select_orders(mapping)
    planned, repeats = selection.orders, selection.repeats
    refuse_namesakes(planned, selection.filtered)
    kinds = ("operation", "position", "lot") if repeats.groups else ()
    lines = (at for kind in kinds for at in headed(planned, kind, planned.unused()))
    line = next((at for at in lines if _tells_apart(planned, at, repeats.groups)), None)
    are_machines = mapping.options.free_machines and line is None and repeats.are_machine_rows()
    mapping = replace(mapping, line_column=line, rows_are_machines=are_machines)
    named = [*named_in(planned), *(str(column.machine) for column in planned.by_machine())]
    if mapping.products:
        is_timed = {c.role for t in (planned, mapping.machines) if t for c in t.columns} & {
            *WORK_ROLES
        }
        operands = (each for f in mapping.formulas.values() for each in f.operands.values())
        is_needed = not is_timed or any(each.table == "products" for each in operands)
        is_optional = not is_needed and not _is_given(mapping.options, "products")
        without = replace(mapping, products=None)
        mapping, proposed = without, mapping
        with _optional(is_optional, planned.findings):
            mapping, more = _with_products(proposed, planned, named)
            named += more
    mapping = mapping.having(with_family(mapping.orders, mapping.products))
    require_columns(mapping)
    # A machine whose orders are all finished is still there.
    return with_fleet(mapping, names_in([*named, *named_in(selection.picked)]))


def _with_products(
    mapping: Mapping, planned: MappedTable, named: list[str]
) -> tuple[Mapping, list[str]]:
    """Also gives the machines that they name."""
    assert mapping.products
    products, has_quantity = companions.with_alternates(mapping.products), _has_quantity(mapping)
    known = stated_machines(mapping) or named or named_in(products)
    refuse_ties(products := with_machine_columns(products, known, has_quantity))
    products = companions.with_pieces(products, has_quantity)
    listed = listed_products(mapping.having(products))
    assert listed
    orders, listed = joined(mapping.orders, listed, planned)
    mapping = mapping.having(orders).having(replace(products, columns=listed.columns))
    return mapping, [*named_in(listed), *(str(column.machine) for column in listed.by_machine())]


def _with_units(mapping: Mapping) -> Mapping:
    mapping = mapping.having(companions.with_priorities(mapping.orders, mapping.options))
    require_start(mapping.orders, mapping)
    for table in mapping.tables():
        mapping = mapping.having(with_measures(table, checked_unit("unit", mapping.options.unit)))
    layout = lay_out(mapping)
    mapping = replace(
        mapping, unit=plan_unit(layout), quantity_heading=_quantity_heading(layout.orders)
    )
    for table in mapping.tables():
        mapping = mapping.having(with_setup_units(table, mapping))
    return with_changeovers(replace(layout, mapping=mapping))


STEPS: tuple[Callable[[Mapping], Mapping], ...] = (
    _with_tables_named,
    _with_new_sheets_told,
    with_formulas,
    _with_order_columns,
    _with_rows,
    _with_units,
)


@contextmanager
def _optional(is_optional: bool, findings: Findings) -> Iterator[None]:
    """A sheet that only its title recommends may be about something else."""
    try:
        yield
    except InputError as error:
        if not is_optional:
            raise
        fault = faults_of(error)[0]
        text = f"{fault.text}. So that sheet is not used"
        findings.add(replace(fault, text=text, place=Place(), level=Level.DOUBT))


def _is_given(options: BookOptions, table: str) -> bool:
    keys = [RoleKey.of(key).table for key in options.columns]
    keys += [table_and_rest(text)[0] for text in options.where]
    return getattr(options, table) is not None or table in (*options.sheets, *options.tables, *keys)


def _has_quantity(mapping: Mapping) -> bool:
    return "quantity" in mapping.orders or "quantity" in mapping.formulas


def _tells_apart(table: MappedTable, at: int, groups: list[list[int]]) -> bool:
    return all(len({table.text(row, at) for row in rows}) == len(rows) for rows in groups)


def _quantity_heading(orders: MappedTable) -> str | None:
    if (cells := orders.cells("quantity")) is None:
        return None
    return cells.heading if "quantity" in claims(cells.heading) else f"Quantity ({cells.heading})"


def _tell_of_corrections(options: BookOptions, findings: Findings) -> None:
    for what, cells in (("Corrected", options.corrections), ("Skipped", options.skipped)):
        if rows := [f"{label}, row {row}" for label, row, *_ in cells]:
            findings.note(f"{what} by hand: {some(rows)}")
