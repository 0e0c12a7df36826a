"""Descent with don't-look bits, and kicks to get out of its local optima."""

import math

from duecourse.model.instance import MAX_COST, Triple
from duecourse.runtime.compiling import inlined, kernel, spliced, subroutine
from duecourse.search.randomness import below, uniform
from duecourse.search.records import at
from duecourse.search.single.moves import Move, choose, exchange
from duecourse.search.single.neighbourhoods import (
    batch_start,
    batch_stop,
    family_at,
    scan_batches,
    scan_cheap_arcs,
    scan_relocations,
    scan_swaps,
)
from duecourse.search.single.ruled_moves import keeps_precedence
from duecourse.search.single.searcher import PlanSet, Searcher, take_awake_job, wake
from duecourse.search.single.setup_free import scan_insertions, scan_plain_swaps
from duecourse.search.single.timed_sequence import TimedSequence, current_score, load, retime, save
from duecourse.search.single.tuning import KICKS
from duecourse.search.stopping import is_raised


@kernel
def improve(
    timed: TimedSequence, searcher: Searcher, plans: PlanSet, kicks: int, tolerance: float
) -> int:
    """Replaces each plan by the best that iterated descent finds from it.

    The descent starts at the unsettled jobs, and is then kicked `kicks` times. Of the kicks that
    end at a higher cost, about the share `tolerance` is kept and the others are undone.
    Returns how many plans were done before a stop.
    """
    state = searcher.state
    for plan in range(len(plans.sequences)):
        load(timed, plans.sequences[plan])
        for job in range(timed.traits.jobs):
            if plans.unsettled[plan, job]:
                wake(searcher, job)
        kept = best = current_score(timed)
        for kick in range(kicks + 1):
            if kick > 0:
                _kick(timed, searcher)
            while searcher.awake[0] > 0 and state.steps_left and not is_raised(searcher.stop_flag):
                state.steps_left -= 1
                _step(timed, searcher, take_awake_job(searcher))
            now = current_score(timed)
            if kick == 0 or now <= kept or _tolerates(searcher, kept, now, tolerance):
                kept = now
                save(timed, searcher.kept)
                if kept <= best:
                    best = kept
                    save(timed, plans.sequences[plan])
            else:
                load(timed, searcher.kept)
        plans.scores[plan, 0], plans.scores[plan, 1], plans.scores[plan, 2] = best
        if is_raised(searcher.stop_flag):
            return plan + 1
    return len(plans.sequences)


@inlined
def _tolerates(searcher: Searcher, kept: Triple, now: Triple, tolerance: float) -> bool:
    """The test of annealing, at a temperature that steers itself to accept this share."""
    loss = now[1] - kept[1]
    if tolerance == 0 or now[0] > kept[0] or loss <= 0:
        return False
    temperature = searcher.state.temperature or loss * tolerance**2
    accepted: bool = loss < -temperature * math.log(1 - uniform(searcher.random))
    searcher.state.temperature = temperature * (1 + KICKS.steering * (tolerance - accepted))
    return accepted


@spliced
def _step(timed: TimedSequence, searcher: Searcher, job: int) -> None:
    """Makes the best move of the first neighbourhood around the job that has a good one."""
    choice, place = searcher.choice, at(timed.jobs, job).place
    choose(choice, (0, 0, 0, 0), (0, 0, 0))
    if timed.traits.has_setups or timed.traits.has_rules:
        _scan(timed, searcher, place)
    elif place <= timed.traits.jobs:
        scan_insertions(timed, choice, place, searcher.scope.reach)
        if choice.a == 0:
            scan_plain_swaps(timed, choice, place, searcher.scope.reach)
    if choice.a == 0 and not timed.traits.has_rules:
        _choose_tidying(timed, searcher, place)
    if choice.a > 0:
        wake(searcher, job)
        _make(timed, searcher, (choice.a, choice.m, choice.b, choice.t))


@spliced
def _scan(timed: TimedSequence, searcher: Searcher, place: int) -> None:
    choice, scope, n = searcher.choice, searcher.scope, timed.traits.jobs
    far = below(searcher.random, searcher.state.far_odds) == 0
    searcher.state.reach = scope.reach if far else scope.near
    # Ahead of a wait or a missed deadline, more changeover may be free or well spent.
    searcher.state.allowance = (
        scope.allowance if place >= timed.traits.rules_bind_until else MAX_COST
    )
    if searcher.successors.shape[1] > 0:
        scan_cheap_arcs(timed, searcher, place)
    if scope.batches and family_at(timed, place - 1) != family_at(timed, place):
        scan_batches(timed, searcher, place)
    # The job alone, then the parts of a batch on either side of the cut.
    for block in range(3 if scope.batches else 1):
        first, stop = place, place + 1
        if block == 1 and place <= n:
            stop = batch_stop(timed, searcher, place)
        elif block == 2 and place > 1:
            first, stop = batch_start(timed, searcher, place - 1), place
        if choice.a == 0 and stop <= n + 1 and (block == 0 or stop - first > 1):
            scan_relocations(timed, searcher, first, stop)
    if scope.swaps and place <= n and choice.a == 0:
        scan_swaps(timed, searcher, place)


@inlined
def _choose_tidying(timed: TimedSequence, searcher: Searcher, place: int) -> None:
    """Puts an on-time job ahead of those of its batch that are due later.

    That costs nothing, and leaves the most slack for late jobs to move into.
    """
    job = at(timed.jobs, at(timed.slots, place).job)
    a = place
    if place <= timed.traits.jobs and at(timed.slots, place).lateness <= 0:
        while family_at(timed, a - 1) == job.family and (
            at(timed.jobs, at(timed.slots, a - 1).job).due > job.due
        ):
            a -= 1
    if a < place:
        choose(searcher.choice, (a, place, place, place + 1), (0, 0, 0))


@inlined
def _kick(timed: TimedSequence, searcher: Searcher) -> None:
    """Exchanges two short blocks, or two ends of batches, at random."""
    random, n = searcher.random, timed.traits.jobs
    pulls = len(timed.predecessors) > 0 and below(random, KICKS.pull_odds) == 0
    if pulls and _pull_forward(timed, searcher):
        return
    span = 1 + int(KICKS.widest ** uniform(random))
    a = 1 + below(random, n - 1)
    b = a + 1 + below(random, min(span, n - a))
    m = a + 1 + below(random, min(b - a, KICKS.longest_block))
    t = b + 1 + below(random, min(n + 1 - b, KICKS.longest_block))
    if searcher.scope.batches and below(random, 2):
        m, t = min(batch_stop(timed, searcher, a), b), batch_stop(timed, searcher, b)
        if below(random, 2):
            a, b = batch_start(timed, searcher, a), max(batch_start(timed, searcher, b), m)
    if keeps_precedence(timed, (a, m, b, t)):
        _make(timed, searcher, (a, m, b, t))


@spliced
def _pull_forward(timed: TimedSequence, searcher: Searcher) -> bool:
    """Moves a late job earlier together with what it waits for, which no single move can."""
    job = 0
    for _ in range(KICKS.pull_draws):
        job = below(searcher.random, timed.traits.jobs)
        slot, links = at(timed.slots, at(timed.jobs, job).place), at(timed.jobs, job).first_link
        is_late = slot.lateness > 0 or slot.end > at(timed.jobs, job).deadline
        if is_late and links < at(timed.jobs, job + 1).first_link:
            break
    else:
        return False
    target = 1 + below(searcher.random, at(timed.jobs, job).place)
    stop = at(timed.jobs, job + 1).first_link
    for link in range(at(timed.jobs, job).first_link, stop + 1):
        place = at(timed.jobs, timed.predecessors[link] if link < stop else job).place
        if place >= target and keeps_precedence(timed, (target, place, place, place + 1)):
            _make(timed, searcher, (target, place, place, place + 1))
            target += 1
    return True


@subroutine
def _make(timed: TimedSequence, searcher: Searcher, move: Move) -> None:
    for cut in move:
        wake(searcher, at(timed.slots, cut).job)
    exchange(timed, move)
    retime(timed, move[0])
