"""Which moves are tried around one place. Each scan leaves its best move in the choice.

A cut is the gap in front of a place, and an arc is a job with its direct successor.
"""

import numpy as np

from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.records import at
from duecourse.search.single.moves import Move, choose, price
from duecourse.search.single.ruled_moves import weigh_under_rules
from duecourse.search.single.searcher import Searcher
from duecourse.search.single.timed_sequence import TimedSequence, setup_between
from duecourse.search.single.tuning import SCANS


@subroutine
def scan_relocations(timed: TimedSequence, searcher: Searcher, first: int, stop: int) -> None:
    """Moves the block [first, stop) to every cut within reach."""
    near = searcher.scope.near  # further away, no batch is split at the price of more changeover
    reach, allowance = searcher.state.reach, searcher.state.allowance
    head, last, after = at(timed.slots, first), at(timed.slots, stop - 1), at(timed.slots, stop)
    saved = head.setup + after.setup - _arc(timed, first, stop)
    length = last.end - head.start
    # What the on-time jobs that the block overtakes will cost, if delayed by its length alone.
    hidden_cost = 0
    for a in range(first - 1, max(first - reach, 1) - 1, -1):
        passed = at(timed.slots, a)
        added = _arc(timed, a, first) + _arc(timed, stop, a) - passed.setup
        if added - saved <= (allowance if passed.setup or first - a < near else 0):
            _consider(timed, searcher, (a, first, first, stop), hidden_cost * (added >= 0))
        if passed.lateness <= 0:
            hidden_cost += passed.weight * max(passed.lateness + length, 0)
    for t in range(stop + 1, min(stop + reach, timed.traits.jobs + 1) + 1):
        added = _arc(timed, t, first) + _arc(timed, stop, t) - at(timed.slots, t).setup
        if added - saved <= (allowance if at(timed.slots, t).setup or t - stop < near else 0):
            _consider(timed, searcher, (first, stop, stop, t), 0)


@subroutine
def scan_swaps(timed: TimedSequence, searcher: Searcher, place: int) -> None:
    """Swaps one job with every other within reach."""
    reach, allowance = searcher.state.reach, searcher.state.allowance
    for other in range(max(place - reach, 1), min(place + reach, timed.traits.jobs) + 1):
        a, b = min(place, other), max(place, other)
        if b - a > 1 and (
            not timed.traits.has_setups
            or _crossing(timed, a, b) + _crossing(timed, a + 1, b + 1) <= allowance
        ):
            _consider(timed, searcher, (a, a + 1, b, b + 1), 0)


@subroutine
def scan_cheap_arcs(timed: TimedSequence, searcher: Searcher, cut: int) -> None:
    """Follows the candidate lists from a cut, for as long as the new arcs save changeover.

    The job before the cut takes a cheaper successor. That one's old predecessor takes a new
    successor too, and a third arc closes the gap: two neighbouring blocks of any length trade
    places.
    """
    successors, choice = searcher.successors, searcher.choice
    before, head = at(timed.slots, cut - 1), at(timed.slots, cut)
    for rank in range(successors.shape[1]):
        # Once a move saves changeover, only those that promise about as much are followed.
        saving = min(choice.changeover, 0)
        allowance = searcher.scope.arc_allowance
        if saving < 0:
            allowance = allowance // SCANS.allowance_divisor + saving
        second = at(timed.jobs, successors[np.uint64(before.job), rank]).place
        added = _arc(timed, cut, second) - head.setup
        if added > saving >> 1:  # the first arc must bring half of that saving
            break
        if second == cut or second == cut - 1:
            continue
        added -= at(timed.slots, second).setup
        old_predecessor = at(timed.slots, second - 1)
        count = 0
        for next_rank in range(successors.shape[1]):
            job = at(timed.jobs, successors[np.uint64(old_predecessor.job), next_rank])
            so_far = added + setup_between(timed, old_predecessor, job)
            if so_far > saving * 3 >> 2:  # and two arcs three quarters
                break
            third = job.place
            total = so_far - at(timed.slots, third).setup + _arc(timed, third, cut)
            in_turn = (cut < second) + (second < third) + (third < cut) == 2
            a, t = min(cut, second, third), max(cut, second, third)
            m = cut + second + third - a - t
            count = _collect(searcher, count, (a, m, m, t), in_turn & (total <= allowance))
        added += setup_between(timed, old_predecessor, head)
        if added <= 0:
            count = _collect_exchanges(timed, searcher, count, (cut, second), allowance - added)
        _consider_collected(timed, searcher, count)


@inlined
def _collect_exchanges(
    timed: TimedSequence, searcher: Searcher, count: int, cuts: tuple[int, int], allowance: int
) -> int:
    """The exchanges of two short blocks that both start, or both end, at these cuts."""
    low, high = min(cuts), max(cuts)
    for side in range(-1, 2, 2):
        for near in range(1, SCANS.longest_exchanged + 1):
            for far in range(1, SCANS.longest_exchanged + 1):
                left, right = low + side * near, high + side * far
                if min(left, right) >= 1 and max(left, right) <= timed.traits.jobs + 1:
                    move = (min(low, left), max(low, left), min(high, right), max(high, right))
                    wanted = (move[1] < move[2]) & (_crossing(timed, left, right) <= allowance)
                    count = _collect(searcher, count, move, wanted)
    return count


@subroutine
def scan_batches(timed: TimedSequence, searcher: Searcher, cut: int) -> None:
    """At a cut between batches: trades the places of nearby batches, and of runs of batches."""
    cuts = searcher.cuts
    own = low = high = SCANS.batches_each_side
    cuts[own] = cut
    while low > 0 and cuts[low] > 1:
        cuts[low - 1] = batch_start(timed, searcher, cuts[low] - 1)
        low -= 1
    while high < 2 * own and cuts[high] <= timed.traits.jobs:
        cuts[high + 1] = batch_stop(timed, searcher, cuts[high])
        high += 1
    allowance = searcher.scope.arc_allowance
    count = 0
    for one in range(low, high + 1):
        for two in range(one + 1, high + 1):
            if one != own and two != own:
                a, t = min(cut, cuts[one]), max(cut, cuts[two])
                m = cut + cuts[one] + cuts[two] - a - t
                added = added_changeover(timed, a, m, t)
                count = _collect(searcher, count, (a, m, m, t), added <= allowance)
            elif one + 1 < two < high:
                count = _collect(
                    searcher, count, (cuts[one], cuts[one + 1], cuts[two], cuts[two + 1]), True
                )
    _consider_collected(timed, searcher, count)


@inlined
def batch_start(timed: TimedSequence, searcher: Searcher, place: int) -> int:
    """Where the run of one family that holds this place starts, as far as reach goes."""
    family, limit = family_at(timed, place), place - searcher.scope.reach
    while place > limit and family_at(timed, place - 1) == family:
        place -= 1
    return place


@inlined
def batch_stop(timed: TimedSequence, searcher: Searcher, place: int) -> int:
    family, limit = family_at(timed, place), place + searcher.scope.reach
    while place < limit and family_at(timed, place) == family:
        place += 1
    return place


@inlined
def family_at(timed: TimedSequence, place: int) -> int:
    family: int = at(timed.jobs, at(timed.slots, place).job).family
    return family


@inlined
def added_changeover(timed: TimedSequence, a: int, m: int, t: int) -> int:
    """If the neighbouring blocks [a, m) and [m, t) trade places."""
    old: int = at(timed.slots, a).setup + at(timed.slots, m).setup + at(timed.slots, t).setup
    return _arc(timed, a, m) + _arc(timed, t, a) + _arc(timed, m, t) - old


@inlined
def _arc(timed: TimedSequence, cut: int, place: int) -> int:
    """The setup from the job before the cut to the job in the place."""
    return setup_between(timed, at(timed.slots, cut - 1), at(timed.slots, place))


@inlined
def _crossing(timed: TimedSequence, one: int, two: int) -> int:
    """The changeover added if the jobs before two cuts trade successors."""
    old: int = at(timed.slots, one).setup + at(timed.slots, two).setup
    return _arc(timed, one, two) + _arc(timed, two, one) - old


@inlined
def _collect(searcher: Searcher, count: int, move: Move, wanted: bool) -> int:
    """Notes the move if wanted. It is written either way, which spares a hard branch."""
    row = searcher.moves[np.uint64(count)]
    row[0], row[1], row[2], row[3] = move
    return count + wanted


@subroutine
def _consider_collected(timed: TimedSequence, searcher: Searcher, count: int) -> None:
    for index in range(count):
        row = searcher.moves[index]
        _consider(timed, searcher, (row[0], row[1], row[2], row[3]), 0)


@inlined
def _consider(timed: TimedSequence, searcher: Searcher, move: Move, hidden_cost: int) -> None:
    choice = searcher.choice
    to_beat = change = (choice.cost, choice.changeover)
    # Where nothing waits or overruns, the rules can only make a move worse than its price.
    is_unbound = move[0] >= timed.traits.rules_bind_until
    if is_unbound:
        change = price(timed, move, to_beat, hidden_cost)
    if change < to_beat or not is_unbound:
        if timed.traits.has_rules:
            weigh_under_rules(timed, choice, move)
        else:
            choose(choice, move, (0, change[0], change[1]))
