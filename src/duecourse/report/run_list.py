"""The run list: what each machine does on each day, for the people who run it."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import Any, Literal, NamedTuple

from duecourse.model.calendar import UNIT_SECONDS, Calendar
from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule, ScheduledJob
from duecourse.model.table import plan_rows
from duecourse.planning.saved import Outset
from duecourse.planning.wording import Moment
from duecourse.report.carried import QUANTITY_LEFT, as_numbers, column_for
from duecourse.report.tables import Column, lateness_mark
from duecourse.report.timeline import changeover_span, machine_calendar
from duecourse.report.words import number

_CARRIED_ROLES = ("product", "quantity", "unit")
_NOTES = {"late": "late", "missed": "misses deadline"}


class Step(NamedTuple):
    """A row of the run list. A "rest" is what an earlier day has left of an order or changeover."""

    kind: Literal["order", "changeover", "rest"]
    job: int
    text: str
    start: Moment
    end: Moment
    duration: float | None = None  # in whole minutes, if there is a calendar
    number: int | None = None  # the order's place on its machine
    family: str = ""
    product: str = ""
    quantity: str | float = ""
    unit: str = ""
    due: Moment | None = None
    lateness: str = ""  # of an order: "on-time", "late" or "missed"
    progress: str = ""  # of an order that is begun
    is_forbidden: bool = False  # the changeover, or that before the order

    @property
    def mark(self) -> str:
        return self.lateness or self.kind


class Day(NamedTuple):
    date: date | None  # None without a calendar
    steps: list[Step]


class MachineRuns(NamedTuple):
    machine: str
    days: list[Day]

    @property
    def steps(self) -> list[Step]:
        return [step for day in self.days for step in day.steps]


def run_list(
    schedule: Schedule, most: int | None = None, outset: Outset | None = None
) -> list[MachineRuns]:
    """For each machine, the days on which a step starts or ends. `most` limits the orders."""
    problem = schedule.problem
    carried = _carried_cells(problem)
    left = as_numbers(QUANTITY_LEFT, dict(problem.extra).get(QUANTITY_LEFT, ()))
    orders: list[list[tuple[ScheduledJob, dict[str, Any]]]] = [[] for _ in problem.machines]
    for job, row in zip(schedule.jobs[:most], plan_rows(schedule), strict=False):
        orders[job.machine].append((job, row))
    runs, forbidden = [], {each.job for each in schedule.forbidden_changeovers}
    for machine, name in enumerate(problem.machines):
        steps = _steps(problem, orders[machine], carried)
        steps = (_with_progress(step, problem, left, outset) for step in steps)
        steps = (step._replace(is_forbidden=problem.names[step.job] in forbidden) for step in steps)
        if calendar := machine_calendar(problem, machine):
            steps = _with_rests(steps, calendar)
        days = [Day(day, list(group)) for day, group in groupby(steps, _day_of)]
        runs.append(MachineRuns(name, days))
    return runs


def run_table(problem: Problem, steps: list[Step]) -> list[Column]:
    """The steps under the headings that this problem can fill."""
    is_dated = problem.calendar is not None

    def column(field: str, heading: str, key: str = "") -> Column:
        cells = [getattr(step, field) for step in steps]
        return Column(key or field, heading, cells, is_carried=field in _CARRIED_ROLES)

    return [
        column("number", "No."),
        column("text", "Order"),
        *([] if problem.family is None else [column("family", "Family")]),
        *(column(role, heading) for role, (heading, _) in _carried_columns(problem).items()),
        column("start", "Start", "from"),
        column("end", "End", "until"),
        column("duration", "Minutes" if is_dated else "Duration"),
        column("due", "Due"),
        Column("note", "Note", [_note(step) for step in steps]),
    ]


def _note(step: Step) -> str:
    warning = "FORBIDDEN changeover" if step.is_forbidden else ""
    return ", ".join(filter(None, [warning, step.progress, _NOTES.get(step.lateness)]))


def _with_progress(
    step: Step, problem: Problem, left: Sequence[str | float], outset: Outset | None
) -> Step:
    """The people at the machine need what is still to make, and not the whole order."""
    if step.kind != "order":
        return step
    name, whole = problem.names[step.job], step.quantity
    share = outset.left.get(name) if outset else None
    words = (
        [] if not outset or share is None else ["running" if name in outset.running else "begun"]
    )
    rest = left[step.job] if left else whole
    if isinstance(whole, str) or isinstance(rest, str):
        return step._replace(progress=", ".join(words))
    rest = round(rest * (1 if share is None else share), 6)
    rest = math.ceil(rest) if isinstance(whole, int) else round(rest, 3)
    if rest != whole:
        words.append(f"rest of {number(whole, 3)}")
    return step._replace(quantity=rest, progress=", ".join(words))


def _carried_columns(problem: Problem) -> dict[str, tuple[str, tuple[str, ...]]]:
    found = {role: column for role in _CARRIED_ROLES if (column := column_for(role, problem))}
    if "quantity" not in found or found.get("unit") == found["quantity"]:
        found.pop("unit", None)
    if "product" in found and problem.family is not None:
        families = tuple(problem.family_names[family] for family in problem.family)
        if found["product"][1] == families:
            del found["product"]
    return found


def _carried_cells(problem: Problem) -> dict[str, Sequence[Any]]:
    return {
        role: as_numbers(heading, cells) if role == "quantity" else cells
        for role, (heading, cells) in _carried_columns(problem).items()
    }


def _steps(
    problem: Problem,
    orders: list[tuple[ScheduledJob, dict[str, Any]]],
    carried: dict[str, Sequence[Any]],
) -> Iterator[Step]:
    durations = problem.plant.durations
    for place, (job, row) in enumerate(orders, 1):
        family = row["family"] if problem.family is not None else ""
        if job.setup:
            start, end = changeover_span(problem, job)
            text = f"Changeover to {family}" if family else "Changeover"
            yield Step("changeover", job.job, text, start, end, _minutes(job.setup, problem))
        work = problem.scale.to_time(int(durations[job.machine, job.job]))
        yield Step(
            "order",
            job.job,
            job.name,
            row["start"],
            row["end"],
            _minutes(work, problem),
            place,
            family,
            due=row["due"],
            lateness=lateness_mark(job),
            **{role: cells[job.job] for role, cells in carried.items()},
        )


def _minutes(span: float, problem: Problem) -> float:
    if problem.calendar is None:
        return span
    minutes = span * UNIT_SECONDS[problem.calendar.unit] / 60
    return max(round(minutes), 1) if minutes else 0


def _with_rests(steps: Iterator[Step], calendar: Calendar) -> Iterator[Step]:
    """A day's list opens with what is still on the machine."""
    for step in steps:
        yield step
        assert isinstance(step.start, datetime) and isinstance(step.end, datetime)
        midnight = datetime.combine(max(step.end - timedelta(seconds=1), step.start), time())
        if midnight > step.start:
            text = f"Finish {step.text}" if step.kind == "order" else "Finish the changeover"
            resumes = calendar.start_at(calendar.working_time(midnight))
            yield Step("rest", step.job, text, resumes, step.end)


def _day_of(step: Step) -> date | None:
    return step.start.date() if isinstance(step.start, datetime) else None
