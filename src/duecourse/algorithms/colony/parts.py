"""The parts that a colony is put together from."""

from dataclasses import dataclass
from enum import IntEnum

from duecourse.runtime.algorithm import parameter
from duecourse.search.records import Record


class Trail(IntEnum):
    POSITION = 0  # on (position, job)
    ARC = 1  # on (predecessor, job)
    BOTH = 2  # their product


class Heuristic(IntEnum):
    NONE = 0
    EDD = 1
    MDD = 2
    MODIFIED_MDD = 3
    ATCS = 4


class LocalUpdate(IntEnum):
    NONE = 0
    TOWARDS_INITIAL = 1
    TOWARDS_ZERO = 2


class GlobalUpdate(IntEnum):
    EVAPORATE_ALL = 0
    EVAPORATE_BEST = 1
    BOUNDED = 2
    BOUNDED_CUMULATIVE = 3
    POPULATION = 4


class LocalSearch(IntEnum):
    NONE = 0
    SWAP_PASS = 1
    SWAP_INSERT = 2
    RANDOM_INSERT_SWAP = 3


class Timing(IntEnum):
    BEST_IN_ITERATION = 0
    IMPROVED_ANT = 1  # each ant that beats all ants before it, local search aside
    EVERY_ANT = 2


_KINDS: dict[str, type[IntEnum]] = {
    "trail": Trail,
    "heuristic": Heuristic,
    "local_update": LocalUpdate,
    "global_update": GlobalUpdate,
    "local_search": LocalSearch,
    "timing": Timing,
}


def part(name: str, default: str, meaning: str) -> str:
    """A parameter that chooses one of the parts of this name."""
    choices = tuple(member.name.lower().replace("_", "-") for member in _KINDS[name])
    return parameter(default, meaning, choices=choices)


@dataclass(frozen=True)
class Parts:
    ants: int = parameter(20, "Ants per iteration.", least=1, most=10_000)
    generations: int = parameter(500, "Iterations, where the caller sets no limit.", least=1)
    patience: int = parameter(0, "Iterations without a better plan that end a run; 0 for never.")
    trail: str = part("trail", "position", "What the pheromone lies on.")
    summation: bool = parameter(False, "Read the position trail summed up to the position.")
    trail_power: float = parameter(1.0, "The exponent of the trail.", most=10)
    heuristic: str = part("heuristic", "atcs", "What ants see of the jobs.")
    heuristic_power: float = parameter(1.0, "The exponent of the heuristic.", most=10)
    heuristic_decay: float = parameter(1.0, "Multiplies that exponent each iteration.", most=1)
    k1: float = parameter(0.0, "ATCS's scale of slack; 0 estimates it from the data.")
    k2: float = parameter(0.0, "ATCS's scale of setups; 0 estimates it from the data.")
    setup_in_slack: bool = parameter(False, "ATCS counts a job's own setup against its slack.")
    greed: float = parameter(0.9, "How often an ant takes the most appealing job (q0).", most=1)
    random_first: bool = parameter(False, "Each ant starts with a random job.")
    overdue_first: bool = parameter(False, "Run overdue jobs, shortest first, between due dates.")
    initial_trail: str = parameter(
        "atcs",
        "For updates by cost: 1 / (ants x EDD's cost), or jobs x that, or jobs x ATCS's cost.",
        choices=("edd", "edd-jobs", "atcs"),
    )
    initial_factor: float = parameter(1.0, "Multiplies that initial trail.", least=1e-6, most=1e6)
    floor: float = parameter(0.0, "The least trail, as a share of the initial one.", most=1)
    local_update: str = part("local_update", "towards-initial", "What an ant does to its trail.")
    local_rate: float = parameter(0.1, "The strength of the local update.", most=1)
    local_reset: bool = parameter(False, "Undo the local updates after each iteration.")
    global_update: str = part("global_update", "evaporate-all", "How the colony learns.")
    global_rate: float = parameter(0.1, "The strength of the global update.", most=1)
    members: int = parameter(15, "The size of the population.", least=1, most=1000)
    deposit: float = parameter(600.0, "What all members together add to an arc.", most=1e9)
    local_search: str = part("local_search", "swap-pass", "How plans are improved.")
    timing: str = part("timing", "best-in-iteration", "Whose plans are improved.")


class Settings(Record):
    """The parts that kernels read, and the values that follow from the problem."""

    trail: int
    summation: bool
    trail_power: float
    heuristic: int
    heuristic_power: float
    setup_in_slack: bool
    greed: float
    random_first: bool
    overdue_first: bool
    local_update: int
    local_rate: float
    global_update: int
    global_rate: float
    local_search: int
    timing: int
    initial: float  # the first value of the trail
    least: float  # and its lowest
    slack_scale: float  # of ATCS
    setup_scale: float


def settings_of(parts: Parts, **derived: float) -> Settings:
    names = Settings.dtype.names or ()
    values = {name: getattr(parts, name) for name in names if name not in derived}
    values |= {name: kind[values[name].upper().replace("-", "_")] for name, kind in _KINDS.items()}
    return Settings.of(**values, **derived)
