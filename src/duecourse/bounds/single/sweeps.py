"""The kernels of a time graph: shortest paths for eight times at once.

Time is cut into epochs. Each has a list of updates, one for each vertex that has arcs then, and the
list is run for each of the epoch's blocks of eight times. An arc shorter than a block may read a
cell before it has its final value, so such arcs are listed again, and repeated while cells fall.
"""

from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.lanes import (
    LANES,
    Lanes,
    below,
    cost_of_lateness,
    load,
    lowered,
    plus,
    spread,
    store,
)
from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined, kernel
from duecourse.search.records import Float32, Int32, Record, RecordRows, Records, at

Values: TypeAlias = NDArray[np.floating[Any]]  # a vertex's cell for a time is at `address + time`

EPOCH = 64  # times, so that the masks of an entry are one word
# An epoch's three lists: all arcs; the repeated ones up to the last that leads back; the others.
ALL, LOOPED, FOLLOWING = range(3)

_EVERY_LANE = 2**LANES - 1


class Vertex(Record):
    address: Int32
    due: Int32
    first_arc: Int32
    stop_arc: Int32
    weight: float
    earning: float


class NarrowVertex(Vertex):
    weight: Float32
    earning: Float32


class Arc(Record):
    address: Int32  # its source's, less its delay
    target: Int32
    first: Int32
    last: Int32
    again: Int32  # the list in which it is repeated, or 0


class Update(Record):
    """A vertex takes the least of its entries, which begin where those of the one before stop."""

    vertex: Int32
    stop_entry: Int32


class Entry(Record):
    address: Int32
    arc: Int32
    masks: Annotated[NDArray[np.uint8], ("u1", EPOCH // LANES)]  # by block: when the arc holds


class UpdateList(Record):
    first: int
    stop_update: int
    stop_entry: int


class Agenda(NamedTuple):
    """The lists for a run of epochs. A list's updates and its entries begin at the same index."""

    first_epoch: int
    lists: RecordRows[UpdateList]  # by epoch and kind
    updates: Records[Update]
    entries: Records[Entry]


@kernel
def fill_agenda(agenda: Agenda, arcs: Records[Arc], masks: NDArray[np.uint64]) -> None:
    """The arcs must be sorted by target. `masks` is the entries, seen as pairs of words."""
    since, lists, updates, entries = agenda
    for number in range(len(arcs)):
        arc = arcs[number]
        for epoch in range(
            max(arc.first // EPOCH, since), min(arc.last // EPOCH + 1, since + len(lists))
        ):
            early = np.uint64(max(arc.first - epoch * EPOCH, 0))
            late = np.uint64(max(epoch * EPOCH + EPOCH - 1 - arc.last, 0))
            for kind in range(0, arc.again + 1, max(arc.again, 1)):
                own = lists[epoch - since, kind]
                entry = at(entries, own.stop_entry)
                entry.address, entry.arc = arc.address, number
                masks[2 * own.stop_entry + 1] = ~np.uint64(0) << early & ~np.uint64(0) >> late
                own.stop_entry += 1
                if (
                    own.stop_update == own.first
                    or at(updates, own.stop_update - 1).vertex != arc.target
                ):
                    own.stop_update += 1
                update = at(updates, own.stop_update - 1)
                update.vertex, update.stop_entry = arc.target, own.stop_entry


@kernel
def sweep_forwards(agenda: Agenda, vertices: Records[Vertex], cells: Values) -> None:
    """Each cell gets the least value of a path up to and with it."""
    since, lists, updates, entries = agenda
    for passed in range(len(lists) * EPOCH // LANES):
        epoch, block = passed * LANES // EPOCH, np.uint64(passed % (EPOCH // LANES))
        time, kind = since * EPOCH + passed * LANES, ALL
        while True:
            own, fell = lists[epoch, kind], 0
            entry = np.uint64(own.first)
            for number in range(own.first, own.stop_update):
                update, least = at(updates, number), spread(cells, np.inf)
                while entry < np.uint64(update.stop_entry):
                    source = load(cells, entries[entry].address + time)
                    least = lowered(least, source, entries[entry].masks[block])
                    entry += np.uint64(1)
                vertex = at(vertices, update.vertex)
                old, new = (
                    load(cells, vertex.address + time),
                    plus(least, _own(vertex, time, cells)),
                )
                store(cells, vertex.address + time, lowered(old, new, _EVERY_LANE))
                fell |= below(new, old)
            if kind == LOOPED and not fell:
                break
            kind = FOLLOWING if kind == LOOPED else LOOPED


@kernel
def sweep_backwards(
    agenda: Agenda,
    vertices: Records[Vertex],
    before: Values,
    cells: Values,
    limit: float,
    spans: Ints,
) -> None:
    """Each cell gets the least value of a path after it.

    `spans` gets each arc's first and last block on a path of a value below the limit.
    """
    since, lists, updates, entries = agenda
    for passed in range(len(lists) * EPOCH // LANES - 1, -1, -1):
        epoch, block = passed * LANES // EPOCH, np.uint64(passed % (EPOCH // LANES))
        time, kind = since * EPOCH + passed * LANES, FOLLOWING
        while True:
            own, fell = lists[epoch, kind], 0
            for number in range(own.stop_update - 1, own.first - 1, -1):
                update = at(updates, number)
                vertex = at(vertices, update.vertex)
                new = plus(load(cells, vertex.address + time), _own(vertex, time, cells))
                first = at(updates, number - 1).stop_entry if number > own.first else own.first
                for index in range(first, update.stop_entry):
                    entry = at(entries, index)
                    source, mask = entry.address + time, entry.masks[block]
                    old = load(cells, source)
                    store(cells, source, lowered(old, new, mask))
                    fell |= below(new, old) & mask
                    if below(plus(load(before, source), new), spread(cells, limit)) & mask:
                        span = spans[np.uint64(entry.arc)]
                        span[0], span[1] = time, max(span[1], time)
            if kind == ALL:
                break
            kind = LOOPED if kind == FOLLOWING else FOLLOWING if fell else ALL


@inlined
def _own(vertex: Vertex, time: int, cells: Values) -> Lanes:
    cost = cost_of_lateness(spread(cells, vertex.weight), spread(cells, time - vertex.due))
    return plus(cost, spread(cells, vertex.earning))


@kernel
def trace(
    vertices: Records[Vertex], arcs: Records[Arc], ends: Ints, cells: Values, time: int, path: Ints
) -> int:
    """Follows the best arcs back from the last vertex. `ends` has each arc's source and delay."""
    index, length = len(vertices) - 1, 0
    while index > 0:
        path[0, length], path[1, length], length = index, time, length + 1
        vertex, least, best = vertices[index], np.inf, 0
        for number in range(vertex.first_arc, vertex.stop_arc):
            arc = at(arcs, number)
            if arc.first <= time <= arc.last and cells[arc.address + time] < least:
                least, best = cells[arc.address + time], number
        index, time = ends[0, best], time - ends[1, best]
    return length
