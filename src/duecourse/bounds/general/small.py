"""The proven best plan of a small plant."""

import math
from bisect import bisect_left
from functools import partial

import numpy as np

from duecourse.bounds.general.heads import with_heads
from duecourse.bounds.general.linked import better_linked_plan
from duecourse.bounds.general.relaxing import due_by_work, makespan_floor
from duecourse.bounds.general.subsets import MOST_JOBS, NO_PLAN, pays_makespan, subset_scores
from duecourse.model.evaluation import makespan_cost, timing_of
from duecourse.model.features import ANY_MACHINES, ONE_MACHINE, PRICES, Feature, features
from duecourse.model.instance import NO_DEADLINE, Score
from duecourse.model.plant import Plant, Sequences
from duecourse.runtime.run import Run
from duecourse.search.general.packing import new_plant_data

SUPPORTS = features(
    ONE_MACHINE, ANY_MACHINES, PRICES, Feature.FORBIDDEN, Feature.LATENESS_CLOCK, Feature.WAIT
)
_MOST_SPLITS = 10**9  # of a subset between a machine and the later ones


def is_small(plant: Plant) -> bool:
    """Whether `solve_small` can take it."""
    fits = plant.jobs <= MOST_JOBS and plant.machines * 3**plant.jobs <= _MOST_SPLITS
    return fits and plant.features <= SUPPORTS


def solve_small(run: Run) -> bool:
    """Returns whether the run's best plan now has the least overrun, and then the least cost.

    Unless the plant is coupled or the makespan has a price, it has the least changeover too.
    """
    plant, latest = with_heads(run.plant), math.inf
    while True:
        # The best plan but for its makespan. The next must end sooner, by enough to make a gain.
        is_done, found = _best_ending_by(run, plant, latest)
        if not is_done:
            return False
        if found is None:
            break
        score = run.offer_sequences(found).score
        assert run.best is not None
        if (
            not plant.makespan_price
            or pays_makespan(plant)
            or score.overrun > run.best.score.overrun
        ):
            break
        makespan, price = int(timing_of(plant, found).end.max()), partial(makespan_cost, plant)
        affordable = run.best.score.cost - (score.cost - price(makespan))
        latest = bisect_left(range(makespan), affordable, key=price) - 1
    if run.best and run.best.score.overrun == 0:
        run.raise_bound(run.best.score.cost)
    return True


def _best_ending_by(run: Run, plant: Plant, latest: float) -> tuple[bool, Sequences | None]:
    """Whether the search came to its end, and its plan if that might beat the run's best."""
    assert run.best is not None
    to_beat, floor = run.best.score, 0 if pays_makespan(plant) else makespan_floor(plant)
    if plant.is_coupled or plant.makespan_price:
        to_beat = Score(to_beat.overrun, to_beat.cost - floor, changeover=0)
    if plant.is_coupled and to_beat.overrun == 0:
        plant = _with_deadlines_to_beat(plant, to_beat.cost)
    data, latest = new_plant_data(plant), float(latest)
    scores = subset_scores(plant, data, to_beat, latest, run.stop_flag)
    if scores is None:
        return False, None
    if (relaxed := tuple(scores.onward[0, -1])) >= min(to_beat, (NO_PLAN,)):
        return True, None
    if relaxed[0] == 0 and latest == math.inf:
        run.raise_bound(relaxed[1] + floor)
    if not plant.is_coupled:
        return True, scores.best_plan()
    found = better_linked_plan(plant, data, scores, to_beat, latest, run.stop_flag)
    if run.stopped and found:
        run.offer_sequences(found)
    return not run.stopped, found


def _with_deadlines_to_beat(plant: Plant, cost: int) -> Plant:
    """No plan that costs less ends a job later, which tells the subsets of the jobs that wait."""
    late = np.where(plant.weight > 0, cost // np.maximum(plant.weight, 1), NO_DEADLINE)
    deadline = np.minimum(plant.deadline, due_by_work(plant) + late)
    for _ in range(plant.jobs):
        earlier, later = plant.precedence.T
        np.minimum.at(deadline, earlier, deadline[later] - plant.shortest[later])
    return plant._replace(deadline=deadline)
