"""The tuned values of the annealing of batches. docs/batches.md says how they were chosen.

A job cost is the mean weight times the mean time. A setup cost is a typical setup at the local
price of time.
"""

from typing import NamedTuple


class Temperature(NamedTuple):
    """The part in setup costs lets batches move as freely where time is dear as where it is not."""

    first_job_costs: float = 0.4
    first_setup_costs: float = 0.13
    last_job_costs: float = 0.04
    last_setup_costs: float = 0.01
    quench_from: float = 0.95  # the share of the cooling after which it falls on to 0
    least_mean_time: float = 0.25  # in typical setups, for jobs that are far shorter than those


class Windows(NamedTuple):
    width_per_family: int = 5  # jobs, so that a window holds other batches of a job's family
    least_width: int = 100  # of a typical window
    most_width: int = 400
    width_spread: float = 2.2  # a window is up to so many times wider or narrower than that
    trials_per_job: int = 12
    trials_of_a_kind: int = 32  # in a row, so that the processor can predict their branches
    skipping_floor: float = 0.1  # added to prices, so that a window where time is free has a chance
    # Between these shares of the cooling, the price after a window gives way to the exact cost.
    tightens_from: float = 0.7
    exact_from: float = 0.95
    lookahead: int = 1_000  # jobs after a window that are then costed exactly
    tail_step: float = 0.125  # mean times between two entries in the table of that cost


class Moves(NamedTuple):
    gaps_compared: int = 3  # random gaps between batches, of which the cheapest is tried
    most_partners: int = 2  # batches that are taken in exchange
    # Regrouping is slow to price, so it is not tried if it adds more than so many typical setups.
    most_added_by_moving: float = 0.5
    most_added_by_opening: float = 1.4


class TimePrices(NamedTuple):
    # The tardy weight jumps whenever a job crosses its due date, so it is averaged.
    memory: float = 0.04  # the share of the cooling that the average spans
    least_rate: float = 0.02  # the share of the way that the prices move after a sweep
    most_rate: float = 0.25
    first_rate: int = 2  # divided by the sweeps so far, so that the first ones are soon forgotten
    long_wait: float = 4.0  # mean times: jobs after such a wait gain nothing from time before it


class FarMoves(NamedTuple):
    settling_sweeps: int = 5  # before the prices are trusted with them
    until: float = 0.8  # share of the cooling: the windows need the rest to mend what they upset
    share: float = 0.5  # of the jobs, that try one before a sweep
    nearest: int = 30  # places: a nearer move is left to the windows
    relatives_tried: int = 8  # gaps beside a job of the same family, where no setup is added
    gaps_tried: int = 4  # the plan's end, and random ones
    stiffness: float = 0.006  # how a price rises with the work behind it: mean weights for each job
    reference_place: float = 0.75  # share of the plan: a move must gain the temperature there


class Overrun(NamedTuple):
    """The price of a missed deadline starts low, so that a walk can pass through such plans."""

    first_price: float = 10.0  # mean weights
    rise: float = 1.1  # for each sweep that ends with one
    rises_below_looseness: float = 0.5  # that is, once the tail is mostly costed exactly


TEMPERATURE, WINDOWS, MOVES = Temperature(), Windows(), Moves()
PRICES, FAR_MOVES, OVERRUN = TimePrices(), FarMoves(), Overrun()
