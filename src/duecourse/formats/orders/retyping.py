"""Puts newly typed values into a problem that has been read."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from duecourse.formats.orders.dates import looks_like_date, parse_moment
from duecourse.formats.orders.durations import parse_duration
from duecourse.formats.orders.numbers import NumberReader
from duecourse.formats.orders.options import BookOptions
from duecourse.formats.orders.values import ValueReader
from duecourse.model.errors import InputError
from duecourse.model.problem import Problem


def retyped(
    problem: Problem, changes: Mapping[int, Mapping[str, str]], options: BookOptions
) -> Problem:
    """`changes` gives, by job, the text of a new `processing`, `due` or `weight`."""
    if not changes:
        return problem
    calendar = problem.calendar
    number = NumberReader([], "", options.decimal, set())
    reader = ValueReader(None, None, unit=calendar.unit if calendar else None, calendar=calendar)
    data: dict[str, Any] = {
        role: getattr(problem, role).tolist() for role in ("processing", "due", "weight")
    }
    dates = list(problem.due_dates or (map(calendar.end_at, data["due"]) if calendar else ()))
    for job, values in changes.items():
        for role, text in values.items():
            try:
                if role == "due" and calendar:
                    dates[job] = parse_moment(text, options.date_order).end().replace(tzinfo=None)
                    value = calendar.working_time(dates[job])
                elif role == "weight" or looks_like_date(text):
                    value = number(text.strip())
                else:
                    value = reader.in_plan_unit(parse_duration(text.strip(), number, None), None)
                if value < 0 and role != "due":
                    raise ValueError(f"{text} is negative")
            except ValueError as error:
                raise InputError(f"order {problem.names[job]}, {role}: {error}") from None
            data[role][job] = value
    return replace(problem, **data, due_dates=tuple(dates) or None)
