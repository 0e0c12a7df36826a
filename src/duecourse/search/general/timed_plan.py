"""A plan with the running sums from which moves are priced."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import NO_JOB, Floats, Ints
from duecourse.model.plant import Sequences
from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.general.costs import job_share, makespan_cost
from duecourse.search.general.data import PlantData, finish, processing_time, setup_time
from duecourse.search.records import Record, RecordRows, Records


class Slot(Record):
    """A place in a sequence. From `energy` on, the fields are sums up to and including it."""

    pause: int  # the first that is not over at `end`
    end: float
    energy: float
    slope: float
    waited: float
    overrun: float
    cost: float
    changeover: float


class MachineSums(Record):
    """One machine's. Its sums are as they are counted in the totals."""

    length: int
    timed: int  # the first place whose slot is out of date
    end: float  # of its last job; 0 without any
    energy: float
    overrun: float
    cost: float
    changeover: float


class JobPlace(Record):
    machine: int
    place: int
    ready: float  # the job's release, or the end of its predecessors


class PlanSums(Record):
    makespan: float  # kept only where it has a price
    energy: float
    overrun: float
    cost: float
    changeover: float


class EnergyPrices(Record):
    """What a unit of time adds to the energy."""

    overrun: float
    setup: float
    processing: float


class TimedPlan(NamedTuple):
    """The first five are by machine and place. Jobs have places from 1; place 0 is the start.

    A plan's energy, which annealing lowers, is its cost plus the `prices` of what else it takes.
    Its slope is what the energy gains for each unit of time by which the jobs are delayed.
    """

    job: Ints
    slots: RecordRows[Slot]
    lateness: Floats
    weight: Floats
    late_fee: Floats
    sequences: Records[MachineSums]
    places: Records[JobPlace]  # by job
    totals: PlanSums
    prices: EnergyPrices


def new_timed_plan(data: PlantData) -> TimedPlan:
    machines = len(data.machines)
    shape = (machines, np.bincount(data.choices).max() + 2)
    plan = TimedPlan(
        np.zeros(shape, np.int64),
        Slot.rows(*shape),
        np.zeros(shape),
        np.zeros(shape),
        np.zeros(shape),
        MachineSums.zeros(machines),
        JobPlace.zeros(len(data.jobs)),
        PlanSums.of(),
        EnergyPrices.of(),
    )
    plan.job[:, 0], plan.places["ready"] = NO_JOB, data.jobs["release"]
    plan.slots["end"][:, 0] = data.machines["free_from"]
    plan.slots["pause"][:, 0] = data.machines["first_pause"]
    return plan


def load(plan: TimedPlan, sequences: Sequences) -> None:
    """Puts the jobs in place. A kernel must time them next."""
    for machine, jobs in enumerate(sequences):
        plan.job[machine, 1 : len(jobs) + 1] = jobs
        plan.sequences["length"][machine] = len(jobs)


def sequences_in(job: Ints, lengths: Ints) -> list[Ints]:
    return [row[1 : length + 1].copy() for row, length in zip(job, lengths, strict=True)]


@inlined
def with_time_prices(plan: TimedPlan, energy: float, setup: float, processing: float) -> float:
    return energy + plan.prices.setup * setup + plan.prices.processing * processing


@subroutine
def makespan_without(sequences: Records[MachineSums], makespan: float, one: int, two: int) -> float:
    """When the last machine ends that is neither of these two, given when the last of all does."""
    if max(sequences[one].end, sequences[two].end) < makespan:
        return makespan
    latest = 0.0
    for machine in range(len(sequences)):
        if machine != one and machine != two:
            latest = max(latest, sequences[machine].end)
    return latest


@inlined
def note_places(plan: TimedPlan, machine: int, first: int, stop: int) -> None:
    for place in range(first, stop):
        where = plan.places[np.uint64(plan.job[machine, np.uint64(place)])]
        where.machine, where.place = machine, place


@subroutine
def retime(data: PlantData, plan: TimedPlan, machine: int, follows_links: bool) -> bool:
    """Times the machine's jobs, up to one that waits for an untimed job. True if any was timed.

    Unless it `follows_links`, each job is ready when it last was.
    """
    sequence, slots, jobs = plan.sequences[machine], plan.slots[machine], plan.job[machine]
    first = place = sequence.timed
    before = slots[place - 1]
    end, pause, energy, slope = before.end, before.pause, before.energy, before.slope
    waited, overrun, cost, changeover = (
        before.waited,
        before.overrun,
        before.cost,
        before.changeover,
    )
    while place <= sequence.length:
        at = np.uint64(place)
        job = jobs[at]
        own = data.jobs[np.uint64(job)]
        where = plan.places[np.uint64(job)]
        ready = _ready_time(data, plan, machine, place) if follows_links else where.ready
        if ready < 0:
            break
        last = jobs[np.uint64(place - 1)]
        setup = setup_time(data, machine, last, job)
        processing = processing_time(data, machine, job)
        waited += max(ready - end - setup, 0.0)
        end, pause = finish(data, end, pause, setup, ready, processing)
        own_overrun, own_cost, own_energy = job_share(
            data, machine, last, job, end, plan.prices.overrun
        )
        energy += with_time_prices(plan, own_energy, setup, processing)
        slope += own.weight * (end > own.due) + plan.prices.overrun * (end > own.deadline)
        overrun, cost, changeover = overrun + own_overrun, cost + own_cost, changeover + setup
        slot = slots[at]
        slot.end, slot.pause, slot.energy, slot.slope = end, pause, energy, slope
        slot.waited, slot.overrun, slot.cost, slot.changeover = waited, overrun, cost, changeover
        plan.lateness[machine, at], plan.weight[machine, at] = end - own.due, own.weight
        if data.traits.has_fees:
            plan.late_fee[machine, at] = own.late_fee
        where.ready = ready
        place += 1
    sequence.timed, totals = place, plan.totals
    totals.energy += energy - sequence.energy
    totals.overrun += overrun - sequence.overrun
    totals.cost += cost - sequence.cost
    totals.changeover += changeover - sequence.changeover
    sequence.energy, sequence.overrun = energy, overrun
    sequence.cost, sequence.changeover = cost, changeover
    if data.traits.makespan_price:
        _note_end(data, plan, machine, end if place > 1 else 0.0)
    return bool(place > first)


@inlined
def _note_end(data: PlantData, plan: TimedPlan, machine: int, end: float) -> None:
    totals = plan.totals
    makespan = max(makespan_without(plan.sequences, totals.makespan, machine, machine), end)
    change = makespan_cost(data, makespan) - makespan_cost(data, totals.makespan)
    totals.energy += change
    totals.cost += change
    totals.makespan, plan.sequences[machine].end = makespan, end


@inlined
def retime_all(data: PlantData, plan: TimedPlan) -> bool:
    """Times every machine from its first outdated slot. False if jobs wait for each other."""
    goes_on, is_done = True, False
    while goes_on and not is_done:
        goes_on, is_done = False, True
        for machine in range(len(plan.sequences)):
            goes_on |= retime(data, plan, machine, data.traits.has_links > 0)
            is_done &= plan.sequences[machine].timed > plan.sequences[machine].length
    return is_done


@inlined
def _ready_time(data: PlantData, plan: TimedPlan, machine: int, place: int) -> float:
    """The release, or the end of a predecessor on another machine; -1 if one is not timed yet."""
    job = plan.job[machine, place]
    ready: float = data.jobs[job].release
    for link in range(data.jobs[job].first_link, data.jobs[job + 1].first_link):
        earlier = plan.places[data.predecessors[link]]
        if earlier.machine == machine:
            if earlier.place > place:
                return -1.0
        elif earlier.place >= plan.sequences[earlier.machine].timed:
            return -1.0
        else:
            ready = max(ready, plan.slots[earlier.machine, earlier.place].end)
    return ready
