"""Settles prices, timing and arcs against each other."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Floats, Ints
from duecourse.search.single.beam.arcs import Arcs
from duecourse.search.single.beam.arrays import TINY, row_means, singles, smoothed
from duecourse.search.single.beam.subproblem import Subproblem
from duecourse.search.single.beam.timing import Terms, Timing, fit_prices, new_timing

_PASSES = 8
_HOT_PASSES, _COOLING = 3, 1.6  # Newton's method needs a hot start: it overshoots in the cold
_SMOOTHING = 12  # cells over which the usual setup is averaged
_LEAST_NOISE = 0.001
_MEDIAN_SHARE = 0.3  # of the median setup, in the noise of every cell


class Forecast(NamedTuple):
    prices: Floats  # of machine time, by cell
    temperature: Floats
    timing: Timing
    arcs: Arcs


def forecast(problem: Subproblem, noise_scale: float, stop_flag: Ints) -> Forecast | None:
    """None if stopped. The present order gives the first prices and the size of usual setups.

    At a `noise_scale` of 1, an arc of the usual setup is about e times less likely than a free one.
    """
    setups, jobs = problem.present_setups, len(problem.due)
    ends, middles = problem.present_ends, np.arange(jobs) + 0.5
    is_tardy = problem.direction * (ends - problem.due) > 0
    tardy_weight = problem.direction * np.cumsum((problem.weight * is_tardy)[::-1])[::-1]
    prices = np.interp(middles, ends, smoothed(tardy_weight, 3))
    prices[-1] = 0
    usual_setup = np.interp(middles, ends, smoothed(setups, _SMOOTHING))
    noise = noise_scale * (usual_setup + _MEDIAN_SHARE * np.median(usual_setup)) + _LEAST_NOISE
    arcs, timing = Arcs(problem, usual_setup, noise), new_timing(jobs)
    # Keeps some noise at the end, where time is free.
    least_price = np.clip(prices.max() + problem.tail_weight, 0.2, 1) / 2
    usual_length, entropy = (
        singles(usual_setup)[:, None] + problem.processing,
        np.full(jobs, 3.0),
    )
    for done in range(_PASSES):
        if stop_flag[0]:
            return None
        if done > 0:
            arcs.pass_messages(timing.chance)
            entropy = _entropy(timing)
        temperature = arcs.noise * (np.maximum(prices + problem.tail_weight, 0) + least_price)
        temperature *= _COOLING ** max(_HOT_PASSES - done, 0)
        # This takes back what jobs gain from the noise, which would otherwise bend the prices.
        entropy_charge = temperature * entropy - problem.tail_weight * usual_setup
        terms = Terms(temperature, entropy_charge, usual_length + arcs.setup_in + arcs.setup_out)
        prices = fit_prices(problem, terms, prices, timing)
    return Forecast(prices, temperature, timing, arcs)


def _entropy(timing: Timing) -> Floats:
    """How unlikely it was, for the job that runs in a cell, to run just then."""
    surprise = -np.log(timing.chance / timing.waiting + TINY)
    return smoothed(row_means(surprise, timing.chance), 4)
