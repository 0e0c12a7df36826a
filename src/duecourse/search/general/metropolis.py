"""Simulated annealing's inner loop: exchanges at one temperature."""

import math

from duecourse.runtime.compiling import kernel, spliced
from duecourse.search.general.data import PlantData
from duecourse.search.general.moves import draw, exchange, is_a_move, place_at
from duecourse.search.general.pricing import Block, price
from duecourse.search.general.timed_plan import TimedPlan, retime, retime_all
from duecourse.search.general.tuning import EXCHANGES
from duecourse.search.general.workspace import Workspace, allowed_rise, note_if_best, take_stock
from duecourse.search.randomness import below


@kernel
def metropolis(
    data: PlantData, plan: TimedPlan, space: Workspace, temperature: float, work: float
) -> None:
    """Times the plan, and tries exchanges on it. Notes the best plan that it passes."""
    take_stock(data, plan, space)
    unpriced_odds = 1 + EXCHANGES.unpriced_odds * data.traits.jobs // 100
    trials, kind = 0, space.kinds[0]
    while work > 0:
        if trials % EXCHANGES.trials_of_a_kind == 0:
            kind = space.kinds[space.roulette[below(space.random, len(space.roulette))]]
        trials += 1
        one, two = draw(data, plan, kind, space.relatives, space.random)
        spent = 0.5
        if is_a_move(one, two):
            allowed = allowed_rise(space, temperature)
            is_unpriced = data.traits.has_links and below(space.random, unpriced_odds) == 0
            limit = math.inf if is_unpriced else allowed
            spent += EXCHANGES.work_per_moved_job * (one[2] - one[1] + two[2] - two[1])
            passed = 0
            while passed < 2 and price(data, plan, one, two, passed == 1) < limit:
                passed += 1
            spent += 0.5 + passed
            if passed == 2:
                before = plan.totals.energy
                spent += EXCHANGES.work_per_timed_job * _make(data, plan, space, one, two, allowed)
                kind.effect += abs(plan.totals.energy - before)
                note_if_best(plan, space)
        kind.work += spent
        work -= spent


@spliced
def _make(
    data: PlantData, plan: TimedPlan, space: Workspace, one: Block, two: Block, allowed: float
) -> int:
    """Makes the exchange, unless `after` rules raise its price. Returns how many jobs it timed."""
    sequences, first_changed = plan.sequences, space.first_changed
    has_links, limit = data.traits.has_links, plan.totals.energy + allowed
    if has_links:
        since = min(plan.slots[one[0], one[1] - 1].end, plan.slots[two[0], two[1] - 1].end)
        for machine in range(len(sequences)):
            first_changed[machine] = place_at(plan, machine, since)
    else:
        first_changed[two[0]] = two[1]
        first_changed[one[0]] = one[1]
    space.unsaved[one[0]] = space.unsaved[two[0]] = 1
    timed = 0
    for _ in range(2):  # the second time undoes the first
        one, two = exchange(plan, one, two, space.scratch)
        if not has_links:
            for machine in range(one[0], two[0] + 1, max(two[0] - one[0], 1)):
                sequences[machine].timed = first_changed[machine]
                timed += sequences[machine].length - first_changed[machine]
                retime(data, plan, machine, False)
            break
        for machine in range(len(sequences)):
            sequences[machine].timed = first_changed[machine]
            timed += sequences[machine].length - first_changed[machine]
        if retime_all(data, plan) and plan.totals.energy < limit:
            break
    return timed
