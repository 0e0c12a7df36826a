"""Routings, waits, tools and crews, against brute force and the plain evaluator."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from duecourse import InputError, Problem, evaluate, solve
from duecourse.algorithms.auto.general import search as general
from duecourse.bounds.general.quick import tightest
from duecourse.model.evaluation import score_of
from duecourse.model.generate import random_shop
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.turns import in_turn
from duecourse.search.general.listed.annealer import ListAnnealer
from duecourse.search.general.packing import new_plant_data
from duecourse.search.randomness import new_random
from tests.costs import SHOP_TERMS, TERMS, brute_force, costly_plant, every_plan, walk
from tests.oracle import count_moves

RULES = ("release", "deadline", "own_setup", "free_from")


def mixed_shop(seed, jobs, machines, rules=()):
    random = np.random.default_rng([seed, 3])
    terms = [term for term in TERMS if random.random() < 0.2]
    terms += [term for place, term in enumerate(SHOP_TERMS) if (1 + seed % 7) >> place & 1]
    rules = [*rules, "after", *(rule for rule in RULES if random.random() < 0.4)]
    return costly_plant(seed, jobs, machines, terms, rules)


@pytest.mark.parametrize("seed", range(70))
def test_a_small_shop_gets_its_best_plan_and_a_valid_bound(seed, monkeypatch):
    problem = mixed_shop(seed, 4, 2 + seed % 3 // 2)
    best = brute_force(problem)
    for has_proof in (True, False):
        result = solve(problem, "exact", iterations=1_500, threads=1)
        assert walk(problem, result.sequences) == result.schedule.rank[:3] == best, has_proof
        assert result.lower_bound <= best[2]
        monkeypatch.setattr(general, "is_small", lambda _: False)


@pytest.mark.parametrize("seed", range(70))
def test_a_walk_scores_its_plans_truly(seed):
    plant = mixed_shop(seed, 60, 1 + seed % 4).plant
    annealer, start = (
        ListAnnealer(plant, new_plant_data(plant), new_random(seed)),
        by_due_date(plant),
    )
    annealer.start_from(start)
    for heat in (3.0, 0.3, 0.03):
        annealer.walk(heat, 5_000)
        assert annealer.score == score_of(plant, annealer.current)
    assert annealer.best_score == score_of(plant, annealer.best) < score_of(plant, start)


@pytest.mark.parametrize("seed", range(35))
def test_a_plan_gives_back_its_own_times(seed):
    problem = mixed_shop(seed, 20, 3, ["pinned"])
    result = solve(problem, iterations=30, threads=1)
    plain = [list(jobs) for jobs in result.sequences]
    for plan in (pickle.loads(pickle.dumps(result.sequences)), in_turn(plain, result.sequence)):
        assert sorted(evaluate(problem, plan)) == sorted(result.schedule)
    assert walk(problem, result.sequences) == result.schedule.rank[:3]
    assert result.history[-1].cost == result.cost
    again = solve(problem, initial=result.sequences, iterations=0, threads=1)
    assert again.schedule.rank <= result.schedule.rank


@pytest.mark.parametrize("seed", range(21))
def test_few_moves_in_a_shop(seed):
    problem = mixed_shop(seed, 4, 2)
    old = [jobs.tolist() for jobs in by_due_date(problem.plant)]
    result = solve(problem, initial=old, max_moves=1, iterations=200, threads=1)
    near = (plan for plan in every_plan(problem) if count_moves(old, plan) <= 1)
    assert result.schedule.rank[:3] == min(filter(None, (walk(problem, plan) for plan in near)))


@pytest.mark.parametrize("seed", range(12))
def test_the_load_of_a_work_centre_bounds_a_shop(seed):
    problem = random_shop(4, tau=1, seed=seed, machines=3, longest_route=3)
    best = solve(problem, threads=1)
    assert best.status == "optimal" and 0.3 * best.cost < tightest(problem.plant)[0] <= best.cost


def test_one_mould_serves_one_press_at_a_time():
    problem = Problem([5, 5], [5, 5], machines=2, tool=[0, 0])
    assert (solve(problem).cost, solve(problem).status) == (5, "optimal")
    assert solve(replace(problem, tool_counts=[2])).cost == 0


def test_a_tool_that_comes_back_from_another_machine_is_set_up_again():
    times = [[1, None], [None, 1], [1, None]]
    problem = Problem(times, [0] * 3, family=[0] * 3, own_setup=[2] * 3, tool=[0] * 3)
    assert [(row.setup, row.end) for row in evaluate(problem, [0, 1, 2])] == [
        (2, 3),
        (2, 6),
        (2, 9),
    ]
    assert [(row.setup, row.end) for row in evaluate(problem, [0, 2, 1])] == [
        (2, 3),
        (0, 4),
        (2, 7),
    ]


def test_a_wait_holds_no_machine_and_orders_are_counted_once():
    problem = Problem([2, 1, 3], [0, 0, 9], after={1: [0]}, wait=[5, 0, 0], order=["A", "A", "B"])
    schedule = evaluate(problem, [0, 2, 1])
    assert [row.end for row in schedule] == [2, 5, 8] and schedule.late_orders == ("A",)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"wait": [1, -1]}, r"wait\[1\] is -1"),
        ({"tool": [0]}, "tool has 1 entries"),
        ({"tool": [0, 2], "tool_counts": [1, 1]}, r"tool\[1\] is 2"),
        ({"tool": [0, 0], "tool_counts": [0]}, r"tool_counts\[0\] is 0"),
        ({"tool_counts": [1]}, "tool_counts needs tool"),
        ({"setup_crews": 0}, "setup_crews is 0"),
        ({"setup_crews": 1.5}, "setup_crews is 1.5"),
        ({"order": ["A", None]}, r"order\[1\] is None"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem([1, 2], [3, 4], **arguments)


@pytest.mark.parametrize("seed", range(14))
def test_no_turns_of_pinned_jobs_beat_the_bound(seed):
    problem = mixed_shop(seed, 4, 2, ["pinned"])
    result = solve(problem, iterations=1_500, threads=1)
    plans = [evaluate(problem, plan) for plan in every_plan(problem) if walk(problem, plan)]
    assert result.schedule.rank[:3] == min(plan.rank[:3] for plan in plans)
    assert result.lower_bound <= result.cost
