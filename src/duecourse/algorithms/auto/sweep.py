"""Moves a beam's window along a long plan, for as much of the time as that earns."""

import numpy as np

from duecourse.algorithms.auto.improver import Improver
from duecourse.algorithms.auto.pace import Pace
from duecourse.algorithms.auto.scout import Scout
from duecourse.model.instance import Instance, Ints, score

_WINDOW = 350
_WIDTH_PER_SWEEP = 40
_STRIDE = 0.8
# Kicks between two windows. A window takes about as long as 1,000.
_FEWEST_KICKS, _MOST_KICKS, _FIRST_KICKS = 100, 3_000, 1
_UP, _DOWN = 2, 4


class Sweep:
    """Windows come more often while they beat what the kicks have made, and less often if not."""

    def __init__(self, instance: Instance, scout: Scout, improver: Improver, pace: Pace) -> None:
        self._instance, self._scout, self._improver, self._pace = instance, scout, improver, pace
        self._first, self._sweeps = 0, 1
        self._interval = _FEWEST_KICKS
        self._kicks_due = _FIRST_KICKS * len(instance.due)

    def after_kicks(self, kicks: int, sequence: Ints) -> Ints:
        """The plan to go on from: this one, or a better one if it is a window's turn."""
        self._kicks_due -= kicks
        if self._kicks_due > 0 or not self._pace.goes_on():
            return sequence
        width, places = _WIDTH_PER_SWEEP * self._sweeps, self._next_window(len(sequence))
        found = self._improver.descend(self._scout.reorder(sequence, places, width), sequence[places])
        gained = found.score < score(self._instance, sequence)
        interval = self._interval // _DOWN if gained else self._interval * _UP
        self._kicks_due = self._interval = min(max(interval, _FEWEST_KICKS), _MOST_KICKS)
        return found.sequence if gained else sequence

    def _next_window(self, jobs: int) -> slice:
        first = min(self._first, jobs - _WINDOW)
        self._first += int(_STRIDE * _WINDOW) if first > 0 else self._first_stride()
        if first + _WINDOW == jobs:
            self._first, self._sweeps = 0, self._sweeps + 1
        return slice(first, first + _WINDOW)

    def _first_stride(self) -> int:
        """Differs from sweep to sweep, so that the seams do too."""
        return int(_WINDOW * (0.3 + 0.6 * (0.8 * self._sweeps % 1)))
