"""The times that options give: dates, or working time from the start."""

import re
from datetime import datetime, time, timedelta

from duecourse.formats.mapping.typed import typed_duration, typed_moment
from duecourse.formats.reading import Reading
from duecourse.model.errors import InputError
from duecourse.model.problem import Problem
from duecourse.planning.wording import Moment

_DURATION = re.compile(r"\d{1,7}([.,]\d+)? ?[a-z]*")


def is_duration(text: str) -> bool:
    return _DURATION.fullmatch(text.strip()) is not None


def typed_time(
    option: str, text: str, reading: Reading, problem: Problem, is_end: bool = True
) -> Moment:
    """A day without a time stands for its end, or else for its beginning."""
    calendar = problem.calendar
    if is_duration(text):
        unit = calendar.unit if calendar else reading.unit
        span = typed_duration(option, text, unit, reading.options)
        return calendar.end_at(span) if calendar else span
    moment = typed_moment(option, text, reading.options)
    if calendar is None:
        raise InputError(f"{option}: the orders have no dates, so give a number, not {text!r}")
    return moment.end() if is_end else moment.at


def as_due(moment: Moment) -> str:
    """The reader takes a due date at 00:00 for the whole of that day."""
    if isinstance(moment, datetime) and moment.time() == time():
        return str(moment.date() - timedelta(days=1))
    return as_typed(moment)


def as_typed(moment: Moment) -> str:
    return f"{moment:%Y-%m-%d %H:%M}" if isinstance(moment, datetime) else f"{moment:.12g}"
