"""The schedule around the sweeps: what changes as the plan cools."""

import numpy as np

from duecourse.model.instance import Ints, Score
from duecourse.search.randomness import Random
from duecourse.search.single.batches.settings import SweepSettings
from duecourse.search.single.batches.sweep import new_sweep_state, sweep
from duecourse.search.single.batches.tuning import FAR_MOVES, OVERRUN, PRICES, TEMPERATURE, WINDOWS
from duecourse.search.single.batches.window import new_batched_sequence, new_window, set_order
from duecourse.search.single.timed_sequence import SearchData


class BatchAnnealer:
    def __init__(
        self, data: SearchData, typical_setup: float, random: Random, stop_flag: Ints
    ) -> None:
        jobs = data.jobs[:-2]
        mean_time = max(
            float(jobs["processing"].mean()), TEMPERATURE.least_mean_time * typical_setup, 1.0
        )
        self._timed, self._window = new_batched_sequence(data), new_window(len(jobs), mean_time)
        self._state = new_sweep_state(self._timed, random, stop_flag)
        width = WINDOWS.width_per_family * data.traits["families"]
        self._settings = SweepSettings.of(
            mean_time=mean_time,
            mean_weight=max(float(jobs["weight"].mean()), 1.0),
            typical_setup=typical_setup,
            width=np.clip(width, WINDOWS.least_width, WINDOWS.most_width),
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
        self._window.span["overrun_price"] = OVERRUN.first_price * self._settings["mean_weight"]

    def sweep(self, cooled: float) -> None:
        """`cooled` goes from 0 to 1 in the course of one annealing."""
        settings, span = self._settings, self._window.span
        self._sweeps += 1
        tightening = WINDOWS.exact_from - WINDOWS.tightens_from
        looseness = min(max((WINDOWS.exact_from - cooled) / tightening, 0.0), 1.0)
        goes_far = self._sweeps > FAR_MOVES.settling_sweeps and cooled < FAR_MOVES.until
        settings["cooled"], settings["looseness"] = cooled, looseness * (self._sweeps > 1)
        settings["far_moves"] = FAR_MOVES.share * self._jobs * goes_far
        rate = min(max(cooled / self._sweeps / PRICES.memory, PRICES.least_rate), PRICES.most_rate)
        settings["price_rate"] = max(rate, min(PRICES.first_rate / self._sweeps, 1.0))
        sweep(self._timed, self._window, self._state, settings)
        if looseness < OVERRUN.rises_below_looseness and self._timed.slots[-1]["overrun_before"]:
            highest = settings["mean_weight"] * self._jobs
            span["overrun_price"] = min(span["overrun_price"] * OVERRUN.rise, highest)
