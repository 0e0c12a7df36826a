"""Iterated descent that cools down."""

from collections.abc import Iterator

from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.algorithms.auto.single.sliding_window import SlidingWindow
from duecourse.algorithms.auto.single.tuning import KICK_ANNEALING
from duecourse.model.instance import Ints
from duecourse.runtime.run import Plan


def anneal(
    local_search: IteratedLocalSearch,
    window: SlidingWindow | None,
    start: Ints,
    phase: Iterator[float],
    tolerance: float,
    snapshots: int,
) -> list[Plan]:
    """Returns up to so many plans from the later stages, and then the last."""
    taken: list[Plan] = []
    plan = local_search.descend(start)
    sequence = plan.sequence
    local_search.forget_temperature()
    for done in phase:
        if window and window.kicks_due <= 0 and plan.score.cost:
            sequence = window.take_turn(sequence)
            continue
        hot = tolerance if plan.score.cost else 0.0
        kicks, cooled = KICK_ANNEALING.kicks_at_once, KICK_ANNEALING.cooling**done
        plan, sequence = local_search.anneal(sequence, kicks, hot * cooled)
        if window:
            window.kicks_due -= kicks
        later_share = (done - KICK_ANNEALING.first_snapshot) / (1 - KICK_ANNEALING.first_snapshot)
        if len(taken) < min(later_share * (snapshots + 1), snapshots):
            taken.append(plan)
    return [*taken, plan]
