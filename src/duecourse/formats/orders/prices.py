"""Tells a price that is headed "Rate", as on an invoice, from pieces per hour."""

import math
from contextlib import suppress
from dataclasses import replace

from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.numbers import NumberReader

_SAMPLE_ROWS = 20


def without_prices(orders: Table, options: BookOptions) -> Table:
    """A rate is a price if another column holds it times the quantity or the hours."""
    roles = orders.header.columns
    if "rate" not in roles or "rate" in options.columns:
        return orders
    heading = orders.header.headings[roles["rate"]]
    if parse_heading(heading).measure.counted:
        return orders
    sample = orders.keeping(orders.rows[:_SAMPLE_ROWS])
    numbers = {column: _numbers(sample, column) for column, _ in orders.headings()}
    factors = [roles[role] for role in ("quantity", "processing") if role in roles]
    for column in (column for column in numbers if column not in roles.values()):
        if any(_is_product(numbers[column], numbers[roles["rate"]], numbers[at]) for at in factors):
            orders.findings.notes.append(
                f"{heading!r} is a price, since {orders.header.headings[column]!r} follows from it"
            )
            orders.used.update({roles["rate"]: "", column: ""})
            others = {role: at for role, at in roles.items() if role != "rate"}
            return replace(orders, header=replace(orders.header, columns=others))
    return orders


def _numbers(table: Table, column: int) -> list[float]:
    cells = table.column(column).values()
    number, found = NumberReader(cells, table.sheet.delimiter, None, set()), [0.0] * len(cells)
    for row, cell in enumerate(cells):
        with suppress(ValueError):
            found[row] = number(cell.strip("$\u20ac\xa3 ") if isinstance(cell, str) else cell)
    return found


def _is_product(totals: list[float], rates: list[float], amounts: list[float]) -> bool:
    rows = [
        row for row in zip(totals, rates, amounts, strict=True) if row[1] and row[2] not in (0, 1)
    ]
    agree = sum(math.isclose(total, rate * amount, rel_tol=1e-3) for total, rate, amount in rows)
    return 2 * agree > len(rows)
