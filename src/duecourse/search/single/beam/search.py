"""Builds many plans side by side, job by job, and goes on with those that promise most."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import kernel, spliced
from duecourse.search.records import RecordRows, Records
from duecourse.search.single.beam.arrays import Singles
from duecourse.search.single.beam.costs import job_cost
from duecourse.search.single.beam.estimate import Node, estimate_extensions, is_better_swapped
from duecourse.search.single.beam.guide import WAITS, Guide
from duecourse.search.single.beam.selection import keep_least
from duecourse.search.single.beam.tuning import PENALTIES
from duecourse.search.stopping import is_raised

# An extension is one integer: its estimate in the high bits, then node * jobs + job.
_INDEX_BITS = 21
_INDEX = (1 << _INDEX_BITS) - 1
_RESOLUTION = 2.0**14  # estimates are ranked as integers, in steps of one over this
_LARGEST = 2.0**26  # of an estimate, so that all of it fits in 63 bits


class _Beam(NamedTuple):
    """Of two levels, one is being built from the other."""

    nodes: RecordRows[Node]  # by level and node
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
    """The best order found, or None if stopped. The width must not pass `widest_beam`."""
    jobs, *stock_shape = guide.used_up.shape
    keys = np.random.default_rng(0).integers(2**62, size=(2, jobs))
    keys[1] = keys[1, np.unique(guide.problem.family[:-1], return_inverse=True)[1]]
    promising = np.zeros(stock_shape[-1], bool)
    beam = _Beam(
        nodes=Node.rows(2, width),
        stocks=np.empty((2, width, *stock_shape), np.uint8),
        extensions=np.empty(2 * width + jobs, np.int64),
        extra=np.empty(stock_shape[-1], np.float32),
        promising=promising,
        eights=promising.view(np.int64),
        seen=np.empty(2 ** (3 * width).bit_length(), np.int32),
        keys=keys,
        history=np.empty((jobs, width), np.int32),
    )
    beam.nodes["job"][:], beam.stocks[0, 0] = jobs, guide.used_up.sum(axis=0)
    count = _grow(guide, beam, stop_flag)
    if count == 0:
        return None
    ends, problem = beam.nodes[jobs % 2][:count], guide.problem
    node = int(np.argmin(ends["cost"] + problem.tail_weight * problem.exit_setup[ends["job"]]))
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
    nodes, (jobs, width) = beam.nodes[place & 1], beam.history.shape
    total_time = 0.0
    for index in range(count):
        total_time += nodes[index].end
    shortage = guide.shortage[int(min(total_time / count + 0.5, jobs - 1))]
    found, worst, origin = 0, math.inf, 0.0
    for index in range(count):
        node, stock = nodes[index], beam.stocks[place & 1, index]
        if place > 0:
            parent = beam.stocks[~place & 1, node.parent]
            _take_from(parent, guide.used_up[node.job], stock)
        shared = estimate_extensions(guide, node, stock, shortage, beam.extra)
        if index == 0:
            origin = shared  # estimates count from here, to fit in their bits
        limit = np.float32(worst - (shared - origin))
        for job in range(len(beam.extra)):
            beam.promising[job] = (beam.extra[job] < limit) & (stock[WAITS, job] > 0)
        found = _collect(guide, beam, node, index, shared - origin, found)
        if found > (2 * width if index + 1 < count else width):
            worst = (keep_least(beam.extensions, found, width) >> _INDEX_BITS) / _RESOLUTION
            found = width
    return found


@spliced
def _collect(guide: Guide, beam: _Beam, node: Node, index: int, shared: float, found: int) -> int:
    """Adds the node's promising extensions to those found."""
    problem = guide.problem
    for eight in range(len(beam.eights)):
        for job in range(8 * eight, 8 * eight + 8 * (beam.eights[eight] != 0)):
            if beam.promising[job]:
                estimate = shared + beam.extra[job]
                if problem.family[job] == problem.family[node.job]:
                    estimate += PENALTIES.swapped * is_better_swapped(problem, node, job)
                rank = int(min(max(estimate, -_LARGEST), _LARGEST) * _RESOLUTION)
                beam.extensions[found] = rank << _INDEX_BITS | index * len(beam.history) + job
                found += 1
    return found


@spliced
def _take_from(stock: NDArray[np.uint8], used: NDArray[np.uint8], rest: NDArray[np.uint8]) -> None:
    for plane in range(len(stock)):
        for job in range(stock.shape[1]):
            rest[plane, job] = stock[plane, job] - used[plane, job]


@spliced
def _merge(guide: Guide, beam: _Beam, place: int, found: int) -> int:
    """Makes the next level. Of nodes with the same jobs and last family, the best stays."""
    parents, nodes, problem = beam.nodes[place & 1], beam.nodes[~place & 1], guide.problem
    seen, count = beam.seen, 0
    for cell in range(len(seen)):
        seen[cell] = -1
    for rank in range(found):
        extension = beam.extensions[rank] & _INDEX
        index, job = divmod(extension, len(beam.history))
        parent = parents[index]
        key, setup = parent.key ^ beam.keys[0, job], problem.setup[parent.job, job]
        end = parent.end + setup + problem.processing[job]
        cost = parent.cost + job_cost(problem, job, end) + problem.tail_weight * setup
        cost -= guide.first_cost[job]
        cell = _find(beam, nodes, problem.family, key, job)
        if seen[cell] < 0:
            seen[cell], count = count, count + 1
        else:
            rival, row = nodes[seen[cell]], int(min(end, len(guide.price_to_go) - 2))
            price = guide.price_to_go[row] - guide.price_to_go[row + 1]
            if cost + price * end >= rival.cost + price * rival.end:
                continue
        node = nodes[seen[cell]]
        node.job, node.key, node.parent, node.end, node.cost = job, key, index, end, cost
        beam.history[place, seen[cell]] = extension
    return count


@spliced
def _find(beam: _Beam, nodes: Records[Node], family: Ints, key: int, job: int) -> int:
    """The cell of the hash table that holds a node like this one, or else a free cell."""
    mask = len(beam.seen) - 1
    cell: int = (key ^ beam.keys[1, job]) & mask
    while beam.seen[cell] >= 0:
        other = nodes[beam.seen[cell]]
        if other.key == key and family[other.job] == family[job]:
            break
        cell = (cell + 1) & mask
    return cell
