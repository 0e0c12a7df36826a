"""Which machines each order may run on, by all that the tables say."""

import re
from collections.abc import Collection

import numpy as np

from duecourse.formats.build.formulas import computed
from duecourse.formats.build.layout import Layout, Mask
from duecourse.formats.findings import Fix, quoted, refusal, some
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.tables.labels import is_any, is_ditto, label_key, split_labels
from duecourse.formats.tables.values import ValueReader, is_blank, parse_each, parse_tick

ANY_MACHINE = "any"  # what a cell may be mapped to mean
_ROUTE = re.compile(r"\w ?(?:->|\u2192)|\w > [^\W\d]")


def allowed_machines(layout: Layout, reader: ValueReader) -> Mask:
    allowed = _by_family(layout) & _by_product(layout)
    for table in layout.tables():
        allowed &= _ticked(layout, table)
    if layout.machines:
        allowed &= layout.machines.in_service()
    if (column := layout.orders.first("machine")) and not layout.selection.repeats.by_machine:
        allowed &= _by_name(layout, column)
    if "fits" in layout.mapping.formulas:
        allowed &= computed(layout, "fits", reader, allowed) != 0
    return allowed


def reject_homeless(layout: Layout, can_run: Mask) -> None:
    """The orders that no machine can run."""
    orders, family = layout.orders, layout.family()
    families = family.texts() if family else None
    cells = orders.column(next((each.at for each in orders.all("machine", "family", "job")), 0))
    fits = layout.mapping.formulas.get("fits")
    for order in np.flatnonzero(~can_run.any(axis=1)).tolist():
        row, fixes = orders.rows[order], []
        what = f"order {orders.order(row)}" + (f" ({families[order]})" if families else "")
        cause = f"no machine can run {what}"
        if not is_blank(text := orders.text(row, orders.at("machine"))):
            cause = f"{what} is given to {text[:40]!r}, which cannot run it"
            if not layout.options.free_machines:
                fixes.append(Fix("free_machines", True, "it may go to another"))
        cells.reject(order, f"{cause}, given that {fits.text}" if fits else cause, *fixes)


def _by_name(layout: Layout, column: Column) -> Mask:
    fleet, cells, freed = layout.fleet, layout.orders.column(column.at), _freed(layout, column)
    allowed, by_text = np.ones((len(cells.places), len(fleet)), bool), dict[str, list[int]]()
    for order, text in enumerate(cells.texts()):
        by_text.setdefault(text, []).append(order)
    for text, orders in by_text.items():
        if is_any(text) or column.meanings.get(text) == ANY_MACHINE:
            continue
        bound = (
            [order for order in orders if order not in freed] if fleet.is_one_name(text) else orders
        )
        try:
            allowed[bound] = np.isin(range(len(fleet)), _machines_in(layout, text, cells.heading))
        except ValueError as error:
            for order in bound:
                cells.reject(order, error)
    return allowed


def _machines_in(layout: Layout, text: str, heading: str) -> list[int]:
    if is_ditto(text):
        raise ValueError(f"write the machine's name in place of {text!r}")
    if _ROUTE.search(text):
        raise ValueError(f"{text[:40]!r} is a route, but an order is one operation")
    try:
        return layout.fleet.listed_in(text)
    except ValueError as error:
        fix = Fix("where", f"{heading}!={text}", "its orders are not to be planned")
        raise refusal("unknown-machine", str(error), fix) from None


def _by_family(layout: Layout) -> Mask:
    """By the families or products that each machine runs."""
    machines, allowed = layout.machines, np.ones((len(layout.orders.rows), len(layout.fleet)), bool)
    if machines is None or "families" not in machines.table:
        return allowed
    kinds = filter(None, (layout.family(), layout.orders.cells("product")))
    keys = [np.array(list(map(label_key, cells.texts()))) for cells in kinds]
    known, label, absent = {key for each in keys for key in each.tolist()}, machines.table.label, []
    for machine, texts in enumerate(machines.texts("families")):
        if texts and not any(map(is_any, texts)):
            if not keys:
                raise refusal(
                    "no-family",
                    f"{label} says which families each machine runs, but the orders have none",
                    Fix("columns", ("family", "HEADING"), is_example=True),
                )
            names = [name for text in texts for name in split_labels(text, known)]
            runs = list(map(label_key, names))
            allowed[:, machine] = np.any([np.isin(each, runs) for each in keys], axis=0)
            absent += [name for name in names if label_key(name) not in known]
    if absent:
        layout.findings.note(
            f"No order has {quoted(dict.fromkeys(absent))} of the families in {label}"
        )
    return allowed


def _freed(layout: Layout, column: Column) -> Collection[int]:
    """An order that is running, pinned or placed by the planner stays on its machine."""
    orders, running = layout.orders, set(layout.selection.running)
    if not layout.options.free_machines:
        return ()
    staying = {
        order: name
        for order, (row, name) in enumerate(zip(orders.rows, orders.orders(), strict=True))
        if name in running
        or orders.text(row, orders.at("pinned")).strip("0-")
        or orders.is_typed(row, column.at)
    }
    said = f"A single name in {orders.headings[column.at]!r} binds no order"
    layout.findings.note(f"{said} but {some(list(staying.values()))}" if staying else said)
    return set(range(len(orders.rows))) - staying.keys()


def _ticked(layout: Layout, table: MappedTable) -> Mask:
    """An order whose cells are all empty may run anywhere."""
    ticked, is_said = (
        np.zeros((len(table.rows), len(layout.fleet)), bool),
        np.zeros(len(table.rows), bool),
    )
    for column in table.by_machine("machine"):
        if machines := layout.fleet.called(str(column.machine)):
            ticks = parse_each(table.column(column.at), parse_tick, required=False)
            ticked[:, machines] = np.array(ticks, bool)[:, None]
            is_said |= [tick is not None for tick in ticks]
    if 0 < 4 * (blank := np.flatnonzero(~is_said)).size < len(is_said) and table.name == "orders":
        names = some(table.called(table.rows[order] for order in blank))
        table.findings.doubt("no-ticks", f"no machine is ticked for {names}, so any may run it")
    return np.asarray(ticked | ~is_said[:, None])


def _by_product(layout: Layout) -> Mask:
    """A product that is listed for some machines runs only on those."""
    products = layout.products
    allowed = np.ones((len(layout.orders.rows), len(layout.fleet)), bool)
    if products and products.by_machine:
        allowed[:] = products.have_row_for("")[:, None]
        allowed[products.missing] = True
        for name in filter(None, products.by_machine):
            allowed[:, layout.fleet.called(name)] |= products.have_row_for(name)[:, None]
    return allowed
