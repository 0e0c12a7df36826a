"""Where everything goes on a Gantt chart. The page and the image both draw from this."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from duecourse.model.calendar import Calendar
from duecourse.model.schedule import Schedule
from duecourse.model.table import plan_rows
from duecourse.report.words import duration, number, shown

_MOST_LANES = 40
_MOST_BREAKS = 1_500
_TICK_HOURS = (1 / 60, 1 / 12, 1 / 4, 1 / 2, 1, 2, 3, 6, 12, 24, 48, 168)

Span = tuple[float, float]  # left and width, as fractions of the chart


class Bar(NamedTuple):
    kind: str  # "setup", "on-time", "late" or "missed"
    span: Span
    job: int
    label: str
    details: str


@dataclass
class Lane:
    name: str
    bars: list[Bar] = field(default_factory=list)


class Gantt:
    """One lane per family. A bar is cut wherever the machine stands still."""

    def __init__(self, schedule: Schedule) -> None:
        self._calendar = calendar = schedule.problem.calendar
        self._length = self._clock(schedule.makespan, starts=False) or 1.0
        pauses = (
            calendar.breaks(calendar.end_at(schedule.makespan), _MOST_BREAKS) if calendar else []
        )
        self._pauses = (
            []
            if len(pauses) == _MOST_BREAKS
            else [(self._hours(start), self._hours(end)) for start, end in pauses]
        )
        self.breaks = [self._span(*pause) for pause in self._pauses]
        self.lanes = self._lanes(schedule)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """At most so many marks for the time axis, at round times."""
        rough = self._length / most
        if self._calendar is None:
            power = 10.0 ** math.floor(math.log10(rough))
            step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
            times = (index * step for index in range(math.ceil(self._length / step)))
            return [(time / self._length, number(time)) for time in times]
        step = next(
            (hours for hours in _TICK_HOURS if hours >= rough), 168 * math.ceil(rough / 168)
        )
        start = self._calendar.start
        monday = datetime.combine(start.date() - timedelta(start.weekday()), datetime.min.time())
        offset = -self._hours(monday)
        ticks = []
        for index in range(math.ceil(offset / step), math.ceil((offset + self._length) / step)):
            moment = monday + timedelta(seconds=round(index * step * 3600))
            label = f"{moment:%a} {moment.day} {moment:%b}" if index * step % 24 < 1e-6 else ""
            ticks.append((self._hours(moment) / self._length, label or f"{moment:%a %H:%M}"))
        return ticks

    def _lanes(self, schedule: Schedule) -> list[Lane]:
        rows = plan_rows(schedule)
        families = [row.get("family", "Machine") for row in rows]
        names = sorted(set(families), key=lambda name: (len(name) * name.isdigit(), name))
        if len(names) > _MOST_LANES:
            names = names[: _MOST_LANES - 1]
        lanes, others = {name: Lane(name or "No family") for name in names}, Lane("Other families")
        for place, job in enumerate(schedule):
            bars = lanes.get(families[place], others).bars
            if job.setup:
                details = f"Changeover to {job.name}: {duration(job.setup, schedule.problem)}"
                spans = self._pieces(job.start - job.setup, job.start)
                bars += (Bar("setup", span, job.job, "", details) for span in spans)
            kind = "missed" if job.overrun else "late" if job.tardiness else "on-time"
            details = _details(place, rows[place], schedule)
            bars += (
                Bar(kind, span, job.job, job.name, details)
                for span in self._pieces(job.start, job.end)
            )
        return [*lanes.values(), *[others] * bool(others.bars)]

    def _pieces(self, start: float, end: float) -> Iterator[Span]:
        right = self._clock(end, starts=False)
        left = min(self._clock(start, starts=True), right)
        index = bisect_right(self._pauses, (left, math.inf))
        while index < len(self._pauses) and self._pauses[index][0] < right:
            yield self._span(left, self._pauses[index][0])
            left, index = self._pauses[index][1], index + 1
        yield self._span(left, right)

    def _span(self, left: float, right: float) -> Span:
        return left / self._length, (right - left) / self._length

    def _clock(self, time: float, *, starts: bool) -> float:
        """A working time on the chart's axis: hours on the wall clock, if there is a calendar."""
        if self._calendar is None:
            return time
        return self._hours(self._calendar.start_at(time) if starts else self._calendar.end_at(time))

    def _hours(self, moment: datetime) -> float:
        assert isinstance(self._calendar, Calendar)
        return (moment - self._calendar.start) / timedelta(hours=1)


def _details(place: int, row: dict[str, Any], schedule: Schedule) -> str:
    job, problem = schedule[place], schedule.problem
    family = f" ({row['family']})" if row.get("family") else ""
    lines = [f"{place + 1}. {job.name}{family}"]
    lines += [f"{key.title()} {shown(key, row[key])}" for key in ("start", "end", "due")]
    if job.tardiness:
        lines.append(f"Late by {duration(job.tardiness, problem)}, cost {number(job.cost)}")
    if job.overrun:
        lines.append(f"Misses its deadline by {duration(job.overrun, problem)}")
    return "\n".join(lines)
