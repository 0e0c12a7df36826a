"""The path that users take: a time limit and no `iterations`, so that the prover has its turns.

The margins are wide enough for a crowded computer. They tell a limit that works from one that
does not, and measure no speed.
"""

import threading
import time
from functools import partial

import pytest

from duecourse import evaluate, solve
from duecourse.model.generate import lee_bhaskaran_pinedo

LIMIT, MARGIN = 0.5, 15
LARGE = lee_bhaskaran_pinedo(400)
CASES = {
    "one machine": partial(solve, LARGE),
    "one thread": partial(solve, LARGE, threads=1),
    "within the prover's reach": partial(solve, lee_bhaskaran_pinedo(90, tau=0.9)),
    "several machines": partial(solve, lee_bhaskaran_pinedo(200, machines=4)),
    "few moves": partial(solve, LARGE, initial=range(400), max_moves=150),
    "exact": partial(solve, LARGE, "exact"),
    "a colony": partial(solve, LARGE, "anghinolfi-paolucci"),
    "tabu": partial(solve, LARGE, "tabu"),
}


def searching_threads():
    return {thread for thread in threading.enumerate() if thread.name == "duecourse"}


@pytest.mark.parametrize("run", CASES.values(), ids=CASES)
def test_the_time_limit_ends_the_run_and_its_threads(run):
    others = searching_threads()
    result = run(time_limit=LIMIT)
    assert result.status == "feasible"
    assert LIMIT / 2 < result.seconds < LIMIT + MARGIN
    for thread in searching_threads() - others:
        thread.join(120)  # it may have begun to compile
        assert not thread.is_alive()


def test_once_compiled_a_run_keeps_its_limit_by_the_wall_clock():
    solve(LARGE, time_limit=4 * LIMIT)
    started = time.monotonic()
    solve(LARGE, time_limit=LIMIT)
    assert LIMIT <= time.monotonic() - started < LIMIT + MARGIN


@pytest.mark.parametrize("threads", [1, 2])
def test_the_prover_s_turns_prove_the_plan_that_a_repeatable_search_finds(threads):
    problem = lee_bhaskaran_pinedo(30, seed=1)
    result = solve(problem, time_limit=60, threads=threads)
    assert (result.status, result.lower_bound) == ("optimal", result.cost)
    assert evaluate(problem, result.sequence).cost == result.cost
    assert result.cost <= solve(problem, iterations=200, threads=1).cost


@pytest.mark.parametrize(("machines", "iterations"), [(1, 20), (4, 1000)])
def test_the_prover_s_turns_leave_the_search_its_time(machines, iterations):
    problem = lee_bhaskaran_pinedo(100, machines=machines)
    target = 1.02 * solve(problem, iterations=iterations, threads=1).cost
    assert target < solve(problem, "atcs").cost
    assert solve(problem, time_limit=60, target=target, threads=1).cost <= target
