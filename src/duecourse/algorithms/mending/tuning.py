"""The tuned values of the search for few moves. `benchmarks/replanning.py` measures their effect.

Work is counted in trials. A job cost is a job's mean weight times its mean time.
"""

from typing import NamedTuple


class Effort(NamedTuple):
    """How the work of one thread is cut into rounds and steps."""

    work_per_iteration: int = 5_000
    work_per_second: float = 5e6  # a first guess, which only sizes the first steps
    guess_seconds: float = 0.002  # for which that guess counts as measured
    spare_time: float = 0.03  # of the time limit, to score the last plans
    # A small problem has been searched through long before its time is up, so the work is capped.
    most_work: int = 400_000
    most_work_per_cubed_job: float = 100.0
    round_work_per_job: int = 2_000
    least_round_work: int = 1_000  # less is not worth scoring a plan for
    last_round: float = 0.9  # a round with this share of the work left takes all of it
    # Between steps, Python steers the prices and fills the pools, in time that grows with the jobs.
    step_work: int = 1_000
    step_work_per_job: int = 10
    least_steps: int = 24  # in a round, so that the price of a move has time to settle
    most_steps: int = 100
    steps_per_recount: int = 4  # an exact count takes a longest common subsequence


class MendingCooling(NamedTuple):
    """The course of a round: it chooses moves, fills the limit with lesser ones, and settles."""

    choosing_ends: float = 0.6  # share of the round
    filling_ends: float = 0.93
    first_heat: float = 0.12  # the temperature as a share of a move's price
    last_heat: float = 0.04
    # Where moves are plenty, their price keeps above a floor, so that the walk is warm.
    first_floor: float = 5.0  # job costs
    last_floor: float = 0.5
    filled_price: float = 0.05  # job costs, of a move when the filling ends
    least_price: float = 0.05  # of a move: too little to pay for a unit of cost
    settling_heat: float = 0.12  # as a share of that least price
    # While it chooses, a walk may pass the limit by so many moves, and one for every few allowed.
    spare_moves: int = 2
    moves_per_spare: int = 5
    overrun_price: int = 4  # times the sum of weights, which is the most that a delay can cost
    lenience: float = 0.05  # the first price of a missed deadline, as a share of the highest


class FirstPrice(NamedTuple):
    """The price of a move when a round begins, which is more than most moves can gain."""

    # The cost of the start is shared among so many moves, and more for each that it has made.
    shares: int = 4
    shares_per_move: int = 2
    least: int = 10  # job costs
    without_moves: int = 20  # job costs, where the limit is 0
    # A good plan with too many moves must not melt, so it starts cheap and cool.
    past_limit: int = 2  # job costs
    boldness_past_limit: float = 0.2


class Variation(NamedTuple):
    """How later rounds differ, so that no one trap holds them all."""

    full_up_to_jobs: int = 30  # beyond, the spread falls in proportion
    # Boldness multiplies the temperature and the floor. These are its powers of 2 at full spread.
    least_boldness: int = -1
    most_boldness: int = 4
    passes_no_moves: int = 2  # the boldness above which a walk may pass even a limit of 0


class MoveSteering(NamedTuple):
    """Factors on the price of a move after a step, by how the moves stand to the limit."""

    far_above: float = 1.4
    above: float = 1.2
    at_limit: float = 0.97  # below 1, so that a better move can displace a worse one
    below: float = 0.88
    far_below: float = 0.6
    far_above_share: float = 1.5  # of the limit
    far_above_moves: int = 2  # on top of that, for small limits
    far_below_share: float = 0.7


class TakingBack(NamedTuple):
    """The undoing of moves that gain nothing."""

    drawn_share: float = 0.6  # of the work left, for random trials: the sweeps need the rest
    most_rounds: int = 5  # the work of the trials, and of a sweep, in rounds
    extra_work: int = 50_000  # for the trials, as the rounds of a small problem are short
    only_back_every: int = 3  # one step in so many only puts jobs back
    only_back_after: float = 0.7  # and so does every step after this share of them
    # The shares of the jobs, by start, after which a new plan is tried with the old one's end.
    splices: tuple[float, ...] = (
        0.01, 0.02, 0.04, 0.06, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9,
    )  # fmt: skip


class LeastGain(NamedTuple):
    """What a move must gain without a limit, or a reshuffle would win by the search's noise."""

    free_moves: int = 100  # these need gain nothing
    share_of_cost: float = 1e-5
    job_costs: float = 0.01


class Stages(NamedTuple):
    """The stages' claims on the time, which count in proportion to each other."""

    few_moves: int = 20  # a limit is low up to one move in so many old jobs
    many_moves: int = 3  # and high from one in so many
    low_limit: float = 5  # annealing the old plan for the wanted limit, if that is low
    middle_limit: float = 2.5
    other_limit: float = 0.8  # for any other limit, and for a high one
    bound_only: float = 0.3  # the usual search, where only its lower bound is needed
    solving: float = 3  # the usual search
    solving_for_high_limit: float = 8  # many moves are best found from its plan
    unlimited: float = 0.4  # annealing without a limit
    # From so many jobs on several machines, annealing gains as much as the usual search with far
    # fewer moves, and takes a share of its claim.
    large_plant: int = 1_000
    large_plant_share: float = 0.75
    taking_back: float = 1.5
    second_annealing: float = 2  # for the wanted limit, once the plan without one is known
    descent_reach: int = 6  # it starts from that plan if that has under so many times the limit


EFFORT, COOLING, FIRST_PRICE, VARIATION = Effort(), MendingCooling(), FirstPrice(), Variation()
STEERING, TAKING_BACK, LEAST_GAIN, STAGES = MoveSteering(), TakingBack(), LeastGain(), Stages()
