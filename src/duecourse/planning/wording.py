"""Times, amounts and lists of orders, as they stand in a sentence."""

from collections.abc import Mapping, Sequence
from datetime import datetime, time, timedelta
from typing import TypeAlias

from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.evaluation import Term
from duecourse.model.problem import Problem
from duecourse.model.schedule import ForbiddenChangeover, ScheduledJob
from duecourse.model.table import days_late

Moment: TypeAlias = datetime | float  # a number where there is no calendar
TERMS: dict[Term, str] = {
    "tardiness": "tardiness",
    "late_fee": "late fees",
    "setup": "changeovers",
    "makespan": "the makespan",
}
_MINUTES_SHOWN_BELOW = 100 * 60  # of a span; in a longer one they would be noise
_ABOUT_A_DAY = 0.95


def amount(value: float) -> str:
    if 0 < abs(value) < 1:
        return f"{value:.2g}"
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def span(value: float, problem: Problem) -> str:
    return duration(value, problem.calendar.unit if problem.calendar else None)


def duration(value: float, unit: str | None) -> str:
    """As one would say it: 40 s, 5 min, 3 h 12 min or 128 h."""
    if unit is None:
        return amount(value)
    seconds = value * UNIT_SECONDS[unit]
    if 0 < seconds < 59.5:
        return f"{max(round(seconds), 1)} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if minutes and seconds < 60 * _MINUTES_SHOWN_BELOW:
        return f"{hours} h {minutes} min" if hours else f"{minutes} min"
    return f"{round(seconds / 3600):,} h"


def calendar_days(days: float) -> str:
    if days < _ABOUT_A_DAY:
        return "under 1 calendar day"
    return "1 calendar day" if round(days, 1) == 1 else f"{amount(round(days, 1))} calendar days"


def lateness(row: ScheduledJob, problem: Problem) -> str:
    """In the hours that the cost counts, and on the calendar, which is what the customer sees."""
    days = days_late(problem, row)
    if days is None:
        return f"{span(row.tardiness, problem)} late"
    if not row.tardiness:
        return f"{calendar_days(days)} late"
    assert problem.calendar is not None
    uncounted = days * UNIT_SECONDS["d"] - row.tardiness * UNIT_SECONDS[problem.calendar.unit]
    counted = " in working time" if days >= _ABOUT_A_DAY and uncounted > 60 else ""
    return f"{span(row.tardiness, problem)} late{counted} ({calendar_days(days)})"


def tardiness(row: ScheduledJob, problem: Problem) -> str:
    """Of a late order, which may be late by none of the hours that count."""
    return span(row.tardiness, problem) if row.tardiness else "in overtime"


def by_term(costs: Mapping[Term, float]) -> str:
    return listed([f"{amount(cost)} for {TERMS[term]}" for term, cost in costs.items()])


def changeover(each: ForbiddenChangeover) -> str:
    return f"from {each.before or 'the start'} to {each.after} (order {each.job})"


def clock(moment: Moment, is_end: bool = True) -> str:
    """The end of a day is 24:00 of that day."""
    if not isinstance(moment, datetime):
        return amount(moment)
    if is_end and moment.time() == time() and moment > datetime.min:
        return f"{moment - timedelta(days=1):%a %Y-%m-%d} 24:00"
    return f"{moment:%a %Y-%m-%d %H:%M}"


def working_time(problem: Problem, moment: Moment) -> float:
    if isinstance(moment, datetime):
        assert problem.calendar is not None
        return problem.calendar.working_time(moment)
    return moment


def end_time(value: float, problem: Problem) -> str:
    return clock(problem.calendar.end_at(value) if problem.calendar else value)


def start_time(value: float, problem: Problem) -> str:
    return clock(problem.calendar.start_at(value) if problem.calendar else value, is_end=False)


def orders(count: int) -> str:
    return "1 order" if count == 1 else f"{count:,} orders"


def listed(names: Sequence[str], most: int = 8) -> str:
    """A, B and C; or the first few, and how many more."""
    if len(names) > most + 1:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
