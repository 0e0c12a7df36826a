"""The tuned values of the general search's kernels. They were tuned on generated plants.

Work is counted in trials of a simple exchange. A heat of 1 is the temperature at which a job of
mean weight is readily made one mean processing time later.
"""

from typing import NamedTuple


class Steering(NamedTuple):
    """Prices that the energy has beside the cost."""

    # Most exchanges among orders that are on time cost nothing. This price on a job's mean time,
    # in temperatures, leads towards plans with room for the late ones.
    time_price: float = 1.5
    room_price: float = 2.5  # in mean weights: what a job that is put back pays for its time
    room_price_per_late_job: float = 0.1  # on its machine, since room is then scarcer
    first_overrun_price: float = 4.0  # in mean weights: low, so that a walk may cross a deadline
    overrun_rise: float = 1.4  # of that price, after a step that ends past a deadline
    overrun_fall: float = 0.85  # after one that does not
    forbidden_time: float = 4.0  # mean times past each deadline: what a forbidden changeover pays
    least_weight: float = 0.1  # of what the other terms pay for time, where tardiness costs less
    # While the changeover is trimmed, a mean setup has this price: far below one unit of cost.
    trimming_price: float = 0.1


class Exchanges(NamedTuple):
    trials_of_a_kind: int = 32  # in a row, so that the processor can predict their branches
    # A price is blind to what waiting jobs on other machines gain. So one move in so many, for
    # every 100 jobs, is made and timed unpriced.
    unpriced_odds: int = 12
    memory: float = 0.8  # the share of a kind's record that lasts from one step to the next
    greed: float = 0.75  # the power of a kind's merit in its odds; 0 would draw all alike
    even_share: float = 0.1  # of the trials, so that a kind that fails now may prove useful later
    work_per_moved_job: float = 0.15
    work_per_timed_job: float = 0.08


class Ruin(NamedTuple):
    most_strings: int = 4
    longest_string: int = 6  # in jobs; a batch of up to twice as many goes whole
    relatives_reach: int = 6  # how far among its family's jobs the next string may lie
    places_reach: int = 2  # how far from the same time it may lie on another machine


class Recreate(NamedTuple):
    most_lead: float = 12.0  # in its own lengths: how much earlier a long job may be put back
    wide_share: float = 0.1  # of the ruins, after which jobs may go to machines that were spared
    most_spared_machines: int = 6  # that a job then tries
    most_places_early: int = 8  # before the last place at which the job is on time
    most_places_priced: int = 3  # on a machine, where there is more than tardiness
    overlooked_share: float = 0.05  # of the places, so that a rebuilt plan can differ
    work_per_place: float = 0.1
    work_per_timed_job: float = 0.06


class Listed(NamedTuple):
    """For the list of jobs. These were tuned on generated shops, and on the shared ones."""

    least_links: float = 0.2  # for each job; with fewer, ruin and recreate does better
    time_price: float = 1.0  # as in `Steering`
    careful_share: float = 0.7  # of the moves, whose dragged jobs overtake none on their machines
    longest_route: int = 32  # of which a move places each job; the rest are only dragged
    trials_of_a_kind: int = 4  # in a row, on the same critical path
    jobs_per_move: int = 8  # that a move is taken to put out of their order by time
    unsorted_share: float = 0.5  # of the jobs, at which the list is sorted again
    least_stride: int = 12  # jobs between checkpoints: fewer are timed in vain, but more is copied
    stride_per_holder: float = 1.0
    work_per_trial: float = 2.0
    work_per_job: float = 0.16  # that is timed


class Rebalance(NamedTuple):
    most_splits: int = 3  # after a move
    reach: int = 8  # in places, since good plans keep their order by time
    far_share: float = 0.3  # of the moves, which may go anywhere
    work_per_job: float = 0.3
    work_per_cell: float = 0.003


STEERING, EXCHANGES, RUIN, RECREATE = Steering(), Exchanges(), Ruin(), Recreate()
LISTED, REBALANCE = Listed(), Rebalance()
