"""How far the orders have got: which are finished or running, and what is left of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from duecourse.formats.build.edits import overlaid
from duecourse.formats.build.layout import Layout
from duecourse.formats.findings import some
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.values import ValueReader, parse_each
from duecourse.model.instance import Floats


@dataclass(frozen=True)
class OrderProgress:
    running: tuple[str, ...] = ()
    remaining: Mapping[str, float] = field(default_factory=dict)  # is also the processing time
    finished: tuple[str, ...] = ()  # and so left out
    quantity: str | None = None  # the heading of the carried column that holds it
    cancelled: tuple[str, ...] = ()  # of the finished ones


def take_progress(
    layout: Layout, reader: ValueReader, speeds: Floats, times: Floats
) -> tuple[list[int], Floats | None]:
    """Puts in what was typed, and what is left. Gives the begun orders and the quantities left."""
    orders, typed, can_run = layout.orders, layout.typed, ~np.isinf(times)
    none: list[float | None] = [None] * len(orders.rows)

    def typed_times(column: Column) -> list[float | None]:
        return _times(typed, column, reader)

    def quantities(table: MappedTable) -> Floats:
        column = table.first("quantity")  # one that no time needs may be any text
        found = table.amounts(column, reader).quantities(quietly=True) if column else None
        return _down([each.amount if each else None for each in found] if found else none)

    anew = _down(overlaid(none, typed, "processing", typed_times))
    np.copyto(times, anew / speeds, where=can_run & ~np.isnan(anew))
    whole, retyped = times.copy(), _down(none)
    if "quantity" in typed and "quantity" in orders:
        with np.errstate(divide="ignore", invalid="ignore"):
            retyped = quantities(typed) / quantities(orders)
    share = np.where(np.isfinite(retyped), retyped, _down(_shares_left(orders, reader) or none))
    np.multiply(times, share, out=times, where=can_run & ~np.isnan(share) & np.isnan(anew))
    timed = [column for column in orders.all("remaining") if column.kind == "time"]
    left = _down(_times(orders, timed[0], reader) if timed else none)
    left = np.where(np.isnan(anew) & ~np.isfinite(retyped), left, np.nan)
    # Some exports state the whole time as what is left of an order that has not begun.
    left[np.isclose(whole * speeds, left).any(axis=1)] = np.nan
    left = _down(overlaid(left[:, 0].tolist(), typed, "remaining", typed_times))
    is_left = ~np.isnan(left)
    np.copyto(times, left, where=can_run & is_left)
    is_begun = is_left[:, 0] | ~np.isclose(whole, times, equal_nan=True).all(axis=1)
    begun: list[int] = np.flatnonzero(is_begun).tolist()
    if begun:
        names = some(orders.called(orders.rows[order] for order in begun))
        layout.findings.notice("partly-done", f"Only what is left is planned of {names}")
    if not begun or "quantity" not in orders:
        return begun, None
    at = np.arange(len(times)), np.nan_to_num(whole, nan=np.inf, posinf=np.inf).argmin(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        by_time = np.nan_to_num(times[at] / whole[at], nan=1).clip(0, 1)
    return begun, quantities(orders)[:, 0] * np.where(np.isnan(share[:, 0]), by_time, share[:, 0])


def share_column(orders: MappedTable) -> Column | None:
    """The one that tells which share of each order is left, or done."""
    left, made = orders.first("remaining"), orders.first("produced")
    shares = [column for column in (left, made) if column and column.kind == "share"]
    counts = [column for column in (left, made) if column and column.kind == "quantity"]
    return next(iter(shares or (counts if "quantity" in orders else ())), None)


def _down(values: Sequence[float | None]) -> Floats:
    return np.array(values, np.float64)[:, None]


def _times(table: MappedTable, column: Column, reader: ValueReader) -> list[float | None]:
    paces = table.amounts(column, reader).paces("whole", reader.unit)
    return [pace and pace.time for pace in paces]


def _shares_left(orders: MappedTable, reader: ValueReader) -> list[float | None] | None:
    if (column := share_column(orders)) is None:
        return None
    if column.kind == "share":
        shares = _percentages(orders.column(column.at), reader)
    else:
        both = (orders.amounts(c, reader).quantities() for c in (column, *orders.all("quantity")))
        shares = [
            part.amount / whole.amount if part and whole and whole.amount else None
            for part, whole in zip(*both, strict=True)
        ]
    if column.role == "produced":
        return [None if share is None else max(1 - share, 0) for share in shares]
    return shares


def _percentages(cells: Cells, reader: ValueReader) -> list[float | None]:
    number = reader.number_reader(cells)
    # A frame holds 40% as 0.4.
    are_fractions = all(cell <= 1 for cell in cells.values() if isinstance(cell, int | float))

    def share(cell: Any) -> float:
        value = number(cell.rstrip("% ") if isinstance(cell, str) else cell)
        if isinstance(cell, str) or not (are_fractions or "%" in cell_text(cell)):
            value /= 100
        if not 0 <= value <= 1:
            raise ValueError(f"{cell_text(cell)} is not between 0 and 100%")
        return value

    return parse_each(cells, share, required=False)
