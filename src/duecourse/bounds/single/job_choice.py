"""Which jobs to split a network on, or to branch on: those that recent paths disagree about."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.network import Network
from duecourse.bounds.single.relaxation import is_by_job
from duecourse.model.instance import NO_JOB, Floats, Instance, Ints
from duecourse.search.single.views import sequence_timing

_JOBS_AT_ONCE = 4
_RECENT_PATHS = 16
_LEAST_WORTH = 0.03  # of the mean price
_PRICE_SHARE, _PRICE_SHARE_BY_JOB = 0.05, 1.0  # with setups by job, even a job on time is no filler


class JobChoice:
    """Costs and prices here are not scaled."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._price_share = _PRICE_SHARE_BY_JOB if is_by_job(instance) else _PRICE_SHARE
        self.paths: deque[Ints] = deque(maxlen=_RECENT_PATHS)

    def to_split_on(self, network: Network, prices: Floats, is_free: NDArray[np.bool_]) -> Ints:
        """Those whose cost varies the most, for the nodes that a split would copy.

        A job that paths miss or repeat at no cost matters less, and in proportion to its price.
        """
        visits, costs = self._by_path_and_job()
        spread = np.abs(costs - costs.mean(axis=0)).mean(axis=0)
        worth = np.abs(prices) + _LEAST_WORTH * np.abs(prices).mean() + 1e-9
        stake = spread + self._price_share * worth * (np.abs(visits - 1).mean(axis=0) + 1e-3)
        nodes = np.bincount(network.nodes["job"][:-1] - NO_JOB, minlength=len(prices) + 1)[1:]
        ranked = np.argsort((nodes + 1) / stake, kind="stable")
        chosen: Ints = ranked[is_free[ranked]][:_JOBS_AT_ONCE]
        return chosen

    def to_branch_on(self) -> tuple[int, float] | None:
        """The job whose visits differ the most in cost, if any do, and their mean cost."""
        visits, costs = self._by_path_and_job()
        mean = costs.sum(axis=0) / visits.sum(axis=0).clip(1)
        spread = np.abs(costs - visits * mean).sum(axis=0)
        job = int(spread.argmax())
        return (job, float(mean[job])) if spread[job] >= 1 else None

    def _by_path_and_job(self) -> tuple[Floats, Floats]:
        instance, jobs = self._instance, len(self._instance.due)
        visits, costs = np.zeros((2, max(len(self.paths), 1), jobs))
        for row, path in enumerate(self.paths):
            tardiness = np.maximum(sequence_timing(instance, path).end - instance.due[path], 0)
            visits[row] = np.bincount(path, minlength=jobs)
            costs[row] = np.bincount(path, instance.weight[path] * tardiness, jobs)
        return visits, costs
