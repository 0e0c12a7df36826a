"""The kernels of a time graph: shortest paths for eight times at once.

Time is cut into epochs. Each has a list of tasks, one for each vertex that has arcs then, and the
list is run for each of the epoch's blocks of eight times. An arc shorter than a block may read a
cell before it has its final value, so such arcs are listed again, and repeated while cells fall.
"""

from typing import Any, NamedTuple, TypeAlias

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
from duecourse.search.loose_records import Record, Records
from duecourse.search.single.timed_sequence import at

Values: TypeAlias = NDArray[np.floating[Any]]  # a vertex's cell for a time is at `address + time`

EPOCH = 64
# An epoch's three lists: all arcs; the repeated ones up to the last that leads back; the others.
ALL, LOOPED, FOLLOWING = range(3)

ARC = np.dtype([(name, "i4") for name in ("address", "target", "first", "last", "again")])
TASK = np.dtype([(name, "i4") for name in ("vertex", "stop_entry")])
ENTRY = np.dtype([("address", "i4"), ("arc", "i4"), ("masks", "u1", EPOCH // LANES)])
LIST = np.dtype([(name, "i8") for name in ("first", "stop_task", "stop_entry")])

_EVERY_LANE = 2**LANES - 1


class Agenda(NamedTuple):
    """The lists for a run of epochs. A list's tasks and its entries begin at the same index."""

    first_epoch: int
    lists: Records  # by epoch and kind
    tasks: Records
    entries: Records


@kernel
def fill_agenda(agenda: Agenda, arcs: Records, masks: NDArray[np.uint64]) -> None:
    """The arcs must be sorted by target. `masks` is the entries, seen as pairs of words."""
    since, lists, tasks, entries = agenda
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
                if own.stop_task == own.first or at(tasks, own.stop_task - 1).vertex != arc.target:
                    own.stop_task += 1
                task = at(tasks, own.stop_task - 1)
                task.vertex, task.stop_entry = arc.target, own.stop_entry


@kernel
def sweep_forwards(agenda: Agenda, vertices: Records, cells: Values) -> None:
    """Each cell gets the least value of a path up to and with it."""
    since, lists, tasks, entries = agenda
    for passed in range(len(lists) * EPOCH // LANES):
        epoch, block = passed * LANES // EPOCH, np.uint64(passed % (EPOCH // LANES))
        time, kind = since * EPOCH + passed * LANES, ALL
        while True:
            own, fell = lists[epoch, kind], 0
            entry = np.uint64(own.first)
            for number in range(own.first, own.stop_task):
                task, least = at(tasks, number), spread(cells, np.inf)
                while entry < np.uint64(task.stop_entry):
                    source = load(cells, entries[entry].address + time)
                    least = lowered(least, source, entries[entry].masks[block])
                    entry += np.uint64(1)
                vertex = at(vertices, task.vertex)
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
    agenda: Agenda, vertices: Records, before: Values, cells: Values, limit: float, spans: Ints
) -> None:
    """Each cell gets the least value of a path after it.

    `spans` gets each arc's first and last block on a path of a value below the limit.
    """
    since, lists, tasks, entries = agenda
    for passed in range(len(lists) * EPOCH // LANES - 1, -1, -1):
        epoch, block = passed * LANES // EPOCH, np.uint64(passed % (EPOCH // LANES))
        time, kind = since * EPOCH + passed * LANES, FOLLOWING
        while True:
            own, fell = lists[epoch, kind], 0
            for number in range(own.stop_task - 1, own.first - 1, -1):
                task = at(tasks, number)
                vertex = at(vertices, task.vertex)
                new = plus(load(cells, vertex.address + time), _own(vertex, time, cells))
                first = at(tasks, number - 1).stop_entry if number > own.first else own.first
                for index in range(first, task.stop_entry):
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
def _own(vertex: Record, time: int, cells: Values) -> Lanes:
    cost = cost_of_lateness(spread(cells, vertex.weight), spread(cells, time - vertex.due))
    return plus(cost, spread(cells, vertex.earning))


@kernel
def trace(
    vertices: Records, arcs: Records, ends: Ints, cells: Values, time: int, path: Ints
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
