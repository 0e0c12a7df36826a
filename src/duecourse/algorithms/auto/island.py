"""One thread's search: rounds of a colony, each larger and longer than the last."""

import math
from collections.abc import Iterator

import numpy as np

from duecourse.algorithms.auto.offspring import BREEDING, breed, new_nursery
from duecourse.algorithms.auto.pace import Odometer
from duecourse.algorithms.auto.params import AutoParams
from duecourse.algorithms.auto.population import (
    Population,
    admit,
    best_member,
    new_population,
    spread,
)
from duecourse.algorithms.auto.tactics import Tactics, X
from duecourse.algorithms.run import Plan, Run
from duecourse.model.instance import Ints, Score
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.search.descent import improve
from duecourse.search.line import load, new_line, sequence_of
from duecourse.search.randomness import new_random
from duecourse.search.records import new_record
from duecourse.search.searcher import new_searcher, wake_all

_FIRST_MEMBERS, _MOST_MEMBERS = 8, 100
_GROWTH = 1.35  # of both the members and the generations, from round to round
_SHUFFLE = 60  # places by which a founder's jobs stray from the best plan
_ANNEALED_SHARE = 0.7
_HOT, _COLD = 0.2, 0.01  # the share of worse kicks kept, at either end of annealing
_KICKS_AT_ONCE = 50
_JOBS_AT_ONCE = 1000
_POLISH_PER_JOB = 60  # iterations that the changeover of a proven plan gets to improve again
_POLISH_SECONDS = 1.0


class Island:
    def __init__(self, run: Run, params: AutoParams, tactics: Tactics, number: int, start: Plan):
        self._run, self._params, self._tactics, self._number = run, params, tactics, number
        self._best, self._improved_at = start, 0
        self._proven_at: float | None = None
        self._jobs = len(start.sequence)
        self._odometer = Odometer(run, math.inf if run.iterations is None else run.iterations)
        self._random = np.random.default_rng([run.seed, number])
        self._line = new_line(tactics.shop)
        self._nursery = new_nursery(self._line)
        self._searcher = new_searcher(
            self._jobs,
            tactics.scope,
            tactics.successors,
            new_random(run.seed, number),
            run.stop_flag,
        )

    def rounds(self) -> Iterator[Score]:
        """Searches until the run is over, and yields what each round reached by itself."""
        self._descend_in_parts(self._best.sequence)
        members = float(X.get("size", _FIRST_MEMBERS))
        iterations = (
            2 * self._jobs**2 if self._tactics.anneals else X.get("first", 2.5) * self._jobs
        )
        while self._goes_on():
            started = self._run.clock.seconds
            yield self._round(round(members), iterations)
            members, iterations = (
                min(members * X.get("gs", _GROWTH), X.get("ms", _MOST_MEMBERS)),
                iterations * X.get("gi", _GROWTH**2),
            )
            # Where two more rounds would not fit, the next one takes all that is left.
            if 4 * (self._run.clock.seconds - started) > self._odometer.seconds_left:
                iterations = math.inf

    def _round(self, members: int, iterations: float) -> Score:
        population = new_population(members, self._jobs)
        if not self._params.population:
            self._descend(self._shuffled_best())
            self._anneal(population, self._odometer.phase(iterations))
        elif self._tactics.anneals:
            self._descend(self._best.sequence)
            self._anneal(
                population, self._odometer.phase(iterations, X.get("ann", _ANNEALED_SHARE))
            )
            self._evolve(population, iterations * (1 - X.get("ann", _ANNEALED_SHARE)))
        else:
            for _ in range(members):
                if self._goes_on():
                    self._descend(self._shuffled_best())
                    admit(population, self._line, -1)
                    self._offer_best(population)
            self._evolve(population, iterations)
        return Score(*population.score[best_member(population)].tolist())

    def _anneal(self, population: Population, phase: Iterator[float]) -> None:
        """Iterated descent that cools down. Its later stages become the population."""
        seats, taken = len(population.score), 0
        self._searcher.state["temperature"] = 0
        for done in phase:
            kicks = int(min(_KICKS_AT_ONCE, self._odometer.left))
            hot = (
                X.get("hot", _HOT)
                * min(1, (X.get("hotn", 500) / self._jobs) ** 2)
                * (self._best.score.cost > 0)
            )
            improve(self._line, self._searcher, kicks, hot * (_COLD / _HOT) ** done)
            self._odometer.count(kicks)
            self._offer(self._searcher.best)
            if not self._goes_on():
                return
            if taken < seats - 1 and done > 0.3 + 0.7 * taken / seats:
                admit(population, self._line, -1)
                taken += 1
        load(self._line, self._best.sequence)
        for _ in range(taken, seats):
            admit(population, self._line, -1)

    def _evolve(self, population: Population, iterations: float) -> None:
        """Breeds the population, while the distance that members must keep shrinks to nothing."""
        kicks = self._tactics.kicks
        breeding = new_record(BREEDING, kicks=kicks, ant_share=X.get("ants", self._params.ants))
        widest_niche = min(X.get("niche", 0.5) * spread(population), X.get("cap", 60))
        joins = self._jobs > X.get("join", 150)
        for done in self._odometer.phase(iterations):
            if not self._goes_on():
                return
            breeding["niche"] = 1 + widest_niche * (1 - done)
            if joins and done > 0.5:
                joins = False
                load(
                    self._line,
                    ((self._run.is_repeatable and self._best) or self._run.best).sequence,
                )
                admit(population, self._line, int(breeding["niche"]))
            count = math.ceil(min(len(population.score), self._odometer.left / (1 + kicks)))
            born = breed(population, self._nursery, self._line, self._searcher, breeding, count)
            self._odometer.count(born * (1 + kicks))
            self._offer_best(population)

    def _descend(self, sequence: Ints) -> None:
        load(self._line, sequence)
        wake_all(self._searcher, sequence)
        improve(self._line, self._searcher, 0, 0.0)
        self._odometer.count(1)

    def _descend_in_parts(self, sequence: Ints) -> None:
        """The first descent, which on a long problem reports as it goes."""
        load(self._line, sequence)
        self._searcher.state["far_odds"] = 1
        for first in range(0, self._jobs, _JOBS_AT_ONCE):
            if self._goes_on():
                wake_all(self._searcher, sequence[first : first + _JOBS_AT_ONCE])
                improve(self._line, self._searcher, 0, 0.0)
                self._offer(sequence_of(self._line))
        self._searcher.state["far_odds"] = X.get("odds", 6)

    def _shuffled_best(self) -> Ints:
        stray = self._random.normal(0, min(self._jobs, X.get("noise", _SHUFFLE)), self._jobs)
        order = self._best.sequence[np.argsort(np.arange(self._jobs) + stray)]
        return pull_predecessors_forward(order, self._run.instance.precedence)

    def _offer_best(self, population: Population) -> None:
        member = best_member(population)
        if tuple(population.score[member].tolist()) < self._best.score:
            self._offer(population.sequence[member])

    def _offer(self, sequence: Ints) -> None:
        score = self._run.offer(sequence, island=self._number + 1)
        if score < self._best.score:
            self._best, self._improved_at = Plan(sequence.copy(), score), self._odometer.done

    def _goes_on(self) -> bool:
        run, score = self._run, self._best.score
        if run.stopped or self._odometer.left <= 0 or run.meets_target(score):
            return False
        if score.overrun > 0 or score.cost > run.lower_bound:
            return True
        # The cost is proven. What remains is a short search for less changeover.
        if self._proven_at is None:
            self._proven_at = run.clock.seconds
        patience = min(_POLISH_SECONDS, self._odometer.seconds_left / 4)
        in_time = run.is_repeatable or run.clock.seconds - self._proven_at < patience
        fresh = self._odometer.done - self._improved_at < _POLISH_PER_JOB * self._jobs
        if score.changeover > 0 and fresh and in_time:
            return True
        if not run.is_repeatable:
            run.stop()
        return False
