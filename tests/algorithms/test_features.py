"""Every feature with every algorithm: it is honoured, or refused by name."""

from dataclasses import replace

import numpy as np
import pytest

from duecourse import InputError, Problem, solve
from duecourse.algorithms.auto import algorithm as auto
from duecourse.algorithms.auto.general import search as general
from duecourse.algorithms.registry import NAMES, find
from duecourse.bounds.general.relaxing import tardiness_only
from duecourse.model.evaluation import score_of
from duecourse.model.features import ANY_MACHINES, ONE_MACHINE, Feature
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.plant import Plant
from tests.costs import EVERY_SET_OF_TERMS, TERMS, brute_force, costly_plant, walk
from tests.oracle import all_plans, count_moves

RULES = ("release", "deadline", "after", "pinned", "own_setup", "free_from")
# A new feature needs a line here, with machines, terms and rules that bring it about.
RECIPES = {
    Feature.MACHINES: (2, (), ()),
    Feature.UNLIKE_MACHINES: (2, (), ("free_from",)),
    Feature.PAUSES: (2, ("clock",), ()),
    Feature.SETUPS: (1, (), ()),
    Feature.RELEASE: (1, (), ("release",)),
    Feature.DEADLINE: (1, (), ("deadline",)),
    Feature.AFTER: (1, (), ("after",)),
    Feature.WAIT: (1, ("wait",), ("after",)),
    Feature.TOOLS: (2, ("tool",), ("own_setup",)),
    Feature.CREWS: (2, ("crews",), ()),
    Feature.FORBIDDEN: (1, ("forbidden",), ()),
    Feature.LATE_FEE: (1, ("late_fee",), ()),
    Feature.SETUP_COST: (1, ("setup_cost", "setup_price"), ()),
    Feature.MAKESPAN: (1, ("makespan_price",), ()),
    Feature.LATENESS_CLOCK: (1, ("clock",), ()),
}


def some_rules(seed):
    random = np.random.default_rng(seed)
    return [rule for rule in RULES if random.random() < 0.35]


def without_the_proof(monkeypatch):
    for module in (auto, general):
        monkeypatch.setattr(module, "is_small", lambda _: False)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("feature", Feature)
def test_a_feature_is_honoured_or_refused_by_name(feature, name):
    problems = (costly_plant(seed, 5, *RECIPES[feature]) for seed in range(30))
    problem = next(each for each in problems if feature in each.plant.features)
    if feature not in find(name).supports:
        with pytest.raises(InputError, match="one machine" if problem.machines[1:] else feature):
            solve(problem, name)
        return
    result, best = (
        solve(problem, name, iterations=300 if name in ("auto", "exact") else 5, threads=1),
        brute_force(problem),
    )
    assert walk(problem, result.sequences) == result.schedule.rank[:3]
    assert result.lower_bound <= best[2] or any(best[:2])
    if name in ("auto", "exact") or result.status == "optimal":
        assert result.schedule.rank[:3] == best


@pytest.mark.parametrize("name", NAMES)
def test_a_feature_that_no_code_knows_is_refused(name, monkeypatch):
    problem = costly_plant(0, 5, 1, ())
    monkeypatch.setattr(Plant, "features", frozenset({"ovens"}))
    with pytest.raises(InputError, match="ovens"):
        solve(replace(problem), name)


@pytest.mark.parametrize("seed", range(3 * len(EVERY_SET_OF_TERMS)))
def test_every_set_of_terms_is_proven(seed):
    terms, machines = EVERY_SET_OF_TERMS[seed // 3], 1 + seed % 7 % 3
    problem = costly_plant(seed, 5 - machines // 3, machines, terms, some_rules(seed))
    result, best = solve(problem, iterations=0, threads=1), brute_force(problem)
    assert walk(problem, result.sequences) == result.schedule.rank[:3] == best
    assert (
        sum(result.schedule.costs.values()) == sum(row.cost for row in result.schedule) == best[2]
    )
    broken = "forbidden_changeover" if best[0] else "deadlines_missed"
    assert result.status == (broken if any(best[:2]) else "optimal")


@pytest.mark.parametrize("seed", range(len(EVERY_SET_OF_TERMS)))
def test_without_the_proof_the_search_finds_the_best_and_the_bound_stays_below(seed, monkeypatch):
    problem = costly_plant(seed, 7, 1 + seed % 3, EVERY_SET_OF_TERMS[seed], some_rules(seed))
    best = solve(problem, threads=1)
    without_the_proof(monkeypatch)
    found = solve(problem, "exact", iterations=3_000, threads=1)
    if best.status == "optimal":
        assert found.lower_bound <= best.cost == found.cost
    assert found.schedule.rank[0] == best.schedule.rank[0]


@pytest.mark.parametrize("seed", range(20))
def test_the_relaxation_has_only_tardiness_and_costs_no_more(seed):
    plant = costly_plant(seed, 12, 1 + seed % 3, set(TERMS) - {"forbidden"}).plant
    relaxed, plan = tardiness_only(plant), by_due_date(plant)
    only_the_clock = plant._replace(late_fee=None, setup_costs=None, makespan_price=0)
    assert relaxed.features <= ONE_MACHINE | ANY_MACHINES
    assert score_of(relaxed, plan).cost <= score_of(only_the_clock, plan).cost


@pytest.mark.parametrize("term", TERMS)
def test_few_moves_mind_each_term(term):
    for seed in range(3):
        problem = costly_plant(seed, 5, 1 + seed % 2, [term])
        old = [jobs.tolist() for jobs in by_due_date(problem.plant)]
        result = solve(problem, initial=old, max_moves=1, iterations=100, threads=1)
        near = (plan for plan in all_plans(problem) if count_moves(old, plan) <= 1)
        assert result.schedule.rank[:3] == min(filter(None, (walk(problem, p) for p in near)))


@pytest.mark.parametrize("machines", [1, 3])
def test_fifteen_jobs_with_every_price_are_proven(machines):
    terms = ("late_fee", "setup_price", "setup_cost", "makespan_price", "clock")
    problem = costly_plant(3, 15, machines, terms, ["release"])
    assert solve(problem, iterations=300, threads=1).status == "optimal"


def test_forbidden_changeovers_cannot_make_the_relaxation_overflow():
    setup = np.where(np.eye(40, k=1), 0, np.inf)
    plant = Problem([10**13] + [1] * 39, [0] * 40, [2000] * 40, setup).plant
    assert 0 < score_of(tardiness_only(plant), [np.arange(40)[::-1]]).cost < 2**62
