"""The one loop of all the papers' colonies."""

import math
from bisect import insort
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from duecourse.algorithms.colony.ant import Ant, new_ant, walk
from duecourse.algorithms.colony.local_search import search_locally
from duecourse.algorithms.colony.parts import GlobalUpdate, Parts, Settings, Timing, settings_of
from duecourse.algorithms.colony.trails import (
    CEILING,
    Trails,
    new_trails,
    rebuild,
    update_globally,
    update_locally,
)
from duecourse.algorithms.dispatch.rules import atcs, edd
from duecourse.algorithms.dispatch.scales import atcs_scales
from duecourse.model.checks import MAX_SETUP_ROWS
from duecourse.model.errors import InputError
from duecourse.model.instance import Instance, Ints
from duecourse.runtime.algorithm import Algorithm
from duecourse.runtime.compiling import kernel
from duecourse.runtime.run import Run
from duecourse.search.randomness import Random, new_random
from duecourse.search.single.timed_sequence import new_search_data, new_timed_sequence
from duecourse.search.single.views import sequence_score
from duecourse.search.stopping import is_raised

_NEVER_ZERO = 1e-60  # as a share of the initial trail: far below any choice, far above underflow


def colony(name: str, **parts: Any) -> Algorithm[Parts]:
    """A colony of your own, to pass to `solve` as its algorithm. See docs/algorithms.md."""
    plain = Algorithm(name, "A colony of exchangeable parts.", run_colony, Parts())
    return replace(plain, defaults=plain.configure(parts))


def run_paper(run: Run, params: Any) -> None:
    """For parameters that can say, by `parts()`, which parts they stand for."""
    run_colony(run, params.parts())


def run_colony(run: Run, parts: Parts) -> None:
    jobs = len(run.instance.due)
    if jobs > MAX_SETUP_ROWS:
        raise InputError(
            f"a trail has n x n values, so the limit is {MAX_SETUP_ROWS:,} jobs: use auto"
        )
    ants = _Colony(run, parts)
    has_own_rule = run.time_limit is None and run.iterations is None
    limit = parts.generations if has_own_rule else run.iterations
    patience = parts.patience if has_own_rule and parts.patience else math.inf
    idle = 0
    for _ in count() if limit is None else range(limit):
        if run.stopped or idle >= patience:
            return
        idle = 0 if ants.iterate() else idle + 1
        run.count_iterations(1)


class _Colony:
    def __init__(self, run: Run, parts: Parts) -> None:
        instance, jobs = run.instance, len(run.instance.due)
        self._run, self._parts = run, parts
        scales = atcs_scales(instance, parts.k1, parts.k2)
        initial = self._initial_trail(scales)
        self._settings = settings_of(
            parts,
            initial=initial,
            least=initial * max(parts.floor, _NEVER_ZERO),
            slack_scale=scales[0],
            setup_scale=scales[1],
        )
        self._trails = new_trails(jobs, self._settings["trail"], initial)
        self._ant, self._timed = new_ant(instance), new_timed_sequence(new_search_data(instance))
        self._random = new_random(run.seed)
        self._sequences = np.zeros((parts.ants, jobs), np.int64)
        self._elite: list[tuple[int, list[int]]] = []  # distinct plans, the best first
        self._best_raw_cost = math.inf

    def iterate(self) -> bool:
        """One iteration. Returns whether the best plan improved."""
        run, settings = self._run, self._settings
        trails = self._trails
        if self._parts.local_reset:
            trails = Trails(trails.position.copy(), trails.arc.copy())
        costs = np.zeros(self._parts.ants, np.int64)
        walked = _walk_all(
            run.instance,
            self._ant,
            trails,
            settings,
            self._random,
            self._sequences,
            costs,
            run.stop_flag,
        )
        costs = costs[:walked]
        for ant in self._to_improve(costs):
            kind, sequence = settings["local_search"], self._sequences[ant]
            costs[ant] = search_locally(self._timed, kind, sequence, self._random, run.stop_flag)
        improved = self._keep_elite(costs)
        best_cost, best = self._elite[0]
        if improved:
            run.offer(np.array(best))
        if best_cost == 0:
            run.stop()
        elif settings["global_update"] == GlobalUpdate.POPULATION:
            # The first population comes from ants on an even trail.
            if len(self._elite) == self._parts.members:
                members = np.array([sequence for _, sequence in self._elite])
                rebuild(self._trails, members, self._parts.deposit / self._parts.members)
        else:
            update_globally(self._trails, settings, np.array(best), float(best_cost))
        settings["heuristic_power"] *= self._parts.heuristic_decay
        return improved

    def _initial_trail(self, scales: tuple[float, float]) -> float:
        run, parts = self._run, self._parts
        if parts.global_update == "population":
            return 1.0
        if parts.global_update.startswith("bounded"):
            return CEILING / 2
        by_edd = parts.initial_trail != "atcs"
        order = edd(run.instance) if by_edd else atcs(run.instance, run.stop_flag, scales)
        cost = sequence_score(run.instance, order).cost
        if cost == 0:
            run.offer(order)
            run.stop()
        divisor = parts.ants if parts.initial_trail == "edd" else len(order)
        return parts.initial_factor / (divisor * max(cost, 1))

    def _to_improve(self, costs: Ints) -> list[int]:
        timing = self._settings["timing"]
        if timing == Timing.BEST_IN_ITERATION:
            return [int(costs.argmin())]
        chosen = []
        for ant, cost in enumerate(costs.tolist()):
            if timing == Timing.EVERY_ANT or cost < self._best_raw_cost:
                chosen.append(ant)
            self._best_raw_cost = min(self._best_raw_cost, cost)
        return chosen

    def _keep_elite(self, costs: Ints) -> bool:
        elite = self._elite
        seats = self._parts.members if self._parts.global_update == "population" else 1
        best_before = elite[0][0] if elite else math.inf
        for cost, sequence in zip(costs.tolist(), self._sequences, strict=False):
            if len(elite) < seats or cost < elite[-1][0]:
                plan = (cost, sequence.tolist())
                if plan not in elite:
                    insort(elite, plan, key=lambda member: member[0])
                    del elite[seats:]
        return elite[0][0] < best_before


@kernel
def _walk_all(
    instance: Instance,
    ant: Ant,
    trails: Trails,
    settings: Settings,
    random: Random,
    sequences: Ints,
    costs: Ints,
    stop_flag: Ints,
) -> int:
    """Returns how many ants walked before a stop: at least one."""
    for number in range(len(costs)):
        costs[number] = walk(instance, ant, trails, settings, random, sequences[number])
        update_locally(trails, settings, sequences[number])
        if is_raised(stop_flag):
            return number + 1
    return len(costs)
