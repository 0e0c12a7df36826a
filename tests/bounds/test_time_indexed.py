from dataclasses import replace

import numpy as np
import pytest

from duecourse import Problem
from duecourse.bounds.single import branching, graph_pricing, relaxation, subsets
from duecourse.bounds.single.horizon import earliest_end, latest_end
from duecourse.bounds.single.memory import Memory
from duecourse.bounds.single.time_indexed import TimeIndexedBound
from duecourse.bounds.single.tuning import Branching, Graph, Patience, Rounding
from duecourse.model.instance import NO_DEADLINE, Instance, frozen
from duecourse.model.plant import one_machine_plant
from duecourse.runtime.run import Run
from duecourse.search.single.views import sequence_score, sequence_timing
from tests.bounds.cases import RULE_SETS, tied_instance
from tests.oracle import random_problem

MEMORY = 2**26


def optimum(instance, plan):
    best = subsets.best_plan(
        instance, plan, sequence_score(instance, plan), MEMORY, np.zeros(1, np.int64)
    )
    return sequence_score(instance, best).cost


def bounded(instance, plan, room=MEMORY):
    run = Run(one_machine_plant(instance))
    run.offer(plan)
    if relaxed := relaxation.relax(instance, run.best.score.cost, room):
        for _ in TimeIndexedBound(run, relaxed, room, plan).steps():
            pass
    return run


@pytest.mark.parametrize("rules", RULE_SETS)
def test_from_a_poor_plan_it_finds_and_proves_the_optimum(rules):
    for seed in range(25):
        instance, plan = tied_instance(seed, 3 + seed % 8, rules)
        run = bounded(instance, plan)
        assert run.best.score.overrun == 0
        assert run.lower_bound == run.best.score.cost == optimum(instance, plan)


@pytest.mark.parametrize("rules", RULE_SETS)
def test_a_memory_cuts_off_no_best_plan(rules, monkeypatch):
    lessons = []

    def learn(self, path, times, learn=Memory.learn):
        learn(self, path, times)
        lessons.append(len(self._spans))

    monkeypatch.setattr(Memory, "learn", learn)
    eager = Graph(memory_reach=1, small_network=0, patience=Patience(3, 0.01), steps_per_round=12)
    monkeypatch.setattr(graph_pricing, "GRAPH", eager)
    for seed in range(100, 110):
        instance, plan = tied_instance(seed, 11, rules)
        run = bounded(instance, plan)
        assert run.lower_bound == run.best.score.cost == optimum(instance, plan)
    assert max(lessons) > 20


def test_branches_lose_no_best_plan(monkeypatch):
    outcomes, branch = [], branching.BranchAndSublimate._branch

    def counted(self, parent):
        outcomes.append(branch(self, parent))
        return outcomes[-1]

    monkeypatch.setattr(branching.BranchAndSublimate, "_branch", counted)
    eager = Branching(large_network=0, small_gain=2, first_patience=Patience(3, 0.5))
    monkeypatch.setattr(branching, "BRANCHING", eager)
    monkeypatch.setattr(graph_pricing, "GRAPH", Graph(steps_per_round=2))
    for seed in range(80):
        instance, plan = tied_instance(seed, 12, RULE_SETS[seed % len(RULE_SETS)])
        run = bounded(instance, plan)
        assert run.lower_bound == run.best.score.cost == optimum(instance, plan)
    assert sum(outcomes) > 20


@pytest.mark.parametrize("rules", RULE_SETS)
def test_a_rounded_time_grid_gives_a_valid_bound(rules):
    bounds = optima = 0
    for seed in range(12):
        instance, plan = tied_instance(seed, 8, rules)
        odd = np.random.default_rng(seed).integers(0, 900, (3, 8))
        fine = instance._replace(
            processing=instance.processing * 1000 - odd[0],
            due=instance.due * 1000 + odd[1],
            setup=instance.setup * 997,
            first_setup=instance.first_setup * 991,
            release=(instance.release * 1000 - odd[2]).clip(0),
            deadline=np.where(
                instance.deadline < NO_DEADLINE, instance.deadline * 1000, NO_DEADLINE
            ),
        )
        fine = Instance(*map(frozen, fine))
        bound, best = bounded(fine, plan, room=60_000).lower_bound, optimum(fine, plan)
        assert bound <= best
        bounds, optima = bounds + bound, optima + best
    assert 0.5 * optima < bounds < optima


def test_every_plan_ends_within_the_horizon_for_its_cost():
    shortened = 0
    for seed in range(300):
        instance, plan = tied_instance(seed, 2 + seed % 12, ("release",) * (seed % 2))
        if seed % 3:  # a common due date near the end, where the argument is tight
            due = np.full_like(instance.due, sequence_timing(instance, plan).end[-1] - seed % 7)
            instance = instance._replace(due=due, weight=instance.processing)
        end, cost = sequence_timing(instance, plan).end[-1], sequence_score(instance, plan).cost
        assert earliest_end(instance) <= end <= latest_end(instance, cost)
        shortened += latest_end(instance, cost) < latest_end(instance, 10**9)
    assert shortened > 30


def test_families_are_found_in_a_table_by_job():
    family, table = np.arange(9) % 3, np.array([[0, 4, 6], [5, 0, 2], [7, 3, 0]])
    problem = Problem(np.arange(1, 10), [9] * 9, setup=table[family][:, family])
    relaxed = relaxation.relax(problem.instance, 999, MEMORY)
    assert relaxed.is_exact and len(relaxed.instance.setup) == 3


@pytest.mark.parametrize("provable_jobs", [0, 100])
def test_own_setups_are_kept_or_shortened(provable_jobs, monkeypatch):
    monkeypatch.setattr(relaxation, "ROUNDING", Rounding(provable_jobs=provable_jobs))
    proofs = 0
    for seed in range(15):
        problem = random_problem(seed, 9, "family", ("release",))
        problem = replace(problem, processing=problem.processing + 1, own_setup=np.arange(9) % 4)
        bound = bounded(problem.instance, np.arange(9)).lower_bound
        best = optimum(problem.instance, np.arange(9))
        assert bound <= best
        proofs += bound == best
    assert (proofs == 15) == (provable_jobs > 0)


def test_own_setups_without_families_count_as_work():
    for seed in range(15):
        problem = random_problem(seed, 9, "none", ("release",))
        instance = replace(problem, own_setup=1 + np.arange(9) % 4).instance
        relaxed = relaxation.relax(instance, 10**6, MEMORY)
        assert relaxed.is_exact and len(relaxed.instance.setup) == 1
        assert bounded(instance, np.arange(9)).lower_bound == optimum(instance, np.arange(9))
