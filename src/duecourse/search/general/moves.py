"""Draws exchanges of two blocks at random, and makes them."""

import numpy as np

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined
from duecourse.search.general.data import PlantData
from duecourse.search.general.pricing import Block
from duecourse.search.general.timed_plan import TimedPlan, note_places
from duecourse.search.randomness import Random, below
from duecourse.search.records import Record

# The shapes of a block around a job. A batch is a run of jobs with no setup between them.
GAP, GAP_BETWEEN_BATCHES, JOB, TWO_JOBS, THREE_JOBS, TAIL = range(6)
BATCH, BATCH_HEAD, BATCH_TAIL, TWO_BATCHES = range(6, 10)
# Where the second block is sought: within `reach` places of the job, of the same time on any
# machine that can run it, or among the jobs of its family by time.
SAME_MACHINE, ANY_MACHINE, SAME_FAMILY = range(3)


class MoveKind(Record):
    shape: int
    partner_shape: int
    partner: int
    reach: int
    work: float  # that it has lately taken
    effect: float  # the energy that it has lately moved


@inlined
def draw(
    data: PlantData, plan: TimedPlan, kind: MoveKind, relatives: Ints, random: Random
) -> tuple[Block, Block]:
    """Two blocks, the earlier first if they share a machine. Then they may overlap.

    `relatives` holds the jobs by family, and within it by time.
    """
    rank = below(random, len(relatives))
    job = relatives[np.uint64(rank)]
    machine, place = plan.places[np.uint64(job)].machine, plan.places[np.uint64(job)].place
    one = block_at(data, plan, machine, place, kind.shape)
    step = below(random, 2 * kind.reach + 1) - kind.reach
    if kind.partner == SAME_FAMILY:
        partner = relatives[np.uint64(min(max(rank + step, 0), len(relatives) - 1))]
        where = plan.places[np.uint64(partner)]
        machine, place = where.machine, where.place
        if kind.partner_shape <= GAP_BETWEEN_BATCHES:
            place += below(random, 2)
    elif kind.partner == SAME_MACHINE:
        place = one[1] + step if step < 0 else one[2] + step
    else:
        start = plan.slots[np.uint64(machine), np.uint64(one[1] - 1)].end
        machine = any_machine(data, job, random)
        place = place_at(plan, machine, start) + step
    two = block_at(data, plan, machine, place, kind.partner_shape)
    return (two, one) if two < one else (one, two)


@inlined
def any_machine(data: PlantData, job: int, random: Random) -> int:
    """One that can run the job."""
    first = data.jobs[np.uint64(job)].first_choice
    choice = first + below(random, data.jobs[np.uint64(job + 1)].first_choice - first)
    return int(data.choices[np.uint64(choice)])


@inlined
def place_at(plan: TimedPlan, machine: int, time: float) -> int:
    """The place of the machine's first job that ends at this time or later."""
    slots = plan.slots[np.uint64(machine)]
    place, span = 0, plan.sequences[np.uint64(machine)].length + 1
    while span > 1:
        half = span >> 1
        # The sign bit as a mask: LLVM would turn a comparison into a branch, which is a toss-up.
        difference = np.float64(slots[np.uint64(place + half)].end - time)
        place += half & int(difference.view(np.int64)) >> 63
        span -= half
    return place + 1


@inlined
def block_at(data: PlantData, plan: TimedPlan, machine: int, place: int, shape: int) -> Block:
    jobs, end = plan.job[np.uint64(machine)], plan.sequences[np.uint64(machine)].length + 1
    first = min(max(place, 1), end)
    if shape == GAP or first == end:
        return machine, first, first
    if JOB <= shape <= TAIL:
        return machine, first, end if shape == TAIL else min(first + 1 + shape - JOB, end)
    stop, batch = first + 1, batch_at(data, jobs, first)
    while shape != BATCH_TAIL and first > 1 and batch_at(data, jobs, first - 1) == batch:
        first -= 1
    if shape == GAP_BETWEEN_BATCHES:
        return machine, first, first
    for _ in range((shape != BATCH_HEAD) + (shape == TWO_BATCHES)):
        while stop < end and batch_at(data, jobs, stop) == batch:
            stop += 1
        batch = batch_at(data, jobs, min(stop, end - 1))
    return machine, first, stop


@inlined
def batch_at(data: PlantData, jobs: Ints, place: int) -> int:
    return int(data.jobs[np.uint64(jobs[np.uint64(place)])].batch)


@inlined
def is_a_move(one: Block, two: Block) -> bool:
    is_empty = one[1] == one[2], two[1] == two[2]
    if one[0] != two[0]:
        return not (is_empty[0] and is_empty[1])
    return one[2] + (is_empty[0] or is_empty[1]) <= two[1] and not (is_empty[0] and is_empty[1])


@inlined
def exchange(plan: TimedPlan, one: Block, two: Block, scratch: Ints) -> tuple[Block, Block]:
    """Lets the blocks trade places, and returns the exchange that undoes it. Times go stale."""
    machine, other = one[0], two[0]
    growth = (two[2] - two[1]) - (one[2] - one[1])
    if machine == other:
        count = _gather(plan, two, scratch, 0)
        count = _gather(plan, (machine, one[2], two[1]), scratch, count)
        _scatter(plan, machine, one[1], scratch, 0, _gather(plan, one, scratch, count))
        return (machine, one[1], one[2] + growth), (machine, two[1] + growth, two[2])
    own, others = plan.sequences[machine], plan.sequences[other]
    cut = _gather(plan, (machine, one[2], own.length + 1), scratch, _gather(plan, two, scratch, 0))
    count = _gather(plan, one, scratch, cut)
    count = _gather(plan, (other, two[2], others.length + 1), scratch, count)
    _scatter(plan, machine, one[1], scratch, 0, cut)
    _scatter(plan, other, two[1], scratch, cut, count)
    own.length += growth
    others.length -= growth
    return (machine, one[1], one[2] + growth), (other, two[1], two[2] - growth)


@inlined
def _gather(plan: TimedPlan, block: Block, scratch: Ints, count: int) -> int:
    for place in range(block[1], block[2]):
        scratch[np.uint64(count + place - block[1])] = plan.job[block[0], np.uint64(place)]
    return count + block[2] - block[1]


@inlined
def _scatter(
    plan: TimedPlan, machine: int, place: int, scratch: Ints, first: int, stop: int
) -> None:
    for index in range(first, stop):
        plan.job[machine, np.uint64(place + index - first)] = scratch[np.uint64(index)]
    note_places(plan, machine, place, place + stop - first)
