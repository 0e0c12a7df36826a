"""What a move costs under shop rules: releases, deadlines and `after`.

A wait for a release soaks up a shift, so the bound counts only the jobs up to a part's first
wait. A move that passes it is timed job by job.
"""

from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.records import at
from duecourse.search.single.moves import Choice, Move, choose
from duecourse.search.single.timed_sequence import TimedSequence, current_score, setup_between


@subroutine
def weigh_under_rules(timed: TimedSequence, choice: Choice, move: Move) -> None:
    """Chooses the move if it is allowed and beats the choice so far."""
    a, m, b, t = move
    to_beat = (choice.overrun, choice.cost, choice.changeover)
    parts = ((b, t), (m, b), (a, m), (t, timed.traits.jobs + 1))
    previous = at(timed.slots, a - 1)
    now, overrun, cost, changeover = previous.end, 0, 0, 0
    for first, stop in parts:
        if first < stop:
            head, last = at(timed.slots, first), at(timed.slots, stop - 1)
            setup = setup_between(timed, previous, head)
            shift = max(now + setup, head.release) - head.start
            wait = at(timed.slots, min(head.next_wait, stop))
            second = at(timed.slots, first + 1)
            rest = shift * (wait.tardy_weight_before - second.tardy_weight_before)
            cost += max(rest, second.cost_before - wait.cost_before)
            cost += head.weight * (max(head.lateness + shift, 0) - max(head.lateness, 0))
            overrun += shift * (wait.misses_before - head.misses_before)
            changeover += setup - head.setup
            if head.next_wait < stop:
                shift = max(shift - (last.idle_until - head.idle_until), 0)
            now, previous = last.end + shift, last
    if (overrun, cost, changeover) >= to_beat or not keeps_precedence(timed, move):
        return

    # Time the parts in their new order, until the tail is back on its old times.
    previous = at(timed.slots, a - 1)
    total_overrun, total_cost, _ = current_score(timed)
    now = previous.end
    overrun = at(timed.slots, a).overrun_before - total_overrun
    cost = at(timed.slots, a).cost_before - total_cost
    for first, stop in parts:
        for place in range(first, stop):
            slot = at(timed.slots, place)
            job = at(timed.jobs, slot.job)
            start = max(now + setup_between(timed, previous, slot), job.release)
            if place >= t and start >= slot.start:
                old_overrun = total_overrun - slot.overrun_before
                old_cost = total_cost - slot.cost_before
                if (overrun + old_overrun, cost + old_cost, changeover) >= to_beat:
                    return
                if start == slot.start:
                    overrun, cost = overrun + old_overrun, cost + old_cost
                    break
            now, previous = start + job.processing, slot
            cost += job.weight * max(now - job.due, 0)
            overrun += max(now - job.deadline, 0)
            if overrun > choice.overrun:
                return
    if (overrun, cost, changeover) < to_beat:
        choose(choice, move, (overrun, cost, changeover))


@inlined
def keeps_precedence(timed: TimedSequence, move: Move) -> bool:
    """Whether no job of M or B would overtake one that it comes after."""
    a, m, b, t = move
    if len(timed.predecessors) == 0:
        return True
    for place in range(m, t):
        job = at(timed.slots, place).job
        overtaken_until = m if place < b else b
        for link in range(at(timed.jobs, job).first_link, at(timed.jobs, job + 1).first_link):
            if a <= at(timed.jobs, timed.predecessors[link]).place < overtaken_until:
                return False
    return True
