"""Overtime, breakdowns and closed days: the hours that differ from the weekly shifts."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from duecourse.model.calendar import Calendar
from duecourse.model.problem import Problem
from duecourse.model.shifts import parse_closed, parse_shifts
from duecourse.model.spans import union
from duecourse.model.timetable import to_moment
from duecourse.planning.wording import clock

Kind = Literal["overtime", "breakdown", "closed"]
_DAY = timedelta(days=1)


class SpecialHours(NamedTuple):
    """Closed days reach from midnight to midnight, and drop the shifts that start on them."""

    kind: Kind
    machine: str  # empty for all
    start: datetime
    end: datetime

    def __str__(self) -> str:
        where = f" on {self.machine}" if self.machine else ""
        first, last = clock(self.start, is_end=False), clock(self.end)
        if self.kind == "closed":
            when = " to ".join(dict.fromkeys([first[:-6], last[:-6]]))
        else:
            when = f"{first} to {last.removeprefix(first[:-5])}"
        return f"{self.kind.capitalize()}{where}, {when}"

    def covers(self, other: "SpecialHours") -> bool:
        return self.kind == other.kind and self.start <= other.start and other.end <= self.end


def hours_of(problem: Problem) -> tuple[SpecialHours, ...]:
    """Those of the problem's calendars that are not over when it starts."""
    calendars = _by_machine(problem)
    found = {calendar: set(_hours_in(calendar)) for calendar in set(calendars.values())}
    shared = set.intersection(*found.values()) if found else set()
    if _is_one_of_several(problem):
        shared = {hours for hours in shared if hours.kind == "closed"}
    own = [
        hours._replace(machine=machine)
        for machine, calendar in calendars.items()
        for hours in found[calendar] - shared
    ]
    return tuple(sorted([*shared, *own], key=lambda hours: (hours.start, hours)))


def lacking(problem: Problem, wanted: Iterable[SpecialHours]) -> tuple[SpecialHours, ...]:
    """Those that the problem's calendars could have, but do not."""
    calendars = _by_machine(problem)
    found = {calendar: list(_hours_in(calendar)) for calendar in set(calendars.values())}
    missing = []
    for hours in wanted:
        machines = [
            machine
            for machine, calendar in calendars.items()
            if hours.machine in ("", machine)
            and (calendar.shifts or hours.kind != "overtime")  # without shifts, work never stops
            and not any(each.covers(hours) for each in found[calendar])
        ]
        is_for_all = machines and len(machines) == len(calendars)
        missing += [hours] if is_for_all else [hours._replace(machine=name) for name in machines]
    return tuple(missing)


def on_machine(hours: Iterable[SpecialHours], machine: str) -> list[SpecialHours]:
    """As its own calendar would have them."""
    return [each._replace(machine="") for each in hours if each.machine in ("", machine)]


def shift_texts(hours: Iterable[SpecialHours]) -> Iterator[str]:
    """The overtime as the reader's option takes it: a dated shift for each day that it touches."""
    for each in (each for each in hours if each.kind == "overtime"):
        start = each.start
        while start < each.end:
            midnight = _midnight(start.date()) + _DAY
            until = f"{each.end:%H:%M}" if each.end < midnight else "24:00"
            yield f"{_prefix(each)}{start:%Y-%m-%d %H:%M}-{until}"
            start = midnight


def closed_texts(hours: Iterable[SpecialHours]) -> Iterator[str]:
    """The breakdowns and closed days as the reader's option takes them."""
    for each in hours:
        if each.kind == "breakdown":
            yield f"{_prefix(each)}{each.start:%Y-%m-%d %H:%M}..{each.end:%Y-%m-%d %H:%M}"
        elif each.kind == "closed":
            yield f"{_prefix(each)}{each.start.date()}..{(each.end - _DAY).date()}"


def _is_one_of_several(problem: Problem) -> bool:
    """Whether the orders name their only machine. Tomorrow's may name others beside it."""
    name, *others = problem.machines
    is_named = name != "M1" or any(set(cells) == {name} for _, cells in problem.extra)
    return is_named and not others


def _prefix(hours: SpecialHours) -> str:
    return f"{hours.machine}=" if hours.machine else ""


def _by_machine(problem: Problem) -> dict[str, Calendar]:
    if problem.calendar is None:
        return {}
    calendars = problem.machine_calendars or [problem.calendar] * len(problem.machines)
    return dict(zip(problem.machines, calendars, strict=True))


def _hours_in(calendar: Calendar) -> Iterator[SpecialHours]:
    extra = [
        span for shift in parse_shifts(calendar.shifts) if shift.dated for span in shift.spans()
    ]
    found = [
        SpecialHours("overtime", "", to_moment(a), to_moment(b)) for a, b in union(extra).tolist()
    ]
    for period in map(parse_closed, calendar.closed):
        if isinstance(period, tuple):
            found.append(SpecialHours("breakdown", "", *period))
        else:
            found.append(
                SpecialHours("closed", "", _midnight(period[0]), _midnight(period[-1]) + _DAY)
            )
    return (each for each in found if each.end > calendar.start)


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())
