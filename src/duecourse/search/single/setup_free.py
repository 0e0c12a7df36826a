"""Insertions and swaps where there are no setups and no shop rules.

Such a move leaves the tail alone, and an insertion's exact cost is a running sum.
"""

from duecourse.runtime.compiling import subroutine
from duecourse.search.records import at
from duecourse.search.single.moves import Choice, choose, exact_change
from duecourse.search.single.timed_sequence import TimedSequence


@subroutine
def scan_insertions(timed: TimedSequence, choice: Choice, place: int, reach: int) -> None:
    """Moves one job earlier or later, for as long as that could still pay."""
    own = at(timed.slots, place)
    length, due, weight = own.end - own.start, own.end - own.lateness, own.weight
    cost = weight * max(own.lateness, 0)
    best, target = choice.cost, 0

    others = -cost
    for a in range(place - 1, max(place - reach, 1) - 1, -1):
        passed = at(timed.slots, a)
        others += passed.weight * min(max(passed.lateness + length, 0), length)
        if others >= best:
            break
        change = others + weight * max(passed.start + length - due, 0)
        if change < best:
            best, target = change, a

    others = -cost
    tardy_weight = at(timed.slots, timed.traits.jobs + 1).tardy_weight_before
    for b in range(place + 1, min(place + reach, timed.traits.jobs) + 1):
        passed = at(timed.slots, b)
        others -= passed.weight * min(max(passed.lateness, 0), length)
        change = others + weight * max(passed.end - due, 0)
        if change < best:
            best, target = change, b
        elif change - length * (tardy_weight - passed.tardy_weight_before) >= best:
            break

    if target > place:
        choose(choice, (place, place + 1, place + 1, target + 1), (0, best, 0))
    elif target > 0:
        choose(choice, (target, place, place, place + 1), (0, best, 0))


@subroutine
def scan_plain_swaps(timed: TimedSequence, choice: Choice, place: int, reach: int) -> None:
    """Swaps one job with every other within reach."""
    for other in range(max(place - reach, 1), min(place + reach, timed.traits.jobs) + 1):
        a, b = min(place, other), max(place, other)
        early, late = at(timed.slots, a), at(timed.slots, b)
        delayed = early.lateness + late.end - early.end
        advanced = late.lateness + early.start - late.start
        change = early.weight * (max(delayed, 0) - max(early.lateness, 0))
        change += late.weight * (max(advanced, 0) - max(late.lateness, 0))
        shift = (late.end - late.start) - (early.end - early.start)
        between = late.tardy_weight_before - at(timed.slots, a + 1).tardy_weight_before
        if change + shift * between < choice.cost:
            change += exact_change(timed, a + 1, b, shift)
            if change < choice.cost:
                choose(choice, (a, a + 1, b, b + 1), (0, change, 0))
