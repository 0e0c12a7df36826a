"""Small random problems with every kind of cost, and a slow, obvious way to cost their plans."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from itertools import combinations, pairwise

import numpy as np

from duecourse import Calendar
from tests.oracle import MACHINE_KINDS, all_plans, random_plant

TERMS = ("late_fee", "setup_price", "setup_cost", "forbidden", "makespan_price", "clock")
EVERY_SET_OF_TERMS = [terms for size in range(1, 7) for terms in combinations(TERMS, size)]
START, _HOURS = datetime(2027, 1, 4), 4_000


def costly_plant(seed, jobs, machines, terms, rules=()):
    random, setups = np.random.default_rng([seed, 2]), ("family", "job")[seed // 3 % 2]
    problem = random_plant(seed, jobs, machines, MACHINE_KINDS[seed % 3], setups, rules)
    changes, shape = {}, problem.setup.shape
    if "late_fee" in terms:
        changes["late_fee"] = random.integers(0, 30, jobs) if seed % 2 else 11
    if "setup_price" in terms:
        changes["setup_price"] = int(random.integers(1, 4))
    if "setup_cost" in terms:
        changes["setup_cost"] = random.integers(0, 20, shape[-2 - seed % 2 :])
    if "forbidden" in terms:
        changes["setup"] = np.where(random.random(shape) < 0.3, np.inf, problem.setup)
    if "makespan_price" in terms:
        changes["makespan_price"] = int(random.integers(1, 9))
    if setups == "family" and seed % 4 < 2:
        changes |= {"initial_family": random.integers(0, 3, machines), "initial_setup": None}
    if "clock" in terms:
        changes["machine_calendars"] = [_calendar(random) for _ in range(machines)]
        changes["lateness"] = ("shifts", "calendar")[seed % 5 < 2]
    return replace(problem, **changes)


def _calendar(random):
    """A daily shift, overtime on the second evening, and a breakdown on the first morning."""
    opens, closes, stops = random.integers(5, 8), random.integers(12, 16), random.integers(8, 10)
    shifts = [f"{opens}:00-{closes}:00", f"2027-01-05 17:00-{random.integers(18, 23)}:00"]
    return Calendar(START, "h", shifts, [f"2027-01-04 {stops:02}:00..2027-01-04 11:00"])


@cache
def _hours(calendar):
    """The hours since the start in which it works, and those of its daily shift."""
    daily, overtime = (text.split()[-1].replace(":00", "").split("-") for text in calendar.shifts)
    regular = {hour for hour in range(_HOURS) if int(daily[0]) <= hour % 24 < int(daily[1])}
    broken = range(int(calendar.closed[0][11:13]), 11)
    return regular.union(range(24 + int(overtime[0]), 24 + int(overtime[1]))) - {*broken}, regular


@cache
def _clocks(calendars, lateness):
    """By the plant's time: whether each machine works next, and what the lateness clock reads."""
    worked, regular = (set().union(*each) for each in zip(*map(_hours, calendars), strict=True))
    counted = {"shifts": regular, "calendar": range(_HOURS), "worked": worked}[lateness]
    until = np.cumsum([hour in counted for hour in range(_HOURS)]).tolist()
    works = [[hour in _hours(each)[0] for hour in sorted(worked)] for each in calendars]
    return works, [0, *(until[hour] for hour in sorted(worked))]


def walk(problem, sequences):
    """(forbidden changeovers, overrun, cost), an hour at a time. None if a rule is broken."""
    count, row = len(sequences), range(len(problem)) if problem.family is None else problem.family
    works, reading = [[True] * _HOURS] * count, range(_HOURS)
    if problem.calendar:
        calendars = problem.machine_calendars or (problem.calendar,) * count
        works, reading = _clocks(calendars, problem.lateness)

    def after(machine, now, hours):
        while hours > 0:
            hours, now = hours - works[machine][int(now)], now + 1
        return int(now)

    if any(tuple(s[: len(f)]) != f for s, f in zip(sequences, problem.fronts, strict=True)):
        return None
    steps = [list(pairwise((None, *jobs))) for jobs in sequences]
    now = [0] * count if problem.free_from is None else list(problem.free_from)
    ends, forbidden, cost = {}, 0, 0
    while any(steps):
        able = (k for k in range(count) if steps[k] and {*problem.after[steps[k][0][1]]} <= {*ends})
        if (machine := next(able, None)) is None:
            return None
        last, job = steps[machine].pop(0)
        processing = problem.processing[(job, machine)[: problem.processing.ndim]]
        if processing == np.inf:
            return None
        setup, price, is_forbidden = _changeover(problem, machine, last, job, row)
        forbidden, cost = (
            forbidden + is_forbidden,
            cost + price + (problem.setup_price or 0) * setup,
        )
        release = 0 if problem.release is None else problem.release[job]
        ready = max([release, *(ends[earlier] for earlier in problem.after[job])])
        start = max(after(machine, now[machine], setup), ready)
        ends[job] = now[machine] = after(machine, start, processing)
    for job, end in ends.items():
        cost += problem.weight[job] * max(reading[end] - _due(problem, job, reading), 0)
        if problem.late_fee is not None and end > problem.due[job]:
            cost += problem.late_fee[job]
    deadlines = enumerate(problem.deadline or ())
    overrun = sum(max(ends[job] - time, 0) for job, time in deadlines if time is not None)
    return forbidden, overrun, cost + (problem.makespan_price or 0) * reading[max(ends.values())]


def _due(problem, job, reading):
    due = problem.due[job]
    if due >= 0 or not problem.calendar:
        return reading[int(due)] if due >= 0 else due
    # Before the start there is neither overtime nor a breakdown.
    hours = (problem.calendar.end_at(due) - START) / timedelta(hours=1)
    return hours if problem.lateness == "calendar" else due


def _changeover(problem, machine, last, job, row):
    """Its time, its cost in the table, and whether it is forbidden."""

    def entry(table, *at):
        return 0 if table is None or None in at else table[(machine, *at)[-table.ndim :]]

    current = problem.initial_family[machine] if problem.initial_family else None
    before = current if last is None else row[last]
    time = entry(problem.setup, before, row[job])
    if last is None and problem.initial_setup is not None:
        time = entry(problem.initial_setup, row[job])
    if is_forbidden := time == np.inf:
        tables = (table for table in (problem.setup, problem.initial_setup) if table is not None)
        time = max(table.max(where=np.isfinite(table), initial=0) for table in tables)
    if problem.own_setup is not None and before != row[job]:
        time += problem.own_setup[job]
    return time, entry(problem.setup_cost, before, row[job]), int(is_forbidden)


def brute_force(problem):
    return min(filter(None, (walk(problem, plan) for plan in all_plans(problem))))
