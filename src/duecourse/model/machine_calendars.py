"""Lays calendars out on the plant's clock: each machine's pauses, and the lateness clock."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from duecourse.model.calendar import UNIT_SECONDS, Calendar
from duecourse.model.checks import Numbers, one_each
from duecourse.model.errors import InputError
from duecourse.model.instance import Floats
from duecourse.model.lateness import clock_dues, clock_pieces
from duecourse.model.pauses import NO_PAUSES, Pauses
from duecourse.model.plant_calendar import combined, pauses
from duecourse.model.scaling import to_steps
from duecourse.model.times import Given, Times, scaled_times

_MOST_YEARS = 50
_YEAR = timedelta(days=365)


class Calendars(NamedTuple):
    plant: Calendar
    machines: Sequence[Calendar]
    counted: Calendar  # the hours that count as lateness


def checked_calendars(
    calendar: Any, machine_calendars: Any, machines: int
) -> tuple[Calendar | None, tuple[Calendar, ...] | None]:
    """The plant's calendar, and the machines' own if those differ from each other."""
    if machine_calendars is None:
        return calendar, None
    own = one_each("machine_calendars", machine_calendars, machines)
    if not all(isinstance(each, Calendar) for each in own):
        raise InputError("machine_calendars must hold a Calendar for each machine")
    plant = combined(own)
    if calendar not in (None, plant):
        raise InputError(
            "calendar must be left out, since it follows from machine_calendars: "
            "it counts the time in which any machine works"
        )
    return plant, own if len(set(own)) > 1 else None


def on_calendars(
    given: dict[str, Given],
    prices: dict[str, Numbers],
    ticks_per_unit: int | None,
    calendars: Calendars,
    due_dates: Sequence[Any] | None,
) -> tuple[Times, list[Pauses]]:
    """The times at a scale that holds the machines' pauses and the lateness clock too."""
    plant, machines, counted = calendars
    keep_own_hours = any(machine != plant for machine in machines)
    if not keep_own_hours and counted == plant:
        return scaled_times(given, prices, ticks_per_unit), [NO_PAUSES] * len(machines)
    in_seconds = ticks_per_unit or UNIT_SECONDS[plant.unit]
    plain = scaled_times(given, prices, in_seconds)
    work = _most_work(plain)
    reach = {calendar: _reach(calendar, work) for calendar in dict.fromkeys(machines)}
    spans: dict[Calendar, Floats] = {
        calendar: np.reshape(pauses(calendar, plant, own_time), (-1, 2)).astype(np.float64)
        for calendar, own_time in reach.items()
    }
    until = max(calendar.start_at(own_time) for calendar, own_time in reach.items())
    clock = _lateness_clock(plain, calendars, until, due_dates)
    if not keep_own_hours and not clock:
        return scaled_times(given, prices, ticks_per_unit), [NO_PAUSES] * len(machines)
    derived = {"pauses": np.concatenate(list(spans.values())), **clock}
    more = {name: Given(values, values.shape) for name, values in derived.items()}
    times = scaled_times(given | more, prices, in_seconds)
    own = {
        calendar: replace(
            Pauses.of(to_steps(spans[calendar], times.scale.time)),
            known_for=round(own_time * times.scale.time),
        )
        for calendar, own_time in reach.items()
    }
    return times, [own[calendar] for calendar in machines]


def _lateness_clock(
    times: Times, calendars: Calendars, until: datetime, due_dates: Sequence[Any] | None
) -> dict[str, Floats]:
    """Its pieces and the due dates on it, unless it counts just what the plant's clock does."""
    plant, _, counted = calendars
    due = times.in_user_units("due")
    if counted == plant or due is None:
        return {}
    pieces, on_clock = (
        clock_pieces(plant, counted, until),
        clock_dues(plant, counted, due, due_dates),
    )
    is_same = np.isinf(due) | (np.abs(on_clock - due) * UNIT_SECONDS[plant.unit] < 0.5)
    if pieces[1:].tolist() == [[0, 0, 1]] and is_same.all():
        return {}
    return {"lateness_clock": pieces, "clock_due": on_clock}


def _most_work(times: Times) -> float:
    """What one machine would need for everything, with the longest setups and waits."""
    largest = {name: int(array.max(initial=0)) for name, array in times.steps.items()}
    processing = times.steps["processing"]
    longest = processing.max(axis=1, initial=0) if processing.ndim > 1 else processing
    setups = len(processing) * sum(largest.get(name, 0) for name in ("setup", "own_setup", "wait"))
    waits = sum(largest.get(name, 0) for name in ("initial_setup", "release", "free_from"))
    return (int(longest.sum()) + setups + waits) / times.scale.time


def _reach(calendar: Calendar, work: float) -> float:
    """How far a machine's pauses are laid out, on its own clock. It may wait for others."""
    in_a_year = calendar.working_time(calendar.start + _YEAR)
    return min(2 * work + in_a_year, calendar.working_time(calendar.start + _MOST_YEARS * _YEAR))
