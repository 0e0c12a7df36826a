"""The steps that take work from one time to the next: news of an order, moving on, a new export."""

from dataclasses import replace
from datetime import datetime

from duecourse.formats.order_book import OrderBook
from duecourse.model.errors import InputError
from duecourse.planning.moving_on import as_left_at, with_done, without_done, without_run
from duecourse.planning.saved import Entry, MachineState, SavedPlan
from duecourse.web.board import Board
from duecourse.web.last_plan import is_exported, last_plan_in, with_last_plan
from duecourse.web.requests import DayRequest, MarkRequest, Work
from duecourse.web.views import View


def marked(board: Board, asked: MarkRequest) -> Work:
    """Without a status, all that the planner has said of the order is taken back."""
    work, name, calendar = board.work, asked.job, board.problem.calendar
    last = last_plan_in(work)
    decisions = last.decisions.edited(name, status=asked.status, remaining=asked.remaining)
    if asked.status is None:
        last = without_done(last, name)
        decisions = decisions.edited(name, **dict.fromkeys(decisions.changed.get(name, ())))
    elif asked.status != "done":
        last = without_run(last, name)
    elif calendar and (entry := _first_entries(board).get(name)):
        last = with_done(last, entry, calendar.start)
    return with_last_plan(work, replace(last, decisions=decisions), is_exported(work))


def next_day(board: Board, asked: DayRequest, export: OrderBook | None) -> Work:
    """The work at a later time, with a new export, or both."""
    work, calendar = board.work, board.problem.calendar
    last, is_current = last_plan_in(work), is_exported(work)
    if calendar and asked.start and asked.start != calendar.start:
        if asked.start < calendar.start:
            raise InputError("a plan can move only to a later time")
        last, is_current = as_left_at(whole_plan(board), asked.start), False
    decisions = last.decisions
    if export:  # of an edited quantity, the page asks
        decisions = decisions.without_edits(decisions.overtaken(set(export.problem.names), ()))
    for name in asked.done:
        decisions = decisions.edited(name, status="done")
    for name, role in asked.taken_back:
        decisions = decisions.edited(name, **{role: None})
    if export is None:
        return with_last_plan(work, replace(last, decisions=decisions), is_current)

    names = set(export.problem.names if asked.has_names else ())
    decisions = decisions.for_export(names, export.progress.finished)
    last = replace(last, decisions=decisions) if names else SavedPlan((), decisions=decisions)
    work = with_last_plan(work, last, True)
    if work.edits.pinned:
        work.edits.pinned = [n for n in work.edits.pinned if n in names or n in decisions.added]
    return work if names else work.model_copy(update={"sequences": None})


def with_interrupted(board: Board) -> View | None:
    """A `previous` that says where they began, if it does not yet. They may be moved from there."""
    last = last_plan_in(board.work)
    assert last.outset is not None
    known = {*last.outset.running, *(each.name for each in last.entries)}
    begun = {
        k: MachineState(running=n) for n, k in board.today.interrupted.items() if n not in known
    }
    if not begun:
        return None
    last = replace(last, outset=replace(last.outset, machines={**last.outset.machines, **begun}))
    previous: View = work_view(with_last_plan(board.work, last, is_exported(board.work)))[
        "previous"
    ]
    return previous


def whole_plan(board: Board) -> SavedPlan:
    plan, machine = SavedPlan.of(board.schedule), board.problem.machines[0]
    entries = tuple(each._replace(machine=each.machine or machine) for each in plan.entries)
    return SavedPlan(entries, plan.unit, board.today.outset, board.decisions)


def work_view(work: Work) -> View:
    """The parts that a step changes."""
    return {
        "edits": work.edits.model_dump(mode="json", exclude_defaults=True),
        "previous": work.previous and work.previous.model_dump(mode="json"),
        "sequences": work.sequences,
    }


def still_open(board: Board, export: OrderBook, start: datetime | None) -> View:
    """The orders on which the plan and a new export disagree. The planner has to say."""
    decisions = board.decisions
    names = set(export.problem.names)
    by_hand = decisions.for_export(names, export.progress.finished).added
    ended = [
        each.name
        for each in whole_plan(board).entries
        if start and isinstance(each.end, datetime) and each.end <= start
    ]
    return {
        "marked_done": [name for name in decisions.marked("done") if name in names],
        "unfinished": [name for name in ended if name in names or name in by_hand],
        "arrived": [name for name in decisions.added if name in names],
    }


def _first_entries(board: Board) -> dict[str, Entry]:
    first = {each.machine: each for each in reversed(whole_plan(board).entries)}
    return {each.name: each for each in first.values()}
