"""Random numbers for kernels: SplitMix64, whose whole state is one array cell."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from duecourse.runtime.compiling import inlined

Random: TypeAlias = NDArray[np.uint64]

_QUANTILES = 1024  # few enough to stay in the processor's first cache
_EXPONENTIAL = -np.log((np.arange(_QUANTILES) + 0.5) / _QUANTILES)


def new_random(seed: int, stream: int = 0) -> Random:
    """A generator. Different streams of one seed are independent."""
    return np.asarray(
        np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64), np.uint64
    )


@inlined
def _bits(random: Random) -> np.uint64:
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits: np.uint64 = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def below(random: Random, limit: int) -> int:
    """An integer from 0 to `limit` - 1, for limits under 2**31."""
    return int(np.int64(_bits(random) >> np.uint64(32)) * limit >> 32)


@inlined
def uniform(random: Random) -> float:
    """A number in [0, 1)."""
    return float(np.int64(_bits(random) >> np.uint64(11))) * 2.0**-53


@inlined
def exponential(random: Random) -> float:
    """An exponential number of mean 1, from a table of quantiles, as a logarithm is slow."""
    return float(_EXPONENTIAL[np.uint64(below(random, _QUANTILES))])
