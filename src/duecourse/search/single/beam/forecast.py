"""Settles prices, timing and arcs against each other."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import TINY, Floats, Ints
from duecourse.search.single.beam.arcs import Arcs
from duecourse.search.single.beam.arrays import row_means, singles, smoothed
from duecourse.search.single.beam.subproblem import Subproblem
from duecourse.search.single.beam.timing import Terms, Timing, fit_prices, new_timing
from duecourse.search.single.beam.tuning import PASSES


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
    prices = np.interp(middles, ends, smoothed(tardy_weight, PASSES.price_radius))
    prices[-1] = 0
    usual_setup = np.interp(middles, ends, smoothed(setups, PASSES.setup_radius))
    noise = noise_scale * (usual_setup + PASSES.median_share * np.median(usual_setup))
    noise += PASSES.least_noise
    arcs, timing = Arcs(problem, usual_setup, noise), new_timing(jobs)
    limits = PASSES.least_highest_price, PASSES.most_highest_price
    least_price = PASSES.floor_share * np.clip(prices.max() + problem.tail_weight, *limits)
    usual_length = singles(usual_setup)[:, None] + problem.processing
    entropy = np.full(jobs, PASSES.first_entropy)
    for done in range(PASSES.number):
        if stop_flag[0]:
            return None
        if done > 0:
            arcs.pass_messages(timing.chance)
            entropy = _entropy(timing)
        temperature = arcs.noise * (np.maximum(prices + problem.tail_weight, 0) + least_price)
        temperature *= PASSES.cooling ** max(PASSES.hot - done, 0)
        # This takes back what jobs gain from the noise, which would otherwise bend the prices.
        entropy_charge = temperature * entropy - problem.tail_weight * usual_setup
        terms = Terms(temperature, entropy_charge, usual_length + arcs.setup_in + arcs.setup_out)
        prices = fit_prices(problem, terms, prices, timing)
    return Forecast(prices, temperature, timing, arcs)


def _entropy(timing: Timing) -> Floats:
    """How unlikely it was, for the job that runs in a cell, to run just then."""
    surprise = -np.log(timing.chance / timing.waiting + TINY)
    return smoothed(row_means(surprise, timing.chance), PASSES.entropy_radius)
