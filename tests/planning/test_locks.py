from itertools import pairwise, permutations

import numpy as np
import pytest

from duecourse import InputError, Problem, evaluate, solve
from duecourse.planning.locks import LockedProblem, Locks

JOBS = 5


def random_problem(random, machines):
    return Problem(
        processing=random.integers(1, 9, (JOBS, machines)),
        due=[None, *random.integers(0, 20, JOBS - 1).tolist()],
        weight=random.integers(1, 5, JOBS),
        family=random.integers(0, 3, JOBS),
        setup=random.integers(0, 6, (machines, 3, 3)),
        initial_setup=random.integers(0, 4, 3),
        own_setup=random.integers(0, 2, JOBS),
        release=random.integers(0, 15, JOBS) * random.integers(2),
        after={3: [2]} if random.integers(2) else None,
    )


def every_plan(problem):
    for order in permutations(range(JOBS)):
        cuts = range(JOBS + 1) if len(problem.machines) > 1 else [None]
        for cut in cuts:
            try:
                yield evaluate(problem, [order] if cut is None else [order[:cut], order[cut:]])
            except InputError:
                continue


def keeps(locks, sequences):
    pairs = {pair for jobs in sequences for pair in pairwise(jobs)}
    return all(job in sequences[k] for job, k in locks.machine.items()) and all(
        (before, job) in pairs for job, before in locks.behind.items()
    )


@pytest.mark.parametrize("seed", range(16))
def test_the_search_problem_has_the_optimum_of_the_plans_that_keep_the_locks(seed):
    random, machines = np.random.default_rng(seed), 1 + seed % 2
    problem = random_problem(random, machines)
    a, b, c = sorted(random.choice(JOBS, 3, replace=False).tolist())
    wanted = Locks({a: machines - 1}, {b: a, c: b} if seed % 4 < 2 else {b: a})
    start = [np.arange(JOBS), np.arange(0)][:machines]
    locked = LockedProblem(problem, wanted, start)
    assert keeps(locked.locks, [jobs.tolist() for jobs in locked.sequences])

    best = min(plan.cost for plan in every_plan(problem) if keeps(locked.locks, plan.sequences))
    found = min(every_plan(locked.for_search), key=lambda plan: (plan.cost, plan.total_setup))
    assert found.cost == best
    mended = locked.obeying(found.sequences)
    assert mended.cost == best
    assert keeps(locked.locks, mended.sequences)


def test_solve_keeps_a_pair_that_it_would_rather_part():
    problem = Problem(processing=[5, 1, 1, 1], due=[99, 1, 2, 3])
    locked = LockedProblem(problem, Locks(behind={1: 0}), [np.arange(4)])
    result = solve(locked.for_search, threads=1)
    assert (result.sequence, result.cost, result.status) == ((2, 3, 0, 1), 7, "optimal")
    assert evaluate(problem, result.sequence).cost == 7


def test_locks_that_no_plan_can_keep_lapse():
    problem = Problem(
        processing=[[1, None], [1, 1], [1, 1], [1, 1]],
        due=[1] * 4,
        pinned=[[], [2]],
        after={0: [1]},
    )
    wanted = Locks({0: 1, 2: 0, 3: 1}, {1: 0})
    locked = LockedProblem(problem, wanted, [np.array([1, 0, 3]), np.array([2])])
    assert locked.locks == Locks({3: 1}, {})
    assert [jobs.tolist() for jobs in locked.sequences] == [[1, 0], [2, 3]]
