"""What a problem may use. `Plant.features` says what one does use.

Every search, bound and proof lists the features that it supports, and is used only if that list
covers the problem's. So a new feature shuts out all the code that has not been taught it.
"""

from collections.abc import Iterable
from enum import StrEnum
from typing import TypeAlias


class Feature(StrEnum):
    """The values are the words of messages."""

    MACHINES = "several machines"
    UNLIKE_MACHINES = "unlike machines"  # in their times, or in when they are free
    PAUSES = "pauses"  # a machine stands still while others work
    SETUPS = "setup"
    RELEASE = "release"
    DEADLINE = "deadline"
    AFTER = "after"
    WAIT = "wait"
    TOOLS = "shared tools"
    CREWS = "setup_crews"
    FORBIDDEN = "forbidden changeovers"
    LATE_FEE = "late_fee"
    SETUP_COST = "changeover costs"
    MAKESPAN = "makespan_price"
    LATENESS_CLOCK = "lateness clock"  # lateness counts other hours than those that are worked


Features: TypeAlias = frozenset[Feature]


def features(*each: Feature | Iterable[Feature]) -> Features:
    return frozenset().union(*([one] if isinstance(one, Feature) else one for one in each))


ANY_MACHINES = features(Feature.MACHINES, Feature.UNLIKE_MACHINES, Feature.PAUSES)
# All that an `Instance` can hold.
ONE_MACHINE = features(Feature.SETUPS, Feature.RELEASE, Feature.DEADLINE, Feature.AFTER)
# The terms beside weighted tardiness.
PRICES = features(Feature.LATE_FEE, Feature.SETUP_COST, Feature.MAKESPAN)
CHANGEOVERS = features(Feature.SETUPS, Feature.SETUP_COST, Feature.FORBIDDEN)
RESOURCES = features(Feature.TOOLS, Feature.CREWS)
