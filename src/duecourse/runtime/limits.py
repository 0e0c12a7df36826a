"""What a caller may ask of a run: how long it goes on, on how many threads, from which seed."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from duecourse.model.errors import InputError
from duecourse.runtime.cores import available_cores

MAX_THREADS = 256


@dataclass(frozen=True)
class Limits:
    time_limit: float | None
    iterations: int | None
    target: float | None
    seed: int
    threads: int


def checked_limits(
    time_limit: object, iterations: object, target: object, seed: object, threads: object
) -> Limits:
    return Limits(
        time_limit=None if time_limit is None else _number("time_limit", time_limit),
        iterations=None if iterations is None else whole_number("iterations", iterations, 0),
        target=None if target is None else _number("target", target),
        seed=whole_number("seed", seed, 0),
        threads=(
            usable_cores() if threads is None else whole_number("threads", threads, 1, MAX_THREADS)
        ),
    )


def usable_cores() -> int:
    return min(available_cores(), MAX_THREADS)


def whole_number(name: str, value: object, least: int, most: int = 2**63 - 1) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f"from {least} to {most}" if most < 2**62 else f"from {least} up"
        raise InputError(f"{name} is {value!r}: it must be a whole number {span}")
    return int(value)


def _number(name: str, value: object) -> float:
    if not isinstance(value, Real) or math.isnan(value) or value < 0:
        raise InputError(f"{name} is {value!r}: it must be a number from 0 up")
    return int(value) if isinstance(value, Integral) else float(value)
