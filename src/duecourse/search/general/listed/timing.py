"""Times the list from a change on."""

import math

import numpy as np

from duecourse.model.instance import NO_JOB
from duecourse.model.resources import NOWHERE
from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.general.costs import job_share, makespan_cost
from duecourse.search.general.data import PlantData, finish, processing_time, setup_time
from duecourse.search.general.listed.job_list import MANY_JOBS, Holder, JobList
from duecourse.search.records import Records, at


@subroutine
def try_list(
    data: PlantData, jobs: JobList, first: int, last: int, allowed: float
) -> tuple[float, int]:
    """The change in energy, if the list differs from `first` to `last`, and how far it was timed.

    It gives up once the change must pass `allowed`.
    """
    return _time(data, jobs, first, last, allowed, False)


@subroutine
def keep_list(data: PlantData, jobs: JobList, first: int, last: int) -> int:
    """Makes the list the kept plan, but for `close_change`. Returns how far it was timed."""
    return _time(data, jobs, first, last, math.inf, True)[1]


@inlined
def _time(
    data: PlantData, jobs: JobList, first: int, last: int, allowed: float, keeps: bool
) -> tuple[float, int]:
    state, holders, count = jobs.state, jobs.holders, len(jobs.order)
    checkpoint = first // state.stride
    position, old, totals = checkpoint * state.stride, jobs.sums[checkpoint], jobs.sums[-1]
    _copy(jobs.checkpoints[checkpoint], holders)
    energy, lateness = old.energy, old.lateness
    overrun, cost, changeover = old.overrun, old.cost, old.changeover
    # Up to these positions, a job may still follow one whose end has changed, or is earlier.
    changed_until = earlier_until = last
    while position < count:
        stop = min(position + state.stride, count)
        for place in range(np.uint64(position), np.uint64(stop)):
            job = jobs.order[place]
            entry = at(jobs.entries, job)
            before = at(holders, entry.machine).last
            setup, remounting, processing = _run(data, jobs, job, keeps)
            share = job_share(data, entry.machine, before, job, entry.end, state.overrun_price)
            remounting *= state.setup_price
            energy += share[2] + remounting + state.time_price * (setup + processing)
            if keeps:
                lateness += share[2]
                overrun, cost = overrun + share[0], cost + share[1] + remounting
                changeover += setup
                entry.position, entry.previous = int(np.int64(place)), before
            if entry.follower != NO_JOB:
                reach = (
                    count
                    if entry.follower == MANY_JOBS
                    else at(jobs.entries, entry.follower).position
                )
                changed_until = max(changed_until, reach * (entry.end != entry.kept_end))
                earlier_until = max(earlier_until, reach * (entry.end < entry.kept_end))
        position, checkpoint = stop, checkpoint + 1
        old = jobs.sums[checkpoint]
        change, is_same, is_no_earlier = energy - old.energy, False, False
        if position > last:
            is_same, is_no_earlier = _compare(holders, jobs.checkpoints[checkpoint])
        is_settled = is_same and position > changed_until
        if keeps:
            _copy(holders, jobs.checkpoints[checkpoint])
            more = (
                change,
                lateness - old.lateness,
                overrun - old.overrun,
                cost - old.cost,
                changeover - old.changeover,
            )
            for later in range(checkpoint, len(jobs.sums) if is_settled else checkpoint + 1):
                sums = jobs.sums[later]
                sums.energy, sums.lateness = sums.energy + more[0], sums.lateness + more[1]
                sums.overrun, sums.cost = sums.overrun + more[2], sums.cost + more[3]
                sums.changeover += more[4]
        if is_settled:
            return change, position
        if position > last and not keeps:
            may_gain = not is_no_earlier or position <= earlier_until
            gain = totals.lateness - old.lateness + state.makespan_cost if may_gain else 0.0
            if change - gain >= allowed:
                return math.inf, position
    return change + _makespan_change(data, jobs, keeps), position


@inlined
def _run(data: PlantData, jobs: JobList, job: int, keeps: bool) -> tuple[float, float, float]:
    """Gives the job its end. Returns its setup, the remounting in that, and its processing."""
    entry, own = at(jobs.entries, job), at(data.jobs, job)
    machine = at(jobs.holders, entry.machine)
    setup = setup_time(data, entry.machine, machine.last, job)
    processing, ready, awaited = processing_time(data, entry.machine, job), own.release, NO_JOB
    for link in range(np.uint64(own.first_link), np.uint64(at(data.jobs, job + 1).first_link)):
        earlier = data.predecessors[link]
        time = at(jobs.entries, earlier).end + at(data.jobs, earlier).wait
        ready, awaited = max(ready, time), earlier if time >= ready else awaited
    free, pause, holder, remounting, copy = machine.free, machine.state, machine.last, 0.0, NOWHERE
    if jobs.state.has_resources:
        copy, remounting = _best_copy(jobs, job, setup, ready)
        setup += remounting
        crew = _first_crew(jobs) if setup > 0 else NOWHERE
        for taken in (copy, crew):
            if taken != NOWHERE and at(jobs.holders, taken).free > free:
                holder = at(jobs.holders, taken).last
                free, pause = finish(data, free, pause, 0.0, at(jobs.holders, taken).free, 0.0)
        if crew != NOWHERE:
            at(jobs.holders, crew).free = finish(data, free, pause, setup, ready, 0.0)[0]
            at(jobs.holders, crew).last = job
    end, machine.state = finish(data, free, pause, setup, ready, processing)
    entry.end = machine.free = end
    machine.last = job
    if copy != NOWHERE:
        tool = at(jobs.holders, copy)
        tool.free, tool.last, tool.state = end, job, entry.machine
    if keeps:
        entry.cause = holder if free + setup >= ready else awaited
        entry.is_queued = entry.cause != awaited and entry.cause != NO_JOB
        entry.begin = max(free + setup, ready)
        if jobs.state.has_resources:  # which are taken as a setup begins
            entry.begin = max(entry.begin - setup, free)
            for link in range(own.first_link, at(data.jobs, job + 1).first_link):
                entry.begin = max(entry.begin, at(jobs.entries, data.predecessors[link]).begin)
    return setup, remounting, processing


@inlined
def _best_copy(jobs: JobList, job: int, setup: float, ready: float) -> tuple[int, float]:
    """Of the job's tool, as the evaluator chooses it, and the remounting that it takes."""
    entry = at(jobs.entries, job)
    machine, unpaid = at(jobs.holders, entry.machine), 0.0
    if entry.remounting > 0 and machine.last == NO_JOB:
        unpaid = jobs.first_remounting[entry.machine % len(jobs.first_remounting), job]
    elif entry.remounting > 0 and at(jobs.entries, machine.last).own_family == entry.own_family:
        unpaid = entry.remounting
    best, soonest, remounting = NOWHERE, math.inf, 0.0
    for copy in range(entry.first_copy, entry.first_copy + entry.copies):
        tool = at(jobs.holders, copy)
        more = unpaid if NOWHERE != tool.state != entry.machine else 0.0
        set_up = max(max(machine.free, tool.free) + setup + more, ready)
        if (set_up, more) < (soonest, remounting):
            best, soonest, remounting = copy, set_up, more
    return best, remounting


@inlined
def _first_crew(jobs: JobList) -> int:
    best, soonest = NOWHERE, math.inf
    for crew in range(jobs.state.first_crew, len(jobs.holders)):
        if at(jobs.holders, crew).free < soonest:
            best, soonest = crew, at(jobs.holders, crew).free
    return best


@inlined
def _makespan_change(data: PlantData, jobs: JobList, keeps: bool) -> float:
    if not data.traits.makespan_price:
        return 0.0
    makespan, before = 0.0, jobs.state.makespan_cost
    for machine in jobs.holders[: len(data.machines)]:
        makespan = max(makespan, machine.free * (machine.last != NO_JOB))
    after = makespan_cost(data, makespan)
    jobs.state.makespan_cost = after if keeps else before
    return after - before


@inlined
def _copy(source: Records[Holder], target: Records[Holder]) -> None:
    for index in range(np.uint64(len(source))):
        one, two = source[index], target[index]
        two.free, two.last, two.state = one.free, one.last, one.state


@inlined
def _compare(new: Records[Holder], old: Records[Holder]) -> tuple[bool, bool]:
    """Whether all holders are as they were, and whether they differ only in being free later."""
    is_same = is_no_earlier = True
    for index in range(np.uint64(len(new))):
        one, two = new[index], old[index]
        is_same &= (one.free == two.free) & (one.last == two.last)
        is_no_earlier &= (one.free >= two.free) & (one.last == two.last)
    return is_same, is_no_earlier
