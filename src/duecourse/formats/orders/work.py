"""How long each order takes on each machine."""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from duecourse.formats.findings import Findings, quoted, some
from duecourse.formats.orders.amounts import TimeColumn, read_quantities
from duecourse.formats.orders.edits import overlaid
from duecourse.formats.orders.fleet import Eligibility
from duecourse.formats.orders.layout import Layout
from duecourse.formats.orders.pieces import Counting, OrderQuantities, read_lots
from duecourse.formats.orders.progress import shares_left, times_left
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.units import checked_unit
from duecourse.formats.tables.values import ValueReader, is_blank
from duecourse.model.instance import Floats

_WAYS = {"cycle": "the quantity times {!r}", "rate": "the quantity divided by {!r}"}


@dataclass(frozen=True)
class Work:
    times: Floats  # by order and machine; infinite where it cannot run
    begun: list[int]  # the orders whose time is what is left of them
    quantities_left: Floats | None = None  # by order, if any is partly done


def read_work(
    layout: Layout, columns: list[TimeColumn], allowed: Eligibility, reader: ValueReader
) -> Work:
    """The first of `columns` that has a time for an order and a machine gives it."""
    timer = _Timer(layout, reader)
    times = np.full(allowed.shape, np.nan)  # NaN as long as nothing is known
    for _, group in groupby(columns, lambda each: (id(each.table.sheet), each.machine is None)):
        is_open = np.isnan(times) & allowed
        times = np.where(is_open, timer.times(list(group), is_open), times)
    timer.tell()
    begun, quantities = _take_progress(layout, reader, timer.speeds, times)
    _reject_untimed(layout, columns, np.isnan(times).all(axis=1) & allowed.any(axis=1), times)
    return Work(np.where(allowed & ~np.isnan(times), times, np.inf), begun, quantities)


class _Timer:
    def __init__(self, layout: Layout, reader: ValueReader) -> None:
        self._layout, self._reader = layout, reader
        typed = layout.typed.peek("processing")
        by_hand = {
            at for at, text in enumerate(typed.texts() if typed else ()) if not is_blank(text)
        }
        self._quantities = OrderQuantities(layout.orders, reader, by_hand)
        self._used: list[TimeColumn] = []
        self._shadowed: list[TimeColumn] = []
        machines = layout.fleet.table
        speeds = machines and machines.speeds(layout.reader_of(machines.table, reader))
        self.speeds: Floats = np.array(speeds or [1.0] * len(layout.fleet))

    def times(self, group: list[TimeColumn], is_open: Eligibility) -> Floats:
        """By columns of one sheet, which are all about single machines or all about any."""
        found = np.full(is_open.shape, np.nan)
        for column in group:
            machines = self._machines_of(column)
            wanted = (is_open[:, machines] & np.isnan(found[:, machines])).any(axis=1)
            (self._used if wanted.any() else self._shadowed).append(column)
            if wanted.any():
                own = self._read(column, wanted)[:, None] / (1 if column.machine else self.speeds)
                found[:, machines] = np.where(np.isnan(found[:, machines]), own, found[:, machines])
        if group[0].machine and group[0].table.sheet is not self._layout.fleet.sheet:
            is_zero = (found == 0) & (found > 0).any(axis=1, keepdims=True)
            found[(np.isnan(found) & self._is_complete(group)[:, None]) | is_zero] = np.inf
        return found

    def tell(self) -> None:
        findings, used = self._layout.findings, self._used
        if any(each.role != "processing" or each.machine for each in used) or len(used) > 1:
            ways = (_WAYS.get(each.role, "{!r}").format(each.heading) for each in used)
            findings.notes.append(f"Durations: {some(list(dict.fromkeys(ways)))}")
        unused = {
            each.heading: each
            for each in self._shadowed
            if each.column not in each.table.used and each.table.filled(each.column)
        }
        if unused and used:
            first = used[0]
            advice = f". To use it instead, give --column {first.role}=" * (first.machine is None)
            findings.doubts.append(f"{quoted(unused)} is not used, as {first.heading!r} is{advice}")
        for each in unused.values():
            each.table.used[each.column] = ""
        if (self.speeds != 1).any() and all(each.machine for each in used):
            findings.doubts.append("the machines' speeds are not used, as each has its own times")

    def _machines_of(self, column: TimeColumn) -> list[int]:
        fleet = self._layout.fleet
        if column.machine is None:
            return list(range(len(fleet)))
        return [machine for machine in [fleet.find(column.machine)] if machine is not None]

    def _is_complete(self, group: list[TimeColumn]) -> Eligibility:
        """The orders that only machines with a time here can run."""
        listed = np.any([each.table.is_filled(each.column) for each in group], axis=0)
        products = self._layout.products
        if products and group[0].table.sheet is products.table.sheet:
            listed &= ~products.have_row_for("")
        return np.asarray(listed)

    def _read(self, column: TimeColumn, wanted: Eligibility) -> Floats:
        """A product's or a machine's row is read once, however many orders it serves."""
        orders = np.flatnonzero(wanted)
        rows, row_of = np.unique(np.array(column.table.rows)[orders], return_inverse=True)
        column = replace(column, table=column.table.keeping(rows.tolist()))
        column.table.used.setdefault(column.column, column.role)
        reader = self._layout.reader_of(column.table, self._reader)
        paces = column.paces(reader, checked_unit("--unit", self._layout.options.unit))
        times = np.full(len(wanted), np.nan)
        times[orders] = np.array([pace.time if pace else np.nan for pace in paces])[row_of]
        if any(pace and pace.per_piece for pace in paces):
            lots, kinds = read_lots(column, reader), dict[Counting, int]()
            kind_of = np.array(
                [
                    kinds.setdefault(Counting(pace.counted, *lot), len(kinds))
                    if pace and pace.per_piece and pace.time < np.inf
                    else -1
                    for pace, lot in zip(paces, lots, strict=True)
                ]
            )[row_of]
            for counting, kind in kinds.items():
                alike = orders[kind_of == kind]
                times[alike] *= self._quantities.counts(alike, counting)
        return times


def _take_progress(
    layout: Layout, reader: ValueReader, speeds: Floats, times: Floats
) -> tuple[list[int], Floats | None]:
    """Puts in what was typed, and what is left. Gives the begun orders and the quantities left."""

    def amounts(table: Table) -> Floats:
        if "quantity" not in table:
            return column_of(none)
        # A quantity that no time needs may be any text.
        quiet = replace(table, findings=Findings())
        found = read_quantities(quiet, table.header.columns["quantity"], reader)
        return column_of([each.amount if each else None for each in found])

    orders, typed = layout.orders, layout.typed
    none: list[float | None] = [None] * len(orders.rows)

    def typed_times(column: int) -> list[float | None]:
        return TimeColumn(typed, column, "processing").times(reader)

    def column_of(values: list[float | None]) -> Floats:
        return np.array(values, np.float64)[:, None]

    anew = column_of(overlaid(none, typed, "processing", typed_times))
    can_run = ~np.isinf(times)
    np.copyto(times, anew / speeds, where=can_run & ~np.isnan(anew))
    whole = times.copy()
    share = column_of(shares_left(orders, reader))
    retyped = column_of(none)
    if "quantity" in typed:
        with np.errstate(divide="ignore", invalid="ignore"):
            retyped = amounts(typed) / amounts(orders)
    share = np.where(np.isfinite(retyped), retyped, share)
    np.multiply(times, share, out=times, where=can_run & ~np.isnan(share) & np.isnan(anew))
    left = np.where(
        np.isnan(anew) & ~np.isfinite(retyped), column_of(times_left(orders, reader)), np.nan
    )
    left = column_of(overlaid(left[:, 0].tolist(), typed, "remaining", typed_times))
    # Some exports state the whole time as what is left of an order that has not begun.
    unit_speed = np.isclose(whole * speeds, left).any(axis=1, keepdims=True)
    is_left = ~np.isnan(left) & ~(unit_speed & ~np.isnan(left).any())
    np.copyto(times, left, where=can_run & is_left)
    is_begun = is_left[:, 0] | ~np.isclose(whole, times, equal_nan=True).all(axis=1)
    begun: list[int] = np.flatnonzero(is_begun).tolist()
    if begun:
        names = some(orders.called(orders.rows[order] for order in begun))
        layout.findings.notes.append(f"Only what is left is planned of {names}")
    if not begun or "quantity" not in orders:
        return begun, None
    at = np.arange(len(times)), np.nan_to_num(whole, nan=np.inf, posinf=np.inf).argmin(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        by_time = np.nan_to_num(times[at] / whole[at], nan=1).clip(0, 1)
    return begun, amounts(orders)[:, 0] * np.where(np.isnan(share[:, 0]), by_time, share[:, 0])


def _reject_untimed(
    layout: Layout, columns: list[TimeColumn], is_untimed: Eligibility, times: Floats
) -> None:
    untimed = np.flatnonzero(is_untimed).tolist()
    missing = set(layout.products.missing) if layout.products else set()
    if layout.products:
        layout.products.reject_missing([order for order in untimed if order in missing])
    typed = layout.typed.peek("processing")
    for order in (order for order in untimed if order not in missing):
        rows = [(each, each.table.rows[order]) for each in columns]
        texts = [each.table.text(row, each.column) for each, row in rows]
        if typed:
            texts.append(layout.typed.text(*typed.places[order]))
        if all(map(is_blank, texts)):  # anything else is a bad cell, and reported as such
            at = next((at for at, (each, row) in enumerate(rows) if each.table.sheet.rows[row]), 0)
            column, row = rows[at]
            cause = f"{texts[at]!r} is no value" if texts[at] else "the cell is empty"
            column.table.keeping([row]).column(column.column).reject(0, cause)
    times[untimed] = 0
