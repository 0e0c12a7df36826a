from itertools import permutations

import numpy as np
import pytest

from duecourse.bounds.single.dominance import neighbours, precedences, successions
from duecourse.model.instance import Instance
from duecourse.search.single.views import sequence_timing
from tests.bounds.cases import RULE_SETS, tied_instance

JOBS = 6
ORDERS = np.array(list(permutations(range(JOBS))))


def best_plans(instance):
    end, cost, is_valid = 0, 0, np.ones(len(ORDERS), bool)
    for place, job in enumerate(ORDERS.T):
        setup = instance.setup[instance.family[ORDERS[:, place - 1]], instance.family[job]]
        start = end + (setup if place else instance.first_setup[job])
        end = np.maximum(start, instance.release[job]) + instance.processing[job]
        cost += instance.weight[job] * np.maximum(end - instance.due[job], 0)
        is_valid &= end <= instance.deadline[job]
    for earlier, later in instance.precedence:
        is_valid &= (earlier == ORDERS).argmax(axis=1) < (later == ORDERS).argmax(axis=1)
    return ORDERS[is_valid & (cost == cost[is_valid].min())]


def obeys(instance, plan, precedes, arcs):
    setup, _, end = sequence_timing(instance, plan)
    has_waited = np.diff(end) > (setup + instance.processing[plan])[1:]
    before, job, end = plan[:-1, None], plan[1:, None], end[1:, None]
    holds = (
        (arcs.source == before) & (arcs.target == job) & (arcs.first <= end) & (end <= arcs.last)
    )
    return (
        (has_waited | holds.any(axis=1)).all()
        and neighbours(precedes)[before, job].all()
        and not np.tril(precedes[np.ix_(plan, plan)]).any()
    )


@pytest.mark.parametrize("rules", RULE_SETS)
def test_some_best_plan_obeys_all_rules_at_once(rules):
    for seed in range(200):
        instance, _ = tied_instance(seed, JOBS, rules)
        precedes = precedences(instance)
        arcs = successions(instance, neighbours(precedes), 999)
        assert any(obeys(instance, plan, precedes, arcs) for plan in best_plans(instance))


def test_of_two_neighbours_exactly_the_better_order_is_left_at_each_time():
    random, none = np.random.default_rng(0), np.zeros(2, np.int64)
    for _ in range(300):
        processing, due, weight = random.integers([[1], [0], [0]], [[12], [40], [6]], (3, 2))
        setup, times = random.integers(0, 3, (1, 1)), np.arange(26, 70)
        instance = Instance(
            processing, due, weight, none, setup, none, none, none + 99, np.zeros((0, 2), int)
        )
        costs = [
            weight[one] * np.maximum(times - processing[two] - setup[0] - due[one], 0)
            + weight[two] * np.maximum(times - due[two], 0)
            for one, two in ((0, 1), (1, 0))
        ]
        arcs = successions(instance, ~np.eye(2, dtype=bool), times[-1])
        holds = (arcs.first[:, None] <= times) & (times <= arcs.last[:, None])
        assert (holds[arcs.source == 0].sum(axis=0) == (costs[0] <= costs[1])).all()
        assert (holds[arcs.source == 1].sum(axis=0) == (costs[0] > costs[1])).all()
