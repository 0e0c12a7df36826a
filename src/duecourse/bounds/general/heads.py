"""What each job cannot escape on any plan: its cheapest setup, and its earliest start and end."""

import numpy as np

from duecourse.bounds.setups import cheapest_setups
from duecourse.model.features import Feature, features
from duecourse.model.instance import Ints
from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.model.precedence import links_in_order

_NEVER = 2**61
# Identical machines on which the order of the starts says everything about a plan.
PLAIN = features(Feature.MACHINES, Feature.RELEASE, Feature.DEADLINE)


def with_heads(plant: Plant) -> Plant:
    """The same problem, with no job released before its predecessors can end."""
    if len(plant.precedence) == 0:
        return plant
    release, waits = plant.release.tolist(), plant.waits.tolist()
    # No job ends before its machine can have run it, nor sooner than its shortest time allows.
    unhindered, shortest = earliest_ends(plant).tolist(), plant.shortest.tolist()
    for earlier, later in links_in_order(plant.precedence, plant.jobs):
        end = max(unhindered[earlier], release[earlier] + shortest[earlier])
        release[later] = max(release[later], end + waits[earlier])
    return plant._replace(release=np.array(release, np.int64))


def earliest_ends(plant: Plant) -> Ints:
    ends = (
        np.maximum(plant.free_from[:, None] + cheapest_setups(plant), plant.release)
        + plant.durations
    )
    soonest: Ints = ends.min(axis=0, where=plant.durations != CANNOT_RUN, initial=_NEVER)
    return soonest


def latest_starts(plant: Plant) -> Ints:
    """In some best plan. On plain machines, a released job waits only while all are busy."""
    if not plant.features <= PLAIN:
        return np.full(plant.jobs, _NEVER)
    others: Ints = plant.processing[0].sum() - plant.processing[0]
    return int(max(plant.release.max(), plant.free_from[0])) + others // plant.machines
