"""Tells whether saved runs and bounds belong to a problem."""

import hashlib
import json
from collections.abc import Iterator

import numpy as np

from duecourse.model.calendar import Calendar
from duecourse.model.problem import Problem

_NUMBERS = (
    *("processing", "due", "weight", "setup", "initial_setup", "family"),
    *("release", "deadline", "own_setup", "free_from"),
    *("late_fee", "setup_price", "setup_cost", "makespan_price", "wait", "setup_crews"),
)


def fingerprint(problem: Problem) -> str:
    """A hash of all that decides costs. Saved files hold it, so it must not change."""
    digest = hashlib.sha256()
    for part in _integers(problem) if problem.is_classic else _arguments(problem):
        digest.update(part)
    return digest.hexdigest()[:16]


def _integers(problem: Problem) -> Iterator[bytes]:
    """What format 1 hashed."""
    yield json.dumps([problem.scale.time, problem.scale.weight, problem.pinned]).encode()
    for array in problem.instance:
        yield array.astype("<i8").tobytes()


def _arguments(problem: Problem) -> Iterator[bytes]:
    """What the user gave, which stays the same however the search comes to store it."""
    calendars = list(map(_hours, problem.machine_calendars or ()))
    yield json.dumps([len(problem.machines), problem.after, problem.pinned, calendars]).encode()
    if problem.initial_family:
        yield json.dumps(problem.initial_family).encode()
    if problem.calendar and problem.plant.clock:
        dates = list(map(str, problem.due_dates or ()))
        yield json.dumps([problem.lateness, _hours(problem.calendar), dates]).encode()
    if problem.tool:
        yield json.dumps([problem.tool, problem.tool_counts]).encode()
    for name in _NUMBERS:
        if (values := getattr(problem, name)) is not None:
            numbers = np.asarray(values, "<f8")
            yield f"{name}{numbers.shape}".encode()
            yield np.where(np.isfinite(numbers), numbers, np.inf).astype("<f8").tobytes()


def _hours(calendar: Calendar) -> list[object]:
    return [calendar.start.isoformat(), calendar.unit, calendar.shifts, calendar.closed]
