"""The price of machine time at each place, and the far moves that are made on its word alone.

A job that moves far shifts hundreds of others against their due dates and releases. Its exact
cost is then far above what is left once those have rearranged themselves. The tardy weight behind
a place, averaged over the last sweeps, is the slope of that relaxed cost.
"""

from duecourse.model.instance import Floats
from duecourse.runtime.compiling import inlined, spliced
from duecourse.search.randomness import Random, below
from duecourse.search.records import at
from duecourse.search.single.batches.draws import Relatives, draw_relative
from duecourse.search.single.batches.pieces import Pieces, make_move, set_exchange
from duecourse.search.single.batches.settings import SweepSettings
from duecourse.search.single.batches.tuning import FAR_MOVES, PRICES
from duecourse.search.single.batches.window import (
    BatchedSequence,
    Span,
    Window,
    added_setup,
)
from duecourse.search.single.timed_sequence import Job, setup_between


@spliced
def update_prices(
    timed: BatchedSequence, span: Span, prices: Floats, settings: SweepSettings
) -> None:
    price = 0.0
    for place in range(timed.traits.jobs, 0, -1):
        slot, after = at(timed.slots, place), at(timed.slots, place + 1)
        wait = (after.idle_until - slot.idle_until) / (PRICES.long_wait * settings.mean_time)
        price *= max(1 - wait * wait, 0.0)
        price += after.tardy_weight_before - slot.tardy_weight_before
        price += span.overrun_price * (after.misses_before - slot.misses_before)
        prices[place] += settings.price_rate * (price - prices[place])


@spliced
def move_far(
    timed: BatchedSequence,
    window: Window,
    pieces: Pieces,
    relatives: Relatives,
    prices: Floats,
    settings: SweepSettings,
    least_gain: float,
    random: Random,
) -> None:
    """Moves a random job to the best of a few far gaps, if the prices say that it gains enough."""
    slots, jobs = timed.slots, timed.traits.jobs
    place = 1 + below(random, jobs)
    own, after = at(slots, place), at(slots, place + 1)
    job = at(timed.jobs, own.job)
    saved = own.setup + after.setup - setup_between(timed, at(slots, place - 1), after)
    present = _own_cost(job, window.span, own.end) + (job.processing + saved) * prices[place + 1]
    rise = FAR_MOVES.stiffness * settings.mean_weight * job.processing / settings.mean_time
    least, best = present - least_gain, 0
    for attempt in range(FAR_MOVES.relatives_tried + FAR_MOVES.gaps_tried):
        if attempt < FAR_MOVES.relatives_tried:
            gap = draw_relative(timed.jobs, relatives, own.job, jobs, random) + below(random, 2)
        elif attempt == FAR_MOVES.relatives_tried:
            gap = jobs + 1
        else:
            gap = 1 + below(random, jobs)
        start, distance = at(slots, gap - 1).end, abs(gap - place)
        if distance >= FAR_MOVES.nearest and start >= job.release:
            cost = _own_cost(job, window.span, start + job.processing * (gap < place))
            cost += (job.processing + added_setup(timed, gap, place, place)) * prices[gap]
            cost += rise * job.processing * distance / 2
            if cost < least:
                least, best = cost, gap
    is_a_move = best > 0 and set_exchange(
        pieces.extent, pieces.list, (place, place + 1), (best, best)
    )
    if is_a_move and make_move(timed, window, pieces, pieces.extent.stop):
        # The prices answer at once, or all such jobs would move together.
        low, high = min(place, best), max(place, best)
        for other in range(1, high):
            prices[other] += (rise if best < place else -rise) * (high - max(other, low))


@inlined
def _own_cost(job: Job, span: Span, end: int) -> float:
    overrun = max(end - job.deadline, 0)
    return float(job.weight * max(end - job.due, 0) + span.overrun_price * overrun)
