"""Moves a beam's window along a plan that is too long for one beam."""

import numpy as np

from duecourse.algorithms.auto.single.beam_search import BeamSearch
from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.algorithms.auto.single.tuning import SLIDING
from duecourse.model.instance import Instance, Ints
from duecourse.search.single.timed_sequence import SearchData
from duecourse.search.single.views import sequence_score


class SlidingWindow:
    """Windows come more often while they beat what the kicks have made, and less often if not."""

    def __init__(
        self,
        instance: Instance,
        data: SearchData,
        beam: BeamSearch,
        local_search: IteratedLocalSearch,
        random: np.random.Generator,
    ) -> None:
        self._instance, self._families = instance, data.jobs["family"]
        self._beam, self._local_search, self._random = beam, local_search, random
        self._first, self._sweeps = 0, 1
        self._interval = SLIDING.fewest_kicks
        self.kicks_due = len(instance.due)  # only kicks move a job from window to window

    def take_turn(self, sequence: Ints) -> Ints:
        """The plan to go on from: this one, or a better one."""
        places, found = self._next_window(len(sequence)), sequence
        changes = np.count_nonzero(np.diff(self._families[sequence[places]]))
        if changes >= SLIDING.least_changes * SLIDING.jobs:
            plan = self._local_search.descend(self._reordered(sequence, places), sequence[places])
            if plan.score < sequence_score(self._instance, sequence):
                found = plan.sequence
        if found is sequence:
            interval = self._interval * SLIDING.growth
        else:
            interval = self._interval // SLIDING.shrinkage
        self._interval = min(max(interval, SLIDING.fewest_kicks), SLIDING.most_kicks)
        self.kicks_due = self._interval
        return found

    def _next_window(self, jobs: int) -> slice:
        if self._first + SLIDING.jobs >= jobs + SLIDING.least_stride:
            self._first, self._sweeps = 0, self._sweeps + 1
        first = min(self._first, jobs - SLIDING.jobs)
        self._first += int(self._random.integers(SLIDING.least_stride, SLIDING.most_stride))
        return slice(first, first + SLIDING.jobs)

    def _reordered(self, sequence: Ints, places: slice) -> Ints:
        beam = self._beam
        goes_back = self._sweeps % 2 == 0 and places.stop <= beam.front_of(sequence).stop
        reorder = beam.backwards if goes_back else beam.forwards
        return reorder(sequence, places, SLIDING.width_per_sweep * self._sweeps)
