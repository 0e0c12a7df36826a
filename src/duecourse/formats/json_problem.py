"""A problem as JSON: `Problem`'s arguments by name, and a format version."""

from dataclasses import fields
from datetime import datetime
from typing import Any

import numpy as np

from duecourse.formats import json_text
from duecourse.formats.io.text import Text
from duecourse.model.calendar import Calendar
from duecourse.model.checks import Numbers
from duecourse.model.errors import InputError
from duecourse.model.features import Feature
from duecourse.model.machines import numbered_machines
from duecourse.model.problem import Problem
from duecourse.model.shifts import parse_shifts

_KEYS = tuple(field.name for field in fields(Problem) if field.init)


def read(text: Text) -> Problem:
    document = json_text.parse(text)
    document.pop("format", None)
    if "sequence" in document:
        raise InputError(f"{text.name}: this is a result, not a problem")
    if unknown := [key for key in document if key not in _KEYS]:
        raise InputError(f"{text.name}: unknown key {unknown[0]!r}: it may hold {', '.join(_KEYS)}")
    if missing := [key for key in ("processing", "due") if key not in document]:
        raise InputError(f"{text.name}: the key {missing[0]!r} is missing")
    try:
        if calendar := document.get("calendar"):
            document["calendar"] = _calendar(calendar)
        if calendars := document.get("machine_calendars"):
            document["machine_calendars"] = list(map(_calendar, calendars))
        if dates := document.get("due_dates"):
            document["due_dates"] = [date and datetime.fromisoformat(date) for date in dates]
        return Problem(**document)
    except InputError as error:
        raise InputError(f"{text.name}: {error}") from None
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{text.name}: 'calendar', 'due_dates' or 'extra' is malformed: {error}"
        ) from None


def write(problem: Problem) -> str:
    document: dict[str, Any] = {key: getattr(problem, key) for key in _KEYS}
    if not any(problem.after):
        del document["after"]
    if problem.names == tuple(map(str, range(len(problem)))):
        del document["names"]
    document["calendar"] = problem.calendar and _calendar_entries(problem.calendar)
    if problem.machine_calendars:
        document["machine_calendars"] = list(map(_calendar_entries, problem.machine_calendars))
        del document["calendar"]
    if problem.machines == numbered_machines(len(problem.machines)):
        document["machines"] = len(problem.machines)
    if len(problem.machines) == 1:
        del document["machines"]
    if Feature.LATENESS_CLOCK not in problem.plant.features:
        del document["lateness"]
    document["extra"] = dict(problem.extra)
    given = {
        key: _listed(value) if isinstance(value, np.ndarray) else value
        for key, value in document.items()
        if isinstance(value, np.ndarray | int | float) or value
    }
    has_dated_shifts = problem.calendar and any(
        shift.dated for shift in parse_shifts(problem.calendar.shifts)
    )
    version = 1 if problem.is_classic and not has_dated_shifts else 2
    return json_text.dump({"format": 3 if problem.needs_format_3 else version, **given})


def _calendar(entries: dict[str, Any]) -> Calendar:
    return Calendar(datetime.fromisoformat(entries.pop("start")), **entries)


def _calendar_entries(calendar: Calendar) -> dict[str, Any]:
    return {key: getattr(calendar, key) for key in ("start", "unit", "shifts", "closed")}


def _listed(array: Numbers) -> Any:
    """With null for infinity, which JSON lacks, and without the ".0" that infinity brings."""
    lacking = np.isinf(array)
    if not lacking.any():
        return array.tolist()
    present = np.where(lacking, 0, array)
    return np.ma.array(
        present if (present % 1).any() else present.astype(int), mask=lacking
    ).tolist()
