"""The first stage for jobs in families: rounds that tune the prices and teach the paths a memory.

A round sweeps the whole time graph, which proves a bound. It then tunes the prices on the graph's
core, the arcs of the paths that are nearly the best, where a step costs far less.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from duecourse.bounds.single.arcs import hull
from duecourse.bounds.single.building import Blueprint, new_blueprint
from duecourse.bounds.single.dual_bound import DualBound
from duecourse.bounds.single.family_graph import family_graph
from duecourse.bounds.single.memory import Memory
from duecourse.bounds.single.prices import Prices
from duecourse.bounds.single.relaxation import Relaxation
from duecourse.bounds.single.time_graph import TimeGraph
from duecourse.bounds.single.tuning import GRAPH
from duecourse.model.instance import NO_JOB

_BYTES_PER_CELL, _BYTES_PER_NODE = 48, 200  # of the memory: in the graph, and in its network


class GraphPricing:
    def __init__(self, relaxation: Relaxation, dual: DualBound, prices: Prices, room: int) -> None:
        self._dual, self._prices, self._room = dual, prices, room
        self._vertices, self._arcs = family_graph(relaxation, dual.scale)
        reach = int(GRAPH.memory_reach * relaxation.instance.processing.mean())
        self._memory = Memory(self._vertices, relaxation.precedes, reach)
        self._bounds: list[int] = []  # by round
        self._widening, self._learns = 1.0, False

    def steps(self) -> Generator[None, None, Blueprint | None]:
        """Goes on until a network is the better way. Its blueprint holds for the best prices."""
        dual, prices = self._dual, self._prices
        yield from self._tune_near_plan()
        centre = prices.best
        while True:
            graph = TimeGraph(*self._memory.applied(self._arcs))
            least = yield from graph.exact_sweep(prices.best)
            if self._bounds and self._is_setback(dual.prove(least, prices.best)):
                prices.new_stage(centre)
                least = yield from graph.exact_sweep(centre)
            centre = prices.best
            self._bounds.append(dual.prove(least, centre))
            if dual.is_settled:
                return None
            unit = math.sqrt(prices.mean * self._gap / len(centre))
            margin = GRAPH.margin * self._widening * unit
            limit = dual.limit(centre)
            core = yield from graph.sweep_back(min(least + margin, limit))
            useful = self._trim(graph, limit, least + GRAPH.state_margin * margin)
            if self._learns and self._is_done(graph, useful):
                return self._blueprint(graph)
            graph = TimeGraph(graph.vertices, core, is_exact=False)
            prices.new_stage(centre if self._learns else None)
            yield from self._tune(graph, GRAPH.radius * margin)

    @property
    def _gap(self) -> int:
        return max(self._dual.goal - self._bounds[-1], 0)

    def _tune_near_plan(self) -> Iterator[None]:
        """The first prices are too poor to choose a core by, so the plan's own times do that."""
        job, end = self._vertices.job, self._prices.planned_end
        reach = GRAPH.near_plan * int(end.max()) // len(end)
        first = np.where(job == NO_JOB, 0, end[job] - reach)
        last = np.where(job == NO_JOB, end.max(), end[job]) + reach
        core = TimeGraph(self._vertices, self._arcs.within(first, last), is_exact=False)
        return self._tune(core, math.inf)

    def _tune(self, core: TimeGraph, radius: float) -> Iterator[None]:
        prices, centre = self._prices, self._prices.best
        for number in range(1, GRAPH.steps_per_round + 1):
            if (least := core.sweep(prices.trial)) == math.inf:
                return
            path, times = core.best_path()
            prices.learn(least, core.vertices.job[path])
            if self._learns and number % GRAPH.steps_per_lesson == 0:
                self._memory.learn(path, times)
            yield
            if prices.best_bound > self._dual.goal or np.abs(prices.trial - centre).max() > radius:
                return

    def _is_setback(self, bound: int) -> bool:
        """Judges the last round. A core that promised too much left out paths that matter."""
        promised, gained = self._prices.best_bound - self._bounds[-1], bound - self._bounds[-1]
        is_setback = gained < -GRAPH.setback * self._gap
        if is_setback:
            change = GRAPH.after_setback
        elif gained < GRAPH.fair_gain * promised:
            change = GRAPH.after_poor_gain
        else:
            change = GRAPH.after_fair_gain
        self._widening = max(self._widening * change, 1.0)
        self._learns |= promised < GRAPH.slow * self._gap
        return is_setback

    def _trim(self, graph: TimeGraph, limit: int, state_limit: float) -> int:
        """Drops idle states, and times that no path below the goal uses. Counts the arcs left."""
        (first, last), origin = graph.spans_up_to(limit), self._memory.origin
        left = np.flatnonzero(last >= 0)
        self._arcs = self._arcs.within(*hull(origin[-1] + 1, origin[left], first[left], last[left]))
        self._memory.forget(np.flatnonzero(graph.spans_up_to(state_limit)[1] < 0))
        return graph.arcs.within(first, last).work

    def _is_done(self, graph: TimeGraph, useful_arcs: int) -> bool:
        rounds, share = GRAPH.patience
        gain = max(self._bounds) - max(self._bounds[:-rounds], default=-math.inf)
        is_spent = gain <= share * self._gap or graph.cell_count * _BYTES_PER_CELL > self._room
        return useful_arcs <= GRAPH.small_network or is_spent

    def _blueprint(self, graph: TimeGraph) -> Blueprint | None:
        while not self._dual.is_settled:
            limit = self._dual.limit(self._prices.best)
            first, last = graph.spans_up_to(limit)
            if (last + 1 - first).sum() * _BYTES_PER_NODE <= self._room:
                return new_blueprint(graph.vertices, graph.arcs, graph.cells_up_to(limit))
            self._dual.halve_the_gap()
        return None
