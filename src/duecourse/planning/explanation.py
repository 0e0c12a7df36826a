"""Why an order ends when it does, and what it would take to end it sooner."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from numbers import Integral
from typing import Literal, NamedTuple

import numpy as np

from duecourse.model.errors import InputError
from duecourse.model.evaluation import Term, timing_of
from duecourse.model.problem import Problem
from duecourse.model.result import Result
from duecourse.model.schedule import Schedule, ScheduledJob, as_arrays
from duecourse.planning.expediting import Expediting
from duecourse.planning.idling import Cause, idling
from duecourse.planning.offers import Offer, consequences, no_sooner, offer, when_and_where
from duecourse.planning.saved import schedule_of
from duecourse.planning.wording import (
    amount,
    by_term,
    changeover,
    clock,
    end_time,
    lateness,
    listed,
    orders,
    span,
    start_time,
)

Kind = Literal["overdue", "release", "predecessor", "tool", "crew", "freeze", "ahead", "own"]
_AWAITED: dict[Cause, str] = {
    "not ready": "releases or predecessors",
    "tool": "tools",
    "crew": "setup crews",
    "tool or crew": "tools or setup crews",
}
_OF_LATENESS = ("tardiness", "late_fee")


class Reason(NamedTuple):
    kind: Kind
    text: str


class Timeline(NamedTuple):
    """How the time until an order's end is spent on its machine. The parts add up to that end."""

    not_free: float  # before the machine is free to begin
    work_ahead: float
    changeovers: float  # the order's own included
    waiting: float  # for releases, predecessors, tools and setup crews
    closed: float  # while other machines work
    own_work: float


@dataclass(frozen=True)
class Explanation:
    """The offers move this order and its predecessors. All others keep their sequence."""

    problem: Problem
    job: ScheduledJob
    timeline: Timeline
    reasons: tuple[Reason, ...]
    earliest: Offer
    on_time: Offer | None  # the cheapest; None if the order is on time, or cannot be
    barred: Offer | None = None  # a sooner place, which a forbidden changeover rules out

    @property
    def headline(self) -> str:
        problem, row = self.problem, self.job
        machine = f" on {problem.machines[row.machine]}" if len(problem.machines) > 1 else ""
        ending = f"{row.name} ends at {end_time(row.end, problem)}{machine}"
        if row.due == math.inf:
            return f"{ending}. It has no due date."
        if not row.is_late:
            return f"{ending}, on time. It is due at {_due(problem, row)}."
        paid: dict[Term, float] = {t: c for t, c in row.costs.items() if t in _OF_LATENESS}
        parts = f" ({by_term(paid)})" if len(paid) > 1 else ""
        return (
            f"{ending}, {lateness(row, problem)}, which costs {amount(sum(paid.values()))}{parts}. "
            f"It is due at {_due(problem, row)}."
        )

    @property
    def prospects(self) -> tuple[str, ...]:
        row, earliest = self.job, self.earliest
        if earliest.end >= row.end and self.barred:
            pairs = listed(list(map(changeover, self.barred.schedule.forbidden_changeovers)))
            return (
                f"It could end at {when_and_where(self.barred)}, but the plan would then have a "
                f"forbidden changeover {pairs}.",
            )
        if earliest.end >= row.end:
            return (no_sooner(self.problem),)
        lines = [f"At the earliest it could end at {when_and_where(earliest)}."]
        if self.on_time is None:
            if row.is_late:
                sooner = earliest.schedule[earliest.schedule.sequence.index(row.job)]
                lines.append(f"It would still be {lateness(sooner, self.problem)}.")
            return (*lines, *consequences(earliest))
        if self.on_time.schedule.sequences == earliest.schedule.sequences:
            lines.append("That is also its cheapest place that is on time.")
        else:
            lines.append(
                f"Its cheapest place that is on time ends it at {when_and_where(self.on_time)}."
            )
        return (*lines, *consequences(self.on_time))

    @property
    def lines(self) -> tuple[str, ...]:
        return (self.headline, *(reason.text for reason in self.reasons), *self.prospects)

    def __str__(self) -> str:
        return "\n".join(self.lines)


def explain(plan: Result | Schedule, job: int | str) -> Explanation:
    """Says why a job, given by index or name, ends when it does, and what ending sooner costs."""
    schedule = schedule_of(plan)
    problem, sequences = schedule.problem, as_arrays(schedule.sequences)
    row = schedule[schedule.sequence.index(_index(problem, job))]
    expediting = Expediting(problem, sequences, row.job)
    on_time = expediting.on_time() if row.is_late else None
    timeline, barred = _timeline(schedule, row), expediting.barred()
    return Explanation(
        problem,
        row,
        timeline,
        tuple(_reasons(schedule, row, timeline)),
        earliest=offer(problem, sequences, expediting.earliest(), row.job),
        on_time=None if on_time is None else offer(problem, sequences, on_time, row.job),
        barred=None if barred is None else offer(problem, sequences, barred, row.job),
    )


def _index(problem: Problem, job: int | str) -> int:
    if isinstance(job, Integral) and 0 <= int(job) < len(problem):
        return int(job)
    if isinstance(job, str) and job in problem.names:
        return problem.names.index(job)
    close = get_close_matches(str(job), problem.names, n=1) if isinstance(job, str) else []
    raise InputError(
        f"there is no order {job!r}" + "".join(f". Did you mean {c!r}?" for c in close)
    )


def _timeline(schedule: Schedule, row: ScheduledJob) -> Timeline:
    plant, sequences = schedule.problem.plant, as_arrays(schedule.sequences)
    times, jobs = timing_of(plant, sequences), sequences[row.machine]
    jobs = jobs[: jobs.tolist().index(row.job) + 1]
    free, end = plant.free_from[row.machine], times.end[row.job]
    (open_time,) = np.diff(plant.pauses[row.machine].own_time(np.array([free, end])))
    work, setups = plant.durations[row.machine, jobs], times.setup[jobs].sum()
    waiting, closed = open_time - work.sum() - setups, end - free - open_time
    parts = (free, work[:-1].sum(), setups, waiting, closed, work[-1])
    return Timeline._make(schedule.problem.scale.to_time(int(part)) for part in parts)


def _reasons(schedule: Schedule, row: ScheduledJob, timeline: Timeline) -> Iterator[Reason]:
    problem = schedule.problem
    begin = 0 if problem.free_from is None else max(problem.free_from.min(), 0)
    if row.is_late and row.due <= begin:
        yield Reason("overdue", "It was overdue already when the plan began.")
    yield from _waits(schedule, row, timeline.own_work)
    queue = [each for each in schedule if each.machine == row.machine]
    ahead, front = queue[: queue.index(row)], problem.fronts[row.machine]
    so_far = {each.job for each in (*ahead, row)}
    waits = idling(problem, as_arrays(schedule.sequences), row.machine)
    waited = dict.fromkeys(_AWAITED, 0)
    for job, steps, cause, holder in (each for each in waits if each.job in so_far):
        waited[cause] += steps
        if job == row.job and holder is not None:
            name = problem.names[holder]
            if cause == "tool":
                yield Reason("tool", f"It waits for its tool, which {name} has before it.")
            else:
                yield Reason("crew", f"It waits for a setup crew, which sets up {name} first.")
    if row.job in front:
        yield Reason("freeze", "It is running or frozen, and so keeps its place.")
    elif front:
        until = queue[len(front) - 1].end
        yield Reason(
            "freeze",
            f"The machine is taken until {end_time(until, problem)} by {orders(len(front))} that "
            f"{'is' if len(front) == 1 else 'are'} running or frozen.",
        )
    if ahead:
        late = sum(each.is_late for each in ahead)
        of_them = f"; {late:,} of them {'is' if late == 1 else 'are'} late" if late else ""
        yield Reason(
            "ahead",
            f"{'In all, ' if front else ''}{orders(len(ahead))} "
            f"{'runs' if len(ahead) == 1 else 'run'} ahead of it, with "
            f"{span(timeline.work_ahead, problem)} of work{of_them}.",
        )
    for time, text in (
        (timeline.changeovers, "Changeovers take {} until it starts."),
        *(
            (problem.scale.to_time(steps), f"The machine waits {{}} in all, for {_AWAITED[cause]}.")
            for cause, steps in waited.items()
        ),
        (timeline.closed, "The machine is closed for {} in which others work."),
        (_closed_shifts(problem, row.end), "Closed times take {} of the shifts before it ends."),
    ):
        if time:
            yield Reason("ahead", text.format(span(time, problem)))
    if timeline.not_free > begin:
        free = start_time(timeline.not_free, problem)
        yield Reason("ahead", f"The machine is not free until {free}.")
    for each in schedule.forbidden_changeovers:
        if each.job == row.name:
            yield Reason("own", f"Its changeover {changeover(each)} is forbidden.")
    if price := row.costs.get("setup"):
        yield Reason("own", f"Its changeover costs {amount(price)}.")
    yield Reason("own", f"It takes {span(timeline.own_work, problem)} itself.")


def _closed_shifts(problem: Problem, until: float) -> float:
    """The time lost to holidays and breakdowns in which no machine works."""
    calendar = problem.calendar
    if calendar is None or not calendar.closed:
        return 0
    end = calendar.end_at(until)
    return round(replace(calendar, closed=()).working_time(end) - calendar.working_time(end), 6)


def _waits(schedule: Schedule, row: ScheduledJob, work: float) -> Iterator[Reason]:
    """The release and the predecessors, where they hold the order up or make it late."""
    problem = schedule.problem
    plant, times = problem.plant, timing_of(problem.plant, as_arrays(schedule.sequences))
    pauses = plant.pauses[row.machine]
    start = pauses.own_time(times.end[row.job]) - plant.durations[row.machine, row.job]

    def effect(ready: int) -> str | None:
        if row.is_late and ready + plant.durations[row.machine, row.job] > plant.due[row.job]:
            return f"which leaves too little time for its {span(work, problem)}"
        return (
            "and it starts as soon as it can after that"
            if pauses.own_time(ready) == start
            else None
        )

    release = int(plant.release[row.job])
    if release > plant.free_from[row.machine] and (text := effect(release)):
        moment = start_time(problem.scale.to_time(release), problem)
        yield Reason("release", f"Its release is at {moment}, {text}.")
    if earlier := sorted(problem.after[row.job], key=times.end.item, reverse=True):
        names, ready = [problem.names[job] for job in earlier], int(times.end[earlier[0]])
        ending = f"{names[0]} ends at {end_time(problem.scale.to_time(ready), problem)}"
        consequence = f", {text}" if (text := effect(ready)) else ""
        yield Reason("predecessor", f"It must follow {listed(names)}. {ending}{consequence}.")


def _due(problem: Problem, row: ScheduledJob) -> str:
    given = problem.due_dates and problem.due_dates[row.job]
    return clock(given) if given else end_time(row.due, problem)
