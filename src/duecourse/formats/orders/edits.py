"""A planner's own corrections, changes and new orders, laid over the sheets as they were read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from duecourse.formats.findings import some
from duecourse.formats.guess.claims import ROLES
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.header import Header
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.sheets import Sheet
from duecourse.model.errors import InputError

Value = TypeVar("Value")
Values = Mapping[str, str]  # by role, or by "cell:" and a heading

_MOST_COLUMNS = 16_384
_CELL = "cell:"
# These are kept apart from the sheet, whose column may be in other terms: a time per piece, a rank.
_APART = ("processing", "remaining", "due", "release", "deadline", "weight")


def corrected(sheet: Sheet, options: BookOptions) -> Sheet:
    """With cells typed anew, and skipped rows emptied so that the others keep their numbers."""
    rows = list(sheet.rows)
    for label, row, column, text in options.corrections:
        if label == sheet.label and 0 < row <= len(rows) and 0 <= column < _MOST_COLUMNS:
            rows[row - 1] = _with_cell(rows[row - 1], column, text)
    for label, row in options.skipped:
        if label == sheet.label and 0 < row <= len(rows):
            rows[row - 1] = []
    return replace(sheet, rows=rows) if options.corrections or options.skipped else sheet


def correction_notes(options: BookOptions) -> list[str]:
    listings = {
        "Corrected": [f"{label}, row {row}" for label, row, _, _ in options.corrections],
        "Skipped": [f"{label}, row {row}" for label, row in options.skipped],
    }
    return [f"{what} by hand: {some(rows)}" for what, rows in listings.items() if rows]


def edited(orders: Table, options: BookOptions) -> Table:
    """With new orders and changes. Changes to orders that are gone are passed over, with a note."""
    if not (options.added or options.changed):
        return orders
    orders = _with_new_orders(orders, options.added)
    edits = _by_order(options)
    if gone := sorted(edits.keys() - set(orders.names())):
        orders.findings.notes.append(f"Changes to orders that are gone: {some(gone)}")
    headings, columns = list(orders.header.headings), dict(orders.header.columns)
    rows = list(orders.sheet.rows)
    for row, name in zip(orders.rows, orders.names(), strict=True):
        # Cells come last, so that a product's name wins over a family typed into its column.
        for role, text in sorted(edits.get(name, {}).items(), key=lambda e: e[0].startswith(_CELL)):
            if role.startswith(_CELL):
                heading = role.removeprefix(_CELL)
                if heading in headings:  # today's export may lack it
                    rows[row] = _with_cell(rows[row], headings.index(heading), text)
                continue
            if role == "quantity" and _has_progress(orders) and row not in orders.given_names:
                if role not in columns and "remaining" in columns:
                    rows[row] = _with_cell(rows[row], columns["remaining"], text)
                continue
            if role not in (*columns, *_APART, "family") and text:
                columns[role] = len(headings)
                headings.append(role)
            if role in columns and role not in _APART:
                rows[row] = _with_cell(rows[row], columns[role], text)
                orders.findings.typed[orders.sheet.label, row + 1, columns[role]] = name, role
    header = replace(orders.header, headings=headings, columns=columns)
    return replace(orders, sheet=replace(orders.sheet, rows=rows), header=header)


def typed_amounts(orders: Table, options: BookOptions) -> Table:
    """The times and weights that were typed, with a row for each order. A dash clears a value."""
    edits = _by_order(options)
    apart = (*_APART, "quantity") if _has_progress(orders) else _APART
    roles = [role for role in apart if any(role in values for values in edits.values())]
    sheet = Sheet("typed", [])
    for row, name in enumerate(orders.names() if roles else ()):
        values = edits.get(name, {})
        sheet.rows.append([(values[role] or "-") if role in values else "" for role in roles])
        for column, role in enumerate(roles if values else ()):
            orders.findings.typed[sheet.label, row + 1, column] = name, role
    header = Header(-1, roles, {role: column for column, role in enumerate(roles)})
    return Table(sheet, header, list(range(len(sheet.rows))), orders.findings)


def overlaid(
    values: Sequence[Value], typed: Table, role: str, read: Callable[[int], Sequence[Value]]
) -> list[Value]:
    """`read` takes a column of `typed`."""
    if role not in typed:
        return list(values)
    column = typed.header.columns[role]
    both = zip(values, read(column), typed.column(column).texts(), strict=True)
    return [new if text else old for old, new, text in both]


def _has_progress(orders: Table) -> bool:
    """A typed quantity is then what is still to make, and the order's own stays as it is."""
    return "remaining" in orders or "produced" in orders


def _by_order(options: BookOptions) -> dict[str, Values]:
    edits: dict[str, Values] = {}
    for values in options.added:
        edits[values["job"].strip()] = {role: values[role] for role in values if role != "job"}
    for name, values in options.changed.items():
        edits[name] = {**edits.get(name, {}), **values}
    for name, values in edits.items():
        roles = (role for role in values if not role.startswith(_CELL))
        if wrong := [role for role in roles if role not in ROLES or role == "job"]:
            raise InputError(f"order {name}: {wrong[0]!r} cannot be set")
        edits[name] = {role: str(text).strip() for role, text in values.items()}
    return edits


def _with_new_orders(orders: Table, added: Sequence[Values]) -> Table:
    """Each gets an empty row."""
    first, taken = len(orders.sheet.rows), set(orders.names())
    names = {first + number: values.get("job", "").strip() for number, values in enumerate(added)}
    for row, name in names.items():
        if not name or name in taken:
            raise InputError(f"there is an order {name!r} already" if name else "name the order")
        taken.add(name)
        for column, heading in orders.headings():
            orders.findings.typed[orders.sheet.label, row + 1, column] = name, heading
    return replace(
        orders,
        sheet=replace(orders.sheet, rows=[*orders.sheet.rows, *[[] for _ in added]]),
        rows=[*orders.rows, *names],
        given_names={**orders.given_names, **names},
    )


def _with_cell(row: list[object], column: int, text: str) -> list[object]:
    cells = [*row, *[""] * (column + 1 - len(row))]
    cells[column] = text
    return cells
