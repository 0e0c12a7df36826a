"""The inner loop: exchanges at one temperature, with a price on each move."""

import math
from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Floats, Ints
from duecourse.runtime.compiling import inlined, kernel
from duecourse.search.general.data import PlantData
from duecourse.search.general.moves import exchange, is_a_move, place_at
from duecourse.search.general.pricing import Block, price
from duecourse.search.general.timed_plan import TimedPlan, note_places, retime_all
from duecourse.search.mending.anchors import Origin, added_moves
from duecourse.search.mending.draws import DrawKind, Pools, draw, undoing_exchange
from duecourse.search.mending.tuning import WALK
from duecourse.search.randomness import Random, below, exponential
from duecourse.search.records import Record, Records
from duecourse.search.stopping import is_raised


class Terms(Record):
    moves: int  # of the current plan
    limit: int  # on the moves of the best plan
    cap: int  # on the moves of the current one
    is_strict: bool  # whether even the current plan must keep the promises
    is_sweep: int  # whether to try each moved job in each gap of its old place, instead of drawing
    temperature: float
    move_price: float


class Walker(NamedTuple):
    origins: Records[Origin]
    pools: Pools
    draws: Records[DrawKind]
    terms: Terms
    promised: Floats  # by job: no plan that ends it later counts
    best: Ints  # as `TimedPlan.job`
    best_lengths: Ints
    best_rank: Floats  # moves past the limit, overrun, cost, moves, changeover
    first_changed: Ints  # by machine
    scratch: Ints
    random: Random
    stop_flag: Ints


@kernel
def walk(data: PlantData, plan: TimedPlan, walker: Walker, work: float) -> None:
    """Times the plan, and tries exchanges on it. Notes the best plan that it passes."""
    terms, random, first_free = walker.terms, walker.random, walker.pools.first_free
    for machine in range(len(plan.sequences)):
        note_places(plan, machine, 1, plan.sequences[machine].length + 1)
        plan.sequences[machine].timed = 1
    retime_all(data, plan)
    _note_if_best(plan, walker)
    rare = WALK.least_rarity + data.traits.jobs // WALK.jobs_per_rarity
    pricing_work = WALK.shifting_work if data.traits.only_shifts else WALK.timing_work
    trials, kind = 0, walker.draws[0]
    job = gap = 0  # of a sweep
    while work > 0 and job < len(walker.origins) and not is_raised(walker.stop_flag):
        if trials % WALK.trials_of_a_kind == 0:
            kind = walker.draws[below(random, len(walker.draws))]
        trials, work = trials + 1, work - 1
        if terms.is_sweep:
            one, two, is_last = undoing_exchange(plan, walker.origins, job, gap)
            job, gap = (job + 1, 0) if is_last else (job, gap + 1)
        else:
            one, two = draw(data, plan, walker.origins, walker.pools, kind, random)
        if not is_a_move(one, two) or one[1] < first_free[one[0]] or two[1] < first_free[two[0]]:
            continue
        added = added_moves(plan, walker.origins, one, two, False)
        if added > 0 and terms.moves + added > terms.cap:
            continue
        allowed = terms.temperature * exponential(random)
        allowed -= terms.move_price * added
        # A price is blind to what waiting jobs on other machines gain, so some trials skip it.
        skips = data.traits.has_links and (
            terms.is_sweep > 0 or below(random, WALK.unpriced_rarity * rare) == 0
        )
        limit = math.inf if skips else allowed
        passed, change = 0, 0.0
        for turn in range(2):  # a quick estimate, then the exact price
            change = price(data, plan, one, two, turn == 1)
            if change >= limit:
                break
            passed += 1
        behind = plan.sequences[one[0]].length - one[1]
        work -= pricing_work * behind * (passed > 0)
        # Most exchanges among jobs that are on time change nothing, and all take long to make.
        is_idle = added == 0 and abs(change) < WALK.idle_change * terms.temperature
        if passed == 2 and not (is_idle and below(random, rare) > 0):
            work -= WALK.timing_work * (data.traits.jobs if data.traits.has_links else behind)
            _make(data, plan, walker, one, two, allowed)


@inlined
def _make(
    data: PlantData, plan: TimedPlan, walker: Walker, one: Block, two: Block, allowed: float
) -> None:
    """Makes the exchange, and takes it back if `after` rules or promises speak against it."""
    sequences, first_changed, terms = plan.sequences, walker.first_changed, walker.terms
    since = min(plan.slots[one[0], one[1] - 1].end, plan.slots[two[0], two[1] - 1].end)
    for machine in range(len(sequences)):
        last = sequences[machine].length
        first_changed[machine] = (
            place_at(plan, machine, since) if data.traits.has_links else last + 1
        )
    first_changed[two[0]] = min(first_changed[two[0]], two[1])
    first_changed[one[0]] = min(first_changed[one[0]], one[1])
    limit = plan.totals.energy + allowed
    for turn in range(2):  # the second undoes the first
        terms.moves += added_moves(plan, walker.origins, one, two, True)
        one, two = exchange(plan, one, two, walker.scratch)
        for machine in range(len(sequences)):
            sequences[machine].timed = first_changed[machine]
        is_possible = retime_all(data, plan)
        if turn == 0 and is_possible and plan.totals.energy < limit:  # noqa: SIM102
            if not terms.is_strict or _keeps_promises(plan, walker):
                _note_if_best(plan, walker)
                return


@inlined
def _keeps_promises(plan: TimedPlan, walker: Walker) -> bool:
    """Promises are deadlines too, so a plan that meets all deadlines keeps them."""
    if plan.totals.overrun > 0:
        for job in range(len(walker.promised)):
            where = plan.places[job]
            if plan.slots[where.machine, where.place].end > walker.promised[job]:
                return False
    return True


@inlined
def _note_if_best(plan: TimedPlan, walker: Walker) -> None:
    totals, best, moves = plan.totals, walker.best_rank, float(walker.terms.moves)
    excess = max(moves - walker.terms.limit, 0.0)
    rank = (excess, totals.overrun, totals.cost, moves, totals.changeover)
    if rank < (best[0], best[1], best[2], best[3], best[4]) and _keeps_promises(plan, walker):
        best[0], best[1], best[2], best[3], best[4] = rank
        for machine in range(len(plan.sequences)):
            walker.best_lengths[machine] = plan.sequences[machine].length
            for place in range(1, plan.sequences[machine].length + 1):
                walker.best[machine, np.uint64(place)] = plan.job[machine, np.uint64(place)]
