"""Sends beams over a plan, each with a guide of its own."""

import math

import numpy as np

from duecourse.algorithms.beam.forecast import forecast
from duecourse.algorithms.beam.guide import new_guide
from duecourse.algorithms.beam.search import search_beam, widest_beam
from duecourse.algorithms.beam.stretch import cut_stretch
from duecourse.algorithms.run import Run
from duecourse.model.instance import Ints
from duecourse.search.line import Shop

# No one setting suits all problems, and unlike beams make better parents. So both are scattered.
_VAGUENESS, _CAUTION = 0.5, 2.0
_SCATTER = 0.4
_NARROWEST = 20


class Scout:
    def __init__(self, run: Run, shop: Shop, random: np.random.Generator) -> None:
        self._run, self._shop, self._random = run, shop, random
        self._seconds_per_width = 0.0

    def widest_within(self, seconds: float) -> float:
        """Judged by the last beam."""
        return seconds / self._seconds_per_width if self._seconds_per_width else math.inf

    def reorder(self, sequence: Ints, places: slice, width: float) -> Ints:
        """The plan with the jobs in these places in the beam's order, or as it was if stopped."""
        run, jobs = self._run, sequence[places]
        stretch = cut_stretch(run.instance, self._shop, sequence, places.start, places.stop)
        vagueness, caution = np.exp(self._random.uniform(-_SCATTER, _SCATTER, 2)).tolist()
        expected = forecast(stretch, _VAGUENESS * vagueness, run.stop_flag)
        if expected is None:
            return sequence
        guide = new_guide(stretch, expected, _CAUTION * caution)
        width, started = int(np.clip(width, _NARROWEST, widest_beam(len(jobs)))), run.clock.seconds
        order = search_beam(guide, width, run.stop_flag)
        self._seconds_per_width = (run.clock.seconds - started) / width
        if order is None:
            return sequence
        return np.r_[sequence[: places.start], jobs[order], sequence[places.stop :]]
