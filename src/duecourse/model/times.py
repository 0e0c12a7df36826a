"""Checks the times and weights of a problem, and scales them to exact integers."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.checks import MAX_SETUP_ROWS, Numbers, dimensions, last_length, length, numbers
from duecourse.model.errors import InputError, InputWarning
from duecourse.model.instance import Ints
from duecourse.model.scaling import Scale, choose_scale, from_steps, inexact, to_steps

_SIGNED = ("due", "release", "deadline", "free_from", "clock_due")


class Given(NamedTuple):
    """An argument that holds times, and the shape that it must have."""

    values: Any
    shape: tuple[int, ...]
    may_lack: bool = False  # whether None or infinity may stand for "no such time"
    machine_axis: int | None = None  # dropped where there is one machine


def shared_or_by_machine(values: Any, shape: tuple[int, ...], machines: int) -> Given:
    """For setups, which are lacking where a changeover is forbidden."""
    if dimensions(values) > len(shape):
        return Given(values, (machines, *shape), may_lack=True, machine_axis=0)
    return Given(values, shape, may_lack=True)


@dataclass(frozen=True)
class Times:
    """The arguments that were given, by name. A time that is lacking is 0 in `steps`."""

    steps: dict[str, Ints]
    lacking: dict[str, NDArray[np.bool_]]
    prices: dict[str, Ints]  # at the scale of the weights
    scale: Scale

    def price_in_user_units(self, name: str) -> Any:
        if name not in self.prices:
            return None
        price = from_steps(self.prices[name], self.scale.weight)
        return price.item() if price.ndim == 0 else price

    def in_user_units(self, name: str) -> Numbers | None:
        """With infinity where a time is lacking."""
        if name not in self.steps:
            return None
        values = from_steps(self.steps[name], self.scale.time)
        return np.where(self.lacking[name], np.inf, values) if name in self.lacking else values

    def filled(self, name: str, stand_in: int) -> Ints:
        steps = self.steps[name]
        return np.where(self.lacking[name], stand_in, steps) if name in self.lacking else steps


def setup_rows(setup: Any, initial_setup: Any, setup_cost: Any) -> int | None:
    """For how many jobs or families there are setups, if there are any."""
    counts = [
        _rows(name, table)
        for name, table in (("setup", setup), ("setup_cost", setup_cost))
        if table is not None
    ]
    if initial_setup is not None:
        counts.append(last_length("initial_setup", initial_setup))
    return counts[0] if counts else None


def _rows(name: str, table: Any) -> int:
    tables, rows = 1, length(name, table)
    if dimensions(table) > 2:
        tables, rows = rows, last_length(name, table)
    if tables * rows**2 > MAX_SETUP_ROWS**2:
        shared = f" for {tables:,} tables" if tables > 1 else ""
        raise InputError(
            f"{name} has {rows:,} rows: the limit is {int(MAX_SETUP_ROWS / tables**0.5):,}"
            f"{shared}. Give the setups by family"
        )
    return rows


def scaled_times(
    given: Mapping[str, Given], prices: Mapping[str, Numbers], ticks_per_unit: int | None
) -> Times:
    if ticks_per_unit is not None and (type(ticks_per_unit) is not int or ticks_per_unit < 1):
        raise InputError(f"ticks_per_unit is {ticks_per_unit!r}: it must be 1, 2, 3, ...")
    times, lacking = {}, {}
    for name, (values, shape, may_lack, machine_axis) in given.items():
        if values is None and name != "due":
            continue
        kept = shape
        if machine_axis is not None and shape[machine_axis] == 1:
            kept = shape[:machine_axis] + shape[machine_axis + 1 :]
        if may_lack and (gaps := _gaps(name, values, shape)) is not None:
            values, lacking[name] = gaps[0], gaps[1].reshape(kept)
        times[name] = numbers(name, values, shape, signed=name in _SIGNED).reshape(kept)
    scale = choose_scale(times, prices, ticks_per_unit)
    if ticks_per_unit is None:
        _warn_of_rounding(times, scale.time)
    _warn_of_rounding(prices, scale.weight)
    steps = {name: to_steps(array, scale.time) for name, array in times.items()}
    price_steps = {name: to_steps(array, scale.weight) for name, array in prices.items()}
    return Times(steps, lacking, price_steps, scale)


def _gaps(name: str, values: Any, shape: tuple[int, ...]) -> tuple[Any, NDArray[np.bool_]] | None:
    """The values with 0 for each None or infinity, and where those were; None if nowhere."""
    length(name, values)
    try:
        array = np.asarray(values)
    except ValueError:
        return None
    if array.shape != shape or array.dtype.kind not in "fO" or np.ma.is_masked(values):
        return None
    lacking = np.equal(array, math.inf)
    if array.dtype.kind == "O":
        lacking |= np.equal(array, np.array(None))
    elif name == "processing" and array.ndim > 1:
        # NumPy and pandas turn a table's None into NaN. Among setups it may be a mere gap.
        lacking |= np.isnan(array)
    if not lacking.any():
        return None
    present = np.where(lacking, 0, array)
    return present.tolist() if array.dtype.kind == "O" else present, lacking


def _warn_of_rounding(arrays: Mapping[str, Numbers], scale: int) -> None:
    for name, array in arrays.items():
        changed = inexact(array, scale)
        if changed.any():
            warnings.warn(
                f"{name} is rounded to {round(math.log10(scale))} decimals: "
                f"{array.flat[changed.argmax()]} has more",
                InputWarning,
                stacklevel=4,
            )
