"""The tuned values of the walk. `benchmarks/replanning.py` measures their effect."""

from typing import NamedTuple


class WalkTuning(NamedTuple):
    trials_of_a_kind: int = 8  # in a row, so that the processor can predict their branches
    # The work for each job that is shifted or timed, where a trial counts 1.
    shifting_work: float = 0.003
    timing_work: float = 0.08
    # An exchange that changes the energy by less than this share of the temperature is idle.
    idle_change: float = 0.01
    # One idle exchange in `least_rarity + jobs // jobs_per_rarity` is made, as the time
    # to make one grows with the jobs.
    least_rarity: int = 2
    jobs_per_rarity: int = 8
    unpriced_rarity: int = 4  # trials that skip their price are so many times rarer still
    back_share: float = 0.15  # of the trials on the list of jobs, which put a job back
    tries_per_move: int = 12  # in a sweep on that list, which draws the jobs at random
    time_price: float = 1.0  # temperatures for a job's mean time: it leads to plans with room
    # Factors on the price of overrun after a step: if a deadline is missed, and if none is.
    overrun_rise: float = 1.5
    overrun_fall: float = 0.6


class DrawTuning(NamedTuple):
    """How often each kind of draw is listed. A kind that is not named here is listed once."""

    single_job: int = 5  # among the shapes: a block takes a move for each of its jobs
    beside_relative: int = 4  # among the places: only there does a job need no setup
    any_job: int = 2  # against the draws of loose jobs
    put_back: int = 2  # among the places of a loose job: it frees a move for a better use
    relatives_reach: int = 4  # a relative is sought within the jobs divided by this
    least_reach: int = 2  # places
    reach_scales: int = 4  # a reach is halved 0, 1, 4 or 9 times, so that near places are tried


WALK, DRAWS = WalkTuning(), DrawTuning()
