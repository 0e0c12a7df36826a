"""Ruin and recreate: takes strings of jobs out, and puts each back where it costs least.

An exchange cannot dissolve a batch, or move one and make room for it, without passing through
much dearer plans. After Christiaens and Vanden Berghe's string removals for vehicle routing.
"""

import math

import numpy as np

from duecourse.runtime.compiling import inlined, kernel, subroutine
from duecourse.search.general.data import PlantData, processing_time
from duecourse.search.general.insertion import cheapest_place
from duecourse.search.general.moves import any_machine
from duecourse.search.general.ruin import changed_machines, is_changed, mark_changed, restore, ruin
from duecourse.search.general.timed_plan import TimedPlan, note_places, retime, retime_all
from duecourse.search.general.tuning import RECREATE
from duecourse.search.general.workspace import Workspace, allowed_rise, note_if_best, take_stock
from duecourse.search.randomness import uniform


@kernel
def ruin_and_recreate(
    data: PlantData,
    plan: TimedPlan,
    space: Workspace,
    temperature: float,
    work: float,
    room_price: float,
) -> None:
    """Times the plan, and ruins and recreates it again and again. Notes the best that it passes.

    The first job back would waste the room that the others need, so it pays `room_price` for it.
    """
    take_stock(data, plan, space)
    while work > 0:
        limit = plan.totals.energy + allowed_rise(space, temperature)
        count = ruin(data, plan, space)
        _put_in_order(data, plan, space, count)
        work -= _retime_changed(data, plan, space)
        others = RECREATE.most_spared_machines * (uniform(space.random) < RECREATE.wide_share)
        price, done = 2 * uniform(space.random) * room_price, 0
        while done < count and plan.totals.energy < limit:
            work -= _insert(data, plan, space, space.scratch[done], others, price)
            work -= _retime_changed(data, plan, space)
            done += 1
        is_kept = done == count and plan.totals.energy < limit
        if is_kept:
            is_kept = _settle(data, plan, space) and plan.totals.energy < limit
        if is_kept:
            note_if_best(plan, space)
        else:
            for machine in changed_machines(space):
                restore(plan, space, machine)
            work -= _retime_changed(data, plan, space)
            if data.traits.has_links and done == count:
                _settle(data, plan, space)
        work -= (
            RECREATE.work_per_timed_job * data.traits.jobs * data.traits.has_links * (done == count)
        )


@subroutine
def _retime_changed(data: PlantData, plan: TimedPlan, space: Workspace) -> float:
    """Returns the work that it took."""
    jobs = 0
    for machine in changed_machines(space):
        jobs += 3 + plan.sequences[machine].length - plan.sequences[machine].timed
        retime(data, plan, machine, False)
    return RECREATE.work_per_timed_job * jobs


@subroutine
def _settle(data: PlantData, plan: TimedPlan, space: Workspace) -> bool:
    """Notes where the jobs are, and lets them wait for their predecessors. False if they cannot."""
    for machine in changed_machines(space):
        note_places(plan, machine, space.first_changed[machine], plan.sequences[machine].length + 1)
    if not data.traits.has_links:
        return True
    for machine in range(len(plan.sequences)):
        plan.sequences[machine].timed = 1
    return retime_all(data, plan)


@inlined
def _put_in_order(data: PlantData, plan: TimedPlan, space: Workspace, count: int) -> None:
    """Sorts the jobs that are out by due date, or by their old end if they were late.

    Long jobs get a random lead, as short ones fit into what they leave.
    """
    jobs, keys, lead = space.scratch, space.keys, RECREATE.most_lead * uniform(space.random)
    for index in range(count):
        job = jobs[index]
        own, where = data.jobs[job], plan.places[job]
        key = max(min(own.due, own.deadline), plan.slots[where.machine, where.place].end)
        key -= lead * processing_time(data, where.machine, job)
        while index > 0 and keys[index - 1] > key:
            jobs[index], keys[index], index = jobs[index - 1], keys[index - 1], index - 1
        jobs[index], keys[index] = job, key


@inlined
def _insert(
    data: PlantData, plan: TimedPlan, space: Workspace, job: int, others: int, room_price: float
) -> float:
    """Tries the machines that have changed, and so many others. Returns the work that it took."""
    changed = changed_machines(space)
    least, best_machine, best_place, work = math.inf, plan.places[job].machine, 1, 0.0
    for index in range(len(changed) + others):
        is_other = index >= len(changed)
        machine = any_machine(data, job, space.random) if is_other else changed[index]
        if is_changed(space, machine) if is_other else processing_time(data, machine, job) < 0:
            continue
        price, place, tried = cheapest_place(data, plan, space, job, machine, room_price, least)
        work += RECREATE.work_per_place * tried
        if price < least:
            least, best_machine, best_place = price, machine, place
    mark_changed(plan, space, best_machine, best_place)
    jobs, sequence = plan.job[best_machine], plan.sequences[best_machine]
    sequence.length += 1
    for place in range(sequence.length, best_place, -1):
        jobs[np.uint64(place)] = jobs[np.uint64(place - 1)]
    jobs[best_place] = job
    return work
