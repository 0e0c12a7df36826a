"""What a job of a subproblem costs if it ends at a given time.

The two terms are spliced, and widen no float, so that they also run in loops of 32-bit vectors.
"""

import numpy as np

from duecourse.runtime.compiling import inlined, spliced
from duecourse.search.single.beam.subproblem import Subproblem

_ZERO = np.float32(0)


@spliced
def tardiness_cost(problem: Subproblem, job: int, end: float) -> float:
    lateness = np.float32(problem.direction) * (end - problem.due[job])
    cost: float = problem.weight[job] * max(lateness, _ZERO)
    return cost


@spliced
def window_cost(problem: Subproblem, job: int, end: float) -> float:
    outside = max(problem.earliest[job] - end, end - problem.latest[job], _ZERO)
    return np.float32(problem.window_penalty) * outside  # type: ignore[return-value]


@inlined
def job_cost(problem: Subproblem, job: int, end: float) -> float:
    return tardiness_cost(problem, job, end) + window_cost(problem, job, end)
