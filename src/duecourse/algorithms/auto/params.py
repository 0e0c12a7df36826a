"""What a caller may set on `auto`."""

from dataclasses import dataclass

from duecourse.algorithms.algorithm import parameter


@dataclass(frozen=True)
class AutoParams:
    ants: float = parameter(
        0.2, "The share of offspring built by ants; the rest by crossover.", most=1
    )
    population: bool = parameter(True, "If false, restarted iterated descent runs instead.")
