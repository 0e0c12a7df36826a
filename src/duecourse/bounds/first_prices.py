"""Lagrangian prices of the jobs to start from, and how those guesses may err together."""

import numpy as np

from duecourse.model.instance import Floats, Ints


def marginal_costs(
    weight: Ints, tardiness: Ints, length: Ints | Floats, order: Ints, machines: int = 1
) -> Floats:
    """What a good plan would save without each job: its own cost, and the delay to those after.

    `order` has the jobs by their ends in that plan. The machines share a job's length.
    """
    tardy_weight, delayed = weight * (tardiness > 0), np.zeros(len(weight))
    delayed[order] = tardy_weight.sum() - np.cumsum(tardy_weight[order])
    costs: Floats = weight * tardiness + length * delayed / machines
    return costs


def shared_errors(size: Floats, time_left: Floats, step: float) -> Floats:
    """The covariance of the errors that come from the price of time, which is the least sure.

    If time is worth more at some moment, so is every job before it, in proportion to its size.
    `time_left` is the share of the plan that follows each job.
    """
    covariance: Floats = step**2 * np.outer(size, size) * np.minimum.outer(time_left, time_left)
    return covariance
