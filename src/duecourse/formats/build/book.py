"""Builds the problem that a Mapping describes."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from duecourse.formats.build.carried import Uses, carried_columns, uses_of
from duecourse.formats.build.edits import overlaid
from duecourse.formats.build.eligibility import allowed_machines, reject_homeless
from duecourse.formats.build.formulas import by_order
from duecourse.formats.build.hours import free_times
from duecourse.formats.build.layout import Layout, lay_out
from duecourse.formats.build.own_setups import read_own_setups
from duecourse.formats.build.progress import OrderProgress
from duecourse.formats.build.rules import read_after, read_names, read_pinned, reject_errors
from duecourse.formats.build.setups import read_setups
from duecourse.formats.build.timebase import on_calendars
from duecourse.formats.build.weights import price, read_late_fees, read_weights
from duecourse.formats.build.work import Workload, read_work
from duecourse.formats.findings import quoted
from duecourse.formats.mapping.mapping import Column, MappedTable, Mapping
from duecourse.formats.mapping.roles import MOMENT_ROLES
from duecourse.formats.tables.moments import Time, read_times, working_times
from duecourse.formats.tables.sheets import Cells
from duecourse.formats.tables.values import ValueReader
from duecourse.model.calendar import UNIT_SECONDS, Calendar
from duecourse.model.errors import InputError
from duecourse.model.problem import Problem

Arguments = dict[str, Any]  # of `Problem`


@dataclass(frozen=True)
class Built:
    """The problem, and how it came about."""

    problem: Problem
    layout: Layout
    work: Workload
    uses: Uses

    def progress(self) -> OrderProgress:
        problem, selection = self.problem, self.layout.selection
        times = problem.processing.reshape(len(problem), -1)
        remaining = {problem.names[order]: float(times[order].min()) for order in self.work.begun}
        quantity = self.layout.mapping.quantity_heading
        cancelled = tuple(name for name in selection.finished if name in selection.cancelled)
        return OrderProgress(selection.running, remaining, selection.finished, quantity, cancelled)

    def pays_by_family(self) -> bool:
        """Whether a change of family takes time, with no table to tell which column that is."""
        layout = self.layout
        has_own = (
            any("setup" in table for table in layout.tables()) or "setup" in layout.mapping.formulas
        )
        return (
            has_own or layout.options.default_setup is not None
        ) and not layout.mapping.changeovers


def build(mapping: Mapping, name: str) -> Built:
    """As many bad cells as possible are found before any is reported."""
    layout = lay_out(mapping)
    reader, calendars = on_calendars(layout)
    names = read_names(layout.orders)
    work = read_work(layout, allowed_machines(layout, reader), reader)
    can_run = np.isfinite(work.times)
    reject_homeless(layout, can_run)
    data = _time_base(reader, calendars) | _machines(layout, work, reader) | _dates(layout, reader)
    data |= {"weight": read_weights(layout, reader), "after": read_after(layout, names)}
    data |= _costs(layout, reader, has_due_dates=any(due is not None for due in data["due"]))
    data["pinned"] = read_pinned(layout.orders, reader, can_run)
    data["own_setup"] = read_own_setups(layout, can_run, reader)
    deciding: list[Cells] = []
    try:
        setups, deciding = read_setups(layout, reader, can_run, data["own_setup"] is not None)
    finally:
        uses = uses_of(layout, work, deciding)
        reject_errors(layout, deciding)
        layout.selection.repeats.check(uses["orders"], mapping.line_column)
        if layout.products:
            layout.products.check(uses["products"])
        layout.findings.raise_bad_cells()
    data["extra"] = carried_columns(layout, uses, reader, has_families="family" in setups)
    if work.quantities_left is not None:
        left = work.quantities_left.round(6).tolist()
        data["extra"]["Quantity left"] = ["" if np.isnan(q) else f"{q:.15g}" for q in left]
    try:
        problem = Problem(**data, **setups, names=names, name=name)
    except InputError as error:
        raise InputError(f"{layout.orders.label}: {error}") from None
    if problem.calendar:
        problem.calendar.end_at(
            float(work.times.min(axis=1).sum())
        )  # refuses a plan past all dates
    return Built(problem, layout, work, uses)


def _time_base(reader: ValueReader, calendars: list[Calendar]) -> Arguments:
    if reader.unit is None:
        return {}
    if not calendars:
        return {"ticks_per_unit": UNIT_SECONDS[reader.unit] * 1000}  # exact for a few decimals, too
    return {
        "ticks_per_unit": UNIT_SECONDS[reader.unit],
        "calendar": reader.calendar,
        "machine_calendars": calendars if len(set(calendars)) > 1 else None,
    }


def _machines(layout: Layout, work: Workload, reader: ValueReader) -> Arguments:
    times = work.times
    return {
        "machines": layout.fleet.names,
        "processing": times[:, 0] if (times == times[:, :1]).all() else times,
        "free_from": free_times(layout, reader),
    }


def _costs(layout: Layout, reader: ValueReader, has_due_dates: bool) -> Arguments:
    """Prices are stated by the hour. Without due dates, the plan that ends soonest is the best."""
    data: Arguments = {"late_fee": read_late_fees(layout, reader)}
    for option in ("setup_price", "makespan_price"):
        if (value := price(layout, option)) is not None:
            data[option] = value * UNIT_SECONDS[reader.unit or "h"] / UNIT_SECONDS["h"]
    if not has_due_dates:
        data.setdefault("makespan_price", 1)
    if reader.calendar:
        # The makespan runs on this clock too, and that of the shifts stands still in overtime.
        data["lateness"] = layout.options.lateness or ("shifts" if has_due_dates else "calendar")
    return data


def _dates(layout: Layout, reader: ValueReader) -> Arguments:
    data = Arguments()
    for role in MOMENT_ROLES:
        times = _times(layout, role, reader)
        if role == "due" or any(time is not None for time in times):
            data[role] = working_times(times, reader)
        if role == "due" and any(isinstance(time, datetime) for time in times):
            data["due_dates"] = [time if isinstance(time, datetime) else None for time in times]
    if "release" in data:
        data["release"] = [time or 0 for time in data["release"]]
    return data


def _times(layout: Layout, role: str, reader: ValueReader) -> list[Time]:
    """Of several columns, the first that is filled counts."""

    def read(table: MappedTable, column: Column) -> list[Time]:
        clocks = table.cells(f"{role}_time") if column is table.first(role) else None
        return read_times(table.column(column.at), reader, is_end=role != "release", clocks=clocks)

    orders, typed = layout.orders, layout.typed
    times: list[Time] = [None] * len(orders.rows)
    if role in layout.mapping.formulas:
        times = list(by_order(layout, role, reader))
    for column in orders.all(role):
        own = read(orders, column)
        times = [new if old is None else old for old, new in zip(times, own, strict=True)]
    if len(headings := [orders.headings[column.at] for column in orders.all(role)]) > 1:
        layout.findings.note(f"Where {headings[0]!r} is empty, {quoted(headings[1:])} is taken")
    return overlaid(times, typed, role, lambda column: read(typed, column))
