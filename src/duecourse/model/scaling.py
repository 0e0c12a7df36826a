"""Decimal data to exact integers, and back."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from duecourse.model.checks import MAX_VALUE, Numbers
from duecourse.model.errors import InputError
from duecourse.model.instance import MAX_COST, Ints
from duecourse.model.prices import PER_TIME

EXACT_DECIMALS = 9
ROUNDED_DECIMALS = 6
FEWEST_DECIMALS = 3
_FLOAT_NOISE = 1e-15  # relative; takes 0.1 + 0.2 for 0.3


@dataclass(frozen=True)
class Scale:
    """How many integer steps make one of the user's units."""

    time: int = 1
    weight: int = 1  # for every price

    @property
    def cost(self) -> int:
        return self.time * self.weight

    def to_time(self, ticks: int) -> float:
        return ticks if self.time == 1 else ticks / self.time

    def to_cost(self, steps: int) -> float:
        return steps if self.cost == 1 else steps / self.cost

    def from_cost(self, cost: float) -> int:
        """The largest integer cost that is reported as `cost` or less."""
        steps = math.floor(Fraction(cost) * self.cost)
        return steps + 1 if self.to_cost(steps + 1) <= cost else steps


def choose_scale(
    times: Mapping[str, Numbers], prices: Mapping[str, Numbers], ticks_per_unit: int | None
) -> Scale:
    """The coarsest scale that keeps the data exact, or else the finest rounding that fits."""
    if ticks_per_unit is not None:
        ticks_per_unit = _coarsest(times.values(), ticks_per_unit)
    time_scale = ticks_per_unit or _decimal_scale(times.values())
    weight_scale, span, jobs = _price_scale(prices), time_span(times), len(prices["weight"])
    totals = {name: float(price.sum(dtype=np.float64)) for name, price in prices.items()}
    if "setup_cost" in prices:
        totals["setup_cost"] = jobs * float(prices["setup_cost"].max(initial=0))
    per_time = sum(total for name, total in totals.items() if name in PER_TIME)
    once = sum(total for name, total in totals.items() if name not in PER_TIME)
    for decimals in range(EXACT_DECIMALS, FEWEST_DECIMALS - 1, -1):
        scale = Scale(
            ticks_per_unit or min(time_scale, 10**decimals), min(weight_scale, 10**decimals)
        )
        ticks = max(span * scale.time, 1)
        # The job count stands in for the weights in the sum of deadline overruns.
        dearest = ticks * (per_time * scale.weight + jobs) + once * scale.cost
        if ticks <= 4 * MAX_VALUE and dearest < MAX_COST:
            return scale
    peak = {name: np.abs(array).max(initial=0) for name, array in times.items()}
    largest = max(peak, key=lambda name: peak[name])
    price = max(totals, key=lambda name: totals[name] * (span if name in PER_TIME else 1))
    raise InputError(
        f"costs could overflow: {largest} reaches {peak[largest]:g}, the plan may span {span:g} "
        f"and {price} adds up to {totals[price]:g}. Use a coarser time unit or smaller weights"
    )


def to_steps(array: Numbers, scale: int) -> Ints:
    """The nearest integers at this scale."""
    if array.dtype.kind == "i":
        return array if scale == 1 else array * scale
    return np.asarray(np.rint(array * scale), np.int64)


def from_steps(steps: Ints, scale: int) -> Numbers:
    return steps if scale == 1 else steps / scale


def inexact(array: Numbers, scale: int) -> Numbers:
    """Marks the values that rounding to this scale would change."""
    if array.dtype.kind == "i":
        return np.zeros(array.shape, np.bool_)
    scaled = array * scale
    changed: Numbers = np.abs(scaled - np.rint(scaled)) > _FLOAT_NOISE * np.abs(scaled)
    return changed


def _coarsest(arrays: Iterable[Numbers], ticks_per_unit: int) -> int:
    """Fewer ticks per unit that give the same times: minutes, if no value has seconds."""
    common = ticks_per_unit
    for array in arrays:
        ticks = np.rint(array % 1 * ticks_per_unit).astype(np.int64)
        common = math.gcd(common, int(np.gcd.reduce(ticks, axis=None)))
    return ticks_per_unit // common


def _price_scale(prices: Mapping[str, Numbers]) -> int:
    """A single price may be any simple fraction, as 50 an hour is by the minute."""
    scale = _decimal_scale(price for price in prices.values() if price.ndim > 0)
    for price in (np.atleast_1d(price) for price in prices.values() if price.ndim == 0):
        parts = Fraction(price.item()).limit_denominator(10**ROUNDED_DECIMALS).denominator
        scale = math.lcm(scale, _decimal_scale([price]) if inexact(price, parts).any() else parts)
    return scale


def _decimal_scale(arrays: Iterable[Numbers]) -> int:
    scale = 1
    for array in arrays:
        # The first row usually settles the scale of a large matrix at little cost.
        for part in (array[:1], array):
            while inexact(part, scale).any():
                if scale == 10**EXACT_DECIMALS:
                    return int(10**ROUNDED_DECIMALS)
                scale *= 10
    return scale


def time_span(times: Mapping[str, Numbers]) -> float:
    """No end time and no lateness of any plan is further from zero than this."""

    def largest(*names: str) -> float:
        arrays = [times[name] for name in names if name in times and times[name].size]
        return max((float(max(-array.min(), array.max())) for array in arrays), default=0.0)

    processing = times["processing"]
    longest = processing.max(axis=1, initial=0) if processing.ndim > 1 else processing
    setups = largest("setup") + largest("own_setup") + largest("wait")
    busy = float(longest.sum(dtype=np.float64)) + len(processing) * setups
    first_start = largest("initial_setup", "release") + largest("free_from", "pauses")
    return busy + first_start + largest("lateness_clock") + largest("due", "deadline", "clock_due")
