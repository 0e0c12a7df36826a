"""The proven best plan of a small plant."""

import numpy as np

from duecourse.bounds.general.heads import with_heads
from duecourse.bounds.general.linked import better_linked_plan
from duecourse.bounds.general.subsets import MOST_JOBS, NO_PLAN, subset_scores
from duecourse.model.features import ANY_MACHINES, ONE_MACHINE, features
from duecourse.model.instance import NO_DEADLINE
from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.runtime.run import Run
from duecourse.search.general.data import new_plant_data

SUPPORTS = features(ONE_MACHINE, ANY_MACHINES)
_MOST_SPLITS = 10**8  # of a subset between a machine and the later ones


def is_small(plant: Plant) -> bool:
    """Whether `solve_small` can take it."""
    fits = plant.jobs <= MOST_JOBS and plant.machines * 3**plant.jobs <= _MOST_SPLITS
    return fits and plant.features <= SUPPORTS


def solve_small(run: Run) -> bool:
    """Returns whether the run's best plan now has the least overrun, and then the least cost.

    Without `after`, it has the least changeover too.
    """
    assert run.best is not None
    plant, to_beat = with_heads(run.plant), run.best.score
    if has_links := len(plant.precedence) > 0:
        to_beat = to_beat._replace(changeover=0)
        if to_beat.overrun == 0:
            plant = _with_deadlines_to_beat(plant, to_beat.cost)
    data = new_plant_data(plant)
    scores = subset_scores(plant, data, to_beat, run.stop_flag)
    if scores is None:
        return False
    if (relaxed := tuple(scores.onward[0, -1])) < min(to_beat, (NO_PLAN,)):
        if relaxed[0] == 0:
            run.raise_bound(relaxed[1])
        if not has_links:
            run.offer_sequences(scores.best_plan())
        elif better := better_linked_plan(plant, data, scores, to_beat, run.stop_flag):
            run.offer_sequences(better)
    if run.stopped:
        return False
    if run.best.score.overrun == 0:
        run.raise_bound(run.best.score.cost)
    return True


def _with_deadlines_to_beat(plant: Plant, cost: int) -> Plant:
    """No plan that costs less ends a job later, which tells the subsets of the jobs that wait."""
    late = np.where(plant.weight > 0, cost // np.maximum(plant.weight, 1), NO_DEADLINE)
    deadline = np.minimum(plant.deadline, plant.due + late)
    shortest = plant.durations.min(axis=0, where=plant.durations != CANNOT_RUN, initial=NO_DEADLINE)
    for _ in range(plant.jobs):
        earlier, later = plant.precedence.T
        np.minimum.at(deadline, earlier, deadline[later] - shortest[later])
    return plant._replace(deadline=deadline)
