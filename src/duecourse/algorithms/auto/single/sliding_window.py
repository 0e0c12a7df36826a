"""Moves a beam's window along a plan that is too long for one beam."""

import numpy as np

from duecourse.algorithms.auto.single.beam_search import BeamSearch
from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.model.instance import Instance, Ints
from duecourse.search.single.timed_sequence import SearchData
from duecourse.search.single.views import sequence_score

_WINDOW = 300
_STRIDE = (150, 300)
_WIDTH_PER_SWEEP = 40
_LEAST_CHANGES = 0.3  # of family, per job: among longer batches a beam is no match for the kicks
_FEWEST_KICKS, _MOST_KICKS = 100, 3_000  # between two windows; one takes about as long as 1,000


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
        self._interval = _FEWEST_KICKS
        self.kicks_due = len(instance.due)  # only kicks move a job from window to window

    def take_turn(self, sequence: Ints) -> Ints:
        """The plan to go on from: this one, or a better one."""
        places, found = self._next_window(len(sequence)), sequence
        if np.count_nonzero(np.diff(self._families[sequence[places]])) >= _LEAST_CHANGES * _WINDOW:
            plan = self._local_search.descend(self._reordered(sequence, places), sequence[places])
            if plan.score < sequence_score(self._instance, sequence):
                found = plan.sequence
        interval = self._interval * 2 if found is sequence else self._interval // 4
        self.kicks_due = self._interval = min(max(interval, _FEWEST_KICKS), _MOST_KICKS)
        return found

    def _next_window(self, jobs: int) -> slice:
        if self._first + _WINDOW >= jobs + _STRIDE[0]:
            self._first, self._sweeps = 0, self._sweeps + 1
        first = min(self._first, jobs - _WINDOW)
        self._first += int(self._random.integers(*_STRIDE))
        return slice(first, first + _WINDOW)

    def _reordered(self, sequence: Ints, places: slice) -> Ints:
        beam = self._beam
        goes_back = self._sweeps % 2 == 0 and places.stop <= beam.front_of(sequence).stop
        reorder = beam.backwards if goes_back else beam.forwards
        return reorder(sequence, places, _WIDTH_PER_SWEEP * self._sweeps)
