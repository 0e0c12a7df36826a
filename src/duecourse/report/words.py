"""Numbers and dates as people read them."""

from datetime import date, datetime, time, timedelta
from typing import Any

from duecourse.model.problem import Problem

_HEADINGS = {
    "job": "Order",
    "machine": "Machine",
    "family": "Family",
    "setup": "Changeover{unit}",
    "start": "Start",
    "end": "End",
    "due": "Due",
    "tardiness": "Tardiness{unit}",
    "calendar_lateness": "Calendar lateness{unit}",
    "weight": "Weight",
    "cost": "Cost",
    "tardiness_cost": "Tardiness cost",
    "late_fee_cost": "Late fee cost",
    "setup_cost": "Setup cost",
    "makespan_cost": "Makespan cost",
    "past_deadline": "Past deadline{unit}",
}
_DAY_PATTERNS = {"from": "%a", "until": "%a"}  # in a run list, which names the day above them


def number(value: float, decimals: int = 2) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    if 0 < abs(value) < 1:
        return f"{value:.{decimals}g}"
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def percent(fraction: float) -> str:
    return f"{100 * fraction:.0f}%"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def shown(column: str, value: Any) -> str:
    """A cell of the plan. The end of a day is 24:00 of that day, not 00:00 of the next."""
    if isinstance(value, datetime):
        clock = f"{value:%H:%M}"
        if column not in ("start", "from") and value.time() == time() and value > datetime.min:
            value, clock = value - timedelta(days=1), "24:00"
        return f"{value:{_DAY_PATTERNS.get(column, '%a %Y-%m-%d')}} {clock}".lstrip()
    if isinstance(value, date):
        return f"{value:%a %Y-%m-%d}"
    if value is None:
        return ""
    return value if isinstance(value, str) else number(value)


def day(value: date) -> str:
    return f"{value:%A} {value.day} {value:%B %Y}"


def heading(column: str, problem: Problem) -> str:
    if column not in _HEADINGS:
        return column
    return _HEADINGS[column].format(unit=unit_suffix(problem))


def unit_suffix(problem: Problem) -> str:
    return f" ({problem.calendar.unit})" if problem.calendar else ""
