"""A plant as the flat arrays that kernels read, and the timing of one job."""

from typing import Any, NamedTuple

import numpy as np

from duecourse.model.features import ANY_MACHINES, ONE_MACHINE, Feature, features
from duecourse.model.instance import NO_JOB, Floats, Ints
from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.runtime.compiling import inlined
from duecourse.search.records import Record, Records

# What the general kernels time and cost.
GENERAL = features(ONE_MACHINE, ANY_MACHINES)
# Under these, all the jobs behind a change shift by the same time, and none can overrun.
_ONLY_SHIFTS = features(Feature.MACHINES, Feature.UNLIKE_MACHINES, Feature.SETUPS)


class Job(Record):
    family: int
    batch: int  # jobs that follow each other without a setup share it
    first_link: int  # where its predecessors begin in `predecessors`
    first_choice: int  # where its machines begin in `choices`
    due: float
    weight: float
    release: float
    deadline: float


class Machine(Record):
    processing: int  # where its entries begin in that table, as for the next two
    setup: int
    first_setup: int
    first_pause: int
    free_from: float
    stretch: float  # the plant's time for each unit of its own


class Pause(Record):
    start: float
    length: float
    before: float  # the length of all earlier pauses


class Traits(Record):
    jobs: int
    families: int
    has_batches: bool
    has_links: bool
    only_shifts: bool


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
    traits: Traits


def new_plant_data(plant: Plant) -> PlantData:
    can_run = plant.durations.T != CANNOT_RUN
    earlier, later = plant.precedence[np.argsort(plant.precedence[:, 1], kind="stable")].T
    jobs = Job.zeros(plant.jobs + 1)
    for name in ("family", "due", "weight", "release", "deadline"):
        jobs[name][:-1] = getattr(plant, name)
    jobs["batch"] = np.append(_batches(plant)[plant.family], -1)
    jobs["first_link"] = np.searchsorted(later, np.arange(plant.jobs + 1))
    jobs["first_choice"][1:] = can_run.sum(axis=1).cumsum()
    machines, pauses = _machines_and_pauses(plant)
    traits = Traits.of(
        jobs=plant.jobs,
        families=plant.setup.shape[1],
        has_batches=1 < len(np.unique(jobs["batch"][:-1])) < plant.jobs,
        has_links=len(later) > 0,
        only_shifts=plant.features <= _ONLY_SHIFTS,
    )
    processing, setup, first_setup = (
        table.astype(np.float64, order="C").ravel()
        for table in (plant.processing, plant.setup, plant.first_setup)
    )
    choices = np.nonzero(can_run)[1].astype(np.int64)
    return PlantData(
        jobs, machines, processing, setup, first_setup, pauses, earlier.copy(), choices, traits
    )


def _batches(plant: Plant) -> Ints:
    """For each row of the setup tables, the first that is free to reach and to come back from."""
    is_free = (plant.setup == 0).all(axis=0)
    first: Ints = (is_free & is_free.T | np.eye(len(is_free), dtype=bool)).argmax(axis=1)
    return first


def _machines_and_pauses(plant: Plant) -> tuple[Records[Machine], Records[Pause]]:
    machines, parts = Machine.zeros(plant.machines), list[Any]()
    for name in ("processing", "setup", "first_setup"):
        table = getattr(plant, name)
        machines[name] = np.arange(plant.machines) % len(table) * table[0].size
    machines["free_from"], machines["stretch"] = plant.free_from, 1.0
    for machine, (own, free_from) in enumerate(zip(plant.pauses, plant.free_from, strict=True)):
        part = Pause.zeros(len(own) + 1)
        part["start"], part["before"] = own.start, own.before
        part["length"][:-1] = np.diff(own.before)
        parts.append(part[part["start"] + part["length"] > free_from])
        if len(parts[-1]) > 1:
            machines["stretch"][machine] += own.before[-1] / max(own.own_start[-2], own.before[-1])
    machines["first_pause"][1:] = np.cumsum([len(part) for part in parts])[:-1]
    pauses: Any = np.concatenate(parts)
    return machines, pauses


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
