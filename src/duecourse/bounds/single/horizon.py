"""How early and how late a plan can end."""

from bisect import bisect
from functools import partial

import numpy as np

from duecourse.model.instance import Instance, Ints

_DUE_QUANTILES = (0.5, 0.9, 1.0)  # each gives a valid end, and the earliest is taken
_MARGIN = 1e-9  # far more than the relative error of a sum of positive doubles


def earliest_end(instance: Instance) -> int:
    into = instance.setup.min(axis=0)[instance.family]
    setup = np.minimum(into, instance.first_setup)
    work, latest_first = instance.processing + setup, np.argsort(-instance.release)
    # The first job after a release may have been set up before it.
    spared = np.maximum.accumulate(setup[latest_first])
    after_release = instance.release[latest_first] + np.cumsum(work[latest_first]) - spared
    return int(max(work.sum(), after_release.max()))


def latest_end(instance: Instance, cost: int) -> int:
    """Of any plan that costs no more than this."""
    into = instance.setup.max(axis=0)[instance.family]
    length = instance.processing + np.maximum(into, instance.first_setup)
    last_release = int(instance.release.max())
    latest = last_release + int(length.sum())
    for due in np.quantile(instance.due, _DUE_QUANTILES, method="lower").tolist():
        since = max(due, last_release)
        weight = instance.weight * (instance.due <= since)
        order = np.argsort(weight / np.maximum(length, 1))
        least_cost = partial(_least_cost_of_tail, weight[order], length[order])
        latest = min(
            latest, since + bisect(range(1, latest - since + 1), float(cost), key=least_cost)
        )
    return latest


def _least_cost_of_tail(weight: Ints, length: Ints, tail: int) -> float:
    """If the machine works without a wait for so long after the jobs are due.

    A moment costs at least its lateness times its job's weight per length. That is least if the
    jobs, which are sorted by this ratio, fill the tail from its end.
    """
    ends = np.maximum(tail - np.cumsum(length) + length, 0)
    filled = np.minimum(length, ends)
    return float(weight / np.maximum(length, 1) * filled @ (ends - filled / 2)) * (1 - _MARGIN)
