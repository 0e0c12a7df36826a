"""One thread's search: rounds of a colony, each larger and longer than the last."""

import math
from collections.abc import Iterator

import numpy as np

from duecourse.algorithms.auto.improver import Improver
from duecourse.algorithms.auto.offspring import breed, new_nursery
from duecourse.algorithms.auto.pace import Pace
from duecourse.algorithms.auto.params import AutoParams
from duecourse.algorithms.auto.population import Population, admit, new_population, seat, spread
from duecourse.algorithms.auto.scout import Scout
from duecourse.algorithms.auto.sweep import Sweep
from duecourse.algorithms.auto.tactics import Tactics
from duecourse.algorithms.run import Plan, Run
from duecourse.model.instance import Ints
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.search.randomness import new_random
from duecourse.search.searcher import new_batch

_STALLED = 3  # after so many confirmations, time is left for the prover
_FIRST_MEMBERS, _MOST_MEMBERS = 8, 40
_GROWTH = 1.35  # of both the members and the generations, from round to round
_WIDEST_NICHE = 60
_ANNEALED_SHARE = 0.7
_COOLING = 0.05  # how much of the first tolerance is left when annealing ends
_FIRST_SNAPSHOT = 0.3
_KICKS_AT_ONCE = 50
_KNOWN, _BEAMS, _WIDTH, _SCOUTING_SHARE, _KICKS, _FK, _JOIN = 20, 2, 2.0, 0.5, 1, 0, 0.5


class Island:
    def __init__(self, run: Run, params: AutoParams, tactics: Tactics, number: int, start: Plan):
        self._run, self._params, self._tactics = run, params, tactics
        self._pace = pace = Pace(run, number + 1, start)
        self._jobs = len(start.sequence)
        self._random = np.random.default_rng([run.seed, number])
        self._kernel_random = new_random(run.seed, number)
        self._improver = Improver(tactics, pace, self._kernel_random, run.stop_flag)
        self._nursery = new_nursery(tactics.shop)
        self._scout = Scout(run, tactics.shop, self._random)
        self._sweep = Sweep(run.instance, self._scout, self._improver, pace)
        self._scouted: list[Plan] = []

    def rounds(self, may_use_all_time: bool) -> Iterator[int]:
        """Searches until the run is over.

        After each round it yields how many rounds have found the best cost again.
        """
        pace, confirmations = self._pace, 0
        self._improver.settle_first_plan()
        members, iterations = float(_FIRST_MEMBERS), self._tactics.first_round
        while pace.goes_on():
            started, before = self._run.clock.seconds, pace.best.score[:2]
            population = new_population(round(members), self._jobs)
            self._round(population, iterations)
            reached = tuple(min(population.score.tolist())[:2])
            confirmations = 0 if reached < before else confirmations + (reached == before)
            members, iterations = min(members * _GROWTH, _MOST_MEMBERS), iterations * _GROWTH**2
            # Where two more rounds would not fit, the next one takes all that is left.
            is_last = 4 * (self._run.clock.seconds - started) > pace.seconds_left
            if is_last and may_use_all_time and confirmations < _STALLED:
                iterations = math.inf
            yield confirmations

    def _round(self, population: Population, iterations: float) -> None:
        pace, seats = self._pace, len(population.score)
        if not self._params.population:
            start = self._improver.descend(self._shuffled_best(0))
            seat(population, self._anneal(start, pace.phase(iterations), 0) or [start])
            return
        if self._tactics.anneals:
            start = self._improver.descend(pace.best.sequence)
            founders = self._anneal(start, pace.phase(iterations, _ANNEALED_SHARE), seats - 1)
            founders = founders[: seats - 1]
            founders += [pace.best] * (seats - len(founders))
            iterations *= 1 - _ANNEALED_SHARE
        else:
            if self._tactics.scouts:
                self._send_scouts(iterations)
            founders = self._scouted[-min(_KNOWN, seats // 2) :] if _KNOWN else []
            while len(founders) < seats and pace.goes_on():
                founders.append(self._improver.descend(self._shuffled_best(len(founders)), None, _FK * self._jobs))
        seat(population, founders)
        self._evolve(population, iterations)

    def _send_scouts(self, iterations: float) -> None:
        pace, scout = self._pace, self._scout
        seconds = pace.seconds_left * _SCOUTING_SHARE / _BEAMS
        for _ in range(_BEAMS):
            if pace.goes_on():
                width = min(iterations, pace.left) * _WIDTH / _BEAMS
                width = min(width, scout.widest_within(seconds)) if self._scouted else 0
                sequence = scout.reorder(pace.best.sequence, slice(0, self._jobs), width)
                self._scouted.append(self._improver.descend(sequence, None, _KICKS * self._jobs))

    def _anneal(self, start: Plan, phase: Iterator[float], snapshots: int) -> list[Plan]:
        """Iterated descent that cools down. Returns plans from its later stages, and its last."""
        taken: list[Plan] = []
        plan, sequence = start, start.sequence
        self._improver.forget_temperature()
        for done in phase:
            hot = self._tactics.tolerance if self._pace.best.score.cost else 0.0
            plan, sequence = self._improver.wander(sequence, _KICKS_AT_ONCE, hot * _COOLING**done)
            if self._tactics.scouts and snapshots:
                sequence = self._sweep.after_kicks(_KICKS_AT_ONCE, sequence)
            if len(taken) < snapshots and done > _FIRST_SNAPSHOT + (1 - _FIRST_SNAPSHOT) * len(taken) / (snapshots + 1):
                taken.append(plan)
        return [*taken, plan]

    def _evolve(self, population: Population, iterations: float) -> None:
        """Breeds the population, while the distance that members must keep shrinks to nothing."""
        kicks, generation = self._tactics.kicks, new_batch(len(population.score), self._jobs)
        widest_niche = min(spread(population) / 2, _WIDEST_NICHE)
        best_may_join = self._tactics.builds_on_best
        for done in self._pace.phase(iterations):
            niche = int(1 + widest_niche * (1 - done))
            if best_may_join and done > _JOIN:
                best_may_join = False
                seat(population, [self._pace.best_known], niche)
            batch = generation.head(math.ceil(min(_MOST_MEMBERS, self._pace.left / (1 + kicks))))
            breed(population, self._nursery, batch, self._kernel_random, self._params.ants)
            admit(population, self._improver.improve(batch, kicks), niche)

    def _shuffled_best(self, founder: int) -> Ints:
        strays = self._tactics.strays
        stray = self._random.normal(0, strays[founder % len(strays)], self._jobs)
        order = self._pace.best.sequence[np.argsort(np.arange(self._jobs) + stray)]
        return pull_predecessors_forward(order, self._run.instance.precedence)
