"""The few figures that say how good a plan is."""

from contextlib import suppress
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from duecourse.model.errors import InputError
from duecourse.model.ordering import assigned
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.result import Result, verdict
from duecourse.model.schedule import Schedule, ScheduledJob, evaluate
from duecourse.model.table import days_late
from duecourse.planning.wording import TERMS, calendar_days, changeover, end_time, span, tardiness
from duecourse.report.words import number

# Every output asks for them, and a large plant takes a second.
_simple_plans: WeakKeyDictionary[Problem, dict[str, Sequences]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Baseline:
    """A plan that a planner could have made by hand, and what the result saves against it."""

    name: str
    schedule: Schedule
    saving: str


def baselines(result: Result) -> list[Baseline]:
    """The file's own order and earliest due date, each mended to obey `pinned` and `after`.

    Each order in turn goes to the machine that ends it soonest.
    """
    problem, plans = result.problem, {}
    if problem not in _simple_plans:
        _simple_plans[problem] = {
            "the file's order": assigned(problem, np.arange(len(problem))),
            "earliest due date": assigned(problem, np.argsort(problem.due, kind="stable")),
        }
        if not has_due_dates(problem):
            del _simple_plans[problem]["earliest due date"]
    for name, sequences in _simple_plans[problem].items():
        with suppress(InputError):  # a poor plan may outrun a machine's calendar
            plans[name] = evaluate(problem, sequences)
    return [Baseline(name, plan, _saving(result.schedule, plan)) for name, plan in plans.items()]


def figures(result: Result) -> dict[str, str]:
    """By label, for the terminal and the workbook."""
    schedule, problem = result.schedule, result.problem
    decimals = 6 if problem.calendar is None else 2
    lines = {"Cost": f"{number(result.cost, decimals)} ({cost_meaning(schedule)})"}
    lines |= {label: number(cost, decimals) for label, cost in cost_terms(schedule).items()}
    lines |= {"Quality": verdict(result), "Lower bound": number(result.lower_bound, decimals)}
    if has_due_dates(problem):
        lines["Late orders"] = f"{len(schedule.late_jobs):,} of {len(schedule):,}"
    if latest := latest_order(schedule):
        days = days_late(problem, latest)
        also = "" if days is None else f", {calendar_days(days)}"
        lines["Worst lateness"] = f"{tardiness(latest, problem)} (order {latest.name}){also}"
    if "makespan" in schedule.costs or not has_due_dates(problem):
        lines["Last order ends"] = end_time(schedule.makespan, problem)
    lines["Changeover"] = span(schedule.total_setup, problem)
    for baseline in baselines(result):
        misses = broken_rules(baseline.schedule)
        lines[f"Against {baseline.name}"] = (
            f"{baseline.saving}: that costs {number(baseline.schedule.cost)}{misses}"
        )
    if result.algorithm != "given":
        stopped = ", interrupted" if result.interrupted else ""
        lines["Search"] = f"{result.algorithm}, seed {result.seed}, {result.seconds:.2f} s{stopped}"
    return lines


def cost_meaning(schedule: Schedule) -> str:
    (term, *others) = schedule.costs
    return "all terms" if others else "weighted tardiness" if term == "tardiness" else TERMS[term]


def cost_terms(schedule: Schedule) -> dict[str, float]:
    """By label, if there is more than one."""
    costs = schedule.costs if len(schedule.costs) > 1 else {}
    return {f"Cost of {TERMS[term]}": cost for term, cost in costs.items()}


def has_due_dates(problem: Problem) -> bool:
    return bool(np.isfinite(problem.due).any()) or not len(problem)


def broken_rules(schedule: Schedule) -> str:
    if schedule.forbidden_changeovers:
        return " and makes forbidden changeovers"
    return " and misses deadlines" if schedule.overrun else ""


def forbidden_changeovers(schedule: Schedule) -> list[str]:
    return list(map(changeover, schedule.forbidden_changeovers))


def latest_order(schedule: Schedule) -> ScheduledJob | None:
    """The order with the worst lateness, if any is late."""
    return max(schedule.late_jobs, key=lambda job: (job.tardiness, job.end - job.due), default=None)


def missed_deadlines(schedule: Schedule) -> list[str]:
    return [
        f"{job.name} by {span(job.overrun, schedule.problem)}" for job in schedule.missed_deadlines
    ]


def _saving(plan: Schedule, other: Schedule) -> str:
    if plan.cost == other.cost:
        return "the same"
    if plan.cost > other.cost:
        return f"{number(plan.cost - other.cost)} more"
    percent = 100 * (1 - plan.cost / other.cost)
    return f"{min(percent, 99.9) if plan.cost else percent:.1f}% less"
