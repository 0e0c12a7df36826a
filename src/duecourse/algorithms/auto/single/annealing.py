"""Iterated descent that cools down."""

from collections.abc import Iterator

from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.algorithms.auto.single.sliding_window import SlidingWindow
from duecourse.model.instance import Ints
from duecourse.runtime.run import Plan

_COOLING = 0.05  # how much of the first tolerance is left in the end
_FIRST_SNAPSHOT = 0.3
_KICKS_AT_ONCE = 50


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
        plan, sequence = local_search.anneal(sequence, _KICKS_AT_ONCE, hot * _COOLING**done)
        if window:
            window.kicks_due -= _KICKS_AT_ONCE
        later_share = (done - _FIRST_SNAPSHOT) / (1 - _FIRST_SNAPSHOT)
        if len(taken) < min(later_share * (snapshots + 1), snapshots):
            taken.append(plan)
    return [*taken, plan]
