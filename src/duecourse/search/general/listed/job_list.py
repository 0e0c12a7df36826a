"""The list of jobs under search, and what is noted along it."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import NO_JOB, Floats, Ints
from duecourse.model.plant import Plant
from duecourse.model.resources import NO_TOOL, NOWHERE
from duecourse.search.general.data import PlantData
from duecourse.search.general.tuning import LISTED
from duecourse.search.records import Record, RecordRows, Records

MANY_JOBS = -2


class ListedJob(Record):
    """One job. A trial changes only `machine` and `end`; the rest is of the plan that is kept."""

    machine: int
    end: float
    kept_machine: int
    kept_end: float
    position: int
    begin: float  # by which the list is kept sorted
    previous: int  # on its machine
    cause: int  # the job whose end decides its start, or NO_JOB
    is_queued: int  # 1 if that is not its predecessor
    follower: int  # the one job that comes after it by a rule; or NO_JOB, or MANY_JOBS
    first_copy: int  # of its tool, among the holders
    copies: int
    remounting: float  # its own setup, if a tool from elsewhere can make it pay that
    own_family: int  # behind a job of another it pays that anyway
    mark: int  # the number of the last move that took it along


class Holder(Record):
    """A machine, a copy of a tool or a crew, at some point of the list."""

    free: float
    last: int  # the job that had it last, or NO_JOB
    state: int  # a machine's first pause that is not over; where a copy was last used


class Sums(Record):
    energy: float
    lateness: float  # the part of the energy that an earlier end can save
    overrun: float
    cost: float
    changeover: float


class ListState(Record):
    stride: int  # jobs from one checkpoint to the next
    first_free: int  # the position behind the pinned jobs
    first_crew: int  # among the holders
    has_resources: bool
    setup_price: float  # of a remounting
    overrun_price: float
    time_price: float
    makespan_cost: float  # of the plan that is kept


class JobList(NamedTuple):
    """A change is timed from the last checkpoint before it, until nothing differs any more."""

    order: Ints
    kept_order: Ints
    entries: Records[ListedJob]
    holders: Records[Holder]  # machines, copies and crews, as far as the pass in hand has come
    checkpoints: RecordRows[Holder]
    sums: Records[Sums]  # of the jobs before each checkpoint; the last has the totals
    first_remounting: Floats  # by machine and job, for one that runs first
    state: ListState


def new_job_list(plant: Plant, data: PlantData) -> JobList:
    entries, start = _entries(plant), _first_holders(plant, data)
    stride = max(LISTED.least_stride, int(LISTED.stride_per_holder * len(start)))
    checkpoints = Holder.rows(-(-plant.jobs // stride) + 1, len(start))
    checkpoints[0][:] = start
    resources = plant.resources
    first = resources.remounting.first if resources else np.zeros((1, 1))
    return JobList(
        order=np.arange(plant.jobs),
        kept_order=np.arange(plant.jobs),
        entries=entries,
        holders=start,
        checkpoints=checkpoints,
        sums=Sums.zeros(len(checkpoints["free"])),
        first_remounting=np.array(first, np.float64, order="C"),
        state=ListState.of(
            stride=stride,
            first_crew=len(start) - (len(resources.crew_free) if resources else 0),
            has_resources=resources is not None,
            setup_price=resources.setup_price if resources else 0,
        ),
    )


def _entries(plant: Plant) -> Records[ListedJob]:
    entries, (earlier, later) = ListedJob.zeros(plant.jobs), plant.precedence.T
    entries["follower"] = NO_JOB
    entries["follower"][earlier] = later
    entries["follower"][np.bincount(earlier, minlength=plant.jobs) > 1] = MANY_JOBS
    if resources := plant.resources:
        uses = resources.tool != NO_TOOL
        entries["first_copy"] = plant.machines + resources.first_copy[resources.tool]
        entries["copies"][uses] = np.diff(resources.first_copy)[resources.tool[uses]]
        unpaid = resources.remounting.between[0]
        entries["remounting"] = unpaid.diagonal()[plant.family]
        if entries["remounting"].any():
            # Rows of one family leave the same setups unpaid. One that leaves none is of no matter.
            entries["own_family"] = np.where(unpaid.any(axis=1), (unpaid > 0).argmax(axis=1), -1)[
                plant.family
            ]
    return entries


def _first_holders(plant: Plant, data: PlantData) -> Records[Holder]:
    free, state = [plant.free_from], [data.machines["first_pause"]]
    if resources := plant.resources:
        free += [resources.copy_free, resources.crew_free]
        state += [resources.copy_machine, np.full(len(resources.crew_free), NOWHERE)]
    holders = Holder.zeros(sum(map(len, free)))
    holders["free"], holders["state"] = np.concatenate(free), np.concatenate(state)
    holders["last"] = NO_JOB
    return holders
