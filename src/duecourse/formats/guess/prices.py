"""Tells a price that is headed "Rate", as on an invoice, from pieces per hour."""

import math
from contextlib import suppress
from dataclasses import replace

from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.table import Table

_SAMPLE_ROWS = 20


def without_prices(orders: MappedTable) -> MappedTable:
    """A rate is a price if another column holds it times the quantity or the hours."""
    rate = orders.first("rate")
    if rate is None or rate.stated or parse_heading(orders.headings[rate.at]).measure.counted:
        return orders
    sample = orders.keeping(orders.rows[:_SAMPLE_ROWS])
    rates = _numbers(sample, rate.at)
    factors = [_numbers(sample, column.at) for column in orders.all("quantity", "processing")]
    for at in orders.free():
        if any(_is_product(_numbers(sample, at), rates, amounts) for amounts in factors):
            orders.findings.note(
                f"{orders.headings[rate.at]!r} is a price, since {orders.headings[at]!r} follows "
                "from it"
            )
            both = {rate.at, at}
            orders = replace(orders, closed=orders.closed | both, aside=orders.aside | both)
            return orders.without([rate])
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
