"""From a time graph to a network of just the cells and arcs that a better plan could use."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.arcs import Arcs, Cells, Vertices, hull
from duecourse.bounds.single.labels import NEVER
from duecourse.bounds.single.network import Network
from duecourse.model.instance import NO_JOB, Ints
from duecourse.runtime.compiling import kernel
from duecourse.search.records import Record, Records
from duecourse.search.stopping import is_raised

NO_ROOM = -1


class _Vertex(Record):
    job: int
    weight: int
    due: int
    address: int
    first_arc: int
    stop_arc: int


class _Arc(Record):
    address: int  # its source's, less its delay
    first: int
    last: int


class Blueprint(NamedTuple):
    vertices: Records[_Vertex]  # a vertex's node for a time is noted at `address + time`
    arcs: Records[_Arc]  # by target
    cells: Ints  # rows of vertex, time and onward value, by time and then by vertex
    addresses: int


def new_blueprint(vertices: Vertices, arcs: Arcs, cells: Cells) -> Blueprint:
    count = len(vertices.job)
    first, last = hull(count, cells.vertex, cells.time, cells.time)
    stop = np.cumsum(last + 1 - first)
    address = stop - last - 1
    arcs = arcs.within(first, last)
    arcs = arcs.take(np.argsort(arcs.target, kind="stable"))
    starts = np.searchsorted(arcs.target, np.arange(count + 1))
    return Blueprint(
        _Vertex.from_columns(
            **vertices._asdict(), address=address, first_arc=starts[:-1], stop_arc=starts[1:]
        ),
        _Arc.from_columns(
            address=address[arcs.source] - arcs.delay, first=arcs.first, last=arcs.last
        ),
        np.column_stack(cells)[np.argsort(cells.time * count + cells.vertex)],
        int(stop[-1]),
    )


def build(blueprint: Blueprint, prices: Ints, limit: int, room: Network, stop_flag: Ints) -> int:
    """Keeps what lies on a path of value `limit` or less, and returns the number of nodes."""
    return _build(
        blueprint, prices, limit, room, np.full(blueprint.addresses, -1, np.int32), stop_flag
    )


@kernel
def _build(
    blueprint: Blueprint,
    prices: Ints,
    limit: int,
    room: Network,
    node_at: NDArray[np.int32],
    stop_flag: Ints,
) -> int:
    (nodes, sources, forward, _), (vertices, arcs, cells, _) = room, blueprint
    nodes[0].cost, nodes[0].job, nodes[0].first_arc, forward[0].best = 0, NO_JOB, 0, 0
    count, kept = 1, 0
    for cell in range(len(cells)):
        vertex, time = vertices[cells[cell, 0]], cells[cell, 1]
        # The end needs a node, and at most an arc from each of the others.
        is_full = kept + vertex.stop_arc - vertex.first_arc + count >= len(sources)
        if is_full or count + 2 >= len(forward) or is_raised(stop_flag):
            return NO_ROOM
        if cells[cell, 0] == 0:
            node_at[vertex.address + time] = 0
        node, best = nodes[count], NEVER
        node.cost, node.job = vertex.weight * max(time - vertex.due, 0), vertex.job
        node.first_arc, own = kept, node.cost - prices[vertex.job]
        for index in range(vertex.first_arc, vertex.stop_arc):
            arc = arcs[index]
            source = node_at[arc.address + time] if arc.first <= time <= arc.last else -1
            if source >= 0 and forward[source].best + own + cells[cell, 2] <= limit:
                sources[kept], kept, best = source, kept + 1, min(best, forward[source].best)
        if best < NEVER:
            forward[count].best, node_at[vertex.address + time] = best + own, count
            count += 1

    nodes[count].cost, nodes[count].job, nodes[count].first_arc = 0, NO_JOB, kept
    for cell in range(len(cells)):
        source = node_at[vertices[cells[cell, 0]].address + cells[cell, 1]]
        if cells[cell, 0] == len(vertices) - 1 and source >= 0:
            sources[kept], kept = source, kept + 1
    nodes[count + 1].first_arc = kept
    return count + 1
