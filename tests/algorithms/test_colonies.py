"""Each rule of the papers against its equation, on a worked case."""

from itertools import combinations

import numpy as np
import pytest

from duecourse import InputError, Problem, colony, evaluate, solve
from duecourse.algorithms.colony.ant import new_ant, walk
from duecourse.algorithms.colony.local_search import search_locally
from duecourse.algorithms.colony.loop import _Colony
from duecourse.algorithms.colony.parts import LocalSearch, Parts, Trail, settings_of
from duecourse.algorithms.colony.trails import new_trails, rebuild, update_globally, update_locally
from duecourse.algorithms.papers.jafari import FORMER_DEFAULTS
from duecourse.algorithms.registry import find
from duecourse.algorithms.tabu import best_swap
from duecourse.model.generate import lee_bhaskaran_pinedo
from duecourse.runtime.run import Run
from duecourse.search.randomness import new_random
from duecourse.search.single.timed_sequence import new_search_data, new_timed_sequence
from tests.oracle import random_problem

BEST, NO_STOP = np.array([1, 0, 2]), np.zeros(1, int)
ON_BEST = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 1]])
THREE = Problem([4, 2, 6], [10, 8, 3], [1, 2, 3], setup=np.ones((3, 3)), initial_setup=[1, 2, 0])


def colony_of(name, problem=THREE, **params):
    return _Colony(Run(problem.plant), find(name).configure(params).parts())


def settings(initial=1.0, least=0.0, **parts):
    return settings_of(Parts(**parts), initial=initial, least=least, slack_scale=4, setup_scale=2)


@pytest.mark.parametrize(
    ("rule", "value"), [("towards-initial", 0.9 * 5 + 0.1 * 2), ("towards-zero", 4.5), ("none", 5)]
)
def test_local_updates(rule, value):
    trails = new_trails(3, Trail.BOTH, 5.0)
    update_locally(trails, settings(initial=2, local_update=rule), BEST)
    assert trails.position == pytest.approx(np.where(ON_BEST, value, 5))
    assert trails.arc[[3, 1, 0, 2], [1, 0, 2, 0]] == pytest.approx([value, value, value, 5])


@pytest.mark.parametrize(
    ("rule", "rewarded", "on", "off"),
    [
        ("evaporate-all", ON_BEST, 45 + 0.1 / 4, 45),
        ("evaporate-best", ON_BEST, 45 + 0.1 / 4, 50),
        ("bounded", ON_BEST, 50 + 0.1 * (100 - 50), 45),
        ("bounded-cumulative", ON_BEST.cumsum(axis=0), 55, 45),
    ],
)
def test_global_updates(rule, rewarded, on, off):
    trails = new_trails(3, Trail.POSITION, 50.0)
    update_globally(trails, settings(global_update=rule), BEST, 4.0)
    assert trails.position == pytest.approx(np.where(rewarded, on, off))


def test_the_floor_holds():
    trails = new_trails(3, Trail.POSITION, 1.0)
    update_globally(trails, settings(least=0.95), BEST, 4.0)
    assert trails.position.min() == 0.95


def test_the_population_rebuilds_its_arcs():
    trails = new_trails(3, Trail.ARC, 7.0)
    rebuild(trails, np.array([[1, 0, 2], [1, 2, 0]]), 300.0)
    assert trails.arc.tolist() == [[1, 1, 301], [301, 1, 301], [301, 1, 1], [1, 601, 1]]


@pytest.mark.parametrize(
    ("parts", "appeal"),
    [
        ({"heuristic": "edd"}, [1 / 10, 1 / 8, 1 / 3]),
        ({"heuristic": "mdd", "heuristic_power": 2.0}, [1 / 100, 1 / 64, 1 / 36]),
        ({"heuristic": "modified-mdd"}, [1 / 10, 2 / 8, 3 / 6]),
        ({"heuristic": "atcs"}, [np.exp(-6 / 4 - 1 / 2) / 4, np.exp(-6 / 4 - 1), 1 / 2]),
        (
            {"heuristic": "atcs", "setup_in_slack": True},
            [np.exp(-5 / 4 - 1 / 2) / 4, np.exp(-2), 1 / 2],
        ),
    ],
)
def test_first_choices_follow_trail_times_heuristic(parts, appeal):
    trails, sequence = new_trails(3, Trail.POSITION, 1.0), np.zeros(3, int)
    trails.position[0] = [3, 2, 1]
    state = (
        THREE.instance,
        new_ant(THREE.instance),
        trails,
        settings(greed=0.0, **parts),
        new_random(0),
    )
    firsts = [(walk(*state, sequence), sequence[0])[1] for _ in range(6000)]
    expected = trails.position[0] * appeal
    assert np.bincount(firsts) / 6000 == pytest.approx(expected / expected.sum(), abs=0.015)


@pytest.mark.parametrize(("summation", "expected"), [(False, [0, 2, 1]), (True, [0, 1, 2])])
def test_the_summation_rule_remembers_a_job_passed_over(summation, expected):
    trails, sequence = new_trails(3, Trail.POSITION, 1.0), np.zeros(3, int)
    trails.position[:2] = [[9, 8, 1], [1, 1, 2]]
    greedy = settings(heuristic="none", greed=1.0, summation=summation)
    cost = walk(THREE.instance, new_ant(THREE.instance), trails, greedy, new_random(0), sequence)
    assert (sequence.tolist(), cost) == (expected, evaluate(THREE, expected).cost)


def test_between_due_dates_overdue_jobs_run_shortest_first():
    instance, sequence = Problem([3, 1, 2, 1], [0, 50, 0, 0]).instance, np.zeros(4, int)
    rule = settings(heuristic="none", greed=0.0, overdue_first=True)
    walk(
        instance,
        new_ant(instance),
        new_trails(4, Trail.POSITION, 1.0),
        rule,
        new_random(0),
        sequence,
    )
    assert sequence.tolist() == [3, 2, 0, 1]


@pytest.mark.parametrize("reset", [True, False])
def test_reset_leaves_only_the_global_update_and_beta_decays(reset):
    ants = colony_of("anghinolfi-paolucci", reset=reset)
    ants.iterate()
    assert (set(ants._trails.position.round(9).flat) == {45, 55}) == reset
    assert ants._settings["heuristic_power"] == 0.9


def test_the_other_reading_of_no_reset_pulls_towards_the_first_trail():
    params = {"reset": False, "local_update": "towards-initial", "ants": 1, "alpha": 0}
    ants = colony_of("anghinolfi-paolucci", **params)
    ants._trails.position[:] = 10
    ants.iterate()
    assert sorted(ants._trails.position.flat) == pytest.approx(
        [10] * 6 + [0.95 * 10 + 0.05 * 50] * 3
    )


@pytest.mark.parametrize(
    ("name", "params", "rule", "count"),
    [
        ("acs", {}, "edd", 20),
        ("merkle-middendorf", {"initial_trail": "jobs"}, "edd", 3),
        ("kolahan-atcs", {}, "atcs", 3),
    ],
)
def test_initial_trails(name, params, rule, count):
    trail = colony_of(name, **params)._trails.position
    assert trail == pytest.approx(1 / (count * solve(THREE, rule).cost))


def test_population_has_its_papers_settings():
    parts = find("population").defaults.parts()
    assert (parts.generations, parts.ants, parts.members, parts.deposit) == (1000, 30, 15, 600)
    assert (parts.trail_power, parts.heuristic_power, parts.greed) == (0.1, 0.5, 0.9)
    assert (parts.local_update, parts.local_rate) == ("towards-initial", 0.1)


@pytest.mark.parametrize(("random_first", "firsts"), [(True, {0, 1, 2}), (False, {2})])
def test_greedy_ants_differ_only_by_a_random_first_job(random_first, firsts):
    ants = colony_of("population", q0=1, random_first=random_first, local_search="none")
    ants.iterate()
    assert set(ants._sequences[:, 0]) == firsts


def test_the_population_can_lay_a_position_trail():
    ants = colony_of("population", trail="position", members=1)
    ants.iterate()
    on_best = np.eye(3)[ants._elite[0][1]]
    assert ants._trails.position == pytest.approx(1 + 600 * on_best)


def test_population_with_the_global_update_of_acs():
    ants = colony_of("population", trail="position", global_update="evaporate-all")
    ants.iterate()
    (cost, best), initial = ants._elite[0], 1 / (3 * solve(THREE, "edd").cost)
    assert ants._trails.position == pytest.approx(0.9 * initial + 0.1 / cost * np.eye(3)[best])


def test_the_former_defaults_give_the_plan_that_they_gave():
    result = solve(lee_bhaskaran_pinedo(30), "population", iterations=9, params=FORMER_DEFAULTS)
    assert result.cost == 39450


def test_population_members_are_distinct_and_the_best():
    ants = colony_of("population", members=4, q0=0, local_search="none")
    for _ in range(3):
        ants.iterate()
    assert len({tuple(sequence) for _, sequence in ants._elite}) == 4
    assert ants._elite[0][0] == solve(THREE).cost


def swapped(sequence, one, two):
    other = list(sequence)
    other[one], other[two] = other[two], other[one]
    return other


@pytest.mark.parametrize("seed", range(10))
def test_fast_searches_make_the_moves_of_plain_ones(seed):
    problem = random_problem(seed, 12)
    timed, start = new_timed_sequence(new_search_data(problem.instance)), np.arange(12)
    plain = start.tolist()
    for pair in combinations(range(12), 2):
        plain = min(plain, swapped(plain, *pair), key=lambda order: evaluate(problem, order).cost)
    fast = start.copy()
    search_locally(timed, LocalSearch.SWAP_PASS.value, fast, new_random(0), NO_STOP)
    assert fast.tolist() == plain

    swaps = sorted(
        (evaluate(problem, swapped(start, *pair)).cost, *pair)
        for pair in combinations(range(12), 2)
    )
    tabu = np.array([swaps[0][1:]])
    assert best_swap(timed, start, tabu, 0, NO_STOP) == swaps[1]
    assert best_swap(timed, start, tabu, 10**9, NO_STOP) == swaps[0]


@pytest.mark.parametrize("kind", [LocalSearch.SWAP_INSERT, LocalSearch.RANDOM_INSERT_SWAP])
def test_longer_searches_return_true_costs(kind):
    problem, sequence = random_problem(0, 20), np.arange(20)
    cost = search_locally(
        new_timed_sequence(new_search_data(problem.instance)),
        kind.value,
        sequence,
        new_random(0),
        NO_STOP,
    )
    assert cost == evaluate(problem, sequence).cost < evaluate(problem, range(20)).cost


def test_papers_stop_by_their_own_rules():
    problem = lee_bhaskaran_pinedo(12)
    assert solve(problem, "merkle-middendorf").iterations == 500
    assert 51 <= solve(problem, "anghinolfi-paolucci").iterations < 200
    assert solve(problem, "anghinolfi-paolucci", iterations=300).iterations == 300


def test_trails_survive_a_very_long_run():
    ants = _Colony(Run(THREE.plant), Parts(ants=1, global_rate=0.9, local_update="towards-zero"))
    for _ in range(500):
        ants.iterate()
    assert ants._trails.position.min() > 1e-100


def test_a_colony_of_ones_own():
    mine = colony("mine", trail="both", summation=True, local_search="swap-insert", generations=20)
    result = solve(lee_bhaskaran_pinedo(20), mine, params={"ants": 5})
    assert (result.algorithm, result.iterations) == ("mine", 20)
    with pytest.raises(InputError, match="one of position, arc, both"):
        colony("mine", trail="edge")


@pytest.mark.parametrize(
    ("timing", "first", "second"),
    [
        ("best-in-iteration", [3], [1]),
        ("improved-ant", [0, 2, 3], [1]),
        ("every-ant", [0, 1, 2, 3], [0, 1]),
    ],
)
def test_whose_plans_are_improved(timing, first, second):
    ants = _Colony(Run(THREE.plant), Parts(timing=timing))
    assert [ants._to_improve(np.array(costs)) for costs in ([7, 9, 6, 4], [5, 3])] == [
        first,
        second,
    ]
