"""The tuned values of the one-machine bounds. docs/bounds.md says what they were tuned on.

They decide how soon a bound rises, and never whether it holds. The gap is from the bound to the
best known cost.
"""

from typing import NamedTuple


class Patience(NamedTuple):
    """A stage ends when so many steps or rounds have closed less than this share of the gap."""

    steps: int
    gain: float


class Turns(NamedTuple):
    """Which method the prover takes, and when it asks for more time."""

    quick_jobs: int = 15  # up to here subsets prove a plan at once
    head_start: int = 200  # steps of the tree, of some 5 ms each, before the bound gets turns
    # The time-indexed bound says little at first.
    warm_up: float = 1.0  # seconds
    warm_up_per_pair: float = 1.2e-5  # seconds more, times the jobs squared
    spare_time: float = 0.3  # of the time limit: the most that this second part may take
    spare_time_beside_others: float = 0.8  # if other threads search meanwhile
    small_gap: float = 0.01  # of the cost: from here on, the search has the better use for time
    good_pace: float = 0.9  # the gap shrinks to this share when the time spent doubles
    # The shares of the work that rounding may take, in turn: a coarse step gives an early bound.
    losses: tuple[float, ...] = (0.003, 0.0005, 0.0)


class Tree(NamedTuple):
    most_jobs: int = 150
    most_late_jobs: int = 12  # the tree prunes little until it has placed them all
    deepest_reordered: int = 12  # deeper, the test for a better order costs more than it saves
    cells_per_step: int = 7_000_000  # some 5 ms; a node takes about jobs^2


class Rounding(NamedTuple):
    """How fine the time step may be. A pair is two families, or two jobs of one family."""

    most_cells: int = 28_000_000  # jobs x times, which take memory
    most_arcs: int = 4_000_000_000  # pairs x times, which take time in each sweep
    most_cells_by_job: int = 6_000_000  # with setups by job, no small core makes steps cheap
    most_arcs_by_job: int = 300_000_000
    fewest_steps_per_job: int = 4  # a coarser step would say nothing
    fine_steps_per_job: int = 20  # no coarser step is taken merely for speed
    steps_tried: int = 64  # lengths, to find one that fits the times well
    provable_jobs: int = 100  # up to here no setup is shortened to join two families
    most_joined: int = 1_000  # families: joining sorts the rows of their table


class PriceStep(NamedTuple):
    """The first step of a stage is the lesser of these."""

    mean_prices: float
    gaps_per_job: float


class PriceSteps(NamedTuple):
    first: PriceStep = PriceStep(0.05, 0.3)
    later: PriceStep = PriceStep(0.008, 1.0)  # these start from prices that are nearly right
    setups_per_job: float = 1.5  # mean setups in a job's size, by which its price may err
    together: float = 2.0  # how far the prices before some moment err together, against alone


class Grid(NamedTuple):
    """The first stage with setups by job. It steers on a part of the grid, and proves on all."""

    steering_ranks: int = 30  # each job's cheapest setups
    steering_horizon: float = 1.25  # makespans of the best plan
    patience: Patience = Patience(30, 0.15)


class Graph(NamedTuple):
    """The first stage with families."""

    near_plan: int = 25  # places by which a job may move in the first core
    steps_per_round: int = 40
    # The core has the paths within a margin of the best, in geometric means of the mean price and
    # the gap per job.
    margin: float = 4.0
    state_margin: float = 2.0  # margins: a state on no better path is forgotten
    radius: float = 1.5  # margins that a price may move before the core no longer fits it
    setback: float = 0.3  # of the gap: a round that loses so much is undone
    fair_gain: float = 0.5  # of what the core promised
    # Factors on the margin after a setback, after less than a fair gain, and otherwise.
    after_setback: float = 1.6
    after_poor_gain: float = 1.2
    after_fair_gain: float = 0.9
    slow: float = 0.25  # of the gap: a round that promises less starts the memory
    steps_per_lesson: int = 3  # the memory learns from one path in so many
    memory_reach: int = 4  # mean processing times that a state lasts, either way
    longest_cycle: int = 6  # jobs: a repeat further apart is not remembered
    patience: Patience = Patience(8, 0.01)  # in rounds
    small_network: int = 5_000_000  # arcs: with so few left, the network takes over


class Branching(NamedTuple):
    prune_at: float = 0.85  # of the gap at the last pruning: sooner, little would go
    first_patience: Patience = Patience(30, 0.03)  # for a new branch
    later_patience: Patience = Patience(10, 0.05)  # after a split
    # A split is in vain if it closes less than this share of the gap, and leaves so many bytes.
    small_gain: float = 0.1
    large_network: int = 2**24
    large_network_by_job: int = 2**27
    waiting_share: float = 0.25  # of the memory, for the branches that are not in hand


class Splitting(NamedTuple):
    """Which jobs get their rule back."""

    jobs_at_once: int = 4  # each may double the network
    recent_paths: int = 16  # whose disagreement counts
    least_worth: float = 0.03  # of the mean price, so that a job without a price still counts
    least_miss: float = 1e-3  # visits, so that one which every path runs once does too
    price_share: float = 0.05  # of its price, for a job that paths miss or repeat
    price_share_by_job: float = 1.0  # with setups by job, even a job on time is no filler


class Repairs(NamedTuple):
    descents_per_kicking: int = 12  # kicks are slow, so only the best of so many gets them
    kicks_per_job: int = 2
    time_share: float = 0.04  # of the prover's time
    promising: float = 1.01  # times the best cost: a result so near earns the larger share
    promising_time_share: float = 0.15
    paths_per_descent: int = 5  # in a repeatable run, which must not go by the clock
    place_rate: float = 0.1  # the share of the way that a job's usual place moves to its last


TURNS, TREE, ROUNDING, PRICE_STEPS, GRID = Turns(), Tree(), Rounding(), PriceSteps(), Grid()
GRAPH, BRANCHING, SPLITTING, REPAIRS = Graph(), Branching(), Splitting(), Repairs()
