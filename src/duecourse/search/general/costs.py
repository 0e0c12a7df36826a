"""What one job costs: the kernels' twin of the plain evaluator."""

import numpy as np

from duecourse.model.instance import NO_JOB
from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.general.data import ClockPiece, PlantData
from duecourse.search.records import Records


@inlined
def charges(
    data: PlantData, machine: int, last: int, job: int, end: float
) -> tuple[float, int, int]:
    """The job's tardiness, what it pays once, and the overrun of a forbidden changeover to it."""
    own = data.jobs[np.uint64(job)]
    if data.traits.only_tardiness:
        return max(end - own.due, 0.0), 0, 0
    cost, overrun = changeover_charges(data, machine, last, job)
    return (
        max(clock_at(data, end) - own.clock_due, 0.0),
        cost + own.late_fee * (end > own.due),
        overrun,
    )


@inlined
def job_share(
    data: PlantData, machine: int, last: int, job: int, end: float, overrun_price: float
) -> tuple[float, float, float]:
    """The job's overrun and cost if it ends then, and what both add to the energy."""
    own = data.jobs[np.uint64(job)]
    tardiness, once, forbidden = charges(data, machine, last, job, end)
    overrun, cost = max(end - own.deadline, 0.0), own.weight * tardiness + once
    priced_overrun = overrun + data.traits.forbidden_time if forbidden else overrun
    return overrun + forbidden, cost, cost + overrun_price * priced_overrun


@inlined
def changeover_charges(data: PlantData, machine: int, last: int, job: int) -> tuple[int, int]:
    """Its cost, and its overrun if it is forbidden."""
    if not data.traits.has_charges:
        return 0, 0
    families, jobs = data.traits.families, data.jobs
    at = families * families + job
    if last != NO_JOB:
        at = jobs[np.uint64(last)].family * families + jobs[np.uint64(job)].family
    charge = data.charges[np.uint64(data.machines[np.uint64(machine)].charges + at)]
    return charge.cost, charge.overrun


@inlined
def makespan_cost(data: PlantData, makespan: float) -> float:
    return data.traits.makespan_price * max(
        clock_at(data, makespan) - data.traits.makespan_paid, 0.0
    )


@inlined
def clock_at(data: PlantData, time: float) -> float:
    if not data.traits.has_clock:
        return time
    return _reading(data.clock, time, int(time * data.traits.pieces_per_time))


@subroutine
def _reading(pieces: Records[ClockPiece], time: float, guess: int) -> float:
    """The pieces are few, or as regular as the weeks, so the right one lies near the guess."""
    at = min(max(guess, 0), len(pieces) - 1)
    while at > 0 and time <= pieces[np.uint64(at)].start:
        at -= 1
    while time > pieces[np.uint64(at)].stop:
        at += 1
    piece = pieces[np.uint64(at)]
    return piece.reading + piece.rate * (time - piece.start)
