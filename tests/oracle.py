"""Slow, obvious answers and small random problems to hold the solver against."""

from itertools import permutations

import numpy as np

from duecourse import Problem

SETUP_KINDS = ("none", "job", "family")
RULES = ("release", "deadline", "after", "pinned")


def random_problem(seed, jobs, setups="job", rules=()):
    """Rich in the awkward cases: zero weights and durations, ties, negative due dates."""
    random = np.random.default_rng(seed)
    horizon = 7 * jobs + 1
    data = {
        "processing": random.integers(0, 10, jobs),
        "due": random.integers(-3, horizon, jobs),
        "weight": random.integers(0, 5, jobs),
    }
    if setups != "none":
        rows = jobs if setups == "job" else 3
        data["setup"] = random.integers(0, 12, (rows, rows))
        data["initial_setup"] = random.integers(0, 8, rows)
    if setups == "family":
        data["family"] = random.integers(0, 3, jobs)
        data["setup"] *= 1 - np.eye(3, dtype=int) * (seed % 4 > 0)
    order = random.permutation(jobs).tolist()
    if "release" in rules:
        data["release"] = random.integers(0, horizon, jobs) * random.integers(0, 2, jobs)
    if "deadline" in rules:
        times = random.integers(5, 2 * horizon + 5, jobs).tolist()
        data["deadline"] = [time if random.random() < 0.4 else None for time in times]
    if "after" in rules:
        data["after"] = {
            job: [earlier for earlier in order[:place] if random.random() < 1 / jobs]
            for place, job in enumerate(order)
        }
    if "pinned" in rules:
        data["pinned"] = order[: random.integers(1, 3)]
    return Problem(**data)


def walk(problem, sequence):
    """(deadline overrun, cost, changeover), one job at a time from the problem's public fields."""
    row = range(len(problem)) if problem.family is None else problem.family
    now = overrun = cost = changeover = 0
    previous = None
    for job in sequence:
        if previous is None:
            setup = 0 if problem.initial_setup is None else problem.initial_setup[row[job]]
        else:
            setup = 0 if problem.setup is None else problem.setup[row[previous], row[job]]
        now = max(now + setup, 0 if problem.release is None else problem.release[job])
        now += problem.processing[job]
        cost += problem.weight[job] * max(0, now - problem.due[job])
        if problem.deadline is not None and problem.deadline[job] is not None:
            overrun += max(0, now - problem.deadline[job])
        changeover += setup
        previous = job
    return overrun, cost, changeover


def obeys_order_rules(problem, sequence):
    place = {job: place for place, job in enumerate(sequence)}
    return tuple(sequence[: len(problem.pinned)]) == problem.pinned and all(
        place[earlier] < place[job] for job in sequence for earlier in problem.after[job]
    )


def brute_force(problem):
    """The least (deadline overrun, cost, changeover) over all allowed sequences."""
    orders = permutations(range(len(problem)))
    return min(walk(problem, order) for order in orders if obeys_order_rules(problem, order))


def score_of(result):
    return result.schedule.overrun, result.cost, result.schedule.total_setup
