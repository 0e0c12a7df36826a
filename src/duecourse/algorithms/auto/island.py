"""One thread's search: rounds of a colony, each larger and longer than the last."""

import math
from collections.abc import Iterator

import numpy as np

from duecourse.algorithms.auto.offspring import breed, new_nursery
from duecourse.algorithms.auto.pace import Pace
from duecourse.algorithms.auto.params import AutoParams
from duecourse.algorithms.auto.population import Population, admit, new_population, spread
from duecourse.algorithms.auto.tactics import Tactics
from duecourse.algorithms.run import Plan, Run
from duecourse.model.instance import Ints, Score
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.search.descent import improve
from duecourse.search.line import new_line
from duecourse.search.randomness import new_random
from duecourse.search.searcher import Batch, new_batch, new_searcher

_STALLED = 3  # after so many confirmations, time is left for the prover
_FIRST_MEMBERS, _MOST_MEMBERS = 8, 40
_GROWTH = 1.35  # of both the members and the generations, from round to round
_WIDEST_NICHE = 60
_ANNEALED_SHARE = 0.7
_COOLING = 0.05  # how much of the first tolerance is left when annealing ends
_FIRST_SNAPSHOT = 0.3
_KICKS_AT_ONCE = 50
_STEPS_AT_ONCE = 2_000
_FAR_ODDS = 6


class Island:
    def __init__(self, run: Run, params: AutoParams, tactics: Tactics, number: int, start: Plan):
        self._run, self._params, self._tactics = run, params, tactics
        self._pace = Pace(run, number + 1, start)
        self._jobs = jobs = len(start.sequence)
        self._random = np.random.default_rng([run.seed, number])
        self._line, self._nursery = new_line(tactics.shop), new_nursery(tactics.shop)
        self._single = new_batch(1, jobs)
        self._searcher = new_searcher(
            jobs, tactics.scope, tactics.successors, new_random(run.seed, number), run.stop_flag
        )

    def rounds(self, may_use_all_time: bool) -> Iterator[int]:
        """Searches until the run is over.

        After each round it yields how many rounds have found the best cost again.
        """
        pace, confirmations = self._pace, 0
        self._first_descent()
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
        pace = self._pace
        if not self._params.population:
            self._descend(self._shuffled_best(0))
            self._anneal(population, pace.phase(iterations))
        elif self._tactics.anneals:
            self._descend(pace.best.sequence)
            self._anneal(population, pace.phase(iterations, _ANNEALED_SHARE))
            self._evolve(population, iterations * (1 - _ANNEALED_SHARE))
        else:
            for founder in range(len(population.score)):
                if pace.goes_on():
                    admit(population, self._descend(self._shuffled_best(founder)), -1)
            self._evolve(population, iterations)

    def _first_descent(self) -> None:
        """In parts, so that a long problem reports as it goes."""
        state, single = self._searcher.state, self._alone(self._pace.best)
        while self._pace.goes_on():
            state["steps_left"] = _STEPS_AT_ONCE
            self._improve(single, 0, 0.0)
            single.unsettled[:] = False
            if state["steps_left"] > 0:
                break
        state["steps_left"], state["far_odds"] = -1, _FAR_ODDS

    def _anneal(self, population: Population, phase: Iterator[float]) -> None:
        """Iterated descent that cools down. Its later stages become the population."""
        seats, taken, single = len(population.score), 0, self._single
        self._searcher.state["temperature"] = 0
        single.unsettled[:] = False
        for done in phase:
            hot = self._tactics.tolerance if self._pace.best.score.cost else 0.0
            single.sequences[0] = self._searcher.kept
            kicks = int(min(_KICKS_AT_ONCE, self._pace.left - 1))
            self._improve(single, kicks, hot * _COOLING**done)
            if taken < seats - 1 and done > _FIRST_SNAPSHOT + (1 - _FIRST_SNAPSHOT) * taken / seats:
                admit(population, single, -1)
                taken += 1
        for _ in range(taken, seats):
            admit(
                population, self._alone(self._pace.best) if self._params.population else single, -1
            )

    def _evolve(self, population: Population, iterations: float) -> None:
        """Breeds the population, while the distance that members must keep shrinks to nothing."""
        kicks, generation = self._tactics.kicks, new_batch(len(population.score), self._jobs)
        widest_niche = min(spread(population) / 2, _WIDEST_NICHE)
        best_may_join = self._tactics.builds_on_best
        for done in self._pace.phase(iterations):
            niche = int(1 + widest_niche * (1 - done))
            if best_may_join and done > 0.5:
                best_may_join = False
                admit(population, self._alone(self._pace.best_known), niche)
            batch = generation.head(math.ceil(min(_MOST_MEMBERS, self._pace.left / (1 + kicks))))
            breed(population, self._nursery, batch, self._searcher.random, self._params.ants)
            admit(population, self._improve(batch, kicks, 0.0), niche)

    def _descend(self, sequence: Ints) -> Batch:
        self._single.sequences[0], self._single.unsettled[0] = sequence, True
        return self._improve(self._single, 0, 0.0)

    def _improve(self, batch: Batch, kicks: int, tolerance: float) -> Batch:
        done = batch.head(improve(self._line, self._searcher, batch, kicks, tolerance))
        scores = done.scores.tolist()
        best = min(scores)
        plan = Plan(done.sequences[scores.index(best)], Score(*best))
        self._pace.record(len(scores) * (1 + kicks), plan)
        return done

    def _alone(self, plan: Plan) -> Batch:
        self._single.sequences[0], self._single.scores[0] = plan.sequence, plan.score
        return self._single

    def _shuffled_best(self, founder: int) -> Ints:
        strays = self._tactics.strays
        stray = self._random.normal(0, strays[founder % len(strays)], self._jobs)
        order = self._pace.best.sequence[np.argsort(np.arange(self._jobs) + stray)]
        return pull_predecessors_forward(order, self._run.instance.precedence)
