"""How long each order takes on each machine."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from duecourse.formats.build.formulas import computed
from duecourse.formats.build.layout import Layout, Mask
from duecourse.formats.build.pieces import Counting, OrderQuantities, read_lots
from duecourse.formats.build.progress import take_progress
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.mapping.options import RoleKey
from duecourse.formats.mapping.roles import WORK_ROLES
from duecourse.formats.tables.values import ValueReader, is_blank
from duecourse.model.instance import Floats

_DECIMALS = 6  # of a computed time without a unit: a problem keeps no more


class TimeSource(NamedTuple):
    """A column that tells how long orders take. Its table has a row for each order."""

    table: MappedTable
    column: Column
    machine: str | None  # if it is about one only

    @property
    def heading(self) -> str:
        return self.table.headings[self.column.at]


@dataclass(frozen=True)
class Workload:
    times: Floats  # by order and machine; infinite where it cannot run
    begun: list[int]  # the orders whose time is what is left of them
    quantities_left: Floats | None  # by order, if any is partly done
    speeds: Floats
    used: list[TimeSource]
    shadowed: list[TimeSource]  # those that no order needed
    counted: set[str | None]  # what the times per piece count, if any order needed its quantity


def sources_of(layout: Layout) -> list[TimeSource]:
    """In the order in which they count: an order's own first, then its product's, then a machine's.

    Within a table, a column about one machine comes before one about all, and one that an option
    names before the others.
    """
    orders, products, machines = layout.orders, layout.products, layout.machines

    said = {RoleKey.of(key).role for key, heading in layout.options.columns.items() if heading}
    roles = sorted(WORK_ROLES, key=lambda role: role not in said)

    def of_rows(tables: dict[str, MappedTable]) -> list[TimeSource]:
        found = [(name or None, table) for name, table in tables.items()]
        return [TimeSource(table, c, name) for name, table in found for c in table.all(*roles)]

    def of_columns(table: MappedTable) -> list[TimeSource]:
        return [
            TimeSource(table, column, column.machine) for column in table.by_machine(*WORK_ROLES)
        ]

    sources = of_columns(orders) + of_rows(layout.selection.repeats.by_machine or {"": orders})
    if products:
        listed = of_rows(products.timed_tables()) + of_columns(products.table)
        sources += sorted(listed, key=lambda each: not each.machine)
    if machines:
        pairs = zip(machines.names, machines.table.rows, strict=True)
        sources += of_rows(
            {n: machines.table.keeping([row] * len(orders.rows)) for n, row in pairs}
        )
    left = [column for column in orders.all("remaining") if column.kind == "time"]
    if not sources and left and layout.mapping.formulas.keys().isdisjoint(WORK_ROLES):
        return [TimeSource(orders, replace(left[0], role="processing"), None)]
    return sources


def read_work(layout: Layout, allowed: Mask, reader: ValueReader) -> Workload:
    """The first source with a time for an order and a machine gives it. A formula comes last."""
    timer, sources = _Timer(layout, reader), sources_of(layout)
    times = np.full(allowed.shape, np.nan)  # NaN as long as nothing is known
    for _, group in groupby(sources, lambda each: (each.table.name, each.machine is None)):
        is_open = np.isnan(times) & allowed
        times = np.where(is_open, timer.times(list(group), is_open), times)
    for role in (role for role in WORK_ROLES if role in layout.mapping.formulas):
        is_open = np.isnan(times) & allowed
        is_open[list(timer.quantities.timed_by_hand)] = False
        times = np.where(is_open, timer.computed(role, is_open), times)
    begun, quantities = take_progress(layout, reader, timer.speeds, times)
    _reject_untimed(layout, sources, np.isnan(times).all(axis=1) & allowed.any(axis=1), times)
    times = np.where(allowed & ~np.isnan(times), times, np.inf)
    if reader.unit is None and (
        timer.counted or layout.mapping.formulas or (timer.speeds != 1).any()
    ):
        times = times.round(_DECIMALS)
    counted = timer.counted if timer.quantities.are_read else set()
    return Workload(times, begun, quantities, timer.speeds, timer.used, timer.shadowed, counted)


class _Timer:
    def __init__(self, layout: Layout, reader: ValueReader) -> None:
        self._layout, self._reader = layout, reader
        typed = layout.typed.cells("processing")
        by_hand = {
            at for at, text in enumerate(typed.texts() if typed else ()) if not is_blank(text)
        }
        self.quantities = OrderQuantities(layout, reader, by_hand)
        self.used: list[TimeSource] = []
        self.shadowed: list[TimeSource] = []
        self.counted: set[str | None] = set()
        speeds = layout.machines and layout.machines.speeds(reader)
        self.speeds: Floats = np.array(speeds or [1.0] * len(layout.fleet))

    def times(self, group: list[TimeSource], is_open: Mask) -> Floats:
        """By columns of one table, which are all about single machines or all about any."""
        found, fleet = np.full(is_open.shape, np.nan), self._layout.fleet
        for source in group:
            machines = fleet.called(source.machine) if source.machine else list(range(len(fleet)))
            wanted = (is_open[:, machines] & np.isnan(found[:, machines])).any(axis=1)
            (self.used if wanted.any() else self.shadowed).append(source)
            if wanted.any():
                own = self._read(source, wanted)[:, None] / (1 if source.machine else self.speeds)
                found[:, machines] = np.where(np.isnan(found[:, machines]), own, found[:, machines])
        if group[0].machine and group[0].table.name != "machines":
            is_zero = (found == 0) & (found > 0).any(axis=1, keepdims=True)
            found[(np.isnan(found) & self._is_complete(group)[:, None]) | is_zero] = np.inf
        return found

    def computed(self, role: str, wanted: Mask) -> Floats:
        """A machine at whose rate of 0 an order never ends cannot run it."""
        times = computed(self._layout, role, self._reader, wanted)
        if role != "processing":
            orders, counts = np.flatnonzero(wanted.any(axis=1)), np.ones(len(wanted))
            counts[orders] = self.quantities.counts(orders, Counting(None))
            self.counted.add(None)
            if role == "rate":
                endless = np.full(times.shape, np.inf)
                times = np.divide(counts[:, None], times, out=endless, where=times != 0)
            else:
                times = counts[:, None] * times
        return times / self.speeds

    def _is_complete(self, group: list[TimeSource]) -> Mask:
        """The orders that only machines with a time here can run."""
        listed = np.any([each.table.is_filled(each.column.at) for each in group], axis=0)
        if self._layout.products and group[0].table.name == "products":
            listed &= ~self._layout.products.have_row_for("")
        return np.asarray(listed)

    def _read(self, source: TimeSource, wanted: Mask) -> Floats:
        """A product's or a machine's row is read once, however many orders it serves."""
        orders, column = np.flatnonzero(wanted), source.column
        rows, row_of = np.unique(np.array(source.table.rows)[orders], return_inverse=True)
        table = source.table.keeping(rows.tolist())
        paces = table.amounts(column, self._reader).paces(column.role, column.unit)
        by_row = np.array([pace.time if pace else np.nan for pace in paces])
        for index in np.flatnonzero(np.isinf(by_row)).tolist() if source.machine is None else ():
            table.column(column.at).reject(index, "at a rate of 0 the order never ends")
            by_row[index] = 0
        times = np.full(len(wanted), np.nan)
        times[orders] = by_row[row_of]
        if any(pace and pace.per_piece for pace in paces):
            kinds: dict[Counting, int] = {}
            kind_of = np.array(
                [
                    kinds.setdefault(Counting(pace.counted, *lot), len(kinds))
                    if pace and pace.per_piece and pace.time < np.inf
                    else -1
                    for pace, lot in zip(paces, read_lots(table, self._reader), strict=True)
                ]
            )[row_of]
            for counting, kind in kinds.items():
                alike = orders[kind_of == kind]
                times[alike] *= self.quantities.counts(alike, counting)
                self.counted.add(counting.counted)
        if fixed := table.first("fixed_time"):
            paces = table.amounts(fixed, self._reader).paces("whole", fixed.unit)
            times[orders] += np.array([pace.time if pace else 0 for pace in paces])[row_of]
        return times


def _reject_untimed(
    layout: Layout, sources: list[TimeSource], is_untimed: Mask, times: Floats
) -> None:
    untimed = np.flatnonzero(is_untimed).tolist()
    missing = set(layout.products.missing) if layout.products else set()
    if layout.products:
        layout.products.reject_missing([order for order in untimed if order in missing])
    typed = layout.typed.cells("processing")
    for order in (order for order in untimed if order not in missing and sources):
        cells = [(each.table, each.table.rows[order], each.column.at) for each in sources]
        texts = [table.text(row, at) for table, row, at in cells]
        if typed:
            texts.append(layout.typed.text(*typed.places[order]))
        if all(map(is_blank, texts)):  # anything else is a bad cell, and reported as such
            first = next((n for n, (table, row, _) in enumerate(cells) if table.sheet.rows[row]), 0)
            table, row, at = cells[first]
            cause = f"{texts[first]!r} is no value" if texts[first] else "the cell is empty"
            table.reject(row, at, cause)
    times[untimed] = 0
