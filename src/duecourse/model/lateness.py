"""Which hours count as lateness, and how those lie against the plant's working time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache
from typing import Any, Literal, get_args

import numpy as np

from duecourse.model.calendar import UNIT_SECONDS, Calendar
from duecourse.model.checks import Numbers
from duecourse.model.errors import InputError
from duecourse.model.instance import Floats, Ints
from duecourse.model.plant_calendar import combined
from duecourse.model.shifts import parse_shifts
from duecourse.model.spans import Spans, without
from duecourse.model.timetable import to_seconds

Lateness = Literal["worked", "shifts", "calendar"]


def checked_lateness(lateness: Any) -> Lateness:
    if not isinstance(lateness, str) or lateness not in get_args(Lateness):
        raise InputError(f"lateness is {lateness!r}: it must be shifts, calendar or worked")
    return lateness  # type: ignore[return-value]


def counted_hours(lateness: Lateness, plant: Calendar, machines: Sequence[Calendar]) -> Calendar:
    """The calendar whose working time is the lateness."""
    if lateness == "worked":
        return plant
    if lateness == "calendar":
        return Calendar(plant.start, plant.unit)
    # A day on which only some machines are closed is their downtime, not the plant's holiday.
    days = set.intersection(*(machine.timetable.closed_days for machine in machines))
    closed = [date.fromordinal(day + 1).isoformat() for day in sorted(days)]
    return combined(_regular(machine, closed) for machine in dict.fromkeys(machines))


def clock_pieces(plant: Calendar, counted: Calendar, until: datetime) -> Floats:
    """Rows of a start, a reading and a rate, as in `LatenessClock`, in the calendars' unit."""
    first, last = to_seconds(plant.start), to_seconds(until)
    worked, regular = (each.timetable.working(first, last) for each in (plant, counted))
    overtime = without(worked, regular)
    starts = np.concatenate([overtime[:, 0], without(worked, overtime)[:, 0], [last]])
    order = np.argsort(starts, kind="stable")
    start, reading = (_seconds_within(spans, starts[order]) for spans in (worked, regular))
    rate = (order >= len(overtime)).astype(np.int64)
    goes_on = (np.diff(rate) == 0) & (np.diff(reading) == rate[:-1] * np.diff(start))
    pieces = np.column_stack([start, reading, rate])[np.append(True, ~goes_on)]
    seconds = UNIT_SECONDS[plant.unit]
    in_units: Floats = np.vstack([[0, 0, 0], pieces]) / [seconds, seconds, 1]
    return in_units


def clock_dues(
    plant: Calendar, counted: Calendar, due: Numbers, due_dates: Sequence[Any] | None
) -> Floats:
    """The due dates on the counted hours. A given date says where in a break one lies."""
    half_a_second = 0.5 / UNIT_SECONDS[plant.unit]

    a_century = plant.working_time(plant.start + timedelta(days=36_500))

    @cache
    def on_clock(time: float, given: Any) -> float:
        if time == math.inf:
            return 0
        fits = (
            isinstance(given, datetime) and abs(plant.working_time(given) - time) <= half_a_second
        )
        if not fits and abs(time) > a_century:  # it stands for "never", and may have no date
            return time + max(on_clock(a_century, None) - a_century, 0) * (time > 0)
        return counted.working_time(given if fits else plant.end_at(time))

    return np.array(list(map(on_clock, due.tolist(), due_dates or [None] * len(due))))


def _regular(machine: Calendar, closed: list[str]) -> Calendar:
    weekly = [shift.text for shift in parse_shifts(machine.shifts) if not shift.dated]
    return replace(machine, shifts=weekly, closed=closed)


def _seconds_within(spans: Spans, moments: Ints) -> Ints:
    """How much of the spans lies before each moment."""
    if len(spans) == 0:
        return np.zeros_like(moments)
    lengths = spans[:, 1] - spans[:, 0]
    begun = np.maximum(spans[:, 0].searchsorted(moments, side="right") - 1, 0)
    before = (lengths.cumsum() - lengths)[begun]
    within: Ints = before + (moments - spans[begun, 0]).clip(0, lengths[begun])
    return within
