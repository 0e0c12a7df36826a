"""List scheduling: turns one order of all jobs into a plan for several machines."""

import numpy as np

from duecourse.model.instance import NO_JOB, Ints
from duecourse.model.pauses import Pauses
from duecourse.model.plant import CANNOT_RUN, Plant, Sequences
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.model.turn_taking import end_after

_NEVER = np.iinfo(np.int64).max


def list_schedule(plant: Plant, order: Ints) -> Sequences:
    """Gives each job in turn to the machine that ends it soonest. The order must obey `after`."""
    if plant.machines == 1:
        return [order]
    durations = np.ascontiguousarray(plant.durations.T)
    first_setup = np.broadcast_to(plant.first_setup, (plant.machines, plant.jobs))
    table = np.arange(plant.machines) % len(plant.setup)
    now, last = plant.free_from.copy(), np.full(plant.machines, NO_JOB)
    ready, machine_of = plant.release.copy(), np.zeros(plant.jobs, np.int64)
    followers: dict[int, list[int]] = {}
    for earlier, later in plant.precedence.tolist():
        followers.setdefault(earlier, []).append(later)
    pause_from, pause_length = np.array(list(map(Pauses.first_after, plant.pauses, now))).T
    for job in order.tolist():
        setup = plant.setup[table, plant.family[last], plant.family[job]]
        setup = np.where(last == NO_JOB, first_setup[:, job], setup)
        end = now + setup + durations[job]
        end = np.maximum(end + pause_length * (end > pause_from), ready[job] + durations[job])
        end[durations[job] == CANNOT_RUN] = _NEVER
        # Further pauses only add to these ends, so they are counted for the leading machines alone.
        counted = set()
        while len(plant.pauses[machine := int(end.argmin())]) and machine not in counted:
            counted.add(machine)
            end[machine] = end_after(plant, machine, job, now[machine], setup[machine], ready[job])
        now[machine], last[machine], machine_of[job] = end[machine], job, machine
        pause_from[machine], pause_length[machine] = plant.pauses[machine].first_after(now[machine])
        for later in followers.get(job, ()):
            ready[later] = max(ready[later], end[machine] + plant.waits[job])
    return plant.plan_of(order, machine_of)


def by_due_date(plant: Plant) -> Sequences:
    order = np.argsort(plant.due, kind="stable")
    return list_schedule(plant, pull_predecessors_forward(order, plant.precedence))
