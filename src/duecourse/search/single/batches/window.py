"""A plan of which one window is open to change, and what a delay costs the jobs after it.

Places and markers are those of a `TimedSequence`. A batch is a run of jobs of one family; the
window's two ends also end a batch.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from duecourse.model.instance import Floats, Ints
from duecourse.runtime.compiling import inlined, spliced, subroutine
from duecourse.search.records import Record, Records, at
from duecourse.search.single.batches.tuning import WINDOWS
from duecourse.search.single.timed_sequence import (
    NARROW,
    BaseSlot,
    SearchData,
    SequenceOf,
    new_timed_sequence,
)


class BatchSlot(BaseSlot):
    family: int
    batch: int
    # Kept only under shop rules, as in a `Slot`.
    release: int
    overrun_before: int
    misses_before: int
    idle_until: int


BatchedSequence: TypeAlias = SequenceOf[BatchSlot]


class Span(Record):
    first: int
    stop: int  # the first place after the window, whose job stays
    overrun_price: float
    tail_step: float  # the time between two entries of `tail`
    tail_origin: float  # the time of its first entry
    tail_cost: float  # of the present plan
    tail_slope: float


_TAIL_STEPS = 256  # half on either side of the present time; beyond, the table runs on straight


class Window(NamedTuple):
    span: Span
    batch_starts: Ints
    tail: Floats  # the cost of all after the window, by when the setup that leads there ends
    kinks: Floats  # scratch


def new_batched_sequence(data: SearchData) -> BatchedSequence:
    """Only this package can time it: `set_order`, and then `retime`."""
    timed = new_timed_sequence(data)
    slots = BatchSlot.zeros(len(timed.slots))
    slots["job"], slots["row"], slots["family"] = timed.slots["job"], timed.slots["row"], -1
    return SequenceOf(slots, *timed[1:])


def set_order(timed: BatchedSequence, sequence: Ints) -> None:
    timed.slots["job"][1:-1] = sequence


def new_window(jobs: int, mean_time: float) -> Window:
    span = Span.of(first=1, stop=jobs + 1, tail_step=WINDOWS.tail_step * mean_time)
    tail, kinks = np.zeros(_TAIL_STEPS + 1), np.zeros((_TAIL_STEPS + 2, 2))
    return Window(span, np.zeros(jobs + 3, np.int64), tail, kinks)


@subroutine
def retime(timed: BatchedSequence, window: Window, first: int, last: int) -> None:
    """Brings the slots from `first` to `last` up to date with their jobs."""
    previous, opens, closes = at(timed.slots, first - 1), window.span.first, window.span.stop
    now, row, family, batch = previous.end, previous.row, previous.family, previous.batch
    cost = previous.cost_before + previous.weight * max(previous.lateness, 0)
    tardy_weight = previous.tardy_weight_before + previous.weight * (previous.lateness > 0)
    overdue = max(now - at(timed.jobs, previous.job).deadline, 0)
    overrun, misses, idle = previous.overrun_before, previous.misses_before, previous.idle_until
    has_rules = timed.traits.has_rules
    for place in range(first, last + 1):
        slot = at(timed.slots, place)
        job = at(timed.jobs, slot.job)
        window.batch_starts[np.uint64(batch + 1)] = place
        batch += (job.family != family) | (place == opens) | (place == closes)
        setup = timed.setups[np.uint64(row + job.column)]
        start, weight = max(now + setup, job.release), job.weight
        if has_rules:
            overrun, misses = overrun + overdue, misses + (overdue > 0)
            idle += start - setup - now
            slot.overrun_before, slot.misses_before, slot.idle_until = overrun, misses, idle
            slot.release, overdue = job.release, max(start + job.processing - job.deadline, 0)
        now, row, family = start + job.processing, job.row, job.family
        lateness = now - job.due
        job.place, slot.family, slot.batch = place, family, batch
        slot.row, slot.column, slot.weight = row, job.column, weight
        slot.setup, slot.start, slot.end, slot.lateness = setup, start, now, lateness
        slot.cost_before, slot.tardy_weight_before = cost, tardy_weight
        cost += weight * max(lateness, 0)
        tardy_weight += weight * (lateness > 0)
        timed.narrow[0, np.uint64(place)] = min(max(lateness, -NARROW), NARROW)
        timed.narrow[1, np.uint64(place)] = weight


@spliced
def tabulate_tail(
    timed: BatchedSequence, window: Window, until: int, share: float, price: float
) -> None:
    """Counts a `share` of the cost of the jobs up to `until`, and `price` for each unit of delay.

    Even with releases, a job's cost is flat up to some delay, its kink, and rises by its weight.
    """
    span, kinks = window.span, window.kinks
    arrival = at(timed.slots, span.stop - 1).end + at(timed.slots, span.stop).setup
    span.tail_origin = arrival - span.tail_step * _TAIL_STEPS / 2
    for step in range(len(kinks)):
        kinks[step, 0] = kinks[step, 1] = 0.0
    most_gained = math.inf
    for place in range(span.stop, until):
        slot = at(timed.slots, place)
        most_gained = min(most_gained, float(slot.start - slot.release))
        unmoved = arrival + slot.idle_until - at(timed.slots, span.stop - 1).idle_until
        _add_kink(window, unmoved - min(float(slot.lateness), most_gained), float(slot.weight))
        overdue = float(slot.end - at(timed.jobs, slot.job).deadline)
        if overdue > -span.tail_step * _TAIL_STEPS:
            _add_kink(window, unmoved - min(overdue, most_gained), span.overrun_price)
    slope = offset = 0.0
    for step in range(_TAIL_STEPS + 1):
        slope, offset = slope + kinks[step, 0], offset + kinks[step, 1]
        window.tail[step] = (share * (slope * step - offset) + price * step) * span.tail_step
    middle = _TAIL_STEPS // 2
    span.tail_cost = window.tail[middle]
    span.tail_slope = (window.tail[middle + 1] - window.tail[middle - 1]) / (2 * span.tail_step)


@inlined
def _add_kink(window: Window, time: float, weight: float) -> None:
    steps = (time - window.span.tail_origin) / window.span.tail_step
    row = np.uint64(min(max(steps + 1, 0.0), _TAIL_STEPS + 1.0))
    window.kinks[row, 0] += weight
    window.kinks[row, 1] += weight * steps


@inlined
def tail_cost(window: Window, arrival: int) -> float:
    steps = (arrival - window.span.tail_origin) / window.span.tail_step
    step = np.int64(min(max(steps, 0.0), _TAIL_STEPS - 1.0))
    low, high = window.tail[np.uint64(step)], window.tail[np.uint64(step + 1)]
    return float(low + (high - low) * (steps - step))


@inlined
def time_price(slots: Records[BatchSlot], span: Span, place: int) -> float:
    """What it costs to delay all jobs from this place on a little, for each unit of time."""
    later = at(slots, span.stop).tardy_weight_before - at(slots, place).tardy_weight_before
    return float(later + span.tail_slope)


@inlined
def batch_around(slots: Records[BatchSlot], batch_starts: Ints, place: int) -> tuple[int, int]:
    batch = at(slots, place).batch
    return batch_starts[np.uint64(batch)], batch_starts[np.uint64(batch + 1)]


@inlined
def added_setup(timed: BatchedSequence, gap: int, first: int, last: int) -> int:
    """The changeover added where the jobs from `first` to `last` go in front of the place `gap`."""
    after = at(timed.slots, gap)
    into = timed.setups[np.uint64(at(timed.slots, gap - 1).row + at(timed.slots, first).column)]
    added: int = into + timed.setups[np.uint64(at(timed.slots, last).row + after.column)]
    return added - int(after.setup)
