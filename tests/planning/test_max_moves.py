import numpy as np
import pytest

from duecourse import InputError, Problem, evaluate, solve
from duecourse.algorithms.mending.annealing import Annealing
from duecourse.algorithms.mending.best_plans import UNLIMITED, BestPlans
from duecourse.model.generate import random_plant
from duecourse.model.instance import NO_DEADLINE
from duecourse.model.ordering import assigned
from duecourse.model.schedule import as_arrays
from duecourse.planning.fitting import fitted
from duecourse.planning.replanning import mend
from duecourse.runtime.limits import checked_limits
from duecourse.runtime.run import Run
from duecourse.search.mending.mender import Baseline
from tests.oracle import all_plans, count_moves, mixed_plant, score_of, walk_plant
from tests.planning.plans import insertions, random_schedule

QUICK = {"iterations": 60, "threads": 1}


def best_within(problem, old, limit, is_allowed=lambda plan: True):
    """The least (moves past the limit, overrun, cost, moves) of all plans."""
    ranks = (
        ((max((moves := count_moves(old, plan)) - limit, 0), *score[:2], moves), plan)
        for plan in all_plans(problem)
        if (score := walk_plant(problem, plan))
    )
    return next(rank for rank, plan in sorted(ranks) if is_allowed(plan))


def rank_of(schedule, old, limit):
    moves = count_moves(old, schedule.sequences)
    return max(moves - limit, 0), schedule.overrun, schedule.cost, moves


@pytest.mark.parametrize("seed", range(27))
def test_max_moves_equals_brute_force(seed):
    old, limit = random_schedule(seed, jobs=6 - seed // 9 % 3 // 2), seed % 4
    result = solve(old.problem, initial=old.sequences, max_moves=limit, **QUICK)
    expected = best_within(old.problem, old.sequences, limit)
    assert rank_of(result.schedule, old.sequences, limit) == expected
    assert result.lower_bound <= result.cost


@pytest.mark.parametrize("seed", range(27, 45))
def test_new_jobs_and_promises_equal_brute_force(seed):
    plan, limit = random_schedule(seed, jobs=5), seed % 3
    problem, old = plan.problem, [[job for job in jobs if job > 1] for jobs in plan.sequences]
    mended = mend(problem, old, max_moves=limit, keep_promises=seed % 2, **QUICK)
    promised = {row.job for row in mended.unchanged if row.job > 1 and not row.tardiness}

    def keeps_promises(plan):
        late = {row.job for row in evaluate(problem, plan).late_jobs}
        return not (seed % 2 and late & promised)

    found = mended.result.schedule
    assert keeps_promises(found.sequences)
    assert rank_of(found, old, limit) == best_within(problem, old, limit, keeps_promises)


@pytest.mark.parametrize("machines", [1, 3])
def test_every_option_keeps_its_limit_and_more_moves_never_cost_more(machines):
    problem = random_plant(80, seed=1, machines=machines)
    old = solve(random_plant(80, tau=0.6, seed=1, machines=machines), iterations=1).sequences
    options = mend(problem, old, max_moves=7, **QUICK).options
    assert [option.limit for option in options] == [0, 5, 7, 10, 20, None]
    for option in options:
        assert option.moves == count_moves(old, option.schedule.sequences)
        assert option.limit is None or option.moves <= option.limit
        assert option.gain == options[0].schedule.cost - option.schedule.cost
    assert [option.gain for option in options] == sorted(option.gain for option in options)
    assert options[1].gain > 0


def test_an_optimal_plan_is_left_alone_though_another_has_less_changeover():
    problem = Problem([1] * 6, [99] * 6, setup=[[0, 5], [5, 0]], family=[0, 1] * 3)
    mended = mend(problem, [range(6)], **QUICK)
    assert (mended.moved, mended.result.status) == ((), "optimal")


def test_only_the_late_order_of_a_long_plan_moves():
    due = np.full(200, 10_000)
    due[150] = 5
    problem = Problem([5] * 200, due, setup=1 - np.eye(4, dtype=int), family=np.arange(200) % 4)
    assert mend(problem, [range(200)], **QUICK).moved == (150,)


def test_the_same_seed_gives_the_same_plan_on_two_threads():
    problem = random_plant(60, seed=2)
    first, second = (
        solve(problem, initial=range(60), max_moves=6, iterations=20, threads=2) for _ in range(2)
    )
    assert first.sequence == second.sequence
    assert score_of(first) < score_of(solve(problem, initial=range(60), max_moves=0, iterations=1))


def test_progress_can_stop_the_search():
    def stop(progress):
        assert count_moves([range(60)], progress.sequences) <= 3
        raise StopIteration

    problem = random_plant(60, seed=2)
    result = solve(problem, initial=range(60), max_moves=3, time_limit=600, on_progress=stop)
    assert not result.interrupted


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"max_moves": 1}, "needs initial"),
        ({"max_moves": -1, "initial": [0, 1]}, "whole number from 0 up"),
        ({"max_moves": 1, "initial": [0, 1], "algorithm": "edd"}, "edd cannot honour max_moves"),
    ],
)
def test_a_bad_request_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(Problem([1, 1], [1, 1]), **arguments)


@pytest.mark.parametrize("seed", range(40))
def test_new_jobs_are_fitted_in_without_a_move_whatever_they_must_follow(seed):
    problem = mixed_plant(seed, 30, 1 + seed % 3, ("after", "release", "shifts"))
    plan = assigned(problem, range(30))
    links = {job for pair in problem.plant.precedence[seed % 2 :: 3, 1:] for job in pair}
    is_awaited = set(problem.plant.precedence[:, 0])
    old = [jobs[~np.isin(jobs, [*(links - is_awaited), seed % 30])] for jobs in plan]
    for last in (False, True):
        found = evaluate(problem, fitted(problem, old, last)).sequences
        assert count_moves(old, found) == 0


@pytest.mark.parametrize("machines", [1, 3])
def test_without_a_limit_no_moved_job_could_go_back_for_nothing(machines):
    problem = random_plant(40, seed=3, machines=machines)
    old = assigned(problem, np.argsort(problem.due))
    mended = mend(problem, old, iterations=300, threads=1)
    assert mended.moved
    for job in mended.moved:
        for plan in insertions(mended.result.sequences, job):
            if count_moves(old, plan) < len(mended.moved):
                assert walk_plant(problem, plan)[1] > mended.result.cost


@pytest.mark.parametrize(("weight", "moves"), [(1, 0), (100, 399)])
def test_without_a_limit_a_reshuffle_must_gain_more_than_noise(weight, moves):
    problem = Problem([10] * 400, [4000] * 399 + [3990], [1] * 399 + [weight])
    old = as_arrays([range(400)])
    baseline = Baseline(problem.plant, old, np.zeros(1, np.int64), np.full(400, NO_DEADLINE))
    best_plans = BestPlans(baseline, [400, UNLIMITED], old)
    best_plans.offer([old[0][::-1].copy()])
    assert (best_plans[400].moves, best_plans[UNLIMITED].moves) == (399, moves)


def test_a_reshuffle_that_gains_nothing_is_taken_back_with_little_work():
    problem = Problem(processing=[1] * 400, due=[400] * 400, machines=2)
    old = as_arrays([range(200), range(200, 400)])
    shuffled = np.random.default_rng(0).permutation(400)
    baseline = Baseline(problem.plant, old, np.zeros(2, np.int64), np.full(400, NO_DEADLINE))
    best_plans = BestPlans(baseline, [UNLIMITED], [shuffled[:200], shuffled[200:]])
    run = Run(problem.plant, **vars(checked_limits(None, 1, None, 0, 1)))
    Annealing(run, baseline, best_plans, UNLIMITED, 0).take_back(best_plans[UNLIMITED])
    assert best_plans[UNLIMITED].moves == 0
