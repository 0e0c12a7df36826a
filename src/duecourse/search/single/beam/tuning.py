"""The fixed values of the beam, with the symbols of docs/beam.md.

Time counts in cells, and the mean weight is 1. A radius is the standard deviation of a bell curve.
"""

from typing import NamedTuple


class PriceFit(NamedTuple):
    end_spread: float = 0.4  # δ, in cells: a job that is only just on time pays a little
    ridge: float = 0.002  # ε: keeps M invertible where cells are empty; more shortens the steps
    most_knots: int = 48  # more let the prices follow finer detail, in a larger system
    cells_per_knot: int = 3  # at least
    newton_steps: int = 3  # at most, in each pass
    # The first of these that does not lower the dual function is taken.
    step_lengths: tuple[float, ...] = (1.0, 0.3, 0.1, 0.03, 0.01, 0.001, 0.0)
    tolerated_backlog: float = 1.0  # the fit ends once the machine is never so many cells off


class Messages(NamedTuple):
    damping: float = 0.5  # the share of the way that setups move in a pass; less is steadier
    # β, of all neighbours that the forecast misses, where a free arc has 1. It caps the setup
    # that is expected of a job without likely neighbours.
    background_affinity: float = 0.05
    negligible: float = 1e-4  # smaller messages are skipped, which keeps products well below n^3


class Passes(NamedTuple):
    number: int = 8  # the forecast's time grows in proportion
    # Newton's method overshoots in the cold, so the first passes are hotter.
    hot: int = 3
    cooling: float = 1.6  # from each of those to the next
    setup_radius: int = 12  # jobs, for the usual setup
    price_radius: int = 3  # jobs, for the first prices
    entropy_radius: int = 4  # cells
    first_entropy: float = 3.0  # until a pass has measured it
    # These keep the noise above 0 where the present plan has no setups.
    median_share: float = 0.3  # of the median setup
    least_noise: float = 0.001  # cells
    # A floor on the price keeps some noise at the end, where time is free. It is a share of the
    # highest first price, which is first clipped to these limits.
    floor_share: float = 0.5
    least_highest_price: float = 0.2
    most_highest_price: float = 1.0


class Penalties(NamedTuple):
    least_for_windows: float = 10.0  # B: keeps the shop rules in force where few jobs are tardy
    offset_share: float = 0.2  # θ, of the expected stock: less punishes an empty stock more
    least_stock: int = 3  # in 254ths: keeps the shortage near 0 where hardly any was expected
    # For two jobs of a family in the wrong order. It is no ban, so that the beam cannot die out.
    swapped: float = 1e4


FIT, MESSAGES, PASSES, PENALTIES = PriceFit(), Messages(), Passes(), Penalties()
