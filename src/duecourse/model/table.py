"""A schedule as columns for people: names for indices, and dates where there is a calendar."""

import math
from datetime import datetime, timedelta
from typing import Any

from duecourse.model.calendar import UNIT_SECONDS, Calendar
from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule, ScheduledJob


def plan_columns(schedule: Schedule) -> dict[str, list[Any]]:
    """The columns of every tabular output, in running order, with the carried ones last."""
    problem, jobs = schedule.problem, schedule.jobs
    columns: dict[str, list[Any]] = {"job": [job.name for job in jobs]}
    if len(problem.machines) > 1:
        columns["machine"] = [problem.machines[job.machine] for job in jobs]
    if problem.family is not None:
        families = problem.family[list(schedule.sequence)]
        columns["family"] = [problem.family_names[family] for family in families]
    for name in ("setup", "start", "end", "due", "tardiness"):
        columns[name] = [getattr(job, name) for job in jobs]
    columns["due"] = [None if due == math.inf else due for due in columns["due"]]
    if problem.calendar is not None:
        columns |= _dated_columns(schedule, problem.calendar)
    columns["weight"] = problem.weight[list(schedule.sequence)].tolist()
    columns["cost"] = [job.cost for job in jobs]
    if len(schedule.costs) > 1:
        columns |= {f"{term}_cost": [job.costs[term] for job in jobs] for term in schedule.costs}
    if problem.deadline is not None:
        columns["past_deadline"] = [job.overrun for job in jobs]
    for heading, cells in problem.extra:
        while heading.lower() in map(str.lower, columns):
            heading += " (input)"
        columns[heading] = [cells[job] for job in schedule.sequence]
    return columns


def plan_rows(schedule: Schedule) -> list[dict[str, Any]]:
    """The same table, one job to a row."""
    columns = plan_columns(schedule)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def days_late(problem: Problem, row: ScheduledJob) -> float | None:
    """In calendar days; None if the problem has no calendar."""
    if (calendar := problem.calendar) is None:
        return None
    if not row.is_late:
        return 0
    due = (problem.due_dates and problem.due_dates[row.job]) or calendar.end_at(row.due)
    return max((calendar.end_at(row.end) - due) / timedelta(days=1), 0)


def _dated_columns(schedule: Schedule, calendar: Calendar) -> dict[str, list[Any]]:
    given, jobs = schedule.problem.due_dates, schedule.jobs
    starts = [calendar.start_at(job.start) for job in jobs]
    ends: list[datetime] = [calendar.end_at(job.end) for job in jobs]
    dues = [
        None if job.due == math.inf else (given and given[job.job]) or calendar.end_at(job.due)
        for job in jobs
    ]
    busy_until = [calendar.start] * len(schedule.sequences)
    for place, job in enumerate(jobs):
        # A job that takes no time, at a break: it stays before the break unless released later.
        if starts[place] > ends[place]:
            release = schedule.problem.release
            waited = release is not None and 0 < release[job.job] >= job.start
            moment = starts[place] if waited else max(ends[place], busy_until[job.machine])
            starts[place] = ends[place] = moment
        busy_until[job.machine] = ends[place]
    return {
        "start": starts,
        "end": ends,
        "due": dues,
        "calendar_lateness": [
            max((end - (due or end)).total_seconds(), 0) / UNIT_SECONDS[calendar.unit]
            for end, due in zip(ends, dues, strict=True)
        ],
    }
