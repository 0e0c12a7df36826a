"""A move as a list of pieces: runs of places, in their new order."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined, spliced, subroutine
from duecourse.search.records import Record, Records, at
from duecourse.search.single.batches.window import BatchedSequence, Window, retime, tail_cost
from duecourse.search.single.moves import block_bound, exact_change
from duecourse.search.single.timed_sequence import setup_between

MOST_PIECES = 72  # a regrouping takes one for each job, so this limits its size


class _Piece(Record):
    first: int
    stop: int
    shift: int
    bound: int


class _Extent(Record):
    first: int
    stop: int
    count: int
    stamp: int


class Pieces(NamedTuple):
    """The pieces hold each place from `extent.first` up to `extent.stop` once."""

    extent: _Extent
    list: Records[_Piece]
    scratch: Ints
    stamps: Ints  # by job: the last check of `after` rules that has passed it


def new_pieces(jobs: int) -> Pieces:
    scratch, stamps = np.zeros((2, jobs), np.int64)
    return Pieces(_Extent.of(), _Piece.zeros(MOST_PIECES), scratch, stamps)


@inlined
def add_piece(extent: _Extent, pieces: Records[_Piece], first: int, stop: int) -> None:
    """An empty piece is left out."""
    piece = at(pieces, extent.count)
    piece.first, piece.stop = first, stop
    extent.count += first < stop


@inlined
def set_exchange(
    extent: _Extent, pieces: Records[_Piece], one: tuple[int, int], two: tuple[int, int]
) -> bool:
    """Two blocks trade places; one may be empty. False if they overlap or nothing moves."""
    (a, m), (b, t) = (two, one) if two < one else (one, two)
    if m > b or (m == b and (a == m or b == t)):
        return False
    extent.first, extent.stop, extent.count = a, t, 0
    add_piece(extent, pieces, b, t)
    add_piece(extent, pieces, m, b)
    add_piece(extent, pieces, a, m)
    return True


@spliced
def costs_less(timed: BatchedSequence, window: Window, pieces: Pieces, limit: float) -> bool:
    """Whether the move raises the cost of the window and its tail by less than the limit.

    It must pass a bound from the slopes, then the exact sums of the shifted pieces, and under shop
    rules a timing of each job.
    """
    extent, slots, span = pieces.extent, timed.slots, window.span
    add_piece(extent, pieces.list, extent.stop, span.stop)
    previous = at(slots, extent.first - 1)
    now, change = previous.end, 0.0
    for index in range(extent.count):
        piece = at(pieces.list, index)
        head, last = at(slots, piece.first), at(slots, piece.stop - 1)
        shift = onward = max(now + setup_between(timed, previous, head), head.release) - head.start
        if timed.traits.has_rules:
            if last.idle_until > head.idle_until:  # a wait soaks up a delay, and ends a gain
                onward = max(shift - last.idle_until + head.idle_until, 0)
                shift = min(shift, onward)
            misses = at(slots, piece.stop).misses_before - head.misses_before
            change += span.overrun_price * shift * misses
        piece.shift, piece.bound = shift, block_bound(timed, piece.first, piece.stop, shift)
        now, previous, change = last.end + onward, last, change + piece.bound
    change += tail_cost(window, now + setup_between(timed, previous, at(slots, span.stop)))
    limit += span.tail_cost
    index = 0
    while change < limit and index < extent.count:
        piece, index = at(pieces.list, index), index + 1
        if piece.stop - piece.first > 1 and piece.shift != 0:
            change += exact_change(timed, piece.first, piece.stop, piece.shift) - piece.bound
    if change < limit and timed.traits.has_rules:
        change = _change_under_rules(timed, window, pieces)
    return bool(change < limit)


@subroutine
def _change_under_rules(timed: BatchedSequence, window: Window, pieces: Pieces) -> float:
    """The change within the window, plus the whole cost of the tail."""
    first, after = at(timed.slots, pieces.extent.first), at(timed.slots, window.span.stop)
    previous = at(timed.slots, pieces.extent.first - 1)
    now, cost = previous.end, first.cost_before - after.cost_before
    overrun = first.overrun_before - after.overrun_before
    for index in range(pieces.extent.count):
        for place in range(pieces.list[index].first, pieces.list[index].stop):
            slot = at(timed.slots, place)
            job = at(timed.jobs, slot.job)
            now = max(now + setup_between(timed, previous, slot), job.release) + job.processing
            previous, cost = slot, cost + job.weight * max(now - job.due, 0)
            overrun += max(now - job.deadline, 0)
    tail = tail_cost(window, now + setup_between(timed, previous, after))
    return float(cost + window.span.overrun_price * overrun + tail)


@subroutine
def make_move(timed: BatchedSequence, window: Window, pieces: Pieces, last: int) -> bool:
    """Makes the move unless it breaks an `after` rule, and times the places up to `last`."""
    extent, count = pieces.extent, 0
    extent.stamp += 1
    for index in range(extent.count):
        for place in range(pieces.list[index].first, min(pieces.list[index].stop, extent.stop)):
            pieces.scratch[np.uint64(count)], count = at(timed.slots, place).job, count + 1
    for index in range(count * (len(timed.predecessors) > 0)):
        job = pieces.scratch[index]
        pieces.stamps[job] = extent.stamp
        for link in range(at(timed.jobs, job).first_link, at(timed.jobs, job + 1).first_link):
            earlier = timed.predecessors[link]
            is_moved = at(timed.jobs, earlier).place >= extent.first
            if is_moved and pieces.stamps[earlier] != extent.stamp:
                return False
    for index in range(count):
        at(timed.slots, extent.first + index).job = pieces.scratch[np.uint64(index)]
    retime(timed, window, extent.first, last)
    return True
