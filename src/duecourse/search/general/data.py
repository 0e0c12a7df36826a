"""A plant as the flat arrays that kernels read, and the one step that times a job."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import NO_JOB, Floats, Ints
from duecourse.runtime.compiling import inlined
from duecourse.search.records import Record, Records


class Job(Record):
    family: int
    batch: int  # jobs that follow each other without a setup share it
    first_link: int  # where its predecessors begin in `predecessors`
    first_choice: int  # where its machines begin in `choices`
    due: float
    weight: float
    release: float
    deadline: float
    clock_due: float  # the due date on the lateness clock
    late_fee: int
    wait: float


class Machine(Record):
    processing: int  # where its entries begin in that table, as for the next two
    setup: int
    first_setup: int
    charges: int  # likewise; it has a row for each family, and then an entry for each job
    first_pause: int
    free_from: float
    stretch: float  # the plant's time for each unit of its own


class Pause(Record):
    start: float
    length: float
    before: float  # the length of all earlier pauses


class Charge(Record):
    """What a changeover takes beside time."""

    cost: int
    overrun: int  # for one that is forbidden


class ClockPiece(Record):
    """As in `LatenessClock`."""

    start: float
    stop: float
    reading: float
    rate: float


class Traits(Record):
    jobs: int
    families: int
    mean_time: float
    has_batches: bool
    has_links: bool
    only_shifts: bool
    only_waits: bool  # whether nothing but a wait keeps the jobs from just shifting
    only_tardiness: bool  # if so, all that follows is unused
    has_fees: bool
    has_charges: bool
    has_clock: bool
    pieces_per_time: float
    clock_rate: float
    forbidden_time: float  # the overrun that a forbidden changeover is priced as
    makespan_price: float
    makespan_paid: float


class PlantData(NamedTuple):
    """Times are whole numbers held as floats, and exact: they stay below 2^53."""

    jobs: Records[Job]  # with one more, which closes the lists of the last
    machines: Records[Machine]
    processing: Floats  # negative where a machine cannot run the job
    setup: Floats
    first_setup: Floats
    pauses: Records[Pause]  # each machine's end with one that never comes
    predecessors: Ints
    choices: Ints
    charges: Records[Charge]
    clock: Records[ClockPiece]
    traits: Traits


@inlined
def processing_time(data: PlantData, machine: int, job: int) -> float:
    return float(data.processing[np.uint64(data.machines[np.uint64(machine)].processing + job)])


@inlined
def setup_time(data: PlantData, machine: int, last: int, job: int) -> float:
    own = data.machines[np.uint64(machine)]
    if last == NO_JOB:
        return float(data.first_setup[np.uint64(own.first_setup + job)])
    row = own.setup + data.jobs[np.uint64(last)].family * data.traits.families
    return float(data.setup[np.uint64(row + data.jobs[np.uint64(job)].family)])


@inlined
def finish(
    data: PlantData, now: float, pause: int, setup: float, ready: float, processing: float
) -> tuple[float, int]:
    """When a job ends, and the first pause that is not over then. `pause` is that for `now`."""
    pauses = data.pauses
    end = max(now + setup, ready) + processing
    if end <= pauses[np.uint64(pause)].start:
        return end, pause
    end = min(now, pauses[pause].start) + setup
    while end > pauses[pause].start:
        end, pause = end + pauses[pause].length, pause + 1
    if ready > end:
        while pauses[pause].start + pauses[pause].length <= ready:
            pause += 1
        end = min(ready, pauses[pause].start)
    end += processing
    while end > pauses[pause].start:
        end, pause = end + pauses[pause].length, pause + 1
    return max(end, now, ready), pause
