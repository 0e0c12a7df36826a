"""Shortest paths over time in a small graph, whose every vertex has a cell for each time.

An exact graph counts in doubles that hold whole numbers. The others count in singles, which is
faster and good enough to steer by. Long sweeps yield now and then, so that they can be paused.
"""

from collections.abc import Generator, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from duecourse.bounds.single import sweeps
from duecourse.bounds.single.arcs import Arcs, Cells, Vertices, hull
from duecourse.bounds.single.labels import NEVER
from duecourse.bounds.single.lanes import LANES
from duecourse.bounds.single.sweeps import EPOCH, Agenda, Values
from duecourse.model.instance import Ints

_MOST_ENTRIES = 2**20  # in one agenda, which limits its memory and the time between two pauses
_CACHE_LINE = 64


class TimeGraph:
    """No arc may leave before time 0, and one without a delay must lead to a later vertex."""

    def __init__(self, vertices: Vertices, arcs: Arcs, is_exact: bool = True) -> None:
        self.vertices, self._float = vertices, np.float64 if is_exact else np.float32
        self.arcs = arcs = arcs.take(np.argsort(arcs.target, kind="stable"))
        count = len(vertices.job)
        self.first, self.last = arcs.spans(count)

        since = self.first // EPOCH * EPOCH
        room = self.last // EPOCH * EPOCH + EPOCH - since
        self._first_cell = EPOCH + np.cumsum(room) - room  # reads may pass a vertex's own cells
        self.cell_count = int(room.sum()) + 2 * EPOCH
        layout: type[sweeps.Vertex] = sweeps.Vertex if is_exact else sweeps.NarrowVertex
        self._vertices = layout.zeros(count)
        self._address = self._vertices["address"] = self._first_cell - since
        self._vertices["weight"] = vertices.weight
        self._vertices["due"] = np.minimum(vertices.due, self.last.max())
        starts = np.searchsorted(arcs.target, np.arange(count + 1))
        self._vertices["first_arc"], self._vertices["stop_arc"] = starts[:-1], starts[1:]

        self._arcs = sweeps.Arc.empty(len(arcs.source))
        self._arcs["address"] = self._address[arcs.source] - arcs.delay
        self._arcs["target"], self._arcs["again"] = arcs.target, _second_list(arcs, count)
        self._arcs["first"], self._arcs["last"] = arcs.first, arcs.last
        self._ends = np.array([arcs.source, arcs.delay])
        self._entries = _entries_by_list(arcs, self._arcs["again"])
        self.work = int(self._entries.sum())  # in proportion to the time that a sweep takes
        self._agenda: Agenda | None = None

    def sweep(self, prices: Ints) -> float:
        """The least value of a path, which is infinite if there is none."""
        for _ in self._sweep(prices):
            pass
        return self._least()

    def exact_sweep(self, prices: Ints) -> Generator[None, None, int]:
        """The least value of a path, or NEVER."""
        yield from self._sweep(prices)
        return int(min(self._least(), NEVER))

    def best_path(self) -> tuple[Ints, Ints]:
        """After a sweep that found one: its vertices and their times."""
        end = int(self.first[-1] + self._before[self._span(-1)].argmin())
        path = np.empty((2, 4 * end + 4), np.int64)
        length = sweeps.trace(self._vertices, self._arcs, self._ends, self._before, end, path)
        return path[0, :length][::-1], path[1, :length][::-1]

    def sweep_back(self, limit: float) -> Generator[None, None, Arcs]:
        """After a sweep: the arcs, cut to about the times of the paths of that value or less."""
        self._after.fill(np.inf)
        self._after[self._span(-1)] = 0
        spans = np.full((len(self._arcs), 2), -LANES)
        for agenda in self._agendas(step=-1):
            sweeps.sweep_backwards(
                agenda, self._vertices, self._before, self._after, limit + 1.0, spans
            )
            yield
        self._least_through = (self._before + self._after).reshape(-1, EPOCH).min(axis=1)
        first, last = (
            np.maximum(self.arcs.first, spans[:, 0]),
            np.minimum(self.arcs.last, spans[:, 1] + LANES - 1),
        )
        return self.arcs._replace(first=first, last=last).take(np.flatnonzero(last >= 0))

    def spans_up_to(self, limit: float) -> tuple[Ints, Ints]:
        """After both sweeps: each vertex's span on such paths, in whole epochs."""
        vertex, time = self._located(np.flatnonzero(self._least_through <= limit) * EPOCH)
        return hull(len(self.first), vertex, time, time + EPOCH - 1)

    def cells_up_to(self, limit: float) -> Cells:
        """After both sweeps: the cells of such paths."""
        cells = np.flatnonzero(self._before + self._after <= limit)
        return Cells(*self._located(cells), self._after[cells].astype(np.int64))

    def _located(self, cells: Ints) -> tuple[Ints, Ints]:
        counts = np.diff(np.searchsorted(cells, self._first_cell), append=len(cells))
        vertex = np.repeat(np.arange(len(counts)), counts)
        return vertex, cells - self._address[vertex]

    def _sweep(self, prices: Ints) -> Iterator[None]:
        self._vertices["earning"] = -prices[self.vertices.job]
        self._before.fill(np.inf)
        self._before[self._span(0)] = 0
        for agenda in self._agendas(step=1):
            sweeps.sweep_forwards(agenda, self._vertices, self._before)
            yield

    def _least(self) -> float:
        return float(self._before[self._span(-1)].min(initial=np.inf))

    @cached_property
    def _before(self) -> Values:
        return self._new_cells()

    @cached_property
    def _after(self) -> Values:
        return self._new_cells()

    def _new_cells(self) -> Values:
        room: Values = np.empty(self.cell_count + _CACHE_LINE, self._float)
        return room[-room.ctypes.data % _CACHE_LINE // room.itemsize :][: self.cell_count]

    def _span(self, vertex: int) -> slice:
        address = self._address[vertex]
        return slice(address + self.first[vertex], address + self.last[vertex] + 1)

    def _agendas(self, step: int) -> Iterator[Agenda]:
        """A small graph keeps its one agenda. A large one makes them as the sweep goes."""
        if self.work <= _MOST_ENTRIES:
            self._agenda = self._agenda or self._new_agenda(0, len(self._entries))
            yield self._agenda
            return
        part = np.cumsum(self._entries.sum(axis=1)) // _MOST_ENTRIES
        cuts = [0, *(np.flatnonzero(np.diff(part)) + 1).tolist(), len(part)]
        for first, stop in list(pairwise(cuts))[::step]:
            yield self._new_agenda(first, stop)

    def _new_agenda(self, first: int, stop: int) -> Agenda:
        counts = self._entries[first:stop]
        lists, total = sweeps.UpdateList.rows(*counts.shape), int(counts.sum())
        starts = np.cumsum(counts).reshape(counts.shape) - counts
        lists["first"] = lists["stop_update"] = lists["stop_entry"] = starts
        agenda = Agenda(first, lists, sweeps.Update.empty(total), sweeps.Entry.empty(total))
        sweeps.fill_agenda(agenda, self._arcs, agenda.entries.view(np.uint64))
        return agenda


def _second_list(arcs: Arcs, vertices: int) -> Ints:
    """By arc: the list in which it is repeated, or 0."""
    is_short, leads_back = arcs.delay < LANES, arcs.source >= arcs.target
    may_fall = np.bincount(arcs.target[is_short], minlength=vertices) > 0
    last_looped = arcs.target[is_short & leads_back].max(initial=0)
    kind = np.where(arcs.target <= last_looped, sweeps.LOOPED, sweeps.FOLLOWING)
    again: Ints = kind * (is_short & (leads_back | may_fall[arcs.source]))
    return again


def _entries_by_list(arcs: Arcs, again: Ints) -> Ints:
    size = 3 * (int(arcs.last.max(initial=0)) // EPOCH + 2)
    begin, end = (
        np.bincount(3 * epoch + again, minlength=size).reshape(-1, 3)
        for epoch in (arcs.first // EPOCH, arcs.last // EPOCH + 1)
    )
    entries: Ints = np.cumsum(begin - end, axis=0)[:-1]
    entries[:, sweeps.ALL] = entries.sum(axis=1)
    return entries
