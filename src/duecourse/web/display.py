"""A plan made ready to show, for programs that draw no chart and format no dates themselves."""

from datetime import datetime, time, timedelta

from duecourse.formats.tables.sheets import cell_text
from duecourse.model.result import Result, verdict
from duecourse.planning.wording import span
from duecourse.report import words
from duecourse.report.page import gantt_fragment
from duecourse.report.summary import baselines, missed_deadlines
from duecourse.report.tables import plan_table
from duecourse.web.views import View


def display_view(result: Result) -> View:
    schedule = result.schedule
    own = {column.key: column for column in plan_table(schedule) if not column.is_carried}
    shown = [column for key, column in own.items() if key != "past_deadline"]
    return {
        "pinned": sum(map(len, result.problem.fronts)),
        "missed": missed_deadlines(schedule),
        "figures": _figures(result),
        "columns": [{"heading": each.heading, "number": each.holds_numbers} for each in shown],
        "jobs": [
            {
                "index": job.job,
                "late": job.is_late,
                "missed": job.overrun > 0,
                "due": _as_typed(own["due"].cells[place]),
                "weight": _as_typed(own["weight"].cells[place]),
                "cells": [column.text(column.cells[place]) for column in shown],
            }
            for place, job in enumerate(schedule)
        ],
        "gantt": gantt_fragment(schedule),
    }


def _figures(result: Result) -> dict[str, str]:
    schedule, by_hand = result.schedule, next(iter(baselines(result)), None)
    is_unsolved = result.algorithm == "given" and result.status == "feasible"
    return {
        "cost": words.number(result.cost),
        "quality": "solve to see how good this is" if is_unsolved else verdict(result),
        "late": words.number(len(schedule.late_jobs)),
        "orders": f"of {len(schedule):,}",
        "changeover": span(schedule.total_setup, result.problem),
        "saving": by_hand.saving if by_hand else "",
        "baseline": f"That costs {words.number(by_hand.schedule.cost)}" if by_hand else "",
    }


def _as_typed(value: datetime | float | None) -> str:
    """As an edit takes it back."""
    if not isinstance(value, datetime):
        return "" if value is None else cell_text(value)
    if value.time() == time():
        return str((value - timedelta(days=1)).date())
    return f"{value:%Y-%m-%d %H:%M}"
