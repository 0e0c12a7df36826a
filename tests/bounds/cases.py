"""Small problems in which the dominance rules meet ties, zeros and every shop rule."""

from itertools import combinations

import numpy as np

from duecourse.model.instance import NO_DEADLINE, Instance, frozen
from duecourse.search.single.views import sequence_timing

SHOP_RULES = ("release", "deadline", "after")
RULE_SETS = [rules for size in range(4) for rules in combinations(SHOP_RULES, size)]


def tied_instance(seed, jobs, rules):
    """An instance with few distinct values, and a poor plan that obeys its rules."""
    random = np.random.default_rng([seed, jobs])
    families, unit = random.integers(1, 4), random.choice([1, 1, 3, 7])
    family = np.unique(random.integers(0, families, jobs), return_inverse=True)[1]
    setup = random.integers(0, 4 * unit, (family.max() + 1,) * 2)
    if seed % 3:
        np.fill_diagonal(setup, 0)
    plan, places = random.permutation(jobs), np.sort(random.integers(0, jobs, (jobs // 3, 2)))
    instance = Instance(
        processing=random.integers(1, 4, jobs) * unit,
        due=(random.integers(-1, jobs, jobs) // 2 * 5 + (seed % 5 < 2) * jobs) * unit,
        weight=random.integers(0, 4, jobs),
        family=family,
        setup=setup,
        first_setup=random.integers(0, 3 * unit, jobs) * (seed % 2),
        release=random.integers(-3 * jobs * unit, 3 * jobs * unit, jobs).clip(0)
        * ("release" in rules),
        deadline=np.full(jobs, NO_DEADLINE),
        precedence=plan[places[(places[:, 0] < places[:, 1]) & ("after" in rules)]],
    )
    if "deadline" in rules:
        ends = sequence_timing(instance, plan).end + random.integers(0, 3, jobs)
        instance.deadline[plan[::2]] = ends[::2]
    return Instance(*map(frozen, instance)), plan
