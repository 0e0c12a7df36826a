from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from duecourse.algorithms.auto.single.configuration import configure
from duecourse.model.instance import MAX_COST
from duecourse.model.ordering import obeying_rules
from duecourse.runtime.compiling import kernel
from duecourse.search.randomness import new_random
from duecourse.search.single.descent import improve
from duecourse.search.single.moves import Choice, price
from duecourse.search.single.ruled_moves import weigh_under_rules
from duecourse.search.single.searcher import new_plan_set, new_searcher
from duecourse.search.single.timed_sequence import load, new_search_data, new_timed_sequence
from duecourse.search.single.vectors import LANES, cost_of_shift
from duecourse.search.single.views import sequence_score
from tests.oracle import SETUP_KINDS, obeys_order_rules, random_problem

SHOP_RULES = ("release", "deadline", "after")


@kernel
def priced(timed, sequence, move, to_beat):
    load(timed, sequence)
    return price(timed, move, to_beat, 0)


@kernel
def weighed(timed, sequence, move, choice):
    load(timed, sequence)
    weigh_under_rules(timed, choice, move)


@kernel
def summed(table, first, stop, shift):
    return cost_of_shift(table, first, stop, shift)


def all_moves(sequence):
    cuts = range(1, len(sequence) + 2)
    for a, m, b, t in [
        *combinations(cuts, 4),
        *((a, m, m, t) for a, m, t in combinations(cuts, 3)),
    ]:
        head, first, middle, second, tail = np.split(sequence, [a - 1, m - 1, b - 1, t - 1])
        yield (a, m, b, t), np.concatenate([head, second, middle, first, tail])


def change(problem, before, after):
    return tuple(
        np.subtract(
            sequence_score(problem.instance, after), sequence_score(problem.instance, before)
        )
    )


@pytest.mark.parametrize("setups", SETUP_KINDS)
@pytest.mark.parametrize("scale", [1, 10**9])
def test_every_move_is_priced_exactly_in_32_bits_and_beyond(setups, scale):
    for seed in range(6):
        problem = random_problem(seed, 7, setups)
        problem = replace(problem, processing=problem.processing * scale, due=problem.due * scale)
        timed, order = (
            new_timed_sequence(new_search_data(problem.instance)),
            np.random.default_rng(seed).permutation(7),
        )
        for move, moved in all_moves(order):
            expected = change(problem, order, moved)[1:]
            assert priced(timed, order, move, (MAX_COST, 0)) == expected
            assert priced(timed, order, move, (0, 0)) == min(expected, (0, 0))


@pytest.mark.parametrize("setups", SETUP_KINDS)
def test_under_rules_just_the_better_allowed_moves_are_chosen(setups):
    for seed in range(25):
        problem = random_problem(seed, 7, setups, SHOP_RULES)
        timed = new_timed_sequence(new_search_data(problem.instance))
        order = obeying_rules(problem, np.random.default_rng(seed).permutation(7))
        for move, moved in all_moves(order):
            choice = Choice.of()
            weighed(timed, order, move, choice)
            allowed = obeys_order_rules(problem, moved.tolist())
            expected = min(change(problem, order, moved), (0, 0, 0)) if allowed else (0, 0, 0)
            assert choice.item()[:3] == expected


def test_the_vector_sum_is_right_and_uses_vector_instructions():
    table = np.random.default_rng(0).integers(-50, 50, (2, 40 + LANES), np.int32)
    for first, stop in [(0, 0), *combinations(range(41), 2)]:
        assert summed(table, first, stop, 7) == cost_of_shift(table, first, stop, 7)
    assert f"mul <{LANES} x i32>" in summed.inspect_llvm(summed.signatures[0])


@pytest.mark.parametrize("setups", SETUP_KINDS)
@pytest.mark.parametrize("rules", [(), SHOP_RULES])
def test_descent_keeps_true_scores_and_never_ends_worse(setups, rules):
    for seed in range(10):
        problem = random_problem(seed, 70, setups, rules)
        config, plans = configure(problem.instance), new_plan_set(1, 70)
        searcher = new_searcher(
            70, config.scope, config.successors, new_random(seed), np.zeros(1, int)
        )
        plans.sequences[0] = start = obeying_rules(problem, range(70))
        improve(new_timed_sequence(config.data), searcher, plans, 30, 0.2)
        assert sorted(plans.sequences[0]) == list(range(70))
        assert obeys_order_rules(problem, plans.sequences[0].tolist())
        found = sequence_score(problem.instance, plans.sequences[0])
        assert tuple(plans.scores[0]) == found < sequence_score(problem.instance, start)
