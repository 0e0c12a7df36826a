"""Where everything goes on a Gantt chart. The report and the image both draw from this."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from duecourse.model.calendar import Calendar
from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule, ScheduledJob
from duecourse.model.table import plan_rows
from duecourse.planning.wording import Moment, lateness, span
from duecourse.report.tables import lateness_cost, lateness_mark
from duecourse.report.timeline import (
    changeover_span,
    end_moment,
    machine_calendar,
    sequence_numbers,
)
from duecourse.report.words import number, percent, shown

_MOST_FAMILY_LANES = 40
_MOST_BREAKS, _MOST_BREAKS_IN_LANES = 1_500, 6_000
_TICK_HOURS = (1 / 60, 1 / 12, 1 / 4, 1 / 2, 1, 2, 3, 6, 12, 24, 48, 168)

Span = tuple[float, float]  # left and width, as fractions of the chart
_Pauses = list[tuple[float, float]]  # from and to, on the axis


class Bar(NamedTuple):
    kind: str  # "setup", "on-time", "late" or "missed"
    span: Span
    label: str
    details: str
    job: int


@dataclass
class Lane:
    name: str
    load: str = ""
    breaks: list[Span] = field(default_factory=list)  # of a machine that keeps its own hours
    bars: list[Bar] = field(default_factory=list)


class Gantt:
    """A lane for each machine or, on one machine, for each family.

    A bar is cut wherever its machine stands still. With `most`, the chart ends where the first
    order beyond that many starts.
    """

    def __init__(self, schedule: Schedule, most: int | None = None) -> None:
        self._problem = problem = schedule.problem
        jobs = schedule.jobs[:most]
        until = schedule.makespan if len(jobs) == len(schedule) else schedule[len(jobs)].start
        self._until = end_moment(problem, until)
        self._length = self._on_axis(self._until) or 1.0
        self.breaks = self._spans(self._breaks_of(problem.calendar, _MOST_BREAKS))

        count = len(problem.machines)
        calendars = [machine_calendar(problem, machine) for machine in range(count)]
        most_breaks = _MOST_BREAKS
        if problem.machine_calendars:
            most_breaks = min(most_breaks, _MOST_BREAKS_IN_LANES // count)
        pauses = {calendar: self._breaks_of(calendar, most_breaks) for calendar in set(calendars)}
        self._pauses = [pauses[calendar] for calendar in calendars]

        rows = plan_rows(schedule)[:most]
        if count > 1:
            self.lanes = self._machine_lanes(schedule)
            lane_of_jobs = [self.lanes[job.machine] for job in jobs]
        else:
            self.lanes, lane_of_jobs = _family_lanes([row.get("family", "Machine") for row in rows])
        numbers = sequence_numbers(schedule)
        self._forbidden = {each.job for each in schedule.forbidden_changeovers}
        for job, row, lane in zip(jobs, rows, lane_of_jobs, strict=True):
            lane.bars += self._bars(job, row, numbers[job.job])

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """At most so many marks for the time axis, at round times."""
        rough = self._length / most
        if self._problem.calendar is None:
            power = 10.0 ** math.floor(math.log10(rough))
            step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
            times = (index * step for index in range(math.ceil(self._length / step)))
            return [(time / self._length, number(time)) for time in times]
        step = next(
            (hours for hours in _TICK_HOURS if hours >= rough), 168 * math.ceil(rough / 168)
        )
        start = self._problem.calendar.start
        monday = datetime.combine(start.date() - timedelta(start.weekday()), datetime.min.time())
        offset = -self._on_axis(monday)
        ticks = []
        for index in range(math.ceil(offset / step), math.ceil((offset + self._length) / step)):
            moment = monday + timedelta(seconds=round(index * step * 3600))
            label = f"{moment:%a} {moment.day} {moment:%b}" if index * step % 24 < 1e-6 else ""
            ticks.append((self._on_axis(moment) / self._length, label or f"{moment:%a %H:%M}"))
        return ticks

    def _machine_lanes(self, schedule: Schedule) -> list[Lane]:
        keep_own_hours = self._problem.machine_calendars is not None
        return [
            Lane(load.machine, percent(load.share), self._spans(pauses) if keep_own_hours else [])
            for load, pauses in zip(schedule.loads, self._pauses, strict=True)
        ]

    def _bars(self, job: ScheduledJob, row: dict[str, Any], place: int) -> Iterator[Bar]:
        warning = "\nThe changeover is forbidden" if job.name in self._forbidden else ""
        if job.setup:
            details = f"Changeover to {job.name}: {span(job.setup, self._problem)}{warning}"
            for piece in self._pieces(job.machine, *changeover_span(self._problem, job)):
                yield Bar("setup", piece, "", details, job.job)
        details = _details(place, job, row, self._problem) + warning
        for piece in self._pieces(job.machine, row["start"], row["end"]):
            yield Bar(lateness_mark(job), piece, job.name, details, job.job)

    def _pieces(self, machine: int, start: Moment, end: Moment) -> list[Span]:
        right = min(self._on_axis(end), self._length)
        left = min(self._on_axis(start), right)
        pauses, pieces = self._pauses[machine], []
        index = bisect_right(pauses, (left, math.inf))
        while index < len(pauses) and pauses[index][0] < right:
            pieces.append((left, pauses[index][0]))
            left, index = pauses[index][1], index + 1
        return self._spans([*pieces, (left, right)] if left < right or not pieces else pieces)

    def _breaks_of(self, calendar: Calendar | None, most: int) -> _Pauses:
        """None, if there are too many to see."""
        if calendar is None or not isinstance(self._until, datetime):
            return []
        breaks = calendar.breaks(self._until, most)
        if len(breaks) == most:
            return []
        return [(self._on_axis(start), self._on_axis(end)) for start, end in breaks]

    def _spans(self, stretches: _Pauses) -> list[Span]:
        return [(left / self._length, (right - left) / self._length) for left, right in stretches]

    def _on_axis(self, moment: Moment) -> float:
        """With a calendar, the axis counts hours on the wall clock."""
        if not isinstance(moment, datetime):
            return moment
        assert self._problem.calendar is not None
        return (moment - self._problem.calendar.start) / timedelta(hours=1)


def _family_lanes(families: list[str]) -> tuple[list[Lane], list[Lane]]:
    """The lanes, and the lane of each order."""
    names = sorted(set(families), key=lambda name: (len(name) if name.isdigit() else 0, name))
    is_crowded = len(names) > _MOST_FAMILY_LANES
    if is_crowded:
        names = names[: _MOST_FAMILY_LANES - 1]
    lanes, others = {name: Lane(name or "No family") for name in names}, Lane("Other families")
    return [*lanes.values(), *([others] if is_crowded else [])], [
        lanes.get(name, others) for name in families
    ]


def _details(place: int, job: ScheduledJob, row: dict[str, Any], problem: Problem) -> str:
    family = f" ({row['family']})" if row.get("family") else ""
    lines = [f"{place}. {job.name}{family}"]
    lines += [
        f"{key.title()} {shown(key, row[key]) or 'at any time'}" for key in ("start", "end", "due")
    ]
    if job.is_late:
        lines.append(f"It is {lateness(job, problem)}, cost {number(lateness_cost(job))}")
    if job.overrun:
        lines.append(f"Misses its deadline by {span(job.overrun, problem)}")
    return "\n".join(lines)
