"""Opens, closes or moves a batch, and lets the family's jobs nearby choose their batch anew.

A setup pays only if several jobs share it, which moves of single jobs seldom find. Here each job
goes where its tardiness plus the price of its machine time is least.
"""

import math
from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined, spliced, subroutine
from duecourse.search.records import Record, Records, at
from duecourse.search.single.batches.pieces import MOST_PIECES, Pieces, add_piece
from duecourse.search.single.batches.tuning import MOVES
from duecourse.search.single.batches.window import (
    BatchedSequence,
    BatchSlot,
    Window,
    added_setup,
    batch_around,
    time_price,
)
from duecourse.search.single.timed_sequence import setup_between

NO_GAP = 0
_MOST_LOTS = 4  # the family's batch before, the old one, the new one, and the batch after
_MOST_JOBS = MOST_PIECES - 2 * _MOST_LOTS


class _Lot(Record):
    first: int
    stop: int
    start: int
    length: int
    count: int
    gains_jobs: int
    price: float


class Lots(NamedTuple):
    """The batches that the jobs choose from, in the order of the plan."""

    list: Records[_Lot]
    members: Ints  # by lot: the present places of the jobs that have chosen it


def new_lots() -> Lots:
    return Lots(_Lot.zeros(_MOST_LOTS), np.zeros((_MOST_LOTS, _MOST_JOBS), np.int64))


@spliced
def set_regrouping(
    timed: BatchedSequence,
    window: Window,
    lots: Lots,
    pieces: Pieces,
    move: tuple[int, int, int],
    limit: float,
    typical_setup: float,
) -> bool:
    """The batch [first, stop) closes, and one of the family at `first` opens at the gap.

    The batch may be empty, or the gap NO_GAP. False if the prices promise no change below `limit`.
    """
    slots, span, (first, stop, gap) = timed.slots, window.span, move
    family, change = at(slots, first).family, 0.0
    if first < stop:
        bridge = setup_between(timed, at(slots, first - 1), at(slots, stop))
        saved = at(slots, first).setup + at(slots, stop).setup - bridge
        change -= saved * time_price(slots, span, stop)
    if gap != NO_GAP:
        added, price = added_setup(timed, gap, first, first), time_price(slots, span, gap)
        change += added * price
        if at(slots, gap).family == family or at(slots, gap - 1).family == family:
            return False
        if first == stop and added > MOVES.most_added_by_opening * typical_setup:
            return False
        if first < stop and change > limit + MOVES.most_added_by_moving * typical_setup * price:
            return False
    return _regroup(timed, window, lots, pieces, move, limit - change)


@subroutine
def _regroup(
    timed: BatchedSequence,
    window: Window,
    lots: Lots,
    pieces: Pieces,
    move: tuple[int, int, int],
    limit: float,
) -> bool:
    count, closed = _find_lots(timed, window, lots.list, move)
    if count < 2 or not _choose_lots(timed, window, lots, count, closed) < limit:
        return False
    extent = pieces.extent
    extent.first, extent.stop, extent.count = lots.list[0].first, lots.list[count - 1].stop, 0
    done = extent.first
    for index in range(count):
        lot, members = lots.list[index], lots.members[index]
        add_piece(extent, pieces.list, done, lot.first)
        if lot.gains_jobs:
            gained = lots.list[closed].length // 2 if 0 <= closed < index else 0
            _sort_lot(timed.slots, members, lot.count, lot.start - gained)
        for member in range(lot.count):
            add_piece(extent, pieces.list, members[member], members[member] + 1)
        done = lot.stop
    return True


@spliced
def _find_lots(
    timed: BatchedSequence, window: Window, lots: Records[_Lot], move: tuple[int, int, int]
) -> tuple[int, int]:
    """How many there are, or 0 if the move is unfit; and which is the one that closes, or -1."""
    slots, span, (first, stop, gap) = timed.slots, window.span, move
    family, closes = at(slots, first).family, first < stop
    low, high = (first, stop) if closes else (gap, gap)
    if gap != NO_GAP:
        low, high = min(low, gap), max(high, gap)
    before, after = (first - 1, stop) if closes else (gap - 1, gap)
    while before >= span.first and at(slots, before).family != family:
        before -= 1
    while after < span.stop and at(slots, after).family != family:
        after += 1
    if before >= low or after < high:  # the batch would pass another of its family
        return 0, -1
    count, closed, jobs = 0, -1, 0
    for role in range(5):
        if role == 0 or role == 4:
            place = after if role else before
            if not span.first <= place < span.stop:
                continue
            since, until = batch_around(slots, window.batch_starts, place)
        elif role == 2 and closes:
            since, until, closed = first, stop, count
        elif gap != NO_GAP and role == (1 if gap <= first else 3):
            since = until = gap
        else:
            continue
        lot, previous, count = lots[count], at(slots, since - 1), count + 1
        lot.first, lot.stop, lot.count, lot.gains_jobs = since, until, 0, 0
        lot.start = previous.end + setup_between(timed, previous, at(slots, first))
        lot.length = at(slots, until - 1).end - previous.end
        lot.price, jobs = time_price(slots, span, since), jobs + until - since
    return count * (jobs <= _MOST_JOBS), closed


@spliced
def _choose_lots(
    timed: BatchedSequence, window: Window, lots: Lots, count: int, closed: int
) -> float:
    """The change in cost that the prices promise; infinite if no job moves, or one has no lot.

    The jobs of the closed lot may go to any other. The others may go to the new lot.
    """
    change, moved = 0.0, 0
    for present in range(count):
        for place in range(lots.list[present].first, lots.list[present].stop):
            job = at(timed.jobs, at(timed.slots, place).job)
            own = job.processing * time_price(timed.slots, window.span, place + 1)
            own += job.weight * max(at(timed.slots, place).lateness, 0)
            least, chosen = math.inf if present == closed else own, present
            for other in range(count):
                lot = lots.list[other]
                is_open = other != closed and (present == closed or lot.first == lot.stop)
                if is_open and job.release <= lot.start + lot.length:
                    end = lot.start + (lot.length // 2 + job.processing) * (other < present)
                    cost = job.weight * max(end - job.due, 0) + job.processing * lot.price
                    if cost < least:
                        least, chosen = cost, other
            lot = lots.list[chosen]
            lots.members[chosen, lot.count] = place
            lot.count += 1
            lot.gains_jobs += chosen != present
            change, moved = change + least - own, moved + (chosen != present)
    return change if moved else math.inf


@spliced
def _sort_lot(slots: Records[BatchSlot], members: Ints, count: int, start: int) -> None:
    """Inserts each job where it costs least among those before it, in a tie by due date."""
    for index in range(count):
        place = members[index]
        own, now, best = at(slots, place), start, index
        length = own.end - own.start
        change, least = -_tardiness_cost(own, now + length), 0
        for earlier in range(index - 1, -1, -1):
            other = at(slots, members[earlier])
            change += _tardiness_cost(other, now + length) - _tardiness_cost(other, now)
            now -= other.end - other.start
            if now < own.release:
                break
            total = change + _tardiness_cost(own, now + length)
            is_more_urgent = own.end - own.lateness < other.end - other.lateness
            if total < least + (is_more_urgent and best == earlier + 1):
                least, best = total, earlier
        for later in range(index, best, -1):
            members[later] = members[later - 1]
        members[best], start = place, start + length


@inlined
def _tardiness_cost(slot: BatchSlot, end: int) -> int:
    cost: int = slot.weight * max(end - slot.end + slot.lateness, 0)
    return cost
