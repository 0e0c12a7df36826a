"""The one move, and what it costs.

A move `(a, m, b, t)` exchanges block A = [a, m) with block B = [b, t) around the middle
M = [m, b), which may be empty. The tail is all from t on. Insertions and swaps are such moves.

Each of the four parts shifts in time by one constant. A part's cost is convex in its shift, so
shift times tardy weight never overestimates the change. Few moves pass that bound, and only they
get the exact sums.
"""

from typing import TypeAlias

from duecourse.model.instance import Triple
from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.records import Record, Records, at
from duecourse.search.single.timed_sequence import AnySlot, SequenceOf, TimedSequence, setup_between
from duecourse.search.single.vectors import cost_of_shift

Move: TypeAlias = tuple[int, int, int, int]


class Choice(Record):
    """The best move of a scan, and its change to each part of the score. All zero for no move."""

    overrun: int
    cost: int
    changeover: int
    a: int
    m: int
    b: int
    t: int


@inlined
def choose(choice: Choice, move: Move, change: Triple) -> None:
    choice.a, choice.m, choice.b, choice.t = move
    choice.overrun, choice.cost, choice.changeover = change


@inlined
def price(
    timed: TimedSequence, move: Move, to_beat: tuple[int, int], hidden_cost: int
) -> tuple[int, int]:
    """The move's change in cost and changeover, shop rules aside; or `to_beat`, if no better.

    `hidden_cost` is what the caller knows that jobs now on time will cost, besides A's first.
    """
    a, m, b, t = move
    first_a, first_m = at(timed.slots, a), at(timed.slots, m)
    first_b, first_t = at(timed.slots, b), at(timed.slots, t)
    before, last_a = at(timed.slots, a - 1), at(timed.slots, m - 1)
    last_m, last_b = at(timed.slots, b - 1), at(timed.slots, t - 1)

    shift_b = before.end + setup_between(timed, before, first_b) - first_b.start
    if m == b:
        shift_m = 0
        shift_a = last_b.end + shift_b + setup_between(timed, last_b, first_a) - first_a.start
    else:
        shift_m = last_b.end + shift_b + setup_between(timed, last_b, first_m) - first_m.start
        shift_a = last_m.end + shift_m + setup_between(timed, last_m, first_a) - first_a.start
    shift_t = last_a.end + shift_a + setup_between(timed, last_a, first_t) - first_t.start

    n = timed.traits.jobs
    bound_a, bound_b = block_bound(timed, a, m, shift_a), block_bound(timed, b, t, shift_b)
    bound_m = shift_m * (first_b.tardy_weight_before - first_m.tardy_weight_before)
    bound_t = shift_t * (at(timed.slots, n + 1).tardy_weight_before - first_t.tardy_weight_before)
    change = bound_a + bound_m + bound_b + bound_t
    # The tail shifts by the change in changeover, which breaks ties.
    limit = to_beat[0] + (shift_t < to_beat[1])
    if change + hidden_cost >= limit:
        return to_beat
    if m - a > 1:
        change += exact_change(timed, a, m, shift_a) - bound_a
    if m < b and change < limit:
        change += exact_change(timed, m, b, shift_m) - bound_m
    if t - b > 1 and change < limit:
        change += exact_change(timed, b, t, shift_b) - bound_b
    if shift_t != 0 and change < limit:
        change += exact_change(timed, t, n + 1, shift_t) - bound_t
    return (change, shift_t) if change < limit else to_beat


@inlined
def block_bound(timed: SequenceOf[AnySlot], first: int, stop: int, shift: int) -> int:
    """The least that a block's cost can change by: exact for its first job."""
    head, second, after = at(timed.slots, first), at(timed.slots, first + 1), at(timed.slots, stop)
    rest = shift * (after.tardy_weight_before - second.tardy_weight_before)
    rest = max(rest, second.cost_before - after.cost_before)
    bound: int = head.weight * (max(head.lateness + shift, 0) - max(head.lateness, 0)) + rest
    return bound


@inlined
def exact_change(timed: SequenceOf[AnySlot], first: int, stop: int, shift: int) -> int:
    """The change in a block's cost if it shifts."""
    if abs(shift) <= timed.traits.narrow_shift:
        return cost_of_shift(timed.narrow, first, stop, shift)
    return _wide_change(timed.slots, first, stop, shift)


@subroutine
def _wide_change(slots: Records[AnySlot], first: int, stop: int, shift: int) -> int:
    change = 0
    for place in range(first, stop):
        slot = at(slots, place)
        change += slot.weight * (max(slot.lateness + shift, 0) - max(slot.lateness, 0))
    return change


@inlined
def exchange(timed: TimedSequence, move: Move) -> None:
    """Puts the jobs in their new places. They need `retime` from `a` afterwards."""
    a, m, b, t = move
    # Reversing each part and then the whole gives B M A, with no buffer.
    for first, stop in ((a, m), (m, b), (b, t), (a, t)):
        for offset in range((stop - first) >> 1):
            left, right = at(timed.slots, first + offset), at(timed.slots, stop - 1 - offset)
            left.job, right.job = right.job, left.job
