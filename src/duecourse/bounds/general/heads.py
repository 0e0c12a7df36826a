"""What each job cannot escape on any plan: its cheapest setup, and its earliest start and end."""

import numpy as np

from duecourse.bounds.setups import cheapest_setups
from duecourse.model.features import Feature, features
from duecourse.model.instance import Ints
from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.model.precedence import pull_predecessors_forward

_NEVER = 2**61
# Identical machines on which the order of the starts says everything about a plan.
PLAIN = features(Feature.MACHINES, Feature.RELEASE, Feature.DEADLINE)


def with_heads(plant: Plant) -> Plant:
    """The same problem, with no job released before its predecessors can end."""
    if len(plant.precedence) == 0:
        return plant
    release, set_up = plant.release.copy(), _set_up(plant)
    order = pull_predecessors_forward(np.arange(plant.jobs), plant.precedence)
    for earlier, later in plant.precedence[np.argsort(np.argsort(order)[plant.precedence[:, 0]])]:
        end = _soonest(set_up[:, earlier], release[earlier], plant.durations[:, earlier])
        release[later] = max(release[later], end)
    return plant._replace(release=release)


def earliest_ends(plant: Plant) -> Ints:
    return _soonest(_set_up(plant), plant.release, plant.durations)


def latest_starts(plant: Plant) -> Ints:
    """In some best plan. On plain machines, a released job waits only while all are busy."""
    if not plant.features <= PLAIN:
        return np.full(plant.jobs, _NEVER)
    others: Ints = plant.processing[0].sum() - plant.processing[0]
    return int(max(plant.release.max(), plant.free_from[0])) + others // plant.machines


def _set_up(plant: Plant) -> Ints:
    times = plant.free_from[:, None] + cheapest_setups(plant)
    return np.broadcast_to(times, plant.durations.shape)


def _soonest(set_up: Ints, release: Ints, durations: Ints) -> Ints:
    ends = np.maximum(set_up, release) + durations
    soonest: Ints = ends.min(axis=0, where=durations != CANNOT_RUN, initial=_NEVER)
    return soonest
