"""What an exchange of two blocks of jobs does to a plan's energy."""

import math
from typing import TypeAlias

import numpy as np

from duecourse.model.instance import NO_JOB, Floats
from duecourse.runtime.compiling import inlined, vectorised
from duecourse.search.general.costs import job_share, makespan_cost
from duecourse.search.general.data import PlantData, finish, processing_time, setup_time
from duecourse.search.general.timed_plan import (
    TimedPlan,
    makespan_without,
    with_time_prices,
)

Block: TypeAlias = tuple[int, int, int]  # machine, first place, stop; it may be empty
# Where a machine stands in a trial: time, next pause, last job, and the energy up to there.
_Cursor: TypeAlias = tuple[float, int, int, float]


@inlined
def price(data: PlantData, plan: TimedPlan, one: Block, two: Block, exact: bool) -> float:
    """The change in energy if the blocks trade places. On one machine, `one` must come first.

    Unless `exact`, the jobs that are only shifted are priced by their slope. Tardiness is convex,
    so that errs on the low side. Jobs that wait for these on other machines are not counted.
    """
    machine, other = one[0], two[0]
    cursor = _run(data, plan, machine, _cursor_before(plan, one), two)
    change = -plan.sequences[np.uint64(machine)].energy
    stop = two[1] if machine == other else plan.sequences[np.uint64(machine)].length + 1
    cursor = _follow(data, plan, cursor, (machine, one[2], stop), exact)
    first_end = 0.0
    if machine != other:
        first_end = _last_end(cursor)
        change += cursor[3] - plan.sequences[np.uint64(other)].energy
        cursor = _cursor_before(plan, two)
    cursor = _run(data, plan, other, cursor, one)
    tail = (other, two[2], plan.sequences[np.uint64(other)].length + 1)
    cursor = _follow(data, plan, cursor, tail, exact)
    latest = max(first_end, _last_end(cursor))
    return change + cursor[3] + _makespan_change(data, plan, machine, other, latest)


@inlined
def insertion_price(
    data: PlantData, plan: TimedPlan, job: int, machine: int, place: int, exact: bool
) -> float:
    """Like `price`, for a job that is in no sequence."""
    sequence = plan.sequences[np.uint64(machine)]
    tail = (machine, place, sequence.length + 1)
    cursor = _step(data, plan, machine, _cursor_before(plan, tail), job)
    cursor = _follow(data, plan, cursor, tail, exact)
    return cursor[3] - sequence.energy + _makespan_change(data, plan, machine, machine, cursor[0])


@inlined
def _makespan_change(data: PlantData, plan: TimedPlan, one: int, two: int, latest: float) -> float:
    """If the later of these two machines comes to end then."""
    if not data.traits.makespan_price:
        return 0.0
    before = plan.totals.makespan
    after = max(makespan_without(plan.sequences, before, one, two), latest)
    return makespan_cost(data, after) - makespan_cost(data, before)


@inlined
def _last_end(cursor: _Cursor) -> float:
    return 0.0 if cursor[2] == NO_JOB else cursor[0]


@inlined
def _cursor_before(plan: TimedPlan, block: Block) -> _Cursor:
    at = np.uint64(block[0]), np.uint64(block[1] - 1)
    slot = plan.slots[at]
    return slot.end, slot.pause, plan.job[at], slot.energy


@inlined
def _step(data: PlantData, plan: TimedPlan, machine: int, cursor: _Cursor, job: int) -> _Cursor:
    now, pause, last, energy = cursor
    setup, processing = setup_time(data, machine, last, job), processing_time(data, machine, job)
    end, pause = finish(data, now, pause, setup, plan.places[np.uint64(job)].ready, processing)
    own = job_share(data, machine, last, job, end, plan.prices.overrun)[2]
    energy += math.inf if processing < 0 else with_time_prices(plan, own, setup, processing)
    return end, pause, job, energy


@inlined
def _run(data: PlantData, plan: TimedPlan, machine: int, cursor: _Cursor, block: Block) -> _Cursor:
    """Runs a block's jobs on the machine, one by one."""
    for place in range(block[1], block[2]):
        cursor = _step(data, plan, machine, cursor, plan.job[np.uint64(block[0]), np.uint64(place)])
    return cursor


@inlined
def _follow(
    data: PlantData, plan: TimedPlan, cursor: _Cursor, block: Block, exact: bool
) -> _Cursor:
    """Runs a block that stays on its machine, and only shifts."""
    machine, place, stop = np.uint64(block[0]), block[1], block[2]
    if place == stop:
        return cursor
    last, walks = plan.slots[machine, np.uint64(stop - 1)], exact and not data.traits.only_shifts
    while True:
        cursor = _step(data, plan, block[0], cursor, plan.job[machine, np.uint64(place)])
        old, place = plan.slots[machine, np.uint64(place)], place + 1
        if data.traits.only_waits and cursor[0] > old.end and old.waited == last.waited:
            walks = False  # no wait is left to soak up the delay
        if not walks or place == stop or cursor[0] == old.end:
            break
    if place == stop:
        return cursor
    shift, energy = cursor[0] - old.end, cursor[3] + last.energy - old.energy
    slope = last.slope - old.slope
    if not data.traits.only_shifts:
        shift -= data.pauses[cursor[1]].before - data.pauses[old.pause].before
        if shift > 0:
            shift = max(shift - (last.waited - old.waited), 0.0)
        else:  # a job that no longer meets a pause gains all of it
            slope *= data.machines[machine].stretch * data.traits.clock_rate
    if not exact:
        energy += shift * slope
    elif not walks and shift != 0:
        energy += _shift_cost(plan.lateness[machine], plan.weight[machine], place, stop, shift)
    # A slope cannot tell what fees an earlier end saves, so even an estimate counts those.
    if data.traits.has_fees and (shift < 0 or (exact and shift > 0)):
        energy += _fee_change(plan.lateness[machine], plan.late_fee[machine], place, stop, shift)
    return last.end + shift, last.pause, plan.job[machine, np.uint64(stop - 1)], energy


@vectorised
def _shift_cost(lateness: Floats, weight: Floats, first: int, stop: int, shift: float) -> float:
    cost = 0.0
    for place in range(np.uint64(first), np.uint64(stop)):
        late = lateness[place]
        cost += weight[place] * (max(late + shift, 0.0) - max(late, 0.0))
    return cost


@vectorised
def _fee_change(lateness: Floats, fee: Floats, first: int, stop: int, shift: float) -> float:
    change = 0.0
    for place in range(np.uint64(first), np.uint64(stop)):
        late, own = lateness[place], fee[place]
        change += (own if late + shift > 0 else 0.0) - (own if late > 0 else 0.0)
    return change
