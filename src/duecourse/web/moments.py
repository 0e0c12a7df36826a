"""Times as the page takes them: seconds since 1970 on the plant's wall clock, or plain numbers."""

import math
from datetime import datetime, timedelta

from duecourse.model.problem import Problem
from duecourse.planning.wording import Moment
from duecourse.report.timeline import end_moment, start_moment

_EPOCH = datetime(1970, 1, 1)


def on_the_page(moment: Moment) -> float:
    return (moment - _EPOCH) // timedelta(seconds=1) if isinstance(moment, datetime) else moment


def from_wall_seconds(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=seconds)


def ending(problem: Problem, time: float) -> float:
    return on_the_page(end_moment(problem, time))


def order_dates(problem: Problem) -> dict[str, list[float | None]]:
    """Each order's due date, release and deadline."""
    none = [None] * len(problem)
    dues = zip(problem.due_dates or none, problem.due.tolist(), strict=True)
    releases = none if problem.release is None else problem.release.tolist()
    return {
        "due": [
            None if time == math.inf else on_the_page(given or end_moment(problem, time))
            for given, time in dues
        ],
        "release": [
            on_the_page(start_moment(problem, time)) if time and time > 0 else None
            for time in releases
        ],
        "deadline": [
            None if time is None else ending(problem, time) for time in problem.deadline or none
        ],
    }
