"""The points of a chart of cost and bound over the time of a search."""

import math
from dataclasses import dataclass

from duecourse.model.result import Result
from duecourse.report.words import number

WIDTH, HEIGHT = 900, 200


@dataclass(frozen=True)
class Convergence:
    cost: str  # SVG paths
    bound: str
    time_ticks: list[tuple[float, str]]
    cost_ticks: list[tuple[float, str]]


def convergence(result: Result) -> Convergence | None:
    """Time is logarithmic, since most of the gain comes in the first moments."""
    if not result.history:
        return None
    earliest = math.floor(math.log10(max(result.history[0].seconds, 1e-3)))
    latest = max(math.log10(max(result.seconds, 1e-3)), earliest + 1)
    # The first plans can be many times dearer, and would flatten all the rest.
    highest = min(max(point.cost for point in result.history), 4 * result.cost or math.inf) or 1
    power = 10.0 ** math.floor(math.log10(highest / 4))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if 4 * power * factor >= highest)

    def x(seconds: float) -> float:
        decades = max(math.log10(max(seconds, 1e-3)) - earliest, 0)
        return round(WIDTH * decades / (latest - earliest), 1)

    def y(cost: float) -> float:
        return round(HEIGHT * (1 - min(cost / (4 * step), 2)), 1)

    def steps(column: int) -> str:
        first, *rest = ((x(point.seconds), y(point[column])) for point in result.history)
        return f"M{first[0]} {first[1]}" + "".join(f"H{h}V{v}" for h, v in rest) + f"H{WIDTH}"

    decades = [10.0**exponent for exponent in range(earliest, math.floor(latest) + 1)]
    return Convergence(
        cost=steps(1),
        bound=steps(2),
        time_ticks=[(x(seconds), f"{seconds:g} s") for seconds in decades],
        cost_ticks=[(y(step * index), number(step * index)) for index in range(5)],
    )
