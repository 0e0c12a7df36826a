"""The bounds for several machines, against the proven best plans of small plants."""

import math
from dataclasses import replace

import numpy as np
import pytest

from duecourse import Problem, solve
from duecourse.bounds.general import time_indexed
from duecourse.bounds.general.prover import PlantProver
from duecourse.bounds.general.quick import pooled_bound
from duecourse.model.generate import potts_van_wassenhove
from duecourse.model.list_scheduling import by_due_date
from duecourse.runtime.run import Run
from tests.oracle import UNPINNED, mixed_plant, random_plant


def proved_from_a_poor_plan(problem):
    run = Run(problem.plant)
    run.offer_sequences(by_due_date(problem.plant))
    PlantProver(run, megabytes=64).work(math.inf)
    return run


@pytest.mark.parametrize("most_cells", [4_000_000, 200], ids=["fine", "coarse"])
def test_no_bound_passes_the_optimum(most_cells, monkeypatch):
    monkeypatch.setattr(time_indexed, "_MOST_CELLS", most_cells)
    bounds = costs = 0
    for seed, rules in enumerate(UNPINNED):
        problem = mixed_plant(seed, 6, 2 + seed % 2, rules)
        best = solve(problem, threads=1)
        if best.status == "optimal":
            plant = problem.plant
            bound = max(proved_from_a_poor_plan(problem).lower_bound, pooled_bound(plant))
            assert problem.scale.to_cost(bound) <= best.cost, seed
            bounds, costs = bounds + problem.scale.to_cost(bound), costs + best.cost
    assert bounds > 0.5 * costs


@pytest.mark.parametrize("seed", range(40))
def test_the_beam_proves_the_optimum_of_identical_machines(seed):
    rules = [(), ("release",), ("deadline",), ("release", "deadline")][seed % 4]
    problem = random_plant(seed, 11, 2 + seed % 3, "identical", "none", rules)
    grain = 1 + 4 * (seed % 5 == 0)
    problem = replace(problem, processing=grain * (problem.processing + 1), due=grain * problem.due)
    best, run = solve(problem, threads=1), proved_from_a_poor_plan(problem)
    if run.best.score.overrun == 0:
        assert run.lower_bound == run.best.score.cost == best.cost


def test_a_beam_that_overflows_proves_nothing():
    problem = potts_van_wassenhove(40, tf=0.6, rdd=0.8, seed=3, machines=3)
    best = solve(problem, "exact", iterations=50, threads=1)
    cramped = solve(problem, "exact", iterations=50, threads=1, params={"memory": 1})
    assert best.status == "optimal"
    assert cramped.lower_bound <= best.cost <= cramped.cost


def test_the_pooled_bound_is_exact_where_all_jobs_are_alike_and_late():
    problem = Problem([4] * 3, [0] * 3, machines=3)
    assert pooled_bound(problem.plant) == 12 == np.sum(problem.processing)
