"""A planner's own corrections, changes and new orders, laid over the sheets as they were read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from duecourse.formats.findings import some
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.roles import TABLE_ROLES
from duecourse.formats.tables.sheets import Sheet
from duecourse.model.errors import InputError

Value = TypeVar("Value")
Values = Mapping[str, str]  # by role, or by "cell:" and a heading
_MOST_COLUMNS = 16_384
_CELL = "cell:"
# These are kept apart from the sheet, whose column may be in other terms: a time per piece, a rank.
_APART = ("processing", "remaining", "due", "release", "deadline", "weight", "late_fee")


def edited(orders: MappedTable, options: BookOptions) -> MappedTable:
    """With new orders and changes. Changes to orders that are gone are passed over, with a note."""
    if not (options.added or options.changed):
        return orders
    orders = _with_new_orders(orders, options.added)
    edits, apart = _by_order(options), _kept_apart(orders, options)
    if gone := sorted(edits.keys() - set(orders.orders())):
        orders.findings.note(f"Changes to orders that are gone: {some(gone)}")
    rows = list(orders.sheet.rows)
    for row, name in zip(orders.rows, orders.orders(), strict=True):
        # Cells come last, so that a product's name wins over a family typed into its column.
        for role, text in sorted(edits.get(name, {}).items(), key=lambda e: e[0].startswith(_CELL)):
            if role.startswith(_CELL):
                heading = role.removeprefix(_CELL)
                if heading in orders.headings:  # today's export may lack it
                    rows[row] = with_cell(rows[row], orders.headings.index(heading), text)
            elif role == "quantity" and role in apart and row not in orders.given_names:
                if role not in orders and (left := orders.at("remaining")) is not None:
                    rows[row] = with_cell(rows[row], left, text)
            elif role not in _APART:
                if role not in orders and role != "family" and text:
                    orders = orders.adding(Column(len(orders.headings), role))
                    orders = replace(orders, headings=[*orders.headings, role])
                if (at := orders.at(role)) is not None:
                    rows[row] = with_cell(rows[row], at, text)
                    orders.findings.typed[orders.label, row + 1, at] = name, role
    return orders.rewritten(rows)


def typed_amounts(orders: MappedTable, options: BookOptions) -> MappedTable:
    """The times and weights that were typed, with a row for each order. A dash clears a value."""
    edits = _by_order(options)
    typed = {role for values in edits.values() for role in values}
    roles = [role for role in _kept_apart(orders, options) if role in typed]
    sheet = Sheet("typed", [])
    for row, name in enumerate(orders.orders() if roles else ()):
        values = edits.get(name, {})
        sheet.rows.append([(values[role] or "-") if role in values else "" for role in roles])
        for column, role in enumerate(roles if values else ()):
            orders.findings.typed[sheet.label, row + 1, column] = name, role
    columns = tuple(Column(at, role) for at, role in enumerate(roles))
    rows = list(range(len(sheet.rows)))
    return MappedTable(sheet, -1, roles, rows, orders.findings, columns=columns)


def overlaid(
    values: Sequence[Value],
    typed: MappedTable,
    role: str,
    read: Callable[[Column], Sequence[Value]],
) -> list[Value]:
    """`read` takes a column of `typed`."""
    if (column := typed.first(role)) is None:
        return list(values)
    both = zip(values, read(column), typed.column(column.at).texts(), strict=True)
    return [new if text else old for old, new, text in both]


def _kept_apart(orders: MappedTable, options: BookOptions) -> tuple[str, ...]:
    """Beside progress, a typed quantity is what is still to make, and the order's own stays."""
    has_progress = "remaining" in orders or "produced" in orders
    has_no_cell = "quantity" in options.formulas and "quantity" not in orders
    return (*_APART, "quantity") if has_progress or has_no_cell else _APART


def corrected(sheet: Sheet, options: BookOptions) -> Sheet:
    """With cells typed anew, and skipped rows emptied so that the others keep their numbers."""
    rows = list(sheet.rows)
    for label, row, column, text in options.corrections:
        if label == sheet.label and 0 < row <= len(rows) and 0 <= column < _MOST_COLUMNS:
            rows[row - 1] = with_cell(rows[row - 1], column, text)
    for label, row in options.skipped:
        if label == sheet.label and 0 < row <= len(rows):
            rows[row - 1] = []
    return replace(sheet, rows=rows) if options.corrections or options.skipped else sheet


def _by_order(options: BookOptions) -> dict[str, Values]:
    edits: dict[str, Values] = {}
    for values in options.added:
        edits[values["job"].strip()] = {role: values[role] for role in values if role != "job"}
    for name, values in options.changed.items():
        edits[name] = {**edits.get(name, {}), **values}
    for name, values in edits.items():
        roles = (role for role in values if not role.startswith(_CELL))
        if wrong := [role for role in roles if role not in TABLE_ROLES["orders"] or role == "job"]:
            raise InputError(f"order {name}: {wrong[0]!r} cannot be set")
        edits[name] = {role: str(text).strip() for role, text in values.items()}
    return edits


def _with_new_orders(orders: MappedTable, added: Sequence[Values]) -> MappedTable:
    """Each gets an empty row."""
    first, taken = len(orders.sheet.rows), set(orders.orders())
    names = {first + number: values.get("job", "").strip() for number, values in enumerate(added)}
    for row, name in names.items():
        if not name or name in taken:
            raise InputError(f"there is an order {name!r} already" if name else "name the order")
        taken.add(name)
        for column, heading in enumerate(orders.headings):
            orders.findings.typed[orders.sheet.label, row + 1, column] = name, heading
    return replace(
        orders.rewritten([*orders.sheet.rows, *[[] for _ in added]]),
        rows=[*orders.rows, *names],
        given_names={**orders.given_names, **names},
    )


def with_cell(row: list[object], column: int, text: str) -> list[object]:
    cells = [*row, *[""] * (column + 1 - len(row))]
    cells[column] = text
    return cells
