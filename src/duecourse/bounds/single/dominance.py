"""Orders of jobs that need not be looked at.

Each rule names an exchange of two jobs of one family that keeps a plan valid, and makes it cheaper,
or else no dearer and earlier in one fixed order of all plans. So the first best plan in that order
obeys all the rules at once.

Two plans are ordered at the first place where they differ: by family, and then by the job's number.
But if the machine is ready for the family by a certain early time, the earlier release goes first.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.arcs import Arcs
from duecourse.model.instance import Instance, Ints

Relation: TypeAlias = NDArray[np.bool_]  # by job and job


def precedences(instance: Instance) -> Relation:
    """Which job comes before which: by an `after` rule, or by Emmons's rule within a family."""
    jobs = np.arange(len(instance.due))
    precedes: Relation = (instance.family[:, None] == instance.family) & (jobs[:, None] < jobs)
    for column in (
        instance.processing,
        instance.due,
        -instance.weight,
        instance.release,
        instance.deadline,
        instance.first_setup,
    ):
        precedes &= column[:, None] <= column
    if instance.release.any():  # the jobs between the two might be unable to move up
        precedes &= instance.processing[:, None] == instance.processing
    earlier, later = instance.precedence.T
    precedes[later, :] = precedes[:, earlier] = False
    precedes[earlier, later] = True
    return precedes


def neighbours(precedes: Relation) -> Relation:
    """Which job may come directly before which."""
    as_floats = precedes.astype(np.float32)
    possible: Relation = ~precedes.T & (as_floats @ as_floats == 0)
    np.fill_diagonal(possible, False)
    return possible


def successions(instance: Instance, pairs: Relation, horizon: int) -> Arcs:
    """The times at which each pair may end, if it runs without a wait.

    Two neighbours of one family must not be better the other way round.
    """
    source, target = np.nonzero(pairs)
    setup = instance.setup[instance.family[source], instance.family[target]]
    swap = _Swap(instance, source[:, None], target[:, None], setup[:, None])
    # Between these times the verdict on a pair stays the same.
    ends = np.broadcast_to([0, horizon + 1], (len(source), 2))
    cuts = np.sort(np.hstack([ends, swap.turning_points().clip(0, horizon + 1)]))
    is_allowed = np.pad(~swap.is_better(cuts[:, :-1]), ((0, 0), (1, 1)))
    pair, edge = np.nonzero(is_allowed[:, 1:] != is_allowed[:, :-1])
    first, stop, pair = cuts[pair, edge][::2], cuts[pair, edge][1::2], pair[::2]
    delay = setup + instance.processing[target]
    arcs = Arcs(source[pair], target[pair], delay[pair], first, stop - 1)
    return arcs.take(np.flatnonzero(first < stop))


class _Swap:
    """Of two neighbours, seen as a function of the time at which the second one ends."""

    def __init__(self, instance: Instance, one: Ints, two: Ints, setup: Ints) -> None:
        processing, ready = instance.processing, np.maximum(instance.release, instance.first_setup)
        self._one = instance.weight[one], instance.due[one], processing[two] + setup
        self._two = instance.weight[two], instance.due[two], processing[one] + setup
        is_tied = np.zeros((len(processing),) * 2, bool)
        is_tied[*instance.precedence.T] = True
        is_free = (instance.family[one] == instance.family[two]) & ~is_tied[one, two]
        length = processing[one] + setup + processing[two]
        self._first, self._last = ready[two] + length, np.where(is_free, instance.deadline[one], -1)
        self._last_early = _end_of_release_order(instance) + length
        rank = np.argsort(np.argsort(ready, kind="stable"))
        self._wins_early, self._wins_later = rank[two] < rank[one], two < one

    def is_better(self, end: Ints) -> NDArray[np.bool_]:
        wins_tie = np.where(end <= self._last_early, self._wins_early, self._wins_later)
        return (self._first <= end) & (end <= self._last) & (self._gain(end) + wins_tie > 0)

    def turning_points(self) -> Ints:
        """All times at which `is_better` may differ from the time before."""
        bends = [due + late for _, due, shift in (self._one, self._two) for late in (0, shift)]
        since = np.sort(np.hstack(bends))[:, :-1]
        gain = self._gain(since)
        slope = self._gain(since + 1) - gain
        # Rounded up.
        zero = since - gain // np.where(slope == 0, 1, slope)
        return np.hstack([zero, zero + 1, self._first, self._last + 1, self._last_early + 1])

    def _gain(self, end: Ints) -> Ints:
        loss, saving = (w * (end - due).clip(0, shift) for w, due, shift in (self._one, self._two))
        gain: Ints = saving - loss
        return gain


def _end_of_release_order(instance: Instance) -> int:
    """Order by due date fails near a release, and order by release near a due date.

    This time has the fewest releases after it, together with due dates before it.
    """
    releases, due = np.sort(instance.release[instance.release > 0]), np.sort(instance.due)
    times = np.r_[-1, releases]
    return int(times[np.argmin(np.searchsorted(due, times) - np.arange(len(times)))])
