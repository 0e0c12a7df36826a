"""Changes the list so that every job stays behind its predecessors, and undoes or keeps that."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Floats, Ints
from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.general.data import PlantData
from duecourse.search.general.listed.job_list import JobList
from duecourse.search.records import Record, at


class Extent(Record):
    """Of the move in hand."""

    first: int
    last: int
    mark: int  # of the jobs that shift next


class ListChange(NamedTuple):
    extent: Extent
    scratch: Ints
    machine_marks: Ints
    route: Ints  # jobs that move one by one
    route_begins: Floats


@inlined
def begin_change(jobs: JobList, change: ListChange) -> None:
    change.extent.first, change.extent.last = len(jobs.order), -1
    change.extent.mark += 1


@inlined
def take(jobs: JobList, change: ListChange, job: int, machine: int) -> None:
    """Marks a job for the next shift, and puts it on that machine."""
    entry = at(jobs.entries, job)
    entry.mark, entry.machine = change.extent.mark, machine
    _extend(change, entry.position, entry.position)


@subroutine
def shift(
    data: PlantData, jobs: JobList, change: ListChange, source: int, target: int, spared: int
) -> None:
    """Moves the marked jobs from `source` up to `target` beyond the other jobs there.

    They drag along the predecessors or successors that they would pass. Those in turn keep their
    order on every machine but the `spared` one; on none, if that is negative.
    """
    order, mark, step = jobs.order, change.extent.mark, 1 if target > source else -1
    free, count = source, 0
    for position in range(source, target + step, step):
        job = order[np.uint64(position)]
        entry = at(jobs.entries, job)
        links = range(at(data.jobs, job).first_link, at(data.jobs, job + 1).first_link)
        is_dragged = entry.mark == mark or change.machine_marks[np.uint64(entry.machine)] == mark
        if step > 0:
            for link in links:
                is_dragged |= at(jobs.entries, data.predecessors[np.uint64(link)]).mark == mark
        if not is_dragged:
            order[np.uint64(free)], free = job, free + step
            continue
        change.scratch[np.uint64(count)], count, entry.mark = job, count + 1, mark
        if 0 <= spared != entry.machine:
            change.machine_marks[np.uint64(entry.machine)] = mark
        if step < 0:
            for link in links:
                at(jobs.entries, data.predecessors[np.uint64(link)]).mark = mark
    for index in range(count):
        order[np.uint64(free + step * index)] = change.scratch[np.uint64(index)]
    _extend(change, min(source, target), max(source, target))
    change.extent.mark += 1


@inlined
def close_change(jobs: JobList, first: int, stop: int, keeps: bool) -> None:
    """Makes the trial and the kept plan agree again between these positions."""
    source, target = (jobs.order, jobs.kept_order) if keeps else (jobs.kept_order, jobs.order)
    for position in range(np.uint64(first), np.uint64(stop)):
        job = target[position] = source[position]
        entry = at(jobs.entries, job)
        if keeps:
            entry.kept_machine, entry.kept_end = entry.machine, entry.end
        else:
            entry.machine, entry.end = entry.kept_machine, entry.kept_end


@inlined
def _extend(change: ListChange, first: int, last: int) -> None:
    extent = change.extent
    extent.first, extent.last = min(extent.first, first), max(extent.last, last)
