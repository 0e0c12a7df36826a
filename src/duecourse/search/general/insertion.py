"""Finds the cheapest place on a machine for a job that is in no sequence."""

import math

import numpy as np

from duecourse.model.instance import NO_JOB, TINY, Floats
from duecourse.runtime.compiling import inlined, subroutine, vectorised
from duecourse.search.general.costs import changeover_charges, clock_at
from duecourse.search.general.data import PlantData, processing_time, setup_time
from duecourse.search.general.moves import place_at
from duecourse.search.general.pricing import Block, insertion_price
from duecourse.search.general.timed_plan import TimedPlan
from duecourse.search.general.tuning import RECREATE
from duecourse.search.general.workspace import Workspace
from duecourse.search.randomness import uniform


@inlined
def cheapest_place(
    data: PlantData,
    plan: TimedPlan,
    space: Workspace,
    job: int,
    machine: int,
    room_price: float,
    least: float,
) -> tuple[float, int, int]:
    """The least price under `least`, its place, and a count of the steps that it took."""
    own, processing = data.jobs[job], processing_time(data, machine, job)
    last_start = max(min(own.due, own.deadline) - processing, plan.places[job].ready)
    first = max(place_at(plan, machine, last_start) - RECREATE.most_places_early, 1)
    affordable_delay = max(least - room_price * processing, 0.0) / max(own.weight, TINY)
    last = max(place_at(plan, machine, last_start + affordable_delay), first)
    floors, best, steps = space.floors, 0, 4 + last - first
    lowest = _fill_floors(data, plan, job, (machine, first, last + 1), room_price, floors)
    tries = last + 1 - first
    if not data.traits.only_tardiness:  # the floors are then mere estimates, and rule out few
        tries = RECREATE.most_places_priced
        lowest = _add_other_terms(data, plan, job, (machine, first, last + 1), floors)
    while lowest < least and tries > 0:
        place = first
        while floors[np.uint64(place)] > lowest:
            place += 1
        floors[place], steps = math.inf, steps + 4
        if least == math.inf or uniform(space.random) > RECREATE.overlooked_share:
            price, setups = lowest, _added_setup(data, plan, machine, place, job)
            if setups != 0 or not data.traits.only_shifts:
                price = insertion_price(data, plan, job, machine, place, True)
                price, steps = price + room_price * (processing + setups), steps + 8
            if price < least:
                least, best = price, place
            tries -= 1
        if lowest < least:
            lowest = math.inf
            for place in range(first, last + 1):
                lowest = min(lowest, floors[np.uint64(place)])
    return least, best, steps


@subroutine
def _fill_floors(
    data: PlantData, plan: TimedPlan, job: int, places: Block, room_price: float, floors: Floats
) -> float:
    """Notes what each place costs at least, and returns the lowest.

    Tardiness is convex in a delay, so a tangent bounds it. This one touches where the job's
    processing alone delays those behind it, up to the first that waits.
    """
    machine, first, stop = places
    own, processing = data.jobs[job], processing_time(data, machine, job)
    length, slots, jobs = plan.sequences[machine].length, plan.slots[machine], plan.job[machine]
    lateness, weight = plan.lateness[machine], plan.weight[machine]
    delay_cost, slope, lowest = 0.0, 0.0, math.inf
    if stop <= length and slots[length].waited == slots[stop - 1].waited:
        delay_cost, slope = _delay(lateness, weight, stop, length + 1, processing)
    base = (room_price + plan.prices.processing) * processing
    setup_price, lead, own_weight = room_price + plan.prices.setup, processing - own.due, own.weight
    rate = data.traits.clock_rate
    families, table = data.traits.families, data.setup[data.machines[machine].setup :]
    to_job, from_job = table[own.family :], table[own.family * families :]
    family = data.jobs[jobs[min(stop - 1, length)]].family
    for place in range(stop - 1, first - 1, -1):
        at, before, added = np.uint64(place), slots[np.uint64(place - 1)], 0.0
        if place <= length:
            added = from_job[np.uint64(family)] - (slots[at].changeover - before.changeover)
            late = lateness[at] + processing
            delay_cost += weight[at] * min(max(late, 0.0), processing)
            slope += weight[at] * (late > 0)
            if slots[at].waited > before.waited:
                delay_cost = slope = 0.0
        if place > 1:
            family = data.jobs[np.uint64(jobs[np.uint64(place - 1)])].family
            setup = to_job[np.uint64(family * families)]
        else:
            setup = setup_time(data, machine, NO_JOB, job)
        own_cost = base + own_weight * max(before.end + setup + lead, 0.0)
        floors[at] = own_cost + rate * delay_cost + (rate * slope + setup_price) * (setup + added)
        lowest = min(lowest, floors[at])
    return lowest


@subroutine
def _add_other_terms(
    data: PlantData, plan: TimedPlan, job: int, places: Block, floors: Floats
) -> float:
    """Adds what fees, changeovers and the makespan are likely to cost, and returns the lowest."""
    machine, first, stop = places
    own, processing = data.jobs[job], processing_time(data, machine, job)
    sequence, slots, jobs = plan.sequences[machine], plan.slots[machine], plan.job[machine]
    makespan, fees, lowest = plan.totals.makespan, 0.0, math.inf
    for place in range(sequence.length + 1 if data.traits.has_fees else stop - 1, first - 1, -1):
        at, before = np.uint64(place), slots[np.uint64(place - 1)]
        if place <= sequence.length:
            fees += plan.late_fee[machine, at] * (-processing < plan.lateness[machine, at] <= 0)
            fees = 0.0 if slots[at].waited > before.waited else fees
        if place >= stop:
            continue
        last = jobs[np.uint64(place - 1)]
        added = fees + _changeover_energy(data, plan, machine, last, job)
        if place <= sequence.length:
            added += _changeover_energy(data, plan, machine, job, jobs[at])
            added -= _changeover_energy(data, plan, machine, last, jobs[at])
        end = before.end + setup_time(data, machine, last, job) + processing
        added += own.late_fee * (end > own.due)
        if data.traits.has_clock:
            tardiness = max(clock_at(data, end) - own.clock_due, 0.0)
            added += own.weight * (tardiness - max(end - own.due, 0.0))
        if data.traits.makespan_price and slots[sequence.length].waited == before.waited:
            end = (
                slots[sequence.length].end
                + processing
                + _added_setup(data, plan, machine, place, job)
            )
            added += data.traits.makespan_price * max(end - makespan, 0.0)
        floors[at] += added
        lowest = min(lowest, floors[at])
    return lowest


@inlined
def _changeover_energy(
    data: PlantData, plan: TimedPlan, machine: int, last: int, job: int
) -> float:
    cost, forbidden = changeover_charges(data, machine, last, job)
    return cost + (plan.prices.overrun * data.traits.forbidden_time if forbidden else 0.0)


@vectorised
def _delay(
    lateness: Floats, weight: Floats, first: int, stop: int, shift: float
) -> tuple[float, float]:
    cost = slope = 0.0
    for place in range(np.uint64(first), np.uint64(stop)):
        late = lateness[place]
        cost += weight[place] * min(max(late + shift, 0.0), shift)
        slope += weight[place] * (late + shift > 0)
    return cost, slope


@inlined
def _added_setup(data: PlantData, plan: TimedPlan, machine: int, place: int, job: int) -> float:
    last = plan.job[machine, np.uint64(place - 1)]
    added = setup_time(data, machine, last, job)
    if place <= plan.sequences[machine].length:
        following = plan.job[machine, np.uint64(place)]
        added += setup_time(data, machine, job, following)
        added -= setup_time(data, machine, last, following)
    return added
