"""Builds the first members of a round's population by beam search."""

import numpy as np

from duecourse.algorithms.auto.single.beam_search import BeamSearch
from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.algorithms.auto.single.monitor import SearchMonitor
from duecourse.algorithms.auto.single.tuning import BEAMS
from duecourse.runtime.run import Plan
from duecourse.search.single.beam.search import widest_beam


class BeamConstruction:
    def __init__(
        self,
        beam: BeamSearch,
        local_search: IteratedLocalSearch,
        monitor: SearchMonitor,
        random: np.random.Generator,
    ) -> None:
        self._beam, self._local_search, self._monitor, self._random = (
            beam,
            local_search,
            monitor,
            random,
        )
        self._jobs = len(monitor.best.sequence)
        self._trials_left = BEAMS.trials

    def plans(self, width: float, most: int) -> list[Plan]:
        """From pairs of beams: one over the whole plan, one back over the front of a good plan.

        More width than one beam can have is split among several pairs.
        """
        self._run_trials()
        monitor, beam, plans = self._monitor, self._beam, list[Plan]()
        seconds = monitor.budget.seconds_left * BEAMS.time_share
        width = min(width, beam.width_within(seconds, self._jobs))
        pairs = int(min(width / widest_beam(self._jobs) + 1, most // 2))
        while len(plans) < 2 * pairs and monitor.goes_on():
            if len(plans) % 2:
                base = (plans[-1] if self._random.integers(2) else monitor.best).sequence
                found = beam.backwards(base, beam.front_of(base), width / pairs)
            else:
                found = beam.forwards(monitor.best.sequence, slice(0, self._jobs), width / pairs)
            plans.append(self._local_search.descend(found, kicks=self._jobs))
        return plans

    def _run_trials(self) -> None:
        while self._trials_left and self._monitor.goes_on():
            before = self._monitor.best
            found = self._beam.forwards(before.sequence, slice(0, self._jobs), BEAMS.trial_width)
            cost = self._local_search.descend(found).score.cost
            gained = cost < before.score.cost * (1 - BEAMS.trial_gain)
            self._trials_left = self._trials_left - 1 if gained else 0
