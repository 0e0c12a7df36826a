"""The guide's estimate for every way to extend one partial plan."""

import numpy as np
from numpy.typing import NDArray

from duecourse.runtime.compiling import inlined, vectorised
from duecourse.search.records import Record
from duecourse.search.single.beam.arrays import Singles
from duecourse.search.single.beam.costs import job_cost, tardiness_cost, window_cost
from duecourse.search.single.beam.guide import (
    OFFSET,
    PREDECESSORS,
    SCALE,
    SUCCESSORS,
    USUAL,
    WAITS,
    Guide,
)
from duecourse.search.single.beam.subproblem import Subproblem

_ZERO = np.float32(0)


class Node(Record):
    """A partial plan."""

    job: int  # its last
    key: int  # a hash of all its jobs
    parent: int  # the node that it extends
    end: float
    cost: float


@vectorised
def estimate_extensions(
    guide: Guide, node: Node, stock: NDArray[np.uint8], shortage: Singles, extra: Singles
) -> float:
    """Returns the part that all extensions share, and writes each job's own part to `extra`.

    The loops are kept apart because LLVM does not vectorise one that touches many rows.
    """
    problem, waits = guide.problem, stock[WAITS]
    # Tables are read as linear through the two rows around the next job's likely end.
    row = int(min(node.end + 1, len(guide.price_to_go) - 2))
    delay = next_delay = penalty = _ZERO
    for job in range(len(extra)):
        counts = np.float32(waits[job])
        delay += counts * guide.delay_cost[row, job]
        next_delay += counts * guide.delay_cost[row + 1, job]
        penalty += counts * _penalty(shortage, stock, SUCCESSORS, job)
    for job in range(len(extra)):
        own = _penalty(shortage, stock, PREDECESSORS, job)
        penalty += np.float32(waits[job]) * own
        extra[job] = -own
    to_go, next_to_go = guide.price_to_go[row], guide.price_to_go[row + 1]
    slope = np.float32(next_delay - delay + to_go - next_to_go)
    now, time_of_row = np.float32(node.end), np.float32(row)
    setups, tail_weight = problem.setup[node.job], np.float32(problem.tail_weight)
    finish, next_finish = guide.finish_cost[row], guide.finish_cost[row + 1]
    for job in range(len(extra)):
        end = now + setups[job] + problem.processing[job]
        cost = tardiness_cost(problem, job, end) + tail_weight * setups[job]
        drift = (end - time_of_row) * (slope + next_finish[job] - finish[job])
        extra[job] += cost + finish[job] + drift
    for job in range(len(extra) if problem.window_penalty else 0):
        extra[job] += window_cost(problem, job, now + setups[job] + problem.processing[job])
    shared: float = node.cost + delay - to_go + penalty
    return shared


@inlined
def _penalty(shortage: Singles, stock: NDArray[np.uint8], side: int, job: int) -> np.float32:
    supply = np.float32(stock[side, job]) + shortage[side, OFFSET, job]
    penalty: np.float32 = shortage[side, SCALE, job] / supply - shortage[side, USUAL, job]
    return penalty


@inlined
def is_better_swapped(problem: Subproblem, node: Node, job: int) -> bool:
    """Whether the job, of the same family as the node's last, had better run before that one."""
    last, end = node.job, node.end + problem.processing[job]
    gain = job_cost(problem, job, end) - job_cost(problem, job, end - problem.processing[last])
    loss = job_cost(problem, last, end) - job_cost(problem, last, node.end)
    return bool(gain > loss or (gain == loss and problem.due[job] < problem.due[last]))
