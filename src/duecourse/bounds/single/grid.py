"""The first stage for setups by job: shortest paths over all times, with no network stored.

A path runs jobs back to back from time 0 to a possible end. It may skip and repeat jobs, but not
as in (a, a) or (a, b, a). So each cell keeps its two best paths, of which one can always be
extended. A path is one integer: its value, tagged in the low bits with the job before its last.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from duecourse.bounds.single.arcs import Cells, Vertices, joined, new_arcs
from duecourse.bounds.single.building import Blueprint, new_blueprint
from duecourse.bounds.single.dual_bound import DualBound
from duecourse.bounds.single.labels import NEVER, TAG_BITS
from duecourse.bounds.single.prices import Prices
from duecourse.bounds.single.relaxation import Relaxation
from duecourse.bounds.single.tuning import GRID
from duecourse.model.instance import NO_JOB, Ints
from duecourse.runtime.compiling import inlined, kernel, spliced, subroutine
from duecourse.search.records import Record, RecordRows, Records

_FORWARD, _BACKWARD = 0, 1
_LANES, _LONGEST_BLOCK = 8, 256  # times: a block is whole vectors, and stays in the cache
_TAG = 2**TAG_BITS - 1  # the mask, and the tag of a path with no such job


class _Job(Record):
    processing: int
    due: int
    weight: int
    first_setup: int


class _Change(Record):
    job: int
    setup: int


class _Grid(NamedTuple):
    jobs: Records[_Job]  # weights are scaled, so that whole prices are fine enough
    setup: Ints
    changes: tuple[RecordRows[_Change], ...]  # by direction, job and rank: the cheapest first
    at_job: Ints  # by job, best or second, and time: paths whose job ends (backward: starts) then
    at_setup: Ints  # likewise: paths that the job can extend then
    earliest_end: int
    block: int


def price_grid(
    relaxation: Relaxation, dual: DualBound, prices: Prices
) -> Generator[None, None, Blueprint]:
    """Tunes the prices. The blueprint for a network holds for the best of them."""
    grid, horizon = _new_grid(relaxation, dual.scale), relaxation.ends[1]
    until = min(horizon, int(prices.planned_end.max() * GRID.steering_horizon))
    while not prices.has_stalled(GRID.patience):
        prices.learn(*_best_path(grid, prices.trial, GRID.steering_ranks, until))
        yield
    best, jobs = prices.best, len(grid.jobs)
    dual.prove(_best_path(grid, best, jobs, horizon)[0], best)
    yield
    before = grid.at_job[:, 0] >> TAG_BITS
    _sweep(grid, best, _BACKWARD, jobs, horizon)
    onward = grid.at_setup[:, 0] >> TAG_BITS
    is_reached = np.maximum(before, onward) < NEVER // 2 >> TAG_BITS
    job, time = np.nonzero(is_reached & (before + onward <= dual.limit(best)))
    return _blueprint(grid, Cells(job + 1, time, onward[job, time]))


def _blueprint(grid: _Grid, of_jobs: Cells) -> Blueprint:
    """Vertex 0 is the start, then come the jobs, and then the end."""
    jobs, horizon = grid.jobs, grid.at_job.shape[-1] - 1
    vertex, end = np.arange(len(jobs)) + 1, len(jobs) + 1
    vertices = Vertices(
        np.r_[NO_JOB, vertex - 1, NO_JOB], np.pad(jobs["weight"], 1), np.pad(jobs["due"], 1)
    )
    arcs = joined(
        new_arcs(0, vertex, jobs["first_setup"] + jobs["processing"], 0, horizon),
        new_arcs(vertex[:, None], vertex, grid.setup + jobs["processing"], 0, horizon),
        new_arcs(vertex, end, 0, grid.earliest_end, horizon),
    )
    ends = np.arange(grid.earliest_end, horizon + 1)
    cells = Cells(
        np.r_[0, of_jobs.vertex, np.full(len(ends), end)],
        np.r_[0, of_jobs.time, ends],
        np.r_[0, of_jobs.onward, np.zeros_like(ends)],
    )
    return new_blueprint(vertices, arcs, cells)


def _new_grid(relaxation: Relaxation, scale: int) -> _Grid:
    instance, (earliest_end, horizon) = relaxation.instance, relaxation.ends
    jobs = _Job.zeros(len(instance.due))
    for name in _Job.dtype.names or ():
        jobs[name] = getattr(instance, name)
    jobs["weight"] *= scale
    setup = instance.setup[instance.family[:, None], instance.family]
    np.fill_diagonal(setup, NEVER)
    changes = _Change.rows(*setup.shape), _Change.rows(*setup.shape)
    for direction, table in ((_FORWARD, setup.T), (_BACKWARD, setup)):
        changes[direction]["job"][:] = np.argsort(table, kind="stable")
        changes[direction]["setup"][:] = np.sort(table)
    at_job, at_setup = np.empty((2, len(jobs), 2, horizon + 1), np.int64)
    shortest = int(instance.processing.min())
    block = shortest if shortest < _LANES else min(shortest - shortest % _LANES, _LONGEST_BLOCK)
    return _Grid(jobs, setup, changes, at_job, at_setup, earliest_end, block)


def _best_path(grid: _Grid, prices: Ints, ranks: int, until: int) -> tuple[int, Ints]:
    """The least value of a path that ends by `until`, and its jobs."""
    _sweep(grid, prices, _FORWARD, ranks, until)
    ends = grid.at_job[:, 0, grid.earliest_end : until + 1]
    last, time = np.unravel_index(ends.argmin(), ends.shape)
    best, path = int(ends[last, time]), np.empty(until + 1, np.int64)
    end = grid.earliest_end + int(time)
    length = _trace(grid, int(last), end, path) if best < NEVER // 2 else 0
    return best >> TAG_BITS, path[:length]


@kernel
def _sweep(grid: _Grid, prices: Ints, direction: int, ranks: int, until: int) -> None:
    """Fills the cells up to a time, using each job's `ranks` cheapest setups.

    No job is shorter than a block of times, so those can be filled side by side.
    """
    for passed in range(0, until + 1, grid.block):
        first, stop = passed, min(passed + grid.block, until + 1)
        if direction == _BACKWARD:
            first, stop = until + 1 - stop, until + 1 - first
        for number in range(len(grid.jobs)):
            _run_job(grid, prices[number], direction, number, (first, stop), until)
        for number in range(len(grid.jobs)):
            _change_over(grid, direction, number, (first, stop), ranks, until)


@spliced
def _run_job(
    grid: _Grid, price: int, direction: int, number: int, block: tuple[int, int], until: int
) -> None:
    job, best, second = grid.jobs[number], grid.at_setup[number, 0], grid.at_setup[number, 1]
    shift = -job.processing if direction == _FORWARD else job.processing
    for time in range(block[0], block[1]):
        two, other = (NEVER, NEVER), np.uint64(time + shift)  # huge if before 0
        if other <= np.uint64(until):
            own = (job.weight * max(time + max(shift, 0) - job.due, 0) - price) << TAG_BITS
            two = (best[other] + own, second[other] + own)
        cell = np.uint64(time)
        grid.at_job[number, 0, cell], grid.at_job[number, 1, cell] = two


@spliced
def _change_over(
    grid: _Grid, direction: int, number: int, block: tuple[int, int], ranks: int, until: int
) -> None:
    best, second = grid.at_setup[number, 0], grid.at_setup[number, 1]
    first_setup = grid.jobs[number].first_setup
    for time in range(block[0], block[1]):
        # The empty path, where a job could be the first or the last.
        is_open = time == first_setup if direction == _FORWARD else time >= grid.earliest_end
        best[time], second[time] = _TAG if is_open else NEVER, NEVER
    for change in grid.changes[direction][number][:ranks]:
        offset = -change.setup if direction == _FORWARD else change.setup
        first, stop = max(block[0], -offset), min(block[1], until + 1 - offset)
        if first < stop:
            theirs, since, to = grid.at_job[change.job], first + offset, stop + offset
            _merge_all(
                best[first:stop],
                second[first:stop],
                theirs[0, since:to],
                theirs[1, since:to],
                (number, change.job),
            )


@subroutine
def _merge_all(
    best: Ints, second: Ints, their_best: Ints, their_second: Ints, jobs: tuple[int, int]
) -> None:
    """Takes in the other job's paths that our job may extend, tagged with the other job."""
    for time in range(len(best)):
        path = _without(their_best[time], their_second[time], jobs[0]) & ~_TAG | jobs[1]
        best[time], second[time] = min(best[time], path), min(second[time], max(best[time], path))


@kernel
def _trace(grid: _Grid, number: int, end: int, path: Ints) -> int:
    length, later = 0, -1
    while number != _TAG:
        path[length], length = number, length + 1
        start = end - grid.jobs[number].processing
        best, second = grid.at_setup[number, 0, start], grid.at_setup[number, 1, start]
        number, later = _without(best, second, later) & _TAG, number
        if number != _TAG:
            end = start - grid.setup[number, later]
    return length


@inlined
def _without(best: int, second: int, number: int) -> int:
    return second if best & _TAG == number else best
