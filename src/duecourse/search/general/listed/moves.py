"""Draws a move around one job, and makes it on the list."""

import numpy as np

from duecourse.model.instance import NO_JOB
from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.general.data import PlantData, processing_time
from duecourse.search.general.listed.job_list import JobList
from duecourse.search.general.listed.shifts import ListChange, shift, take
from duecourse.search.general.moves import any_machine
from duecourse.search.general.tuning import LISTED
from duecourse.search.randomness import Random, below, uniform
from duecourse.search.records import Record, at

# Where the job goes: past so many others on its machine or its tool; to another machine, perhaps
# in exchange for a job; next to one of its family; or, with its whole route, to another time.
AHEAD, BEHIND, OTHER_MACHINE, EXCHANGE, RELATIVE, ROUTE_AHEAD, ROUTE_BEHIND = range(7)


class ListMove(Record):
    target: int
    is_critical: bool  # whether the job is drawn from the critical path of a late one
    takes_batch: bool  # whether the jobs before it in its batch go too, or those behind it
    reach: int
    work: float  # that it has lately taken
    effect: float  # the energy that it has lately moved


@subroutine
def make_move(
    data: PlantData, jobs: JobList, change: ListChange, kind: ListMove, job: int, random: Random
) -> None:
    """It may change nothing."""
    steps, entry = 1 + below(random, kind.reach), at(jobs.entries, job)
    if kind.target >= ROUTE_AHEAD:
        time = steps * (0.5 + uniform(random)) * data.traits.mean_time
        _move_route(data, jobs, change, job, -time if kind.target == ROUTE_AHEAD else time)
        return
    if kind.target == BEHIND and kind.is_critical and entry.cause != NO_JOB:
        job = entry.cause  # which holds it up
    machine, other, is_behind = _destination(data, jobs, kind.target, job, steps, random)
    if other == NO_JOB:
        return
    old_machine, gap = at(jobs.entries, job).machine, at(jobs.entries, other).position + is_behind
    first, last = _take_batch(data, jobs, change, job, machine, kind.takes_batch, random)
    spared = machine if uniform(random) < LISTED.careful_share else -1
    if gap < last and gap <= first:
        shift(data, jobs, change, last, gap, spared)
    elif gap > last + 1:
        shift(data, jobs, change, first, gap - 1, spared)
    if kind.target == EXCHANGE and processing_time(data, old_machine, other) >= 0:
        take(jobs, change, other, old_machine)


@inlined
def _destination(
    data: PlantData, jobs: JobList, target: int, job: int, steps: int, random: Random
) -> tuple[int, int, int]:
    """A machine, a job to stand beside or NO_JOB, and 1 for standing behind it."""
    entry = at(jobs.entries, job)
    machine, step, other = entry.machine, -1, NO_JOB
    if OTHER_MACHINE <= target <= EXCHANGE:
        machine = any_machine(data, job, random)
        if machine == entry.machine:
            return machine, NO_JOB, 0
        if target == OTHER_MACHINE and steps == 1:
            return machine, job, 0
        steps -= target == OTHER_MACHINE
    if target == BEHIND or (target > BEHIND and below(random, 2)):
        step = 1
    position, batch = entry.position + step, at(data.jobs, job).batch
    while steps > 0 and jobs.state.first_free <= position < len(jobs.order):
        near = jobs.order[np.uint64(position)]
        beside = at(jobs.entries, near)
        if target == RELATIVE:
            counts = at(data.jobs, near).batch == batch
            counts = counts and processing_time(data, beside.machine, job) >= 0
        else:
            counts = beside.machine == machine
            if target <= BEHIND and entry.copies > 0:
                counts |= beside.copies > 0 and beside.first_copy == entry.first_copy
        if counts:
            other, steps = near, steps - 1
        position += step
    if target == RELATIVE and other != NO_JOB:
        return at(jobs.entries, other).machine, other, below(random, 2)
    return machine, other, int(step > 0)


@inlined
def _take_batch(
    data: PlantData,
    jobs: JobList,
    change: ListChange,
    job: int,
    machine: int,
    takes_batch: bool,
    random: Random,
) -> tuple[int, int]:
    """Marks the job and perhaps its batch, or one end of it. Returns their outer positions."""
    own, batch = at(jobs.entries, job).machine, at(data.jobs, job).batch
    first = last = at(jobs.entries, job).position
    take(jobs, change, job, machine)
    sides = 1 + below(random, 3) if takes_batch else 0
    for step in range(-1, 2, 2):
        position = at(jobs.entries, job).position + step
        while sides & (1 if step < 0 else 2) and jobs.state.first_free <= position < len(
            jobs.order
        ):
            near = jobs.order[np.uint64(position)]
            if at(jobs.entries, near).kept_machine == own:
                if at(data.jobs, near).batch != batch or processing_time(data, machine, near) < 0:
                    break
                take(jobs, change, near, machine)
                first, last = min(first, position), max(last, position)
            position += step
    return first, last


@inlined
def _move_route(data: PlantData, jobs: JobList, change: ListChange, job: int, time: float) -> None:
    """Moves the job by that time, and its route before or behind it as far as that must give way.

    A plain shift would bunch them all at one place, where each would keep its machine waiting.
    """
    step, count = 1 if time > 0 else -1, 0
    begin, pinned = at(jobs.entries, job).begin + time, jobs.state.first_free
    while job >= 0 and count < len(change.route):
        entry, own = at(jobs.entries, job), at(data.jobs, job)
        if (begin - entry.begin) * step <= 0 or entry.position < pinned:
            break
        change.route[count], change.route_begins[count], count = job, begin, count + 1
        if step > 0:
            job, begin = entry.follower, begin + _length(data, jobs, job)
        elif own.first_link < at(data.jobs, job + 1).first_link:
            job = data.predecessors[own.first_link]
            begin -= _length(data, jobs, job)
        else:
            break
    for index in range(count - 1, -1, -1):  # the far end first, so that none is in the way
        entry, begin = at(jobs.entries, change.route[index]), change.route_begins[index]
        source = target = entry.position
        while pinned <= target + step < len(jobs.order):
            if (at(jobs.entries, jobs.order[np.uint64(target + step)]).begin - begin) * step > 0:
                break
            target += step
        entry.mark = change.extent.mark
        shift(data, jobs, change, source, target, -1)


@inlined
def _length(data: PlantData, jobs: JobList, job: int) -> float:
    return processing_time(data, at(jobs.entries, job).machine, job) + at(data.jobs, job).wait
