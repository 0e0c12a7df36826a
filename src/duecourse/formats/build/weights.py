"""What lateness costs: weights, which may stand for priorities, and fees and prices."""

import re
from collections.abc import Mapping
from typing import Any

from duecourse.formats.build.edits import overlaid
from duecourse.formats.build.formulas import by_order
from duecourse.formats.build.layout import Layout
from duecourse.formats.findings import Fix, bad_option, quoted, refusal, some
from duecourse.formats.mapping.mapping import Column
from duecourse.formats.tables.amounts import money
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.values import ValueReader, is_amount, is_blank, parse_each

OTHERS = "*"


def parse_weights(given: str | Mapping[Any, Any] | None) -> dict[str, float]:
    """From 'High=5,Low=1' or a mapping."""
    if given is None:
        return {}
    weights: dict[str, float] = {}
    for label, value in given.items() if isinstance(given, Mapping) else _pairs(str(given)):
        try:
            weight = NumberReader([], "", None, set())(value)
        except ValueError as error:
            raise bad_option("weights", f"{label}: {error}") from None
        if weight < 0 or weights.setdefault(label_key(cell_text(label)), weight) != weight:
            raise bad_option("weights", f"it gives {label} twice, or a negative weight")
    return weights


def read_weights(layout: Layout, reader: ValueReader) -> list[float]:
    weights: list[float] = [1] * len(layout.orders.rows)
    if "weight" in layout.mapping.formulas:
        weights = by_order(layout, "weight", reader)
    elif column := layout.orders.first("weight"):
        weights = _weights(layout, column, reader)
    typed = layout.typed
    return overlaid(weights, typed, "weight", lambda c: _sums(typed.column(c.at), reader, 1))


def read_late_fees(layout: Layout, reader: ValueReader) -> list[float] | None:
    """An order's own, or else the one that the option gives to all."""
    usual, typed = price(layout, "late_fee") or 0, layout.typed
    fees = [usual] * len(layout.orders.rows)
    if "late_fee" in layout.mapping.formulas:
        fees = by_order(layout, "late_fee", reader)
    elif cells := layout.orders.cells("late_fee"):
        fees = _sums(cells, reader, usual)
    fees = overlaid(fees, typed, "late_fee", lambda c: _sums(typed.column(c.at), reader, usual))
    return fees if any(fees) else None


def price(layout: Layout, option: str) -> float | None:
    if (given := getattr(layout.options, option)) is None:
        return None
    try:
        return money(given, NumberReader([], "", layout.options.decimal, set()))
    except ValueError as error:
        raise bad_option(option, error) from None


def _weights(layout: Layout, column: Column, reader: ValueReader) -> list[float]:
    orders, scale = layout.orders, parse_weights(layout.options.weights)
    cells = orders.column(column.at)
    number = reader.number_reader(cells)

    def parse(cell: Any) -> float:
        if (key := label_key(cell_text(cell))) in scale or OTHERS in scale:
            return scale[key if key in scale else OTHERS]
        if scale and (not is_amount(cell) or any(map(is_amount, scale))):
            raise refusal("no-weight", f"{cell_text(cell)[:40]!r} has no weight", Fix("weights"))
        return money(cell, number)

    weights, usual = parse_each(cells, parse, required=False), scale.get("", scale.get(OTHERS))
    blank = [
        name
        for name, row, cell in zip(orders.orders(), orders.rows, cells.values(), strict=True)
        if is_blank(cell) and not orders.is_typed(row, column.at)
    ]
    if blank and usual is None:
        cells.findings.doubt(
            "empty-weights", f"{cells.heading!r} is empty for {some(blank)}: 1 is used"
        )
    present = {*map(label_key, cells.texts()), "", OTHERS}
    if absent := [key for key in scale if key not in present]:
        cells.findings.note(f"No order has the priority {quoted(absent)}")
    return [(1 if usual is None else usual) if each is None else each for each in weights]


def _sums(cells: Cells, reader: ValueReader, usual: float) -> list[float]:
    number = reader.number_reader(cells)
    found = parse_each(cells, lambda cell: money(cell, number), required=False)
    return [usual if each is None else each for each in found]


def _pairs(text: str) -> list[tuple[str, str]]:
    # A comma before a digit without an = is a decimal mark: Low=0,5
    parts = re.split(r";|,(?!\d+\s*(?:[,;]|$))", text.strip().rstrip(",;"))
    if not all("=" in part for part in parts):
        raise bad_option("weights", f"{text}: write it like 'High=5,Low=1'")
    return [(label.strip(), n.strip()) for label, _, n in (part.rpartition("=") for part in parts)]
