"""Which machines each order may run on, by all that the tables say."""

from collections.abc import Collection

import numpy as np

from duecourse.formats.findings import quoted, some
from duecourse.formats.orders.fleet import Eligibility, is_any
from duecourse.formats.orders.layout import Layout
from duecourse.formats.orders.machine_columns import MachineColumn
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import tells_of
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Cells
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError


def allowed_machines(layout: Layout) -> Eligibility:
    orders, fleet, products = layout.orders, layout.fleet, layout.products
    kinds = [cells.texts() for cells in (layout.family(), orders.peek("product")) if cells]
    allowed = fleet.allowed_by_family(kinds, len(orders.rows))
    allowed &= _ticked(layout, orders, layout.order_columns)
    allowed &= fleet.table.in_service() if fleet.table else True
    if (cells := orders.take("machine")) and not layout.selection.repeats.by_machine:
        allowed &= fleet.allowed_by(cells, _freed(layout))
        _doubt_group_titles(orders, cells)
        _refuse_namesakes(orders, cells)
    if products:
        allowed &= _ticked(layout, products.table, layout.product_columns)
        allowed &= _by_product(layout)
    _doubt_stand_ins(layout, allowed)
    named = [each.machine for each in (*layout.order_columns, *layout.product_columns)]
    named += filter(None, products.by_machine if products else ())
    if unknown := [name for name in named if fleet.find(name) is None]:
        layout.findings.doubts.append(
            f"what is given for {quoted(unknown)} is not used: the machines are "
            f"{quoted(fleet.names)}"
        )
    return allowed


def reject_homeless(layout: Layout, can_run: Eligibility) -> None:
    """The orders that no machine can run."""
    orders, family = layout.orders, layout.family()
    roles, families = orders.header.columns, family.texts() if family else None
    column = next((roles[role] for role in ("machine", "family", "job") if role in roles), 0)
    cells = orders.column(column)
    for order in np.flatnonzero(~can_run.any(axis=1)).tolist():
        row = orders.rows[order]
        what = f"order {orders.name(row)}" + (f" ({families[order]})" if families else "")
        cause = f"no machine can run {what}"
        if "machine" in orders and not is_blank(text := orders.text(row, column)):
            cause = f"{what} is given to {text[:40]!r}, which cannot run it"
            if not layout.options.free_machines:
                cause += ": correct that, or give --free-machines"
        cells.reject(order, cause)


def _doubt_group_titles(orders: Table, cells: Cells) -> None:
    """A pivot table names each machine once, in the first column."""
    texts = cells.texts()
    named = list(filter(None, texts))
    is_first = orders.header.columns["machine"] == 0
    if is_first and texts[0] and 1 < len(set(named)) == len(named) < len(texts):
        cells.findings.doubts.append(
            f"an empty {cells.heading!r} means any machine. If it means the one above, fill it in"
        )


def _doubt_stand_ins(layout: Layout, allowed: Eligibility) -> None:
    """A name like "Subcontract" or 0 would be capacity from nowhere for orders with a choice."""
    names, cells = layout.fleet.names, layout.orders.peek("machine")
    if cells is None or layout.fleet.table or layout.options.machines:
        return
    for machine in np.flatnonzero(allowed[allowed.sum(axis=1) > 1].any(axis=0)).tolist():
        if (name := names[machine]) == "0" or tells_of(name, "outside"):
            layout.findings.doubts.append(
                f"{name!r} is taken for a machine, which other orders may get too. If it is none, "
                f'empty those cells, or give --where "{cells.heading}!={name}"'
            )


def _refuse_namesakes(orders: Table, machines: Cells) -> None:
    """Two plants may each have a Line 1, or the "Plant" may be the customer's."""
    for column in (at for at in orders.headed("helping", "site") if at not in orders.used):
        cells, first_site = orders.column(column), dict[str, str]()
        for name, site in dict.fromkeys(zip(machines.texts(), cells.texts(), strict=True)):
            if is_any(name) or is_blank(site):
                continue
            if label_key(other := first_site.setdefault(label_key(name), site)) != label_key(site):
                sites = ",".join(dict.fromkeys(cells.texts()))
                raise InputError(
                    f"{cells.sheet.label}: {name!r} occurs with {cells.heading!r} {other} and "
                    f'{site}. To plan one plant, give --where "{cells.heading}={other}"; if they '
                    f'share their machines, give --where "{cells.heading}={sites}"'
                )


def _freed(layout: Layout) -> Collection[int]:
    """An order that is running, pinned or placed by the planner stays on its machine."""
    orders = layout.orders
    if not layout.options.free_machines:
        return ()
    roles, running = orders.header.columns, set(layout.selection.running)
    staying = {
        order: orders.name(row)
        for order, row in enumerate(orders.rows)
        if orders.name(row) in running
        or orders.text(row, roles.get("pinned")).strip("0-")
        or orders.is_typed(row, roles["machine"])
    }
    layout.findings.notes.append(
        f"A single name in {orders.header.headings[roles['machine']]!r} binds no order"
        + f" but {some(list(staying.values()))}" * bool(staying)
    )
    return set(range(len(orders.rows))) - staying.keys()


def _ticked(layout: Layout, table: Table, columns: list[MachineColumn]) -> Eligibility:
    """An order without any tick may run anywhere."""
    ticked = np.zeros((len(table.rows), len(layout.fleet)), bool)
    for column, name, role in columns:
        if role == "ticks" and (machine := layout.fleet.find(name)) is not None:
            texts = table.take_column(column, "machine").texts()
            ticked[:, machine] = [
                not is_blank(text) and phrase(text) not in listed("words", "no") for text in texts
            ]
    return np.asarray(ticked | ~ticked.any(axis=1, keepdims=True))


def _by_product(layout: Layout) -> Eligibility:
    """A product that is listed for some machines runs only on those."""
    products = layout.products
    allowed = np.ones((len(layout.orders.rows), len(layout.fleet)), bool)
    if products and products.by_machine:
        allowed[:] = products.have_row_for("")[:, None]
        allowed[products.missing] = True
        for name in filter(None, products.by_machine):
            if (machine := layout.fleet.find(name)) is not None:
                allowed[:, machine] |= products.have_row_for(name)
    return allowed
