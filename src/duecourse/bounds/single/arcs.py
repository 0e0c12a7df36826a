"""The parts of a time graph: vertices, arcs that hold for a span of time, and cells."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from duecourse.model.instance import Ints


class Vertices(NamedTuple):
    """A path leads from the first to the last. At each it pays a job's cost and earns its price."""

    job: Ints  # or NO_JOB, with a weight of 0
    weight: Ints
    due: Ints


class Cells(NamedTuple):
    """Vertices at certain times."""

    vertex: Ints
    time: Ints
    onward: Ints  # no path from after the cell to the end has a lower value


class Arcs(NamedTuple):
    """Each leads from its source to its target `delay` later, arriving from `first` to `last`."""

    source: Ints
    target: Ints
    delay: Ints
    first: Ints
    last: Ints

    @property
    def work(self) -> int:
        """How many times they hold in all."""
        return int((self.last + 1 - self.first).sum())

    def take(self, chosen: Ints) -> "Arcs":
        return Arcs(*(column[chosen] for column in self))

    def within(self, earliest: Ints, latest: Ints) -> "Arcs":
        """What is left if each source and target must keep to its own span."""
        first = np.maximum(earliest[self.source] + self.delay, earliest[self.target])
        last = np.minimum(latest[self.source] + self.delay, latest[self.target])
        cut = self._replace(first=np.maximum(first, self.first), last=np.minimum(last, self.last))
        return cut.take(np.flatnonzero(cut.first <= cut.last))

    def spans(self, vertices: int) -> tuple[Ints, Ints]:
        """Each vertex's first and last time on any arc. Without arcs they are 0 and -1."""
        leaving = (self.source, self.first - self.delay, self.last - self.delay)
        arriving = (self.target, self.first, self.last)
        return hull(vertices, *map(np.concatenate, zip(leaving, arriving, strict=True)))


def hull(groups: int, group: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """For each group, the span that covers its spans, or 0 and -1."""
    earliest, latest = np.full(groups, last.max(initial=0)), np.full(groups, -1)
    np.minimum.at(earliest, group, first)
    np.maximum.at(latest, group, last)
    return np.where(latest < 0, 0, earliest), latest


def new_arcs(
    source: ArrayLike, target: ArrayLike, delay: ArrayLike, first: ArrayLike, last: ArrayLike
) -> Arcs:
    """From columns that broadcast against each other."""
    columns = np.broadcast_arrays(source, target, delay, first, last)
    return Arcs(*(column.astype(np.int64).ravel() for column in columns))


def joined(*parts: Arcs) -> Arcs:
    return Arcs(*map(np.concatenate, zip(*parts, strict=True)))
