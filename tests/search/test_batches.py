from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from duecourse import solve
from duecourse.algorithms.auto.single.configuration import configure
from duecourse.model.generate import lee_bhaskaran_pinedo, random_plant
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.compiling import kernel
from duecourse.search.randomness import new_random
from duecourse.search.single.batches.annealer import BatchAnnealer
from duecourse.search.single.batches.pieces import costs_less, new_pieces, set_exchange
from duecourse.search.single.batches.window import (
    new_batched_sequence,
    new_window,
    retime,
    set_order,
    tabulate_tail,
)
from duecourse.search.single.timed_sequence import new_search_data
from duecourse.search.single.views import sequence_score
from tests.oracle import brute_force, obeys_order_rules, random_problem

RULES = [(), ("release",), ("deadline",), ("release", "deadline", "after")]
OVERRUN_PRICE = 7


@kernel
def passes(timed, window, pieces, one, two, limit):
    end = timed.traits.jobs + 1
    retime(timed, window, 1, end)
    tabulate_tail(timed, window, end, 1.0, 0.0)
    set_exchange(pieces.extent, pieces.list, one, two)
    return costs_less(timed, window, pieces, limit)


def cooled(problem, sweeps, seed=0):
    instance = problem.instance
    annealer = BatchAnnealer(new_search_data(instance), 5.0, new_random(seed), np.zeros(1, int))
    annealer.start_from(pull_predecessors_forward(np.arange(len(problem)), instance.precedence))
    for sweep in range(sweeps):
        annealer.sweep(sweep / sweeps)
        yield annealer.sequence, annealer.score


@pytest.mark.parametrize("rules", [*RULES[:3], ("release", "deadline")])
@pytest.mark.parametrize("seed", range(6))
def test_a_move_costs_what_the_evaluator_says_inside_and_after_the_window(seed, rules):
    instance = random_problem(seed, 11, "family", rules).instance
    order = np.random.default_rng(seed).permutation(11)
    timed = new_batched_sequence(new_search_data(instance))
    window, pieces = new_window(11, mean_time=8), new_pieces(11)  # its tail has a step of 1
    window.span["first"], window.span["stop"], window.span["overrun_price"] = 2, 9, OVERRUN_PRICE
    set_order(timed, order)

    def energy(sequence):
        overrun, cost, _ = sequence_score(instance, sequence)
        return cost + OVERRUN_PRICE * overrun

    cuts = range(1, 9)
    for a, m, b, t in [
        *combinations(cuts, 4),
        *((a, m, m, t) for a, m, t in combinations(cuts, 3)),
    ]:
        moved = np.r_[order[:a], order[b:t], order[m:b], order[a:m], order[t:]]
        change, blocks = energy(moved) - energy(order), ((a + 1, m + 1), (b + 1, t + 1))
        assert passes(timed, window, pieces, *blocks, change + 0.5)
        assert not passes(timed, window, pieces, *blocks, change - 0.5)


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("jobs", [2, 3, 40, 330])
def test_every_sweep_leaves_a_whole_plan_with_its_true_score(jobs, rules):
    problem = random_problem(jobs, jobs, "family", rules)
    for sequence, claimed in cooled(problem, 20):
        assert sorted(sequence) == list(range(jobs))
        assert obeys_order_rules(problem, sequence.tolist())
        assert claimed == sequence_score(problem.instance, sequence)


@pytest.mark.parametrize("rules", RULES[:2])
@pytest.mark.parametrize("seed", range(4))
def test_annealing_passes_the_optimum_of_a_small_problem(seed, rules):
    problem = random_problem(seed, 7, "family", rules)
    found = min(claimed for each in range(3) for _, claimed in cooled(problem, 300, each))
    assert found.cost == brute_force(problem)[1]


def test_annealing_is_chosen_for_order_books_but_not_for_chains_of_free_setups():
    def anneals(problem):
        return configure(problem.instance).anneals_batches

    book = random_plant(300, families=12)
    by_job = np.asarray(book.setup)[np.ix_(book.family, book.family)]
    assert anneals(book) and anneals(replace(book, setup=by_job, family=None, family_names=None))
    assert not anneals(random_plant(60, families=4))
    assert not anneals(lee_bhaskaran_pinedo(600, families=30))


@pytest.mark.parametrize("iterations", [1, 30, 1_500])
def test_a_run_on_a_book_keeps_its_iterations_and_repeats(iterations):
    book = random_plant(150, tau=0.6, families=6)
    one, two = (solve(book, iterations=iterations, threads=2) for _ in range(2))
    assert one.sequence == two.sequence and one.cost < solve(book, "atcs").cost
    assert 0 <= one.iterations - 2 * iterations <= 4  # an offspring is not cut short
