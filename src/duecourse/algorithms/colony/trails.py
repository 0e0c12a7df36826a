"""The pheromone, and the rules that change it."""

from typing import NamedTuple

import numpy as np

from duecourse.algorithms.colony.parts import GlobalUpdate, LocalUpdate, Settings, Trail
from duecourse.model.instance import Floats, Ints
from duecourse.runtime.compiling import inlined, kernel

CEILING = 100.0  # of the bounded trail, whose choice changes nothing


class Trails(NamedTuple):
    """A trail that is not in use has no rows."""

    position: Floats  # by position and job
    arc: Floats  # by predecessor and job; the last row is for the first job


def new_trails(jobs: int, kind: int, initial: float) -> Trails:
    return Trails(
        np.full((0 if kind == Trail.ARC else jobs, jobs), initial),
        np.full((0 if kind == Trail.POSITION else jobs + 1, jobs), initial),
    )


@inlined
def _blend(trails: Trails, sequence: Ints, keep: float, add: float, least: float) -> None:
    """trail = keep * trail + add, on the components of a sequence."""
    previous = len(sequence)
    for position, job in enumerate(sequence):
        if len(trails.position):
            trails.position[position, job] = max(keep * trails.position[position, job] + add, least)
        if len(trails.arc):
            trails.arc[previous, job] = max(keep * trails.arc[previous, job] + add, least)
        previous = job


@kernel
def update_locally(trails: Trails, settings: Settings, sequence: Ints) -> None:
    """After one ant. An ant never reads a component twice, so this equals an update per step.

    Towards the initial trail is the rule of ACS; towards zero is Anghinolfi and Paolucci's (7).
    """
    if settings.local_update != LocalUpdate.NONE:
        towards = settings.initial * (settings.local_update == LocalUpdate.TOWARDS_INITIAL)
        rate = settings.local_rate
        _blend(trails, sequence, 1 - rate, rate * towards, settings.least)


@kernel
def update_globally(trails: Trails, settings: Settings, best: Ints, cost: float) -> None:
    """After an iteration, from the best plan so far, whose cost is above 0.

    Deposits of rate / cost follow Merkle and Middendorf's section 3, where all evaporates, or
    Kolahan's (5), where only the best plan's trail does. The bounded rule is Anghinolfi and
    Paolucci's (8) to (10), on the components of their (11) or (12).
    """
    rule, rate = settings.global_update, settings.global_rate
    if rule == GlobalUpdate.EVAPORATE_BEST:
        _blend(trails, best, 1 - rate, rate / cost, settings.least)
        return
    for trail in trails:
        for row in range(len(trail)):
            for job in range(len(best)):
                trail[row, job] = max((1 - rate) * trail[row, job], settings.least)
    reward = rate / cost if rule == GlobalUpdate.EVAPORATE_ALL else rate * CEILING
    _blend(trails, best, 1.0, reward, settings.least)
    if rule == GlobalUpdate.BOUNDED_CUMULATIVE:
        for position, job in enumerate(best):
            for later in range(position + 1, len(trails.position)):
                trails.position[later, job] += reward


@kernel
def rebuild(trails: Trails, members: Ints, share: float) -> None:
    """Jafari's rule: 1 everywhere, and `share` more for each member that has the component."""
    for trail in trails:
        trail[:] = 1.0
    for member in members:
        _blend(trails, member, 1.0, share, 0.0)
