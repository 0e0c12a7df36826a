"""Exact integers: their array types, the score of a plan, and one machine's view of a problem."""

from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Triple: TypeAlias = tuple[int, int, int]  # a `Score` in a kernel
AnyArray = TypeVar("AnyArray", bound=NDArray[Any])

# No plan's cost passes this, so kernels can add a few costs in 64 bits.
MAX_COST = 2**60
NO_DEADLINE = 2**61
NO_JOB = -1
TINY = 1e-9  # stands in for a weight or a time of 0 in a ratio


def frozen(array: AnyArray) -> AnyArray:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


class Score(NamedTuple):
    """What plans are ranked by, most important first."""

    overrun: int  # time past hard deadlines, and far more for each forbidden changeover
    cost: int
    changeover: int


class Instance(NamedTuple):
    """One machine with weighted tardiness: all that the fast paths and the papers see of a plant.

    The arrays are read-only, contiguous and int64, and indexed by job unless said otherwise.
    The setup from job i to job j is `setup[family[i], family[j]]`. With setups per job, each job
    is its own family; without setups there is one family.
    """

    processing: Ints
    due: Ints
    weight: Ints
    family: Ints
    setup: Ints
    first_setup: Ints
    release: Ints
    deadline: Ints
    precedence: Ints  # rows of (earlier job, later job)
