"""What the page is sent of a board. Orders come as columns, by job."""

from collections.abc import Collection
from datetime import timedelta
from typing import Any

import numpy as np

from duecourse.formats.findings import Level
from duecourse.formats.new_orders import has_plain_families, kinds, product_heading
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.plant import CANNOT_RUN
from duecourse.model.problem import Problem
from duecourse.model.result import Result, verdict
from duecourse.model.schedule import Schedule, ScheduledJob
from duecourse.model.table import days_late, plan_columns
from duecourse.planning.comparison import changes
from duecourse.planning.replanning import unkept_decisions
from duecourse.planning.wording import Moment, changeover
from duecourse.report.carried import QUANTITY_LEFT, column_for
from duecourse.report.summary import latest_order
from duecourse.report.tables import lateness_cost
from duecourse.report.timeline import (
    changeover_span,
    end_moment,
    machine_calendar,
    start_moment,
)
from duecourse.report.words import counted
from duecourse.web.board import Board, named
from duecourse.web.messages import page_words
from duecourse.web.moments import ending, on_the_page, order_dates

View = dict[str, Any]

_SHOWN_PAST_THE_END = timedelta(weeks=2)
_MOST_BREAKS = 3_000


def book_view(board: Board) -> View:
    """All that stays the same when the sequence changes."""
    book, problem = board.book, board.book.problem
    can_run = (problem.plant.durations != CANNOT_RUN).T
    return {
        "key": board.key,
        "dated": problem.calendar is not None,
        "unit": book.unit,
        "start": on_the_page(problem.calendar.start) if problem.calendar else 0,
        "machines": problem.machines,
        "lateness": problem.lateness,
        "classic": problem.is_classic,
        "families": problem.family_names,
        "extra": problem.extra,
        "product": product_heading(book),
        "kinds": sorted(set(filter(None, kinds(book)))),
        "plain_families": has_plain_families(book),
        "listed": _listed_columns(problem),
        "needs_quantity": book.needs_quantity,
        "doubts": [page_words(each) for each in book.findings if each.level == Level.DOUBT],
        "orders": {
            "name": problem.names,
            "family": [None] * len(problem) if problem.family is None else problem.family.tolist(),
            "weight": problem.weight.tolist(),
            "late_fee": [None] * len(problem)
            if problem.late_fee is None
            else problem.late_fee.tolist(),
            "after": problem.after,
            "able": [None if each.all() else np.flatnonzero(each).tolist() for each in can_run],
            **order_dates(problem),
        },
    }


def plan_view(board: Board) -> View:
    schedule, problem, locks = board.schedule, board.problem, board.locked.locks
    today = board.today
    return {
        "sequences": schedule.sequences,
        "orders": _timed_orders(schedule),
        "loads": [load.share for load in schedule.loads],
        **_closed_times(schedule),
        "frozen": list(map(len, problem.fronts)),
        "running": [board.index[name] for name in today.running],
        "interrupted": today.interrupted,
        "left": today.outset.left,
        "promised": {problem.names[job]: _promised(board, job) for job in locks.promised},
        "broken": board.locked.broken_promises(schedule),
        "locked": list(locks.machine),
        "behind": list(locks.behind.items()),
        "totals": totals(board, schedule),
        "quality": _quality(board),
        "notes": today.notes,
        "warnings": [
            f"{line}." for line in unkept_decisions(board.decisions, board.locked, schedule)
        ],
    }


def totals(board: Board, schedule: Schedule) -> View:
    latest = latest_order(schedule)
    return {
        "cost": schedule.cost,
        "costs": schedule.costs,
        "orders": len(schedule),
        "late": len(schedule.late_jobs),
        "worst": latest.tardiness if latest else 0,
        "worst_order": latest.name if latest else None,
        "worst_days": days_late(schedule.problem, latest) if latest else None,
        "forbidden": list(map(changeover, schedule.forbidden_changeovers)),
        "changeover": schedule.total_setup,
        "missed": len(schedule.missed_deadlines),
        "broken": len(board.locked.broken_promises(schedule)),
    }


def changes_view(
    before: Board, after: Board, plan: Schedule | None = None, blamed: Collection[str] = ()
) -> View:
    """From one board's plan to another's, or to a `plan` that the other might take."""
    plan = after.schedule if plan is None else plan
    # The shop floor has put these first, so they are no moves.
    begun = set(after.today.running) - {*before.today.running, *blamed}
    found = changes(before.schedule, plan, [*blamed, *begun])
    was_broken = before.locked.broken_promises(before.schedule)
    return {
        "before": totals(before, before.schedule),
        "after": totals(after, plan),
        "broken": [name for name in after.locked.broken_promises(plan) if name not in was_broken],
        "new": found.new,
        "gone": found.gone,
        "moved": [name for name in found.moved if name not in begun],
        "late": found.newly_late,
        "recovered": found.recovered,
    }


def outcome_view(before: Board, after: Board, plan: Schedule, job: int) -> View:
    """What comes of giving one order another place."""
    row = plan[plan.sequence.index(job)]
    return {
        **ending_view(plan.problem, row),
        "sequences": named(plan.problem, plan.sequences),
        "changes": changes_view(before, after, plan, [row.name]),
    }


def ending_view(problem: Problem, row: ScheduledJob) -> View:
    machine = problem.machines[row.machine]
    lateness = {"is_late": row.is_late, "late": row.tardiness, "days": days_late(problem, row)}
    return {"machine": machine, "end": ending(problem, row.end), **lateness}


def search_view(board: Board, result: Result) -> View:
    return {
        "problem": board.fingerprint,
        "lower_bound": result.lower_bound,
        "seconds": result.seconds,
        "history": result.history,
    }


def result_view(board: Board, result: Result) -> View:
    """For programs: a plan as `/api/evaluate` and `/api/solves` give it."""
    return {
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "status": result.status,
        "sequence": [job.name for job in result.schedule],
        "sequences": named(board.problem, result.sequences),
        "search": search_view(board, result),
    }


def _listed_columns(problem: Problem) -> dict[str, str]:
    """The headings of the carried columns that the list shows."""
    found = {
        role: each[0] for role in ("product", "quantity") if (each := column_for(role, problem))
    }
    return found | ({"quantity": QUANTITY_LEFT} if QUANTITY_LEFT in dict(problem.extra) else {})


def _timed_orders(schedule: Schedule) -> dict[str, list[Any]]:
    problem, rows, table = schedule.problem, schedule.jobs, plan_columns(schedule)
    starts, durations = list(map(on_the_page, table["start"])), problem.plant.durations
    per_day = UNIT_SECONDS["d"] / UNIT_SECONDS[problem.calendar.unit if problem.calendar else "d"]
    nothing, forbidden = [None] * len(rows), {each.job for each in schedule.forbidden_changeovers}
    columns = {
        "setup_start": [
            on_the_page(_changeover_start(problem, row)) if row.setup else start
            for row, start in zip(rows, starts, strict=True)
        ],
        "start": starts,
        "end": list(map(on_the_page, table["end"])),
        "processing": [problem.scale.to_time(durations.item(r.machine, r.job)) for r in rows],
        "setup": table["setup"],
        "is_late": [row.is_late for row in rows],
        "late": table["tardiness"],
        "days": [entry and entry / per_day for entry in table.get("calendar_lateness", nothing)],
        "lateness_cost": list(map(lateness_cost, rows)),
        "forbidden": [row.name in forbidden for row in rows],
        "cost": table["cost"],
        "overrun": [row.overrun for row in rows],
    }
    places = np.argsort(schedule.sequence).tolist()
    return {name: [cells[place] for place in places] for name, cells in columns.items()}


def _changeover_start(problem: Problem, row: ScheduledJob) -> Moment:
    if problem.machine_calendars:
        return changeover_span(problem, row)[0]
    return start_moment(problem, row.start - row.setup)  # the same, in a quarter of the time


def _closed_times(schedule: Schedule) -> View:
    """The spans of each distinct calendar, the whole plant's first, and each machine's index."""
    problem = schedule.problem
    own = [machine_calendar(problem, machine) for machine in range(len(problem.machines))]
    calendars = list(dict.fromkeys([problem.calendar, *own]))
    end: Any = end_moment(problem, schedule.makespan)
    breaks = [c.breaks(end + _SHOWN_PAST_THE_END, _MOST_BREAKS) if c else [] for c in calendars]
    return {
        "closed": [[list(map(on_the_page, span)) for span in spans] for spans in breaks],
        "closed_of": list(map(calendars.index, own)),
    }


def _quality(board: Board) -> str:
    """In a few words, beside the cost."""
    result = board.result()
    if result.schedule.forbidden_changeovers:
        return counted(len(result.schedule.forbidden_changeovers), "forbidden changeover")
    if missed := len(result.schedule.missed_deadlines):
        return f"misses {counted(missed, 'deadline')}"
    if broken := len(board.locked.broken_promises(result.schedule)):
        return f"breaks {counted(broken, 'promise')}"
    if result.algorithm == "given" and result.status != "optimal":
        return ""
    words, locks = verdict(result).partition(":")[0].removesuffix(" possible"), board.locked.locks
    if not locks or words.startswith("not"):
        return words
    return f"{words} with your {'locks' if locks.machine or locks.behind else 'promises'}"


def _promised(board: Board, job: int) -> float:
    return on_the_page(board.decisions.promises[board.problem.names[job]])
