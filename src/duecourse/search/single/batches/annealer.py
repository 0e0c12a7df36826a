"""The schedule around the sweeps: what changes as the plan cools."""

import numpy as np

from duecourse.model.instance import Ints, Score
from duecourse.search.randomness import Random
from duecourse.search.single.batches.settings import SweepSettings
from duecourse.search.single.batches.sweep import new_sweep_state, sweep
from duecourse.search.single.batches.window import new_batched_sequence, new_window, set_order
from duecourse.search.single.timed_sequence import SearchData

_WIDTH_PER_FAMILY, _WIDTHS = 5, (100, 400)
_TIGHTENS_FROM, _EXACT_FROM = 0.7, 0.95  # of the cooling
_FAR_MOVES_UNTIL, _FAR_SHARE = 0.8, 0.5
_PRICE_MEMORY, _PRICE_RATES = 0.04, (0.02, 0.25)  # a share of the cooling; limits for one sweep
_SETTLING_SWEEPS = 5  # before the prices are trusted with far moves
_OVERRUN_PRICE, _OVERRUN_RISE = 10.0, 1.1  # in mean weights; and for each sweep near the end


class BatchAnnealer:
    def __init__(
        self, data: SearchData, typical_setup: float, random: Random, stop_flag: Ints
    ) -> None:
        jobs = data.jobs[:-2]
        mean_time = max(float(jobs["processing"].mean()), typical_setup / 4, 1.0)
        self._timed, self._window = new_batched_sequence(data), new_window(len(jobs), mean_time)
        self._state = new_sweep_state(self._timed, random, stop_flag)
        self._settings = SweepSettings.of(
            mean_time=mean_time,
            mean_weight=max(float(jobs["weight"].mean()), 1.0),
            typical_setup=typical_setup,
            width=np.clip(_WIDTH_PER_FAMILY * data.traits["families"], *_WIDTHS),
        )
        self._jobs, self._sweeps = len(jobs), 0

    @property
    def sequence(self) -> Ints:
        return np.array(self._timed.slots["job"][1:-1])

    @property
    def score(self) -> Score:
        """That of the sequence, after a sweep."""
        slots = self._timed.slots
        overrun, cost = slots[-1]["overrun_before"], slots[-1]["cost_before"]
        return Score(int(overrun), int(cost), int(slots["setup"].sum()))

    def start_from(self, sequence: Ints) -> None:
        set_order(self._timed, sequence)
        self._sweeps = 0
        self._window.span["overrun_price"] = _OVERRUN_PRICE * self._settings["mean_weight"]

    def sweep(self, cooled: float) -> None:
        """`cooled` goes from 0 to 1 in the course of one annealing."""
        settings, span = self._settings, self._window.span
        self._sweeps += 1
        looseness = min(max((_EXACT_FROM - cooled) / (_EXACT_FROM - _TIGHTENS_FROM), 0.0), 1.0)
        goes_far = self._sweeps > _SETTLING_SWEEPS and cooled < _FAR_MOVES_UNTIL
        settings["cooled"], settings["looseness"] = cooled, looseness * (self._sweeps > 1)
        settings["far_moves"] = _FAR_SHARE * self._jobs * goes_far
        rate = min(max(cooled / self._sweeps / _PRICE_MEMORY, _PRICE_RATES[0]), _PRICE_RATES[1])
        settings["price_rate"] = max(rate, min(2 / self._sweeps, 1.0))
        sweep(self._timed, self._window, self._state, settings)
        if looseness < 0.5 and self._timed.slots[-1]["overrun_before"]:
            highest = settings["mean_weight"] * self._jobs
            span["overrun_price"] = min(span["overrun_price"] * _OVERRUN_RISE, highest)
