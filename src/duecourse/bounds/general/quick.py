"""A bound for several machines that takes a few sorts."""

import numpy as np

from duecourse.bounds.general.heads import earliest_ends
from duecourse.bounds.general.work_centres import Relaxed, relaxations
from duecourse.bounds.quick_bounds import quick_bound
from duecourse.bounds.setups import cheapest_setups
from duecourse.model.instance import Instance
from duecourse.model.plant import CANNOT_RUN, Plant

_LATEST = 2**61


def tightest(plant: Plant) -> tuple[int, Relaxed]:
    """The best quick bound of any problem, and the relaxation that gives it."""
    bounds = ((each.floor + pooled_bound(each.plant), each) for each in relaxations(plant))
    return max(bounds, key=lambda pair: pair[0])


def pooled_bound(plant: Plant) -> int:
    """One machine as fast as all together ends each job no later, taking them by their ends."""
    machines, start = plant.machines, plant.free_from.min()
    due = np.maximum(plant.due, earliest_ends(plant))
    lengths = plant.processing + cheapest_setups(plant)
    can_run = np.broadcast_to(plant.processing != CANNOT_RUN, lengths.shape)
    nothing = np.zeros(plant.jobs, np.int64)
    pooled = Instance(
        processing=lengths.min(axis=0, where=can_run, initial=_LATEST),
        due=np.minimum(due - start, _LATEST // machines) * machines,
        weight=plant.weight,
        family=nothing,
        setup=np.zeros((1, 1), np.int64),
        first_setup=nothing,
        release=nothing,
        deadline=plant.deadline,
        precedence=plant.precedence,
    )
    return int(plant.weight @ (due - plant.due)) - (-quick_bound(pooled) // machines)
