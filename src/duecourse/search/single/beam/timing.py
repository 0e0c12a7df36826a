"""When each job would choose to run, if machine time had a price; and the prices that fit.

This is the Lagrangian relaxation of the machine's capacity, made smooth. In each cell a waiting
job either runs or waits on, and takes the dearer course with a chance that falls with the
difference. The noise stands for its luck with setups. Tables are by cell and job.
"""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import TINY, Floats
from duecourse.runtime.compiling import inlined, kernel, subroutine
from duecourse.search.single.beam.arrays import Singles, product, row_dots
from duecourse.search.single.beam.costs import window_cost
from duecourse.search.single.beam.subproblem import Subproblem
from duecourse.search.single.beam.tuning import FIT


class Terms(NamedTuple):
    """What jobs face in each cell, besides its price."""

    temperature: Floats  # the size of the noise
    entropy_charge: Floats  # paid by any job
    length: Singles  # by job too: with the setups that it can expect there


class Timing(NamedTuple):
    cost_to_go: Singles  # for a job that has waited until this cell
    waiting: Singles  # the chance that it has
    chance: Singles  # that it runs in this cell


def new_timing(jobs: int) -> Timing:
    return Timing(*(np.empty((jobs, jobs), np.float32) for _ in Timing._fields))


def fit_prices(problem: Subproblem, terms: Terms, prices: Floats, timing: Timing) -> Floats:
    """Moves the prices towards those that just fill each cell, and leaves their timing.

    Prices are linear between knots, and climb the concave dual by Newton's method. The last cell
    is free.
    """

    def dual(trial: Floats) -> float:
        _choose_cells(problem, terms, trial, timing, np.full(cells, np.inf), np.ones(cells))
        return float(timing.cost_to_go[0].sum(dtype=float) - trial.sum())

    cells = len(prices)
    knots = np.linspace(0, cells - 1, min(FIT.most_knots, cells // FIT.cells_per_knot) + 2)
    hats = np.maximum(1 - np.abs(np.arange(cells) - knots[:-1, None]) / knots[1], 0)
    height = dual(prices)
    for _ in range(FIT.newton_steps):
        load = timing.chance * terms.length
        overload = (hats * (load.sum(axis=1) - 1)).sum(axis=1)
        if np.abs(overload.cumsum()).max() < FIT.tolerated_backlog:
            break
        change = np.linalg.solve(_curvature(hats, terms, timing, load), overload)
        step = (change[:, None] * hats).sum(axis=0)
        for length in FIT.step_lengths:
            if (reached := dual(prices + length * step)) >= height:
                prices, height = prices + length * step, reached
                break
    return prices


def _curvature(hats: Floats, terms: Terms, timing: Timing, load: Singles) -> Floats:
    """How much load leaves each knot as a price rises: exact where the temperature is even."""
    inverse_temperature = 1 / terms.temperature
    leaving = (row_dots(load, terms.length) + FIT.ridge) * inverse_temperature
    moving = product(hats * inverse_temperature, load) / np.sqrt(
        product(inverse_temperature[None], timing.chance)
    )
    return np.asarray(product(hats * leaving, hats.T) - product(moving, moving.T), float)


@kernel
def _choose_cells(
    problem: Subproblem,
    terms: Terms,
    prices: Floats,
    timing: Timing,
    later: Floats,
    waits: Floats,
) -> None:
    """Goes back through the cells for the cost to go, and then forward for the chances.

    `later` and `waits` carry them from cell to cell: LLVM does not vectorise a loop that reads one
    row of a table and writes the next.
    """
    for cell in range(len(prices) - 1, -1, -1):
        _choose_in_cell(problem, terms, prices, timing, later, cell)
    for cell in range(len(prices)):
        for job in range(len(waits)):
            timing.waiting[cell, job] = waits[job]
            timing.chance[cell, job] *= waits[job]
            waits[job] = max(waits[job] - timing.chance[cell, job], np.float32(TINY))


@subroutine
def _choose_in_cell(
    problem: Subproblem, terms: Terms, prices: Floats, timing: Timing, later: Floats, cell: int
) -> None:
    """Not part of its caller, as LLVM does not vectorise within a loop that counts down either."""
    cost, runs, length = timing.cost_to_go[cell], timing.chance[cell], terms.length[cell]
    price, entropy_charge = prices[cell] + problem.tail_weight, terms.entropy_charge[cell]
    for job in range(len(later)):
        lateness = problem.direction * (cell + (1 + length[job]) / 2 - problem.due[job])
        corner = max(FIT.end_spread - abs(lateness), 0.0) ** 2 * (0.25 / FIT.end_spread)
        tardiness = max(lateness, 0.0) + corner
        # The tail waits for this job's processing in any order.
        paid = price * length[job] - problem.tail_weight * problem.processing[job] + entropy_charge
        cost[job] = problem.weight[job] * tardiness + paid
    for job in range(len(later) if problem.window_penalty else 0):
        cost[job] += window_cost(problem, job, cell + (1 + length[job]) / 2)
    temperature = terms.temperature[cell]
    for job in range(len(later)):
        later[job], runs[job] = _soft_choice(cost[job], later[job], temperature)
        cost[job] = later[job]


@inlined
def _soft_choice(now: float, later: float, temperature: float) -> tuple[float, float]:
    """The soft minimum of two costs, and the chance of taking the first.

    exp and log are spelt out as series, since calls to them would not run in vectors.
    """
    odds = max(1 - abs(now - later) * (1 / (256 * temperature)), 0.9)
    for _ in range(8):
        odds *= odds
    ratio = odds / (2 + odds)
    log_of_total = ratio * (2 + ratio**2 * (2 / 3 + 0.43 * ratio**2))
    return min(now, later) - temperature * log_of_total, (1 if now < later else odds) / (1 + odds)
