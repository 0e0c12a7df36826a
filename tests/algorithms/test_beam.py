from dataclasses import replace

import numpy as np
import pytest

from duecourse import Problem, solve
from duecourse.algorithms.auto.single.beam_search import BeamSearch
from duecourse.algorithms.auto.single.monitor import SearchMonitor
from duecourse.model.generate import lee_bhaskaran_pinedo
from duecourse.model.ordering import obeying_rules
from duecourse.runtime.compiling import kernel
from duecourse.runtime.run import Run
from duecourse.search.single.beam import timing
from duecourse.search.single.beam.arrays import product
from duecourse.search.single.beam.forecast import forecast
from duecourse.search.single.beam.guide import new_guide
from duecourse.search.single.beam.search import search_beam
from duecourse.search.single.beam.selection import keep_least
from duecourse.search.single.beam.subproblem import cut_subproblem, mirrored
from duecourse.search.single.timed_sequence import new_search_data
from duecourse.search.single.views import sequence_score
from tests.oracle import brute_force, obeys_order_rules, random_problem, walk

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

GO_ON, STOP = np.array([0]), np.array([1])


@kernel
def least(values, keep):
    return keep_least(values, len(values), keep)


@kernel
def softly(now, later, temperature):
    return timing._soft_choice(now, later, temperature)


def subproblem_of(problem, sequence, first=0, stop=None):
    instance = problem.instance
    return cut_subproblem(
        instance, new_search_data(instance), np.array(sequence), first, stop or len(problem)
    )


def beam_for(problem):
    run = Run(problem.plant)
    run.offer(np.arange(len(problem)))
    return BeamSearch(
        run,
        SearchMonitor(run, 1, run.best),
        new_search_data(run.instance),
        np.random.default_rng(0),
    )


def test_selection_agrees_with_sorting():
    random = np.random.default_rng(0)
    for count in range(1, 60):
        values, keep = random.permutation(count) - 20, int(random.integers(count))
        assert least(values, keep) == keep - 20
        assert sorted(values[:keep]) == list(range(-20, keep - 20))


def test_the_product_agrees_with_numpy():
    left, right = np.random.default_rng(0).random((2, 37, 37))
    assert product(left.T, right) == pytest.approx(left.T @ right, rel=1e-5)
    assert product(left, right, 0.5) == pytest.approx(left * (left > 0.5) @ right, rel=1e-5)


@pytest.mark.parametrize("later", [-1e9, -9, -1, 0, 0.1, 2, 30, np.inf])
def test_the_series_agree_with_exp_and_log(later):
    cost, chance = softly(0.0, float(later), 2.0)
    assert cost == pytest.approx(-2 * np.logaddexp(0, -later / 2), abs=0.005)
    assert chance == pytest.approx((1 + np.tanh(later / 4)) / 2, abs=0.002)


def test_the_forecast_runs_each_job_once_and_fills_the_machine():
    problem = lee_bhaskaran_pinedo(120, seed=2)
    subproblem = subproblem_of(problem, solve(problem, iterations=1, threads=1).sequence)
    expected = forecast(subproblem, 0.5, GO_ON)
    assert expected.timing.chance.sum(axis=0) == pytest.approx(1, abs=1e-3)
    work_done = (expected.timing.chance @ subproblem.processing).cumsum()
    assert work_done == pytest.approx(np.linspace(1, subproblem.processing.sum(), 120), abs=3)


@pytest.mark.parametrize("backwards", [False, True])
def test_a_wide_beam_against_brute_force(backwards):
    """Where a setup depends on the next job alone, merging nodes loses nothing."""
    for seed in range(12):
        problem = random_problem(seed, 7)
        setup = np.tile(problem.initial_setup, (7, 1))
        problem = replace(problem, setup=setup, processing=problem.processing + np.arange(7) / 8)
        beam = beam_for(problem)
        reorder = beam.backwards if backwards else beam.forwards
        sequence = reorder(np.arange(7), slice(0, 7), 2000)
        assert walk(problem, sequence)[1] == brute_force(problem)[1]


def test_mirroring_keeps_each_jobs_lateness():
    problem = lee_bhaskaran_pinedo(50, tau=0.4, seed=3)
    subproblem = subproblem_of(problem, range(50), 10, 45)
    mirror = mirrored(subproblem, 1)
    lateness = subproblem.present_ends - subproblem.due
    assert (mirror.due - mirror.present_ends)[::-1] == pytest.approx(lateness, abs=1e-4)


def test_a_window_changes_only_its_own_places():
    problem, sequence = lee_bhaskaran_pinedo(90, seed=4), np.arange(90)
    for reorder in (beam_for(problem).forwards, beam_for(problem).backwards):
        found = reorder(sequence, slice(20, 60), 50)
        assert np.array_equal(np.r_[found[:20], np.sort(found[20:60]), found[60:]], sequence)
        assert walk(problem, found) < walk(problem, sequence)


def test_a_beam_keeps_to_deadlines_and_releases():
    problem = lee_bhaskaran_pinedo(60, seed=5)
    free = np.array(solve(problem, iterations=200, threads=1).sequence)
    release, deadline = np.zeros(60), [None] * 60
    release[free[2]], deadline[free[-1]] = 3000, 1500
    problem = replace(problem, release=release, deadline=deadline)
    start = np.array(solve(problem, iterations=1, threads=1).sequence)
    found = beam_for(problem).forwards(start, slice(0, 60), 200).tolist()
    assert found.index(free[-1]) < 16 and found.index(free[2]) > 24
    assert sequence_score(problem.instance, np.array(found)) < sequence_score(
        problem.instance, start
    )


def awkward_problem(seed):
    """Numbers of wildly different sizes, many zeros, and any rules."""
    random = np.random.default_rng(seed)
    jobs = int(random.integers(25, 70))
    rules = [rule for rule in ("release", "deadline", "after") if random.random() < 0.3]
    problem = random_problem(seed, jobs, ("job", "family")[seed % 2], rules)
    changes = {}
    for name, largest in (("processing", 9), ("due", 12), ("weight", 4), ("setup", 9)):
        values = getattr(problem, name)
        kept = random.random(values.shape) < random.choice([0, 0.1, 1, 1])
        huge = random.random(values.shape) < random.choice([0, 0.05, 0.9])
        changes[name] = values * kept * np.where(huge, 10 ** random.integers(largest), 1)
    return Problem(**{**{name: getattr(problem, name) for name in ("family", *rules)}, **changes})


@pytest.mark.parametrize("seed", range(40))
def test_awkward_numbers_still_give_a_plan(seed):
    problem = awkward_problem(seed)
    jobs, beam = len(problem), beam_for(problem)
    sequence = obeying_rules(problem, np.random.default_rng(seed).permutation(jobs))
    for reorder, places in ((beam.forwards, slice(0, jobs)), (beam.backwards, slice(2, 22))):
        sequence = reorder(sequence, places, 30)
        assert sorted(sequence) == list(range(jobs)) and obeys_order_rules(problem, sequence)


def test_a_stop_ends_the_forecast_and_the_beam():
    subproblem = subproblem_of(lee_bhaskaran_pinedo(40), range(40))
    assert forecast(subproblem, 0.5, STOP) is None
    assert search_beam(new_guide(subproblem, forecast(subproblem, 0.5, GO_ON), 2), 10, STOP) is None


@pytest.mark.parametrize("iterations", [30, 120, 700])
def test_a_beams_plans_count_towards_the_iterations(iterations):
    result = solve(lee_bhaskaran_pinedo(60, seed=1), iterations=iterations, threads=1)
    assert result.iterations == iterations


@pytest.mark.parametrize(("jobs", "iterations"), [(200, 500), (700, 2000)])
def test_beams_improve_on_the_colony_alone(jobs, iterations):
    problem = lee_bhaskaran_pinedo(jobs, r=0.75, seed=6)
    with_beams, without = (
        solve(problem, iterations=iterations, threads=1, params={"beam": beam})
        for beam in (True, False)
    )
    assert with_beams.cost < 0.99 * without.cost
