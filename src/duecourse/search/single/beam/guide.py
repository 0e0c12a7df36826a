"""The tables from which the beam estimates what a partial plan will cost in the end.

The estimate is the cost so far, plus each waiting job's cost to go, less the price of the time
that is left. To that comes a penalty for each waiting job whose likely neighbours are used up.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.instance import TINY, Floats
from duecourse.search.single.beam.arrays import Singles, product, singles
from duecourse.search.single.beam.forecast import Forecast
from duecourse.search.single.beam.subproblem import Subproblem
from duecourse.search.single.beam.tuning import PENALTIES

# The planes of a stock: by job, its likely predecessors and successors that still wait, in shares
# of _FULL_STOCK, and 1 if it waits itself.
PREDECESSORS, SUCCESSORS, WAITS = range(3)
_FULL_STOCK = 254  # so that a stock fits in a byte
# The planes of `shortage`. The penalty is SCALE / (stock + OFFSET) - USUAL.
SCALE, OFFSET, USUAL = range(3)

_VECTOR = 32  # rows are padded to a multiple of this, as a loop's remainder is slow
_READ_IN_VECTORS = ("processing", "due", "weight", "earliest", "latest", "setup")


class Guide(NamedTuple):
    """Tables by time have a row for the start of each cell, and two to spare."""

    problem: Subproblem
    first_cost: Singles  # each job's cost to go at the start; counting from it keeps sums small
    delay_cost: Singles  # by time and job: what waiting until then adds to that
    finish_cost: Singles  # by time and job: its setup out if it ends then, less its cost to go
    price_to_go: Floats  # by time: the price of all the time that is left
    used_up: NDArray[np.uint8]  # by job: what running it takes from the stock
    shortage: Singles  # by time, side, plane and job


def new_guide(problem: Subproblem, forecast: Forecast, shortage_weight: float) -> Guide:
    """`shortage_weight` scales the penalty."""
    jobs, prices = len(problem.due), forecast.prices
    cost_to_go = _cost_to_go_by_start(problem, forecast.timing.cost_to_go)
    setup_price = singles(np.maximum(prices + problem.tail_weight, 0))
    exit_cost = forecast.arcs.setup_out * setup_price[:, None]
    flows = forecast.arcs.flows(forecast.timing.chance)
    shares = [side / (side.sum(axis=0) + TINY) * _FULL_STOCK for side in (flows, flows.T)]
    used_up = np.stack([*shares, np.eye(jobs, dtype=np.float32)], axis=1).astype(np.uint8)
    by_job: dict[str, Any] = {name: _padded(getattr(problem, name)) for name in _READ_IN_VECTORS}
    return Guide(
        problem._replace(**by_job),
        first_cost=cost_to_go[0].copy(),
        delay_cost=_padded(cost_to_go - cost_to_go[0]),
        finish_cost=_padded(np.pad(exit_cost, ((1, 1), (0, 0))) - cost_to_go),
        price_to_go=np.r_[prices[::-1].cumsum()[::-1], 0, 0],
        used_up=_padded(used_up),
        shortage=_padded(_shortage(forecast, used_up, shortage_weight), filler=1),
    )


def _cost_to_go_by_start(problem: Subproblem, by_cell: Singles) -> Singles:
    """A job counts for the cell of its middle, so a long one must start earlier to make it."""
    cells = len(by_cell)
    growth = problem.weight * (problem.due < cells) * (problem.direction > 0)
    table = np.vstack([by_cell, by_cell[-1] + growth, by_cell[-1] + 2 * growth])
    head_start = (problem.processing - problem.processing.mean()) / 2
    middle = singles(np.arange(cells + 2))[:, None] + head_start
    row = np.clip(np.floor(middle), 0, cells)
    low, high = (np.take_along_axis(table, row.astype(int) + step, 0) for step in (0, 1))
    return singles(low + (middle - row) * (high - low))


def _shortage(forecast: Forecast, used_up: NDArray[np.uint8], shortage_weight: float) -> Singles:
    """Stands in for -temperature * log(stock / expected stock), which would be slow."""
    chance, waiting = forecast.timing.chance[::-1] + TINY, forecast.timing.waiting
    weighted = chance * singles(forecast.temperature)[::-1, None]
    temperature = (weighted.cumsum(axis=0) / chance.cumsum(axis=0))[::-1]  # where the job will run
    usual = shortage_weight * (1 + PENALTIES.offset_share) / 2 * temperature
    table = np.empty((len(chance), 2, 3, len(chance)), np.float32)
    for side in (PREDECESSORS, SUCCESSORS):
        expected = product(used_up[:, side].T, waiting.T).T + PENALTIES.least_stock
        table[:, side, SCALE] = usual * (1 + PENALTIES.offset_share) * expected
        table[:, side, OFFSET] = PENALTIES.offset_share * expected + PENALTIES.least_stock
        table[:, side, USUAL] = usual
    return table


def _padded(table: NDArray[Any], filler: int = 0) -> NDArray[Any]:
    jobs = table.shape[-1]
    padded = np.full((*table.shape[:-1], jobs + -jobs % _VECTOR), filler, table.dtype)
    padded[..., :jobs] = table
    return padded
