import pytest

from duecourse.bounds.general.small import solve_small
from duecourse.model.list_scheduling import by_due_date
from duecourse.runtime.run import Run
from tests.oracle import UNPINNED, brute_force_plant, mixed_plant


@pytest.mark.parametrize("seed", range(3 * len(UNPINNED)))
def test_it_equals_brute_force_from_a_poor_plan(seed):
    rules = UNPINNED[seed % len(UNPINNED)]
    problem = mixed_plant(seed, 5 - seed % 5 // 3, 2 + seed % 5 // 3, rules)
    run = Run(problem.plant)
    run.offer_sequences(by_due_date(problem.plant))
    assert solve_small(run)
    overrun, cost, changeover = run.best.score
    scale, best = problem.scale, brute_force_plant(problem)
    assert (scale.to_time(overrun), scale.to_cost(cost)) == best[:2]
    assert scale.to_time(changeover) == best[2] or "after" in rules
    assert run.lower_bound == cost or overrun
