"""The tuned values of `auto` on one machine. docs/performance.md says what they were tuned on.

Those that depend on the kind of problem are in the tables of `configuration.py`.
"""

from typing import NamedTuple


class Sizes(NamedTuple):
    """Where problems begin to need another treatment."""

    few_jobs: int = 24  # up to here every move is tried, and no beam is needed
    book_jobs: int = 100  # below this, breeding solves an order book by itself
    many_jobs: int = 150  # beyond, a plan is too dear to find anew, so rounds build on the best
    # Beyond these, there is no time to breed independent members to the end.
    long_plan: int = 600  # a beam's guide also takes n^2 memory
    long_plan_with_rules: int = 400
    long_plan_without_setups: int = 2_000
    # The sizes of the mean job's family.
    fair_family: float = 7.5
    large_family: int = 15
    very_large_family: int = 60
    nearly_free: float = 0.15  # of a typical setup: beams chain such setups better than annealing


class Moves(NamedTuple):
    """Which moves the descent tries. An allowance is the changeover that a move may add."""

    reach: int = 4_000  # places that a job may move in one step, so that a scan stays quick
    near: int = 60  # places that most scans with setups or rules look at
    candidates: int = 16  # cheapest successors of each job
    candidates_on_long_plans: int = 28  # there, most of them are due far from the job
    most_jobs_with_lists: int = 5_000  # building the lists takes n^2 steps
    most_jobs_per_family: int = 3  # from here on the cheap arcs tie, and lists would mean nothing
    allowance: float = 1.5  # typical setups
    arc_allowance: float = 0.5  # likewise, for moves along candidate lists
    # With setups by job, good plans use cheap arcs, so the unit is the dearest in a job's list.
    allowance_by_job: float = 2.2
    arc_allowance_by_job: float = 1.8
    least_allowance: float = 0.3  # mean processing times, for setups that hardly matter
    slight_setup: float = 0.15  # likewise: below it a swap can afford its four new setups
    steps_at_once: int = 2_000  # of the first descent, between two reports


class Starts(NamedTuple):
    """The search for the two scales of ATCS."""

    fewest_jobs: int = 400  # below this the search soon forgets where it started
    # The textbook scales suit 60 jobs, and a long plan must look further ahead.
    jobs_per_slack_factor: int = 250
    setup_factor: float = 0.5
    step_factor: int = 3  # from that guess, each scale walks up or down for as long as that pays
    most_steps: int = 4
    pool: int = 4_000  # the most urgent jobs, to which a long problem is cut to avoid n^2 steps


class Rounds(NamedTuple):
    first_members: int = 8  # few, for an early plan
    most_members: int = 40
    growth: float = 1.35  # of both the members and the generations, from round to round
    last_round: int = 4  # with less than so many times a round's time left, two more do not fit
    stalled: int = 3  # after so many confirmations, time is left for the prover
    annealed_share: float = 0.7  # of a round that anneals; the rest breeds
    beam_work_divisor: int = 3  # beams are sized for at most the iterations left, divided by this
    niche_share: float = 0.5  # of the members' mean distance: how far apart they must keep at first
    widest_niche: int = 60  # arcs
    best_joins_after: float = 0.5  # share of the breeding: sooner, it would take over
    # Once the cost is proven, the changeover gets this long to improve again.
    polish_iterations_per_job: int = 60
    polish_seconds: float = 1.0
    polish_share: float = 0.25  # of the time left


class Breeding(NamedTuple):
    # A crossover's segment is short or long, each half of the time.
    short_segment: int = 15  # jobs, at most, besides the two of its arc
    places_ahead: int = 3  # an ant takes a job for due if a member runs it at most this much later
    off_trail: float = 0.01  # the trail on an arc that no member uses, against 1 on the others
    least_position_trail: float = 0.1  # members: a job that none has run yet keeps a chance


class KickAnnealing(NamedTuple):
    tolerance: float = 0.2  # the share of worse kicks that is kept at first
    tolerant_up_to: int = 500  # jobs: beyond, it falls with their square
    cooling: float = 0.05  # how much of the first tolerance is left in the end
    first_snapshot: float = 0.3  # share of the cooling, from which plans become members
    kicks_at_once: int = 50  # between two looks at the clock


class BatchRounds(NamedTuple):
    jobs_per_iteration: int = 50  # a sweep over so many takes about as long as a kick
    first_sweeps: int = 50  # for an early plan
    first_share: float = 0.1  # of the time, at most, for those
    first_round_sweeps: int = 2_000
    growth: int = 4  # from round to round
    # Shorter coolings end higher, but crossover takes the best stretches from each.
    fewest_sweeps: int = 500  # of one cooling
    sweeps_per_square: int = 100  # a round has so many sweeps for the square of its coolings
    most_coolings: int = 24


class Range(NamedTuple):
    least: float
    most: float


class BeamDraws(NamedTuple):
    """No one setting suits all problems, and unlike plans make better parents. See docs/beam.md."""

    noise_scale: Range = Range(0.35, 0.9)
    shortage_weight: Range = Range(1.3, 3.0)
    front_share: Range = Range(0.3, 0.9)  # of the tardy weight
    tail_factor: Range = Range(1.0, 1.15)  # on delay, for the jobs that are only just on time


class Beams(NamedTuple):
    time_share: float = 0.35  # of the time left, at most, for the beams that go forwards
    seconds_per_width: float = 1e-8  # and per pair of jobs: a guess until a beam has been timed
    shortest_front: int = 20  # jobs, for a beam that goes backwards
    # A forecast takes its scale from the best plan, so narrow beams first improve that.
    trials: int = 4
    trial_width: int = 50
    trial_gain: float = 0.005  # share of the cost: a smaller gain ends them


class Sliding(NamedTuple):
    """The beam's window on a long plan."""

    jobs: int = 300
    least_stride: int = 150  # places: it varies, so that the windows' ends do not stay put
    most_stride: int = 300
    width_per_sweep: int = 40  # the beam widens by this with each pass along the plan
    least_changes: float = 0.3  # of family, per job: among longer batches the kicks do better
    # The kicks between two windows, of which one takes about as long as 1,000.
    fewest_kicks: int = 100
    most_kicks: int = 3_000
    growth: int = 2  # of that number, after a window that gains nothing
    shrinkage: int = 4  # and after one that gains


class ProofShares(NamedTuple):
    """A share is the prover's seconds for each second of the search."""

    longest_search: float = 0.3  # seconds between two turns, however long a round is
    # The least shares while the prover is hopeful.
    tree: float = 2.0  # it may end the run
    batches: float = 0.5  # among these the prover only narrows the gap
    beside_others: float = 20.0  # but it has the thread almost to itself if others search meanwhile
    # Otherwise, the square of the confirmations past the first is divided by this.
    confirmations_divisor: int = 6
    # That is capped by `least_cap + cap_at_full_gap / gap`.
    least_cap: float = 0.2
    cap_at_full_gap: float = 0.1
    least_gap: float = 0.001  # share of the cost
    # Where the proof comes first, the share grows by a factor with each confirmation.
    exact_factor: float = 4.0
    most_confirmations: int = 10


SIZES, MOVES, STARTS, ROUNDS, BREEDING = Sizes(), Moves(), Starts(), Rounds(), Breeding()
KICK_ANNEALING, BATCH_ROUNDS, PROOF_SHARES = KickAnnealing(), BatchRounds(), ProofShares()
BEAM_DRAWS, BEAMS, SLIDING = BeamDraws(), Beams(), Sliding()
