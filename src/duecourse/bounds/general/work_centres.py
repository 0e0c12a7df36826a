"""Relaxations of a shop that keep one work centre or one tool, and only the length of the rest.

A job must end sooner than its order's last by at least the rest of the route: its tail. So the
order is at least as late as the job is against a due date that much earlier. Each order lends its
weight to one of its jobs in the centre, and the other orders cost what their own route forces.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from duecourse.bounds.general.heads import earliest_ends, with_heads
from duecourse.bounds.general.relaxing import other_terms_floor, tardiness_only
from duecourse.bounds.setups import cheapest_setups
from duecourse.model.instance import NO_DEADLINE, Ints
from duecourse.model.pauses import NO_PAUSES
from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.model.precedence import links_in_order
from duecourse.model.resources import NO_TOOL

_MOST_CENTRES = 24  # the busiest; each takes a pass over all jobs


class Relaxed(NamedTuple):
    """No plan costs less than the best for this plant, and the floor."""

    plant: Plant
    floor: int


def relaxations(real: Plant) -> Iterator[Relaxed]:
    """First the whole plant, and then the work centres and tools of a shop."""
    floor, plant = other_terms_floor(real), with_heads(tardiness_only(real))
    yield Relaxed(plant, floor)
    if not real.is_coupled:
        return
    last, tail = _routes(real)
    forced = plant.weight * np.maximum(earliest_ends(plant) - plant.due, 0)
    setups = np.broadcast_to(cheapest_setups(plant), plant.durations.shape)
    lengths = np.where(plant.durations == CANNOT_RUN, CANNOT_RUN, plant.durations + setups)
    # A job's cheapest setup counts as work, and may come before its release.
    whole = Plant(
        processing=lengths,
        due=plant.due[last] - tail,
        weight=plant.weight[last],
        family=np.zeros_like(last),
        setup=np.zeros((1, 1, 1), np.int64),
        first_setup=np.zeros((1, plant.jobs), np.int64),
        release=np.maximum(plant.release - setups.max(axis=0), 0),
        deadline=np.full(plant.jobs, NO_DEADLINE),
        precedence=np.zeros((0, 2), np.int64),
        free_from=plant.free_from,
        pauses=plant.pauses,
    )
    for centre, members in _centres(real, whole):
        longest_first = members[np.argsort(-whole.shortest[members], kind="stable")]
        jobs = longest_first[np.unique(last[longest_first], return_index=True)[1]]
        jobs = jobs[whole.weight[jobs] > 0]
        if len(jobs) > 1:
            part = centre.part(np.arange(centre.machines), jobs)
            part = part._replace(free_from=np.maximum(part.free_from, part.release.min()))
            yield Relaxed(part, floor + int(forced.sum() - forced[last[jobs]].sum()))


def _routes(plant: Plant) -> tuple[Ints, Ints]:
    """For each job: the heaviest that waits for it, or it itself; and the least time in between."""
    last, tail = list(range(plant.jobs)), [0] * plant.jobs
    weight, shortest, waits = plant.weight.tolist(), plant.shortest.tolist(), plant.waits.tolist()
    for earlier, later in reversed(links_in_order(plant.precedence, plant.jobs)):
        if weight[last[later]] > weight[last[earlier]]:
            last[earlier], tail[earlier] = (
                last[later],
                waits[earlier] + shortest[later] + tail[later],
            )
    return np.array(last), np.array(tail)


def _centres(real: Plant, whole: Plant) -> Iterator[tuple[Plant, Ints]]:
    """Plants of some machines, or of a tool's copies, each with the jobs that it alone can run."""
    can_run, every = whole.durations.T != CANNOT_RUN, np.arange(whole.jobs)
    _, first, pool = np.unique(
        np.packbits(can_run, axis=1), axis=0, return_index=True, return_inverse=True
    )
    load = np.bincount(pool.ravel(), whole.shortest) / can_run[first].sum(axis=1)
    for machines in can_run[first[np.argsort(-load)[:_MOST_CENTRES]]]:
        members = np.flatnonzero(~can_run[:, ~machines].any(axis=1))
        yield whole.part(np.flatnonzero(machines), every), members
    if (resources := real.resources) and len(resources.copy_free):
        uses = resources.tool != NO_TOOL
        copies = np.split(resources.copy_free, resources.first_copy[1:-1])
        load = np.bincount(resources.tool[uses], whole.shortest[uses], len(copies))
        for tool in np.argsort(-load / np.diff(resources.first_copy))[:_MOST_CENTRES]:
            free_from = np.maximum(copies[tool], whole.free_from.min())
            as_machines = whole._replace(
                processing=whole.shortest[None],
                free_from=free_from,
                pauses=(NO_PAUSES,) * len(free_from),
            )
            yield as_machines, np.flatnonzero(resources.tool == tool)
