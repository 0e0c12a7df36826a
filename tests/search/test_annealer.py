"""The annealing kernels for several machines, against the plain evaluator."""

from dataclasses import replace

import numpy as np
import pytest

from duecourse import evaluate, solve
from duecourse.algorithms.auto.general.identical import rebalancing_from
from duecourse.model.evaluation import score_of
from duecourse.model.list_scheduling import by_due_date
from duecourse.search.general.annealer import Annealer
from duecourse.search.general.packing import new_plant_data
from duecourse.search.general.rebalancing import rebalance
from duecourse.search.randomness import new_random
from tests.costs import EVERY_SET_OF_TERMS, costly_plant
from tests.oracle import UNPINNED, mixed_plant, random_plant, walk_plant


@pytest.mark.parametrize("ruin_share", [0.0, 1.0], ids=["exchanges", "ruin and recreate"])
def test_a_walk_keeps_every_rule_and_scores_its_plans_truly(ruin_share):
    gains = 0
    for seed, rules in enumerate(UNPINNED):
        problem = mixed_plant(seed, 25, 2 + seed % 4, rules)
        plant, start = problem.plant, by_due_date(problem.plant)
        annealer = Annealer(plant, new_plant_data(plant), new_random(seed))
        annealer.start_from(start)
        for heat in (5.0, 0.5, 0.05):
            annealer.walk(heat, 3_000, ruin_share)
            current = [jobs.tolist() for jobs in annealer.current]
            assert sorted(np.concatenate(current)) == list(range(25))
            assert walk_plant(problem, current) is not None
        assert annealer.best_score == score_of(plant, annealer.best), seed
        gains += annealer.best_score < score_of(plant, start)
    assert gains > 0.9 * len(UNPINNED)


@pytest.mark.parametrize("ruin_share", [0.0, 1.0], ids=["exchanges", "ruin and recreate"])
def test_a_walk_scores_every_term_truly(ruin_share):
    for seed, terms in enumerate(EVERY_SET_OF_TERMS):
        rules = set(UNPINNED[seed]) - {"shifts"}
        plant = costly_plant(seed, 25, 1 + seed % 4, terms, rules).plant
        annealer, start = (
            Annealer(plant, new_plant_data(plant), new_random(seed)),
            by_due_date(plant),
        )
        annealer.start_from(start)
        for heat in (5.0, 0.5, 0.05):
            annealer.walk(heat, 3_000, ruin_share)
        assert annealer.best_score == score_of(plant, annealer.best) <= score_of(plant, start), seed


@pytest.mark.parametrize("seed", range(12))
def test_rebalancing_scores_truly_and_finds_the_optimum(seed):
    problem = random_plant(seed, 10, 2 + seed % 3, "identical", "none")
    problem = replace(problem, processing=problem.processing * (1 + seed % 2))
    plant = problem.plant
    state = rebalancing_from(plant, by_due_date(plant), new_random(seed))
    rebalance(state, 1.0, 20.0, 30_000.0)
    for plan in (state.current, state.best):
        sequences = [jobs[:length] for jobs, length in zip(plan.job, plan.length, strict=True)]
        assert evaluate(problem, sequences).cost == plan.cost.sum()
    assert state.best.cost.sum() == solve(problem, threads=1).cost
