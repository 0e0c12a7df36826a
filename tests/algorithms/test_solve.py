from itertools import combinations

import numpy as np
import pytest

from duecourse import InputError, Problem, evaluate, read, solve
from duecourse.algorithms.auto.single import search as auto
from duecourse.algorithms.registry import NAMES
from duecourse.bounds.single import prover
from duecourse.bounds.single.tuning import Turns
from duecourse.model.generate import lee_bhaskaran_pinedo
from tests.oracle import (
    RULES,
    SETUP_KINDS,
    brute_force,
    obeys_order_rules,
    random_problem,
    score_of,
)

COMBINATIONS = [rules for size in range(5) for rules in combinations(RULES, size)]
HARD = lee_bhaskaran_pinedo(60, seed=1)


@pytest.mark.parametrize("rules", COMBINATIONS, ids="+".join)
def test_every_combination_of_rules_against_brute_force(rules, monkeypatch):
    for seed, setups in enumerate(SETUP_KINDS * 3):
        problem = random_problem(seed, 6, setups, rules)
        best = brute_force(problem)
        proven = solve(problem, iterations=0, threads=1)
        assert score_of(proven) == best
        assert proven.status == ("deadlines_missed" if best[0] else "optimal")
        with monkeypatch.context() as search_alone:
            search_alone.setattr(prover, "TURNS", Turns(quick_jobs=0))
            assert score_of(solve(problem, iterations=1500, threads=1)) == best


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "problem",
    [
        Problem([], []),
        Problem([3], [-1]),
        Problem([2, 1], [1, 1]),
        Problem([0, 0, 0], [0, -1, 0]),
        Problem([1, 2, 3], [-5, 0, 1], weight=[0, 0, 0]),
        Problem([1, 2, 3], [99, 99, 99], setup=np.ones((3, 3))),
        Problem([1.5, 0, 3, 2], [1, 0, 2.25, 9], [0, 2, 0.5, 1], initial_setup=[1, 0, 2, 3]),
    ],
)
def test_every_algorithm_takes_awkward_problems(name, problem):
    result = solve(problem, name, iterations=5)
    assert result.lower_bound <= brute_force(problem)[1] <= result.cost


@pytest.mark.parametrize("name", NAMES)
def test_every_algorithm_honours_pinned_jobs(name):
    problem = random_problem(3, 9, "job", ["pinned"])
    assert obeys_order_rules(problem, solve(problem, name, iterations=3).sequence)


@pytest.mark.parametrize(
    ("name", "sequence"),
    [("edd", (1, 0, 2)), ("wspt", (2, 1, 0)), ("mdd", (1, 2, 0)), ("atcs", (2, 1, 0))],
)
def test_dispatch_rules(name, sequence):
    assert solve(Problem([4, 4, 1], [5, 4, 9], [1, 2, 3]), name).sequence == sequence


def test_atcs_avoids_a_long_setup():
    problem = Problem([5, 5, 5], [0, 0, 0], [2, 1, 1], setup=[[0, 50, 1], [1, 0, 1], [1, 1, 0]])
    assert solve(problem, "atcs").sequence == (0, 2, 1)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("problem", [HARD, lee_bhaskaran_pinedo(200, families=8)])
def test_the_same_seed_gives_the_same_sequence(problem, threads):
    one, two = (solve(problem, iterations=400, seed=5, threads=threads) for _ in range(2))
    assert one.sequence == two.sequence


@pytest.mark.parametrize("name", ["auto", "edd", "acs", "tabu"])
def test_never_worse_than_the_initial_plan(name):
    good = solve(HARD, iterations=3000)
    assert solve(HARD, name, iterations=1, initial=good.sequence).cost <= good.cost


def test_stops_at_the_target_or_a_proof_without_a_time_limit():
    target = solve(HARD, iterations=300, threads=1).cost
    assert solve(HARD, time_limit=3600, target=target).cost <= target
    loose = lee_bhaskaran_pinedo(60, tau=0.05, r=1)
    assert solve(loose, time_limit=3600).status == "optimal"


@pytest.mark.parametrize("signal", [KeyboardInterrupt, StopIteration])
def test_an_interrupt_returns_the_best_plan(signal):
    seen = []

    def interrupt(progress):
        seen.append(progress)
        if len(seen) == 3:
            raise signal

    result = solve(lee_bhaskaran_pinedo(300), time_limit=3600, on_progress=interrupt)
    assert result.interrupted == (signal is KeyboardInterrupt)
    assert result.cost == seen[-1].cost == evaluate(result.problem, seen[-1].sequence).cost


def test_a_long_problem_beats_atcs():
    problem = lee_bhaskaran_pinedo(9000, families=50)
    assert solve(problem, iterations=1, threads=1).cost < solve(problem, "atcs").cost


def test_a_failure_in_the_search_is_raised(monkeypatch):
    monkeypatch.setattr(auto, "configure", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve(HARD)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "atsc"}, "Did you mean 'atcs'"),
        ({"params": {"ant": 1}}, "no parameter 'ant'"),
        ({"params": {"ants": "2"}}, "from 0 to 1"),
        ({"time_limit": float("nan")}, "time_limit is nan"),
        ({"threads": 0}, "threads is 0"),
        ({"seed": -1}, "seed is -1"),
        ({"initial": [0]}, "initial holds 1 of the 60"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(HARD, **arguments)


def test_reaches_public_optima(benchmarks):
    wtsds = read(benchmarks / "wtsds/wt_sds_41.instance")
    assert solve(wtsds, iterations=500_000, target=69102, threads=1).cost == 69102
    wt100 = read(benchmarks / "orlib/wt100.txt", instance=1)
    assert solve(wt100, iterations=50_000, target=5988, threads=1).cost == 5988
