"""One sweep of annealing: window after window along the plan, each at its own temperature."""

import math
from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Floats, Ints
from duecourse.runtime.compiling import inlined, kernel, spliced
from duecourse.search.randomness import Random, below, exponential, uniform
from duecourse.search.records import Records, at
from duecourse.search.single.batches.draws import (
    CLOSING,
    IN_BATCH,
    OPENING,
    MoveKind,
    Relatives,
    draw,
    list_relatives,
    move_kinds,
    new_relatives,
)
from duecourse.search.single.batches.lots import Lots, new_lots, set_regrouping
from duecourse.search.single.batches.pieces import (
    Pieces,
    costs_less,
    make_move,
    new_pieces,
    set_exchange,
)
from duecourse.search.single.batches.prices import move_far, update_prices
from duecourse.search.single.batches.settings import SweepSettings
from duecourse.search.single.batches.tuning import FAR_MOVES, TEMPERATURE, WINDOWS
from duecourse.search.single.batches.window import (
    BatchedSequence,
    Window,
    retime,
    tabulate_tail,
    tail_cost,
)
from duecourse.search.stopping import is_raised


class SweepState(NamedTuple):
    pieces: Pieces
    lots: Lots
    relatives: Relatives
    prices: Floats  # by place
    kinds: Records[MoveKind]
    random: Random
    stop_flag: Ints


def new_sweep_state(timed: BatchedSequence, random: Random, stop_flag: Ints) -> SweepState:
    return SweepState(
        new_pieces(len(timed.jobs)),
        new_lots(),
        new_relatives(timed),
        np.zeros(len(timed.jobs)),
        move_kinds(),
        random,
        stop_flag,
    )


@kernel
def sweep(
    timed: BatchedSequence, window: Window, state: SweepState, settings: SweepSettings
) -> None:
    """Leaves the whole plan timed, and the prices up to date."""
    span, prices, random, end = window.span, state.prices, state.random, timed.traits.jobs + 1
    retime(timed, window, 1, end)
    list_relatives(timed.slots, state.relatives, 1, end)
    least_gain = _temperature(settings, prices[int(FAR_MOVES.reference_place * end)])
    for _ in range(settings.far_moves):
        if not is_raised(state.stop_flag):
            move_far(
                timed, window, state.pieces, state.relatives, prices, settings, least_gain, random
            )
    first, timed_until = 1 - int(settings.width * uniform(random) / 2), 1
    while first < end - 2 and not is_raised(state.stop_flag):
        factor = math.exp(math.log(WINDOWS.width_spread) * (2 * uniform(random) - 1))
        width = int(settings.width * factor)
        span.first, span.stop = max(first, 1), min(max(first, 1) + width, end)
        first += width // 2
        # Where time is cheap, there is little to gain.
        chance, floor = uniform(random), WINDOWS.skipping_floor
        if chance * chance * (max(prices[1], 0.0) + floor) > max(prices[span.first], 0.0) + floor:
            continue
        until = span.stop if settings.looseness == 1 else min(span.stop + WINDOWS.lookahead, end)
        retime(timed, window, min(span.first, timed_until), until)
        temperature = _temperature(settings, prices[(span.first + span.stop) // 2])
        exact, timed_until = 1 - settings.looseness, span.stop
        price = max(settings.looseness * prices[span.stop] + exact * prices[until], 0.0)
        # Among jobs that are on time, a price that fades with the heat still favours short setups.
        tabulate_tail(timed, window, until, exact, price + temperature / settings.mean_time)
        _anneal_window(timed, window, state, settings, temperature)
    retime(timed, window, timed_until, end)
    update_prices(timed, span, prices, settings)


@inlined
def _temperature(settings: SweepSettings, price: float) -> float:
    job, setup = settings.mean_weight * settings.mean_time, settings.typical_setup * max(price, 0.0)
    hot = TEMPERATURE.first_job_costs * job + TEMPERATURE.first_setup_costs * setup
    cold = TEMPERATURE.last_job_costs * job + TEMPERATURE.last_setup_costs * setup
    quench = min((1 - settings.cooled) / (1 - TEMPERATURE.quench_from), 1.0)
    return float(quench * hot * math.exp(settings.cooled * math.log(cold / hot)))


@spliced
def _anneal_window(
    timed: BatchedSequence,
    window: Window,
    state: SweepState,
    settings: SweepSettings,
    temperature: float,
) -> None:
    span, pieces, random = window.span, state.pieces, state.random
    list_relatives(timed.slots, state.relatives, span.first, span.stop)
    kind = state.kinds[0]
    for trial in range((span.stop - span.first) * WINDOWS.trials_per_job):
        if trial % WINDOWS.trials_of_a_kind == 0:
            kind = state.kinds[below(random, len(state.kinds))]
        one, two = draw(timed, window, state.relatives, kind, random)
        if one == two:
            continue
        limit = temperature * exponential(random)
        if kind.target >= CLOSING:
            move = (one[0], one[0] if kind.target == OPENING else one[1], two[0])
            is_a_move = set_regrouping(
                timed, window, state.lots, pieces, move, limit + temperature, settings.typical_setup
            )
        else:
            is_a_move = set_exchange(pieces.extent, pieces.list, one, two)
        if kind.target == IN_BATCH:
            # Most of these cost nothing. They are made only towards the order of the due dates.
            limit = 0.5 if _sorts_by_due_date(timed, one[0], two[0]) else -0.5
        if is_a_move and costs_less(timed, window, pieces, limit):
            make_move(timed, window, pieces, span.stop)
            arrival = at(timed.slots, span.stop - 1).end + at(timed.slots, span.stop).setup
            span.tail_cost = tail_cost(window, arrival)


@inlined
def _sorts_by_due_date(timed: BatchedSequence, place: int, gap: int) -> bool:
    own, passed = at(timed.slots, place), at(timed.slots, gap - (gap > place))
    sooner = (passed.end - passed.lateness) - (own.end - own.lateness)
    return bool(sooner < 0 if gap > place else sooner > 0)
