"""Successive sublimation (Tanaka, Fujikuma and Araki 2009), with branching where that stalls.

The rule that a job runs once comes back for a few jobs at a time, until no path is left or the best
one is a plan. But if the paths mix two unlike plans, no one set of prices suits both, and a split
only grows the network. Then a job's cheap and dear nodes go to two branches, each with its prices.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.building import NO_ROOM
from duecourse.bounds.single.dual_bound import DualBound
from duecourse.bounds.single.job_choice import JobChoice
from duecourse.bounds.single.labels import NEVER
from duecourse.bounds.single.network import Network, pruned, room_for_network, shortest_path
from duecourse.bounds.single.prices import Prices
from duecourse.bounds.single.relaxation import Relaxation, is_by_job
from duecourse.bounds.single.sublimation import sublimate
from duecourse.bounds.single.tuning import BRANCHING, Patience
from duecourse.model.instance import Ints
from duecourse.runtime.run import Run


@dataclass(frozen=True)
class _Branch:
    bound: int  # scaled
    network: Network
    prices: Ints
    is_free: NDArray[np.bool_]  # by job: whether it has not been split on


class BranchAndSublimate:
    def __init__(
        self, run: Run, relaxation: Relaxation, dual: DualBound, prices: Prices, memory: int
    ) -> None:
        self._run, self._relaxation, self._memory = run, relaxation, memory
        self._dual, self._prices, self._choice = dual, prices, JobChoice(relaxation.instance)
        self._path = np.empty(relaxation.ends[1] + 2, np.int64)
        by_job = is_by_job(relaxation.instance)
        self._large = BRANCHING.large_network_by_job if by_job else BRANCHING.large_network
        self._waiting: list[_Branch] = []

    def steps(self, network: Network) -> Iterator[None]:
        """Always takes the branch with the least bound."""
        dual, waiting, is_free = (
            self._dual,
            self._waiting,
            np.ones(len(self._relaxation.jobs), bool),
        )
        waiting.append(_Branch(-NEVER, network, self._prices.best, is_free))
        del network
        while waiting and dual.goes_on:
            waiting.sort(key=lambda branch: -branch.bound)
            dual.elsewhere = waiting[-2].bound if len(waiting) > 1 else NEVER
            yield from self._work_on(waiting.pop())
        if dual.goes_on:  # so every branch is closed
            dual.prove(NEVER, 0 * self._prices.best)

    def _work_on(self, branch: _Branch) -> Iterator[None]:
        """Until it is closed, or has become two."""
        branch = yield from self._tighten(branch, BRANCHING.first_patience)
        while self._is_open(branch.bound):
            before, prices = branch, branch.prices[:-1] / self._dual.scale
            jobs = self._choice.to_split_on(branch.network, prices, branch.is_free)
            branch = yield from self._split(before, jobs)
            branch = yield from self._tighten(branch, BRANCHING.later_patience)
            gain = branch.bound - before.bound
            is_in_vain = gain < BRANCHING.small_gain * (self._dual.goal - before.bound)
            has_grown = branch.network.size > max(self._large, before.network.size)
            if is_in_vain and has_grown and self._branch(replace(before, bound=branch.bound)):
                return

    def _is_open(self, bound: int) -> bool:
        return bound <= self._dual.goal - self._dual.scale and self._dual.goes_on

    def _tighten(self, branch: _Branch, patience: Patience) -> Generator[None, None, _Branch]:
        dual, gap_when_pruned = self._dual, float("inf")
        best, network = branch.bound, branch.network
        self._prices.new_stage(branch.prices)
        while self._is_open(best) and not self._prices.has_stalled(patience):
            prices = self._prices.trial
            least, length = shortest_path(network, prices, self._path)
            bound, path = least + int(prices.sum()), self._path[:length][::-1].copy()
            if self._relaxation.is_plan(path):
                dual.settle_for(bound // dual.scale)
                if self._relaxation.is_exact:
                    self._run.offer(self._relaxation.jobs[path])
            best = max(best, dual.prove(least, prices))
            self._prices.learn(least, path)
            self._choice.paths.append(path)
            if 0 < dual.goal - bound < BRANCHING.prune_at * gap_when_pruned:
                network = pruned(network, prices, dual.limit(prices))
                gap_when_pruned = dual.goal - bound
            yield
        prices = self._prices.best
        if self._is_open(best):  # a split needs the labels for these prices
            shortest_path(network, prices, self._path)
            network = pruned(network, prices, dual.limit(prices))
        return _Branch(best, network, prices, branch.is_free)

    def _split(self, branch: _Branch, jobs: Ints) -> Generator[None, None, _Branch]:
        prices, precedes, is_free = branch.prices, self._relaxation.precedes, branch.is_free.copy()
        is_free[jobs] = False
        while self._is_open(branch.bound):
            limit, room = self._dual.limit(prices), room_for_network(self._memory)
            count = sublimate(
                branch.network, room, jobs.tolist(), precedes, prices, limit, self._run.stop_flag
            )
            yield
            if count != NO_ROOM:
                return replace(branch, network=room.trimmed(count), is_free=is_free)
            self._dual.halve_the_gap()
        return branch

    def _branch(self, branch: _Branch) -> bool:
        """False if there is no job to branch on, or no room."""
        network, choice = branch.network, self._choice.to_branch_on()
        held = 2 * network.size + sum(other.network.size for other in self._waiting)
        if choice is None or held > BRANCHING.waiting_share * self._memory:
            return False
        is_job = network.nodes["job"][:-1] == choice[0]
        is_dear = network.nodes["cost"][:-1] > choice[1] * self._dual.scale
        sides = is_job & is_dear, is_job & ~is_dear
        if not all(side.any() for side in sides):
            return False
        for side in sides:
            copy = network.trimmed(len(network.forward))
            copy.nodes["cost"][:-1][side] = NEVER
            self._waiting.append(replace(branch, network=copy))
        return True
