"""The figures of docs/replanning.md: what moves gain, and how soon the answers come."""

import statistics
from dataclasses import replace
from functools import cache
from time import perf_counter

import numpy as np
from common import Options, main, show

import duecourse
from duecourse import Problem, Result
from duecourse.model.generate import random_plant
from duecourse.model.moves import moved_jobs
from duecourse.model.ordering import completed_plan
from duecourse.model.schedule import as_arrays
from duecourse.planning.saved import SavedPlan
from duecourse.planning.today import carry_over

SIZES = [(300, 1), (300, 4), (2000, 1), (2000, 10)]  # orders and machines
DAY = 16 * 60  # as random_plant counts it
SECONDS = 5


def two_days(orders: int, machines: int, tau: float = 0.6, seed: int = 0) -> tuple[Result, Problem]:
    """Monday's plan, and Tuesday's orders: 4% are new, and 2% are wanted twice as soon."""
    whole = random_plant(orders + orders // 25, tau, seed=seed, machines=machines)
    monday = duecourse.solve(_only(whole, np.arange(orders)), time_limit=SECONDS)
    is_hurried = np.random.default_rng(seed).random(len(whole)) < 0.02
    due = np.where(is_hurried, whole.due // (2 * DAY) * DAY, whole.due)
    due[orders:] = np.maximum(due[orders:], 2 * DAY)
    finished = [row.job for row in monday.schedule if row.end <= DAY]
    return monday, _only(replace(whole, due=due), np.delete(np.arange(len(whole)), finished))


def _only(problem: Problem, jobs: np.ndarray) -> Problem:
    columns = {
        key: getattr(problem, key)[jobs] for key in ("processing", "due", "weight", "family")
    }
    return replace(problem, **columns, names=[problem.names[job] for job in jobs], after=None)


@cache
def _week(orders: int, machines: int) -> tuple[Result, Problem]:
    return two_days(orders, machines)


def gains(options: Options) -> None:
    """The saving against no moves, by the limit. `solve` from the old plan stands beside it."""
    duecourse.replan(*_week(*SIZES[0])[::-1], now=DAY, time_limit=0.5)  # loads the kernels
    rows = [["orders", "machines", "5", "10", "20", "no limit", "moves", "solve", "moves", "s"]]
    for size in SIZES:
        monday, tuesday = _week(*size)
        started = perf_counter()
        found = duecourse.replan(tuesday, monday, now=DAY, time_limit=SECONDS)
        seconds = perf_counter() - started
        today = carry_over(tuesday, SavedPlan.of(monday), now=DAY)
        initial = completed_plan(today.problem, today.old)
        fresh = duecourse.solve(today.problem, initial=initial, time_limit=SECONDS)
        costs = [*(option.schedule.cost for option in found.options), fresh.cost]
        savings = [f"{100 * (1 - cost / costs[0]):.1f}%" for cost in costs[1:]]
        moves = len(moved_jobs(today.old, as_arrays(fresh.sequences)))
        rows.append([*size, *savings[:-1], found.moves, savings[-1], moves, f"{seconds:.2f}"])
    show("The gain of moves", rows)


def answers(options: Options) -> None:
    """Seconds for the five latest orders and for five new ones, also with `after` rules."""
    rows = [["orders", "machines", "after rules", "explain", "at most", "promise", "at most"]]
    for size in SIZES:
        plain = _week(*size)[0].schedule
        order = plain.sequence
        rules = {later: [earlier] for earlier, later in zip(order[::10], order[5::10], strict=True)}
        linked = duecourse.evaluate(replace(plain.problem, after=rules), plain.sequences)
        for plan in (plain, linked):
            candidates = plan if plan is plain else [row for row in plan if row.job in rules]
            latest = sorted(candidates, key=lambda row: -row.tardiness)[:5]
            explaining = [_seconds(duecourse.explain, plan, row.job) for row in latest]
            promising = [_seconds(duecourse.promise, plan, 120, family) for family in range(5)]
            figures = [
                f(each) for each in (explaining, promising) for f in (statistics.median, max)
            ]
            rows.append([*size, len(rules) * (plan is linked), *(f"{s:.2f}" for s in figures)])
    show("Seconds to answer", rows)


def _seconds(ask, *arguments) -> float:
    started = perf_counter()
    str(ask(*arguments))
    return perf_counter() - started


if __name__ == "__main__":
    main(__doc__, [gains, answers])
