"""Which jobs to split a network on, or to branch on: those that recent paths disagree about."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.network import Network
from duecourse.bounds.single.relaxation import is_by_job
from duecourse.bounds.single.tuning import SPLITTING
from duecourse.model.instance import NO_JOB, TINY, Floats, Instance, Ints
from duecourse.search.single.views import sequence_timing


class JobChoice:
    """Costs and prices here are not scaled."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        by_job = is_by_job(instance)
        self._price_share = SPLITTING.price_share_by_job if by_job else SPLITTING.price_share
        self.paths: deque[Ints] = deque(maxlen=SPLITTING.recent_paths)

    def to_split_on(self, network: Network, prices: Floats, is_free: NDArray[np.bool_]) -> Ints:
        """Those whose cost varies the most, for the nodes that a split would copy.

        A job that paths miss or repeat at no cost matters less, and in proportion to its price.
        """
        visits, costs = self._by_path_and_job()
        spread = np.abs(costs - costs.mean(axis=0)).mean(axis=0)
        worth = np.abs(prices) + SPLITTING.least_worth * np.abs(prices).mean() + TINY
        missed = np.abs(visits - 1).mean(axis=0) + SPLITTING.least_miss
        stake = spread + self._price_share * worth * missed
        nodes = np.bincount(network.nodes["job"][:-1] - NO_JOB, minlength=len(prices) + 1)[1:]
        ranked = np.argsort((nodes + 1) / stake, kind="stable")
        chosen: Ints = ranked[is_free[ranked]][: SPLITTING.jobs_at_once]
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
