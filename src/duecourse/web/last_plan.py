"""Work in the terms of `planning`, and back: the last plan, the decisions and the floor's news."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta

from duecourse.formats.order_book import OrderBook
from duecourse.model.errors import InputError
from duecourse.planning.decisions import Decisions, NamedLock
from duecourse.planning.floor import Reported
from duecourse.planning.hours import Kind, SpecialHours
from duecourse.planning.matching import by_todays_machines
from duecourse.planning.saved import Entry, MachineState, Outset, SavedPlan
from duecourse.web import requests
from duecourse.web.moments import from_wall_seconds, on_the_page
from duecourse.web.requests import BegunOrder, Edits, MachinePast, NewOrder, Previous, Work

_LONGEST_HOURS = timedelta(days=366)
_LONG_AGO = 0  # work does not say when its last plan began, only that this was not now


def decisions_in(edits: Edits) -> Decisions:
    changed: dict[str, dict[str, str]] = {}
    for change in edits.changed:
        values = change.model_dump(exclude={"job"}, exclude_none=True)
        changed.setdefault(change.job.strip(), {}).update(values)
    added = {order.job.strip(): _values_of(order) for order in edits.added}
    if len(added) < len(edits.added):
        names = [order.job.strip() for order in edits.added]
        raise InputError(f"there is an order {max(names, key=names.count)!r} already")
    return Decisions(
        (
            *(_hours("overtime", each) for each in edits.overtime),
            *(_hours("breakdown", each) for each in edits.breakdowns),
        ),
        {each.job: each.by for each in edits.promises},
        tuple(NamedLock(each.job, each.machine, each.behind) for each in edits.locks),
        {name: values for name, values in changed.items() if values},
        added,
    )


def last_plan_in(work: Work) -> SavedPlan:
    """As far as it has been run. The rest of it is the work's own sequences."""
    pasts = work.previous.machines if work.previous else {}
    entries = [
        Entry(job, machine, family or None, from_wall_seconds(start), from_wall_seconds(end), setup)
        for machine, past in pasts.items()
        for job, family, start, end, setup in past.runs
    ]
    states = {
        k: MachineState(each.family, each.running, each.remaining) for k, each in pasts.items()
    }
    outset = Outset(_LONG_AGO, states, left=work.previous.left if work.previous else {})
    dropped = tuple(
        _hours("breakdown", each) for each in (work.previous.dropped if work.previous else ())
    )
    return SavedPlan(tuple(entries), None, outset, decisions_in(work.edits), dropped=dropped)


def with_last_plan(work: Work, last: SavedPlan, is_exported: bool) -> Work:
    """`is_exported` says whether the orders are newer than the plan, and so know better."""
    outset, decisions = last.outset or Outset(_LONG_AGO), last.decisions
    machines = {name: MachinePast(**state._asdict()) for name, state in outset.machines.items()}
    for name, machine, family, start, end, setup, *_ in last.entries:
        assert machine is not None and start is not None and end is not None
        begun = BegunOrder(name, family or "", on_the_page(start), on_the_page(end), setup or 0)
        machines.setdefault(machine, MachinePast()).runs.append(begun)
    left = {name: outset.left[name] for name in outset.interrupted}
    old = work.edits
    edits = Edits(
        added=[order for order in old.added if order.job.strip() in decisions.added],
        changed=[
            requests.Change.model_validate({"job": k, **v}) for k, v in decisions.changed.items()
        ],
        pinned=old.pinned,
        locks=[requests.Lock(**lock._asdict()) for lock in decisions.locks],
        promises=[requests.PromisedEnd(job=name, by=by) for name, by in decisions.promises.items()],
        overtime=[each for each in old.overtime if _hours("overtime", each) in decisions.hours],
        breakdowns=[
            each for each in old.breakdowns if _hours("breakdown", each) in decisions.hours
        ],
    )
    dropped = work.previous.dropped if work.previous and last.dropped else []
    previous = Previous(machines=machines, exported=is_exported, left=left, dropped=dropped)
    return work.model_copy(update={"edits": edits, "previous": previous if machines else None})


def is_exported(work: Work) -> bool:
    return work.previous is None or work.previous.exported


def reported_in(work: Work, decisions: Decisions, book: OrderBook) -> Reported:
    """The planner's word counts first, and the export's only until the plan has moved past it."""
    changed, progress, is_current = decisions.changed, book.progress, is_exported(work)
    marked = set(decisions.marked("running"))
    return Reported(
        tuple(n for n in progress.running if is_current and "status" not in changed.get(n, ())),
        tuple(name for name in book.problem.names if name in marked),
        tuple(n for n in progress.remaining if is_current or changed.get(n, {}).get("remaining")),
        finished=progress.finished,
        cancelled=(*progress.cancelled, *decisions.marked("cancelled")),
    )


def on_the_floor(
    last: SavedPlan, book: OrderBook, reported: Reported, machine_of: Mapping[str, str]
) -> SavedPlan:
    """With a machine for each running order: where it was begun, or else where it is planned."""
    assert last.outset is not None
    problem = book.problem
    names = by_todays_machines({name: name for name in last.outset.machines}, problem)
    renamed = {old: new for new, old in names.items()}
    states = {new: last.outset.machines[old] for new, old in names.items()}
    entries = [
        each._replace(machine=renamed[each.machine])
        for each in last.entries
        if problem.calendar and each.machine in renamed
    ]
    began_on = {**machine_of, **{each.running: k for k, each in states.items() if each.running}}
    listed = {each.name for each in entries}
    entries += [
        Entry(name, began_on[name])
        for name in (*reported.marked, *reported.running)
        if name in began_on and name not in listed
    ]
    return SavedPlan(
        tuple(entries), outset=replace(last.outset, machines=states), dropped=last.dropped
    )


def _values_of(order: NewOrder) -> dict[str, str]:
    values = order.model_dump(exclude={"job", "cells"})
    cells = {f"cell:{heading}": text for heading, text in order.cells.items()}
    return {role: text for role, text in values.items() if text} | cells


def _hours(kind: Kind, hours: requests.Hours) -> SpecialHours:
    if not timedelta() < hours.end - hours.start <= _LONGEST_HOURS:
        raise InputError("the hours must end after they begin, and within a year")
    return SpecialHours(kind, hours.machine, hours.start, hours.end)
