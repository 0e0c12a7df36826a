"""Small random problems with every kind of cost, and a slow, obvious way to cost their plans."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np

from duecourse import Calendar
from duecourse.model.turns import in_turn
from tests.oracle import MACHINE_KINDS, all_plans, random_plant

TERMS = ("late_fee", "setup_price", "setup_cost", "forbidden", "makespan_price", "clock")
EVERY_SET_OF_TERMS = [terms for size in range(1, 7) for terms in combinations(TERMS, size)]
SHOP_TERMS = ("wait", "tool", "crews")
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
    if "wait" in terms:
        changes["wait"] = random.integers(0, 7, jobs)
    if "tool" in terms:
        changes["tool"] = [None if tool == 2 else tool for tool in random.integers(0, 3, jobs)]
        changes["tool_counts"] = [1, 1 + seed % 2]
    if "crews" in terms:
        changes["setup_crews"] = 1 + machines // 3 * (seed % 2)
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
    """(forbidden changeovers, overrun, cost), hour by hour. None if a rule is broken."""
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
    turns = getattr(sequences, "turns", np.arange(0)).tolist()
    copies, crews = _copies(problem), [0] * (problem.setup_crews or 0)
    waits = [0] * len(problem) if problem.wait is None else problem.wait
    while any(steps):
        able = [k for k in range(count) if steps[k] and {*problem.after[steps[k][0][1]]} <= {*ends}]
        if not able:
            return None
        machine = min(able, key=lambda k: turns.index(steps[k][0][1]) if turns else 0)
        last, job = steps[machine].pop(0)
        processing = problem.processing[(job, machine)[: problem.processing.ndim]]
        if processing == np.inf:
            return None
        setup, unpaid, price, is_forbidden = _changeover(problem, machine, last, job, row)
        release = 0 if problem.release is None else problem.release[job]
        ready = max([release, *(ends[earlier] + waits[earlier] for earlier in problem.after[job])])
        options = [
            (max(max(now[machine], free) + time, ready), time, index, max(now[machine], free))
            for index, (free, where) in enumerate(copies[job])
            for time in [setup + (0 if where in (None, machine) else unpaid)]
        ]
        _, setup, copy, begin = min(options, default=(0, setup, None, now[machine]))
        if needs_crew := 0 < len(crews) < count and setup > 0:
            begin = max(begin, crews.pop(crews.index(min(crews))))
        start = max(after(machine, begin, setup), ready)
        ends[job] = now[machine] = after(machine, start, processing)
        crews += [start] if needs_crew else []
        if copy is not None:
            copies[job][copy] = ends[job], machine
        forbidden, cost = (
            forbidden + is_forbidden,
            cost + price + (problem.setup_price or 0) * setup,
        )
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
    """Its time, the own setup that it spares, its listed cost, and whether it is forbidden."""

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
    own = 0 if problem.own_setup is None else problem.own_setup[job]
    paid = own if before != row[job] else 0
    return time + paid, own - paid, entry(problem.setup_cost, before, row[job]), int(is_forbidden)


def _copies(problem):
    """By job: when each copy of its tool is free, and where. Only scarce tools count."""
    if not problem.plant.resources:
        return [[]] * len(problem)
    tools = [[(0, None)] * count for count in problem.tool_counts or ()]
    is_scarce = problem.plant.resources.tool >= 0
    return [tools[problem.tool[job]] if is_scarce[job] else [] for job in range(len(problem))]


def every_plan(problem):
    if not problem.plant.resources:
        return all_plans(problem)
    jobs, machines, pinned = (
        range(len(problem)),
        range(len(problem.machines)),
        sum(problem.fronts, ()),
    )
    return (
        in_turn([[job for job in order if where[job] == k] for k in machines], order)
        for order in permutations(jobs)
        if {*order[: len(pinned)]} == {*pinned}
        for where in product(machines, repeat=len(jobs))
    )


def brute_force(problem):
    return min(filter(None, (walk(problem, plan) for plan in every_plan(problem))))
