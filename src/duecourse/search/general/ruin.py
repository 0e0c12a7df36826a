"""Takes a few strings of jobs out of a plan, and can put the plan back as it was.

While a plan is ruined, `Workspace.changed` lists the machines that differ from `Workspace.former`.
"""

import numpy as np

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined, spliced
from duecourse.search.general.data import PlantData
from duecourse.search.general.moves import BATCH, any_machine, block_at, place_at
from duecourse.search.general.pricing import Block
from duecourse.search.general.timed_plan import TimedPlan
from duecourse.search.general.tuning import RUIN
from duecourse.search.general.workspace import Workspace
from duecourse.search.randomness import below


@inlined
def ruin(data: PlantData, plan: TimedPlan, space: Workspace) -> int:
    """Moves jobs of about the same time to `scratch`, and returns how many. Times go stale."""
    random, relatives = space.random, space.relatives
    space.changed[0] = 0
    rank = below(random, len(relatives))
    job, count = relatives[rank], 0
    machine, place = plan.places[job].machine, plan.places[job].place
    time = plan.slots[machine, place].end
    for _ in range(2 + below(random, RUIN.most_strings - 1)):
        if plan.sequences[machine].length > 0:
            count = _take_out(plan, space, _string_at(data, plan, space, machine, place), count)
        if below(random, 2):
            step = below(random, 2 * RUIN.relatives_reach + 1) - RUIN.relatives_reach
            where = plan.places[relatives[min(max(rank + step, 0), len(relatives) - 1)]]
            machine, place = where.machine, where.place
        else:
            machine = any_machine(data, space.scratch[below(random, count)], random)
            step = below(random, 2 * RUIN.places_reach + 1) - RUIN.places_reach
            place = place_at(plan, machine, time) + step
    return count


@inlined
def _string_at(
    data: PlantData, plan: TimedPlan, space: Workspace, machine: int, place: int
) -> Block:
    """The batch at this place, one end of it if it is long, or a few jobs around the place."""
    random, length = space.random, plan.sequences[machine].length
    place, size = min(max(place, 1), length), 1 + below(random, RUIN.longest_string)
    if data.traits.has_batches and below(random, 2):
        _, first, stop = block_at(data, plan, machine, place, BATCH)
        if stop - first <= 2 * RUIN.longest_string:
            return machine, first, stop
        first = first if below(random, 2) else stop - size
    else:
        first = max(place - below(random, size), 1)
    return machine, first, min(first + size, length + 1)


@inlined
def _take_out(plan: TimedPlan, space: Workspace, string: Block, count: int) -> int:
    machine, first, stop = string
    mark_changed(plan, space, machine, first)
    jobs, sequence = plan.job[machine], plan.sequences[machine]
    for place in range(first, stop):
        space.scratch[count + place - first] = jobs[place]
    sequence.length -= stop - first
    for place in range(first, sequence.length + 1):
        jobs[np.uint64(place)] = jobs[np.uint64(place + stop - first)]
    return count + stop - first


@spliced
def changed_machines(space: Workspace) -> Ints:
    return space.changed[1 : space.changed[0] + 1]


@inlined
def is_changed(space: Workspace, machine: int) -> bool:
    found = False
    for other in changed_machines(space):
        found |= other == machine
    return found


@inlined
def mark_changed(plan: TimedPlan, space: Workspace, machine: int, place: int) -> None:
    """Call it before the machine's jobs change from this place on."""
    sequence, former, jobs = plan.sequences[machine], space.former[machine], plan.job[machine]
    if not is_changed(space, machine):
        space.changed[0] += 1
        space.changed[space.changed[0]], space.first_changed[machine] = machine, place
        former[0], space.unsaved[machine] = sequence.length, 1
        for at in range(np.uint64(1), np.uint64(sequence.length + 1)):
            former[at] = jobs[at]
    space.first_changed[machine] = min(space.first_changed[machine], place)
    sequence.timed = min(sequence.timed, place)


@inlined
def restore(plan: TimedPlan, space: Workspace, machine: int) -> None:
    sequence, former, jobs = plan.sequences[machine], space.former[machine], plan.job[machine]
    sequence.length, sequence.timed = former[0], space.first_changed[machine]
    for at in range(np.uint64(sequence.timed), np.uint64(sequence.length + 1)):
        jobs[at] = former[at]
