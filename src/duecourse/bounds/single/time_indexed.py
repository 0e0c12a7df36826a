"""The time-indexed bound: a first stage tunes the prices, and a network then closes the gap.

The relaxed problem is a shortest path over time. Prices raise its bound, and states that cannot
beat the goal go. Every stage yields often, so that the caller can pause it.
"""

from collections.abc import Generator, Iterator

from duecourse.bounds.single.branching import BranchAndSublimate
from duecourse.bounds.single.building import NO_ROOM, build
from duecourse.bounds.single.dual_bound import DualBound
from duecourse.bounds.single.graph_pricing import GraphPricing
from duecourse.bounds.single.grid import price_grid
from duecourse.bounds.single.network import Network, room_for_network
from duecourse.bounds.single.prices import Prices
from duecourse.bounds.single.relaxation import Relaxation, is_by_job
from duecourse.model.instance import Ints
from duecourse.runtime.run import Run


class TimeIndexedBound:
    def __init__(self, run: Run, relaxation: Relaxation, memory: int, sequence: Ints) -> None:
        """The first prices come from the sequence, which should be a good one."""
        self._run, self._relaxation, self._memory = run, relaxation, memory
        self._dual = DualBound(run, relaxation)
        self._prices = Prices(relaxation.instance, relaxation.order(sequence), self._dual)

    def steps(self) -> Iterator[Ints | None]:
        """Raises the run's bound. A step that has found a path yields its jobs."""
        for _ in self._stages():
            yield self._prices.path
            self._prices.path = None

    def _stages(self) -> Iterator[None]:
        if self._dual.scale < 1 or self._dual.is_settled:
            return
        if network := (yield from self._first_network()):
            tree = BranchAndSublimate(
                self._run, self._relaxation, self._dual, self._prices, self._memory
            )
            steps = tree.steps(network)
            del network
            yield from steps

    def _first_network(self) -> Generator[None, None, Network | None]:
        dual, stage = self._dual, (self._relaxation, self._dual, self._prices)
        blueprint = yield from (
            price_grid(*stage)
            if is_by_job(self._relaxation.instance)
            else GraphPricing(*stage, self._memory).steps()
        )
        while blueprint and dual.goes_on:
            yield
            room, prices = room_for_network(self._memory), self._prices.best
            count = build(blueprint, prices, dual.limit(prices), room, self._run.stop_flag)
            if count != NO_ROOM:
                return room.trimmed(count)
            dual.halve_the_gap()
        return None
