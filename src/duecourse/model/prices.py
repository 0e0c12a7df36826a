"""Checks the arguments of a problem that say what things cost."""

from typing import Any, NamedTuple

import numpy as np

from duecourse.model.checks import Numbers, dimensions, number, numbers

PER_TIME = ("weight", "setup_price", "makespan_price")  # the others are paid once


class GivenPrices(NamedTuple):
    weight: Any
    late_fee: Any
    setup_price: Any
    setup_cost: Any
    makespan_price: Any


def checked_prices(given: GivenPrices, jobs: int, rows: int, machines: int) -> dict[str, Numbers]:
    """Those that were given, by name. `rows` are those of the setup tables."""
    weight = np.ones(jobs, int) if given.weight is None else given.weight
    prices = {"weight": numbers("weight", weight, (jobs,))}
    if given.late_fee is not None:
        if dimensions(given.late_fee) == 0:
            prices["late_fee"] = np.full(jobs, number("late_fee", given.late_fee))
        else:
            prices["late_fee"] = numbers("late_fee", given.late_fee, (jobs,))
    if given.setup_cost is not None:
        shape = (machines, rows, rows) if dimensions(given.setup_cost) > 2 else (rows, rows)
        table = numbers("setup_cost", given.setup_cost, shape)
        prices["setup_cost"] = table.reshape(rows, rows) if machines == 1 else table
    for name in ("setup_price", "makespan_price"):
        if (price := getattr(given, name)) is not None:
            prices[name] = number(name, price)
    return prices
