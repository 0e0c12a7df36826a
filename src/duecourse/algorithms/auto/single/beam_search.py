"""Reorders a part of a plan by beam search, with a new forecast each time."""

import math

import numpy as np

from duecourse.algorithms.auto.single.monitor import SearchMonitor
from duecourse.algorithms.auto.single.tuning import BEAM_DRAWS, BEAMS, Range
from duecourse.model.instance import Ints
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.run import Run
from duecourse.search.single.beam.forecast import forecast
from duecourse.search.single.beam.guide import new_guide
from duecourse.search.single.beam.search import search_beam, widest_beam
from duecourse.search.single.beam.subproblem import Subproblem, cut_subproblem, mirrored
from duecourse.search.single.timed_sequence import SearchData
from duecourse.search.single.views import tardy_weights


class BeamSearch:
    """A beam gives the plan back with some places reordered, or as it was if the run stops."""

    def __init__(
        self, run: Run, monitor: SearchMonitor, data: SearchData, random: np.random.Generator
    ) -> None:
        self._run, self._monitor, self._data, self._random = run, monitor, data, random
        self._seconds_per_width = BEAMS.seconds_per_width

    def forwards(self, sequence: Ints, places: slice, width: float) -> Ints:
        order = self._search(self._cut(sequence, places), width)
        return self._reordered(sequence, places, order)

    def backwards(self, sequence: Ints, places: slice, width: float) -> Ints:
        """For the front of a plan, where the choice of jobs narrows towards the end.

        Going forwards, a beam uses up the jobs that it will need there.
        """
        subproblem = mirrored(self._cut(sequence, places), self._draw(BEAM_DRAWS.tail_factor))
        order = self._search(subproblem, width)
        return self._reordered(sequence, places, len(order) - 1 - order[::-1])

    def width_within(self, seconds: float, jobs: int) -> float:
        return seconds / (self._seconds_per_width * jobs**2)

    def front_of(self, sequence: Ints) -> slice:
        """The places that suit `backwards`: enough tardy weight comes later to price a delay."""
        tardy_weight = tardy_weights(self._run.instance, sequence).cumsum()
        places = int((tardy_weight <= self._draw(BEAM_DRAWS.front_share) * tardy_weight[-1]).sum())
        return slice(0, min(max(places, BEAMS.shortest_front), len(sequence)))

    def _search(self, subproblem: Subproblem, width: float) -> Ints:
        run, jobs = self._run, len(subproblem.due)
        expected = forecast(subproblem, self._draw(BEAM_DRAWS.noise_scale), run.stop_flag)
        if expected is None:
            return np.arange(jobs)
        guide = new_guide(subproblem, expected, self._draw(BEAM_DRAWS.shortage_weight))
        # One iteration is left for the descent that follows.
        width = int(max(min(width, widest_beam(jobs), self._monitor.budget.work_left - 1), 1))
        started = run.clock.seconds
        order = search_beam(guide, width, run.stop_flag)
        self._seconds_per_width = max(run.clock.seconds - started, 1e-6) / (width * jobs**2)
        if order is None:
            return np.arange(jobs)
        self._monitor.budget.spend(width)
        return order

    def _cut(self, sequence: Ints, places: slice) -> Subproblem:
        return cut_subproblem(self._run.instance, self._data, sequence, places.start, places.stop)

    def _reordered(self, sequence: Ints, places: slice, order: Ints) -> Ints:
        changed = sequence.copy()
        changed[places] = sequence[places][order]
        return pull_predecessors_forward(changed, self._run.instance.precedence)

    def _draw(self, limits: Range) -> float:
        return math.exp(self._random.uniform(math.log(limits.least), math.log(limits.most)))
