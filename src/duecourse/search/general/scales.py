"""The typical sizes of a plant's times and costs, in which temperatures and prices are given."""

from typing import NamedTuple

import numpy as np

from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.search.general.tuning import STEERING

_SAMPLED_SETUPS = 1_000  # columns that stand for a large table in its mean


class Scales(NamedTuple):
    mean_time: float
    mean_setup: float
    mean_weight: float  # what a unit of delay costs a job that is late
    other_weight: float  # what the other terms pay for a unit of one machine's time
    total_weight: float  # the most that a unit of time can cost
    clock_rate: float  # of the lateness clock against the plant's

    def pressure(self, late_weight: float) -> float:
        """The price of a machine's first moment, in late jobs of mean weight."""
        return float((self.clock_rate * late_weight + self.other_weight) / self.mean_weight)

    def next_overrun_price(self, price: float, is_overrun: bool, heat: float) -> float:
        price *= STEERING.overrun_rise if is_overrun else STEERING.overrun_fall
        # A high price would freeze a hot walk where the deadlines cannot be met.
        return min(max(price, self.mean_weight), self.total_weight / min(heat, 1.0))


def scales_of(plant: Plant) -> Scales:
    mean_time = max(float(plant.processing.mean(where=plant.processing != CANNOT_RUN)), 1.0)
    clock_rate = 1.0
    if plant.clock is not None and plant.clock.start[-1] > mean_time * plant.jobs:
        clock_rate = max(float(plant.clock.reading[-1] / plant.clock.start[-1]), 1.0)
    # In a shop, only the last job of each order has a weight.
    orders = plant.jobs - np.count_nonzero(plant.weight[np.unique(plant.precedence[:, 0])] == 0)
    # Saving a job's time lets about one more job be on time, or spares one changeover.
    once = [0.0] if plant.late_fee is None else [plant.late_fee.sum() / orders]
    if plant.setup_costs:
        once.append(plant.setup_costs.between[:, :_SAMPLED_SETUPS].mean())
    other = float(sum(once) / mean_time + clock_rate * plant.makespan_price / plant.machines)
    weights = clock_rate * plant.weight
    return Scales(
        mean_time,
        mean_setup=float(plant.setup[:, :_SAMPLED_SETUPS].mean()),
        mean_weight=max(float(weights.sum() / orders), STEERING.least_weight * other, 1.0),
        other_weight=other,
        total_weight=max(float(weights.sum()) + other * (mean_time + plant.jobs), 1.0),
        clock_rate=clock_rate,
    )
