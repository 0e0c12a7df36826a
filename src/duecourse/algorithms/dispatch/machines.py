"""MDD and ATCS on several machines: the machine that is free first takes its most urgent job."""

import math
from typing import NamedTuple

import numpy as np

from duecourse.algorithms.dispatch.scales import atcs_scales
from duecourse.model.instance import NO_JOB, TINY, Floats, Ints
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.plant import CANNOT_RUN, Plant, Sequences
from duecourse.runtime.compiling import inlined, kernel
from duecourse.search.general.data import PlantData, finish, processing_time, setup_time
from duecourse.search.general.packing import new_plant_data
from duecourse.search.records import Record, Records
from duecourse.search.stopping import is_raised


class _State(Record):
    last: int
    pause: int
    is_starved: bool  # it can take none of the jobs that are left and ready
    now: float


class _Shop(NamedTuple):
    order: Ints  # the jobs that have run, and then the others by due date
    machine_of: Ints
    end: Floats  # by job; infinite until it has run
    states: Records[_State]  # by machine
    reach: int  # a machine looks at no more of the jobs that it could take


def mdd_plan(plant: Plant, stop_flag: Ints) -> Sequences:
    return dispatch(plant, (0.0, 0.0), stop_flag, plant.jobs)


def atcs_plan(plant: Plant, stop_flag: Ints, reach: int | None = None) -> Sequences:
    # The scales are those of one machine that does all the work in so much more time.
    mean = plant.processing.mean(axis=0, where=plant.processing != CANNOT_RUN).astype(np.int64)
    pooled = plant.on(0)._replace(processing=mean, due=plant.due * plant.machines)
    return dispatch(plant, atcs_scales(pooled), stop_flag, reach or plant.jobs)


def dispatch(plant: Plant, scales: tuple[float, float], stop_flag: Ints, reach: int) -> Sequences:
    """Runs ATCS, or MDD if the scales are 0. If stopped, the jobs go by due date."""
    data, states = new_plant_data(plant), _State.zeros(plant.machines)
    states["now"], states["pause"] = plant.free_from, data.machines["first_pause"]
    states["last"] = NO_JOB
    order, end = np.argsort(plant.due, kind="stable"), np.full(plant.jobs, np.inf)
    shop = _Shop(order, np.zeros(plant.jobs, np.int64), end, states, reach)
    if not _run_rule(data, shop, scales, stop_flag):
        return by_due_date(plant)
    return plant.plan_of(shop.order, shop.machine_of)


@kernel
def _run_rule(data: PlantData, shop: _Shop, scales: tuple[float, float], stop_flag: Ints) -> bool:
    order, done = shop.order, 0
    while done < len(order) and not is_raised(stop_flag):
        machine, soonest = 0, math.inf
        for other in range(len(shop.states)):
            if shop.states[other].now < soonest and not shop.states[other].is_starved:
                machine, soonest = other, shop.states[other].now
        state, slot = shop.states[machine], _most_urgent(data, shop, machine, done, scales)
        if slot < 0:
            state.is_starved = True
            continue
        job = order[slot]
        for place in range(slot, done, -1):
            order[np.uint64(place)] = order[np.uint64(place - 1)]
        order[done], done = job, done + 1
        setup, ready = setup_time(data, machine, state.last, job), _ready_time(data, shop, job)
        state.now, state.pause = finish(
            data, state.now, state.pause, setup, ready, processing_time(data, machine, job)
        )
        state.last, shop.machine_of[job], shop.end[job] = job, machine, state.now
        for other in range(len(shop.states) * data.traits.has_links):
            shop.states[other].is_starved = False
    return done == len(order)


@inlined
def _most_urgent(
    data: PlantData, shop: _Shop, machine: int, done: int, scales: tuple[float, float]
) -> int:
    """Its place in the order, or -1 if the machine can take none. A wait counts as setup."""
    state, best, most, seen = shop.states[machine], -1, -math.inf, 0
    for slot in range(done, len(shop.order)):
        job = shop.order[slot]
        own, processing = data.jobs[job], processing_time(data, machine, job)
        if processing < 0:
            continue
        ready = _ready_time(data, shop, job)
        delay = max(setup_time(data, machine, state.last, job), ready - state.now)
        time_left, weight = own.due - state.now, max(own.weight, TINY)
        if scales[0] > 0:
            urgency = math.log(weight / max(processing, TINY)) - delay / scales[1]
            urgency -= max(time_left - processing, 0.0) / scales[0]
        else:
            urgency = -max(delay + processing, time_left) / weight
        if urgency > most or (urgency == most and best >= 0 and job < shop.order[best]):
            best, most = slot, urgency
        if best >= 0 and (seen := seen + 1) >= shop.reach:
            break
    return best


@inlined
def _ready_time(data: PlantData, shop: _Shop, job: int) -> float:
    ready: float = data.jobs[job].release
    for link in range(data.jobs[job].first_link, data.jobs[job + 1].first_link):
        earlier = data.predecessors[link]
        ready = max(ready, shop.end[earlier] + data.jobs[earlier].wait)
    return ready
