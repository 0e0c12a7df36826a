from dataclasses import replace

import numpy as np
import pytest

from duecourse import Problem, read, solve
from duecourse.bounds.quick_bounds import quick_bound
from duecourse.bounds.single import relaxation
from duecourse.bounds.single.backward_tree import suits_tree, tree_steps
from duecourse.bounds.single.time_indexed import TimeIndexedBound
from duecourse.model.generate import lee_bhaskaran_pinedo, potts_van_wassenhove
from duecourse.model.ordering import obeying_rules
from duecourse.runtime.run import Run
from tests.oracle import SETUP_KINDS, brute_force, random_problem

SHOP_RULES = ("release", "deadline", "after")


def time_indexed(problem, sequence, memory=2**26):
    run = Run(problem.plant)
    run.offer(np.array(sequence))
    if relaxed := relaxation.relax(problem.instance, run.best.score.cost, memory):
        for _ in TimeIndexedBound(run, relaxed, memory, run.best.sequence).steps():
            pass
    return run


@pytest.mark.parametrize("setups", SETUP_KINDS)
@pytest.mark.parametrize("rules", [(), SHOP_RULES])
def test_no_bound_is_above_brute_force(setups, rules):
    for seed in range(60):
        problem = random_problem(seed, 3 + seed % 4, setups, rules)
        overrun, optimum, _ = brute_force(problem)
        assert quick_bound(problem.instance) <= optimum
        run = time_indexed(problem, obeying_rules(problem, range(len(problem))))
        assert overrun or run.lower_bound <= optimum


def backward_tree(problem, sequence):
    run = Run(problem.plant)
    run.offer(np.array(sequence))
    for _ in tree_steps(run):
        pass
    return run


@pytest.mark.parametrize("setups", SETUP_KINDS)
def test_the_tree_against_brute_force(setups):
    for seed in range(80):
        problem = random_problem(seed, 2 + seed % 5, setups)
        run = backward_tree(problem, range(len(problem)))
        assert run.lower_bound == run.best.score.cost == brute_force(problem)[1]


@pytest.mark.parametrize("scale", [1, 10**12])
def test_the_tree_agrees_with_subsets_where_jobs_without_weight_are_short_cuts(scale):
    for seed in range(40):
        problem = random_problem(seed, 12)
        problem = replace(
            problem,
            processing=problem.processing * scale,
            due=(problem.due + seed) * scale,
            setup=problem.setup**2 * scale,
            weight=problem.weight * (np.arange(12) % 4 > 0),
        )
        run = backward_tree(problem, range(12))
        assert run.lower_bound == run.best.score.cost == solve(problem).cost


def test_the_tree_leaves_few_families_alone_even_if_written_out_by_job():
    random = np.random.default_rng(0)
    for families, suits in ((3, False), (30, True)):
        family = np.arange(30) % families
        table = random.integers(1, 50, (families, families)) * (1 - np.eye(families, dtype=int))
        run = Run(Problem([1] * 30, [0] + [9999] * 29, setup=table[family][:, family]).plant)
        run.offer(np.arange(30))
        assert suits_tree(run.instance, run.best) == suits


def test_the_tree_proves_a_loose_problem():
    problem = lee_bhaskaran_pinedo(50, tau=0.3, r=0.25, eta=0.5, seed=1)
    proven, again = (solve(problem, "exact", iterations=200, threads=1) for _ in range(2))
    assert proven.status == "optimal" and proven.cost > 0 and proven.sequence == again.sequence
    assert proven.cost <= solve(problem, iterations=20_000, threads=1).cost


@pytest.mark.parametrize("setups", SETUP_KINDS)
def test_sublimation_finds_the_optimum_from_a_poor_plan(setups):
    for seed in range(40):
        problem = random_problem(seed, 12, setups)
        problem = replace(problem, processing=problem.processing + 1)
        run = time_indexed(problem, range(12))
        assert run.lower_bound == run.best.score.cost == solve(problem).cost


@pytest.mark.parametrize("setups", SETUP_KINDS)
def test_coarse_time_and_little_memory_give_weaker_valid_bounds(setups):
    bounds = optima = 0
    for seed in range(25):
        problem = random_problem(seed, 10, setups)
        fine = np.random.default_rng(seed).random((3, 10)).round(3)
        problem = replace(
            problem,
            processing=problem.processing + fine[0],
            due=problem.due + fine[1],
            weight=problem.weight + fine[2],
        )
        optimum = solve(problem).cost * problem.scale.cost
        bound = time_indexed(problem, range(10), memory=300_000).lower_bound
        assert bound <= optimum + 0.5
        bounds, optima = bounds + bound, optima + optimum
    assert 0.3 * optima < bounds < optima


@pytest.mark.parametrize(
    "problem",
    [
        potts_van_wassenhove(40),
        lee_bhaskaran_pinedo(25),
        lee_bhaskaran_pinedo(25, families=5),
        random_problem(1, 18, "job", SHOP_RULES[::2]),
    ],
)
def test_exact_proves(problem):
    result = solve(problem, "exact", threads=1)
    assert (result.status, result.lower_bound, result.gap) == ("optimal", result.cost, 0)


def test_a_small_memory_cap_still_gives_a_plan_and_a_bound():
    result = solve(lee_bhaskaran_pinedo(40), "exact", iterations=3000, params={"memory": 1})
    assert 0 < result.lower_bound < result.cost


def test_public_optima_are_proven(benchmarks):
    optima = (benchmarks / "orlib/wtopt40.txt").read_text().split()
    for number in range(1, 126, 12):
        result = solve(read(benchmarks / "orlib/wt40.txt", instance=number), "exact")
        assert result.lower_bound == result.cost == int(optima[number - 1])
