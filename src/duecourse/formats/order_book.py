"""An order book to a problem."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from duecourse.formats.findings import Findings, quoted, some
from duecourse.formats.guess.claims import TIME_ROLES
from duecourse.formats.io.files import File
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.accounting import account_for_columns
from duecourse.formats.orders.amounts import TimeColumn
from duecourse.formats.orders.carried import (
    attribute_columns,
    carried_columns,
    quantity_heading,
    traits,
)
from duecourse.formats.orders.edits import overlaid
from duecourse.formats.orders.eligibility import allowed_machines, reject_homeless
from duecourse.formats.orders.fleet import Eligibility
from duecourse.formats.orders.hours import current_families, free_times, machine_calendars
from duecourse.formats.orders.layout import Layout, lay_out, outline
from duecourse.formats.orders.moments import Time, read_times, working_times
from duecourse.formats.orders.own_setups import read_own_setups
from duecourse.formats.orders.progress import Progress
from duecourse.formats.orders.rules import read_after, read_names, read_pinned
from duecourse.formats.orders.setups import read_setups
from duecourse.formats.orders.timebase import read_start, value_reader
from duecourse.formats.orders.weights import read_weights, typed_weights
from duecourse.formats.orders.work import Work, read_work
from duecourse.formats.orders.work_columns import plan_unit, work_columns
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.values import ValueReader
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.errors import InputError
from duecourse.model.plant_calendar import combined
from duecourse.model.problem import Problem

Arguments = dict[str, Any]  # of `Problem`


@dataclass(frozen=True)
class OrderBook:
    source: str
    problem: Problem
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    progress: Progress
    unit: str | None  # of its times, which a problem without dates does not know
    options: BookOptions  # with what the settings file and the calendar sheet add
    traits: dict[str, tuple[str, ...]]  # by heading and job: what makes an order one of its kind
    needs_quantity: bool  # to tell how long an order takes


def read_order_book(
    source: Any, options: BookOptions, findings: Findings | None = None
) -> OrderBook:
    """`findings` keeps what came to light even if the book is refused."""
    findings = findings or Findings()
    layout = lay_out(outline(source, options, findings))
    reader = value_reader(layout.selection.whole, layout.options)
    data, work = _arguments(layout, reader)
    label, name = layout.orders.sheet.label, source.name if isinstance(source, File) else ""
    try:
        problem = Problem(**data, name=Path(name).stem)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    _check_times(problem, work, findings)
    progress = _progress(layout, problem, work)
    notes, doubts = (tuple(dict.fromkeys(each)) for each in (findings.notes, findings.doubts))
    orders = layout.orders
    needs_quantity = "quantity" in orders.used.values()
    return OrderBook(
        label,
        problem,
        notes,
        doubts,
        progress,
        reader.unit,
        layout.options,
        traits(orders),
        needs_quantity,
    )


def _arguments(layout: Layout, reader: ValueReader) -> tuple[Arguments, Work]:
    """As many bad cells as possible are found before any is reported."""
    orders, findings = layout.orders, layout.findings
    columns = work_columns(layout)
    data = _time_base(layout, columns, reader)
    names = data["names"] = read_names(orders)
    work = read_work(layout, columns, allowed_machines(layout), reader)
    can_run = np.isfinite(work.times)
    reject_homeless(layout, can_run)
    data |= _machines(layout, work, reader) | _dates(layout, reader)
    data |= _rules(layout, names, can_run, reader)
    data["own_setup"] = read_own_setups(layout, can_run, reader)
    try:
        data["weight"] = _weights(layout, names, reader)
        data |= _changeovers(layout, columns[0], can_run, data["own_setup"] is not None, reader)
    finally:
        layout.selection.repeats.check()
        if layout.products:
            layout.products.check()
        findings.raise_bad_cells()
    if data["own_setup"] is not None:
        when = "whenever the family changes" if "family" in data else "by every order"
        findings.notes.append(f"An order's own setup time is paid {when}")
    account_for_columns(layout)
    data["extra"] = carried_columns(layout, reader, has_families="family" in data)
    if work.quantities_left is not None:
        left = work.quantities_left.round(6).tolist()
        data["extra"]["Quantity left"] = ["" if np.isnan(q) else f"{q:.15g}" for q in left]
    return data, work


def _time_base(layout: Layout, columns: list[TimeColumn], reader: ValueReader) -> Arguments:
    """Gives `reader` its unit and its calendar."""
    start = read_start(layout.orders, layout.options, reader)
    unit = reader.unit = plan_unit(columns, layout, reader)
    calendars = machine_calendars(start, layout.options, layout.fleet, reader, layout.findings)
    if unit is None:
        return {}
    if not calendars:
        layout.findings.notes.append(f"Durations are in {unit}")
        return {"ticks_per_unit": UNIT_SECONDS[unit] * 1000}  # exact for a few decimals, too
    layout.findings.notes.append(f"Durations are in {unit}; tardiness counts working time only")
    differ = len(set(calendars)) > 1
    reader.calendar = combined(calendars) if differ else calendars[0]
    return {
        "ticks_per_unit": UNIT_SECONDS[unit],
        "calendar": reader.calendar,
        "machine_calendars": calendars if differ else None,
    }


def _machines(layout: Layout, work: Work, reader: ValueReader) -> Arguments:
    fleet, times = layout.fleet, work.times
    data: Arguments = {"processing": times[:, 0], "free_from": free_times(fleet, reader)}
    data["machines"] = fleet.names
    if len(fleet) > 1:
        if not (times == times[:, :1]).all():
            data["processing"] = times
        free = int((np.isfinite(times).sum(axis=1) > 1).sum())
        layout.findings.notes.append(
            f"Machines: {some(list(fleet.names))}; {free:,} of {len(times):,} orders have a choice"
        )
    return data


def _dates(layout: Layout, reader: ValueReader) -> Arguments:
    orders, data = layout.orders, Arguments()
    for role in TIME_ROLES:
        times = _times(layout, role, reader)
        if role == "due" or any(time is not None for time in times):
            data[role] = working_times(times, reader)
        if role == "due" and any(isinstance(time, datetime) for time in times):
            data["due_dates"] = [time if isinstance(time, datetime) else None for time in times]
    if "release" in data:
        data["release"] = [time or 0 for time in data["release"]]
    if undated := [row for row, due in zip(orders.rows, data["due"], strict=True) if due is None]:
        findings = layout.findings
        (findings.doubts if len(undated) == len(orders.rows) else findings.notes).append(
            f"Without a due date, and so never late: {some(orders.called(undated))}"
        )
    return data


def _times(layout: Layout, role: str, reader: ValueReader) -> list[Time]:
    orders, typed = layout.orders, layout.typed
    times: list[Time] = [None] * len(orders.rows)
    columns = orders.header.columns_of(role)
    for column in columns:
        if column in orders.used and column != columns[0]:
            continue  # it has the times of day of the column before
        own = read_times(orders, column, role, reader)
        times = [new if old is None else old for old, new in zip(times, own, strict=True)]
    if len(used := [at for at in columns if orders.used[at] == role]) > 1:
        first, *others = (orders.header.headings[at] for at in used)
        layout.findings.notes.append(f"Where {first!r} is empty, {quoted(others)} is taken")
    return overlaid(times, typed, role, lambda column: read_times(typed, column, role, reader))


def _rules(
    layout: Layout, names: list[str], can_run: Eligibility, reader: ValueReader
) -> Arguments:
    data = Arguments()
    if cells := layout.orders.take("after"):
        data["after"] = read_after(cells, names, layout.selection)
    if cells := layout.orders.take("pinned"):
        fronts = read_pinned(cells, reader, can_run)
        data["pinned"] = fronts if len(fronts) > 1 else fronts[0]
    return data


def _weights(layout: Layout, names: list[str], reader: ValueReader) -> list[float]:
    typed, options = layout.typed, layout.options
    weights = read_weights(layout.orders, options, reader, names) or [1] * len(names)
    return overlaid(weights, typed, "weight", lambda at: typed_weights(typed.column(at), reader))


def _changeovers(
    layout: Layout,
    work: TimeColumn,
    can_run: Eligibility,
    has_own_setups: bool,
    reader: ValueReader,
) -> Arguments:
    options, current = current_families(layout.options, layout.fleet)
    setups = read_setups(
        replace(layout.sources, options=options),
        work.cells,
        reader,
        layout.orders.names(),
        layout.family(),
        attribute_columns(layout),
        layout.fleet.names,
        current,
        can_run,
    )
    for table in layout.tables():
        for cells in (cells for cells in setups.used if cells.sheet is table.sheet):
            table.used.setdefault(cells.places[0][1], "changeovers")
    data, now = setups.arguments(), [text or options.initial_family for text in current]
    if has_own_setups and setups.families:  # the first order may be spared its own setup
        index = {label_key(label): family for family, label in enumerate(setups.labels)}
        families = [index.get(label_key(str(text))) if text else None for text in now]
        data["initial_family"] = families if set(families) != {None} else None
    elif setups.setup is None and any(now):
        layout.findings.doubts.append(
            "the current family is not used, as there are no changeovers: "
            "give --setups or --default-setup"
        )
    return data


def _check_times(problem: Problem, work: Work, findings: Findings) -> None:
    instant = [problem.names[order] for order in np.flatnonzero(work.times.min(axis=1) == 0)]
    if instant:
        findings.doubts.append(f"a duration of 0 is planned for {some(instant)}")
    if calendar := problem.calendar:
        seconds = work.times[np.isfinite(work.times)] * UNIT_SECONDS[calendar.unit]
        if np.abs(seconds - seconds.round()).max() > 0.05:
            findings.notes.append("Durations are rounded to whole seconds")
        calendar.end_at(float(work.times.min(axis=1).sum()))  # refuses a plan past all dates


def _progress(layout: Layout, problem: Problem, work: Work) -> Progress:
    times = problem.processing.reshape(len(problem), -1)
    remaining = {problem.names[order]: float(times[order].min()) for order in work.begun}
    selection, quantity = layout.selection, quantity_heading(layout.orders)
    return Progress(selection.running, remaining, selection.finished, quantity)
