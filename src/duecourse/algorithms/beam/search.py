"""Builds many plans side by side, job by job, and goes on with those that promise most."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.algorithms.beam.arrays import Singles
from duecourse.algorithms.beam.estimate import (
    NEVER,
    estimate_extensions,
    is_better_swapped,
    job_cost,
)
from duecourse.algorithms.beam.guide import Guide
from duecourse.algorithms.beam.selection import keep_least
from duecourse.model.instance import Ints
from duecourse.search.compiling import kernel, spliced
from duecourse.search.records import Records, record_type
from duecourse.search.stopping import is_raised

# A partial plan: its last job, a hash of all its jobs, and the extension that made it.
_NODE = record_type("job", "key", "extension", reals=("end", "cost"))

# An extension is one integer: its estimate in the high bits, then node * jobs + job.
_INDEX_BITS = 21
_INDEX = 2**_INDEX_BITS - 1
_RESOLUTION = 2.0**14
_LARGEST = 2.0**26
_SWAPPED = 1e4  # a penalty and not a ban, so that the beam cannot die out


class _Beam(NamedTuple):
    """Of two levels, one is being built from the other."""

    nodes: Records  # by level and node
    stocks: NDArray[np.uint8]  # by level, node, plane and job
    extensions: Ints
    extra: Singles
    promising: NDArray[np.bool_]  # by job
    eights: Ints  # the same memory, to pass over eight jobs at once
    seen: NDArray[np.int32]  # a hash table of nodes
    keys: Ints  # random: one for each job, and one for each job's family
    history: NDArray[np.int32]  # by place and node: the index of its extension


def widest_beam(jobs: int) -> int:
    """A beam takes about 10 bytes for each node and job: 21 MB at this width."""
    return _INDEX // jobs


def search_beam(guide: Guide, width: int, stop_flag: Ints) -> Ints | None:
    """The best order found, or None if stopped."""
    jobs, *stock_shape = guide.used_up.shape
    width = min(width, widest_beam(jobs))
    keys = np.random.default_rng(0).integers(2**62, size=(2, jobs))
    keys[1] = keys[1, np.unique(guide.stretch.family[:-1], return_inverse=True)[1]]
    promising = np.zeros(stock_shape[-1], bool)
    beam = _Beam(
        nodes=np.zeros((2, width), _NODE),
        stocks=np.empty((2, width, *stock_shape), np.uint8),
        extensions=np.empty(2 * width + jobs, np.int64),
        extra=np.empty(stock_shape[-1], np.float32),
        promising=promising,
        eights=promising.view(np.int64),
        seen=np.empty(2 ** (3 * width).bit_length(), np.int32),
        keys=keys,
        history=np.empty((jobs, width), np.int32),
    )
    beam.nodes["job"], beam.stocks[0, 0] = jobs, guide.used_up.sum(axis=0)
    count = _grow(guide, beam, stop_flag)
    if count == 0:
        return None
    ends, stretch = beam.nodes[jobs % 2, :count], guide.stretch
    node = int(np.argmin(ends["cost"] + stretch.tail_weight * stretch.exit_setup[ends["job"]]))
    order = np.empty(jobs, np.int64)
    for place in reversed(range(jobs)):
        node, order[place] = divmod(int(beam.history[place, node]), jobs)
    return order


@kernel
def _grow(guide: Guide, beam: _Beam, stop_flag: Ints) -> int:
    """Returns the number of whole plans."""
    count = 1
    for place in range(len(beam.history)):
        if count == 0 or is_raised(stop_flag):
            return 0
        count = _merge(guide, beam, place, _extend(guide, beam, place, count))
    return count


@spliced
def _extend(guide: Guide, beam: _Beam, place: int, count: int) -> int:
    """Collects the best extensions of the level's nodes, and returns their number."""
    nodes, stretch, extra = beam.nodes[place & 1], guide.stretch, beam.extra
    jobs, width = beam.history.shape
    total_time = 0.0
    for index in range(count):
        total_time += nodes[index].end
    shortage = guide.shortage[int(min(total_time / count + 0.5, jobs - 1))]
    found, worst, origin = 0, float(NEVER) / 2, 0.0
    for index in range(count):
        node, stock = nodes[index], beam.stocks[place & 1, index]
        if place > 0:
            parent = beam.stocks[~place & 1, (node.extension & _INDEX) // jobs]
            _take_from(parent, guide.used_up[node.job], stock)
        shared = estimate_extensions(guide, node, stock, shortage, extra)
        if index == 0:
            origin = shared
        limit = np.float32(worst - (shared - origin))
        for job in range(len(extra)):
            beam.promising[job] = extra[job] < limit
        for eight in range(len(beam.eights)):
            if beam.eights[eight]:
                for job in range(8 * eight, 8 * eight + 8):
                    if beam.promising[job]:
                        value = shared - origin + extra[job]
                        if stretch.family[job] == stretch.family[node.job]:
                            value += _SWAPPED * is_better_swapped(stretch, node, job)
                        rank = int(min(max(value, -_LARGEST), _LARGEST) * _RESOLUTION)
                        beam.extensions[found] = rank << _INDEX_BITS | index * jobs + job
                        found += value < worst
        if found > (2 * width if index + 1 < count else width):
            worst = (keep_least(beam.extensions, found, width) >> _INDEX_BITS) / _RESOLUTION
            found = width
    return found


@spliced
def _take_from(stock: NDArray[np.uint8], used: NDArray[np.uint8], rest: NDArray[np.uint8]) -> None:
    for plane in range(len(stock)):
        for job in range(stock.shape[1]):
            rest[plane, job] = stock[plane, job] - used[plane, job]


@spliced
def _merge(guide: Guide, beam: _Beam, place: int, found: int) -> int:
    """Makes the next level. Of nodes with the same jobs and last family, the best stays."""
    parents, nodes, stretch = beam.nodes[place & 1], beam.nodes[~place & 1], guide.stretch
    seen, count = beam.seen, 0
    for cell in range(len(seen)):
        seen[cell] = -1
    for rank in range(found):
        extension = beam.extensions[rank]
        index, job = divmod(extension & _INDEX, len(beam.history))
        parent = parents[index]
        key = parent.key ^ beam.keys[0, job]
        cell = (key ^ beam.keys[1, job]) & len(seen) - 1
        while seen[cell] >= 0:
            rival = nodes[seen[cell]]
            if rival.key == key and stretch.family[rival.job] == stretch.family[job]:
                break
            cell = cell + 1 & len(seen) - 1
        if seen[cell] < 0:
            seen[cell], count = count, count + 1
        elif nodes[seen[cell]].extension < extension:
            continue
        node, setup = nodes[seen[cell]], stretch.setup[parent.job, job]
        node.job, node.key, node.extension = job, key, extension
        node.end = parent.end + setup + stretch.processing[job]
        cost = job_cost(stretch, job, node.end)
        node.cost = parent.cost + cost + stretch.tail_weight * setup - guide.first_cost[job]
        beam.history[place, seen[cell]] = extension & _INDEX
    return count
