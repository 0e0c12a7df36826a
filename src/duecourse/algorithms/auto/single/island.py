"""One thread's search: rounds of a colony, each larger and longer than the last."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from duecourse.algorithms.auto.params import AutoParams
from duecourse.algorithms.auto.single.annealing import anneal
from duecourse.algorithms.auto.single.batch_annealing import BatchAnnealing
from duecourse.algorithms.auto.single.beam_construction import BeamConstruction
from duecourse.algorithms.auto.single.beam_search import BeamSearch
from duecourse.algorithms.auto.single.configuration import Configuration
from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.algorithms.auto.single.monitor import SearchMonitor
from duecourse.algorithms.auto.single.offspring import breed, new_scratch
from duecourse.algorithms.auto.single.population import (
    Population,
    admit,
    admit_finished,
    new_population,
    spread,
)
from duecourse.algorithms.auto.single.sliding_window import SlidingWindow
from duecourse.algorithms.auto.single.tuning import ROUNDS
from duecourse.model.instance import Ints
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.run import Plan, Run
from duecourse.search.randomness import new_random
from duecourse.search.single.searcher import new_plan_set


class Island:
    def __init__(
        self,
        run: Run,
        params: AutoParams,
        config: Configuration,
        number: int,
        start: Plan,
        interlude: Callable[[], None] | None = None,
    ):
        self._run, self._params, self._config = run, params, config
        self._monitor = monitor = SearchMonitor(run, number + 1, start, interlude)
        self._jobs = len(start.sequence)
        self._random = np.random.default_rng([run.seed, number])
        self._kernel_random = new_random(run.seed, number)
        self._local_search = IteratedLocalSearch(
            config, monitor, self._kernel_random, run.stop_flag
        )
        self._scratch = new_scratch(config.data)
        beam = BeamSearch(run, monitor, config.data, self._random)
        self._construction = BeamConstruction(beam, self._local_search, monitor, self._random)
        self._batches: BatchAnnealing | None = None
        if config.anneals_batches and params.population:
            self._batches = BatchAnnealing(
                run, config, self._local_search, monitor, self._kernel_random
            )
        self._window = SlidingWindow(
            run.instance, config.data, beam, self._local_search, self._random
        )

    def rounds(self, may_use_all_time: bool) -> Iterator[int]:
        """Searches until the run is over.

        After each round it yields how many rounds have found the best cost again.
        """
        monitor, confirmations = self._monitor, 0
        (self._batches or self._local_search).settle_first_plan()
        members, iterations = float(ROUNDS.first_members), self._config.first_round
        while monitor.goes_on():
            started, before = self._run.clock.seconds, monitor.best.score[:2]
            if self._batches and not monitor.is_proven:
                population = self._round_of_batches(self._batches)
            else:
                population = new_population(round(members), self._jobs)
                self._round(population, iterations)
            reached = tuple(min(population.score.tolist())[:2])
            confirmations = 0 if reached < before else confirmations + (reached == before)
            members = min(members * ROUNDS.growth, ROUNDS.most_members)
            iterations *= ROUNDS.growth**2
            # Where two more rounds would not fit, the next one takes all that is left.
            seconds = self._run.clock.seconds - started
            is_last = ROUNDS.last_round * seconds > monitor.budget.seconds_left
            if is_last and may_use_all_time and confirmations < ROUNDS.stalled:
                iterations = math.inf
            yield confirmations

    def _round_of_batches(self, batches: BatchAnnealing) -> Population:
        iterations = batches.next_round()
        initial = batches.plans(iterations) or [self._monitor.best]
        population = new_population(max(len(initial), ROUNDS.first_members), self._jobs)
        admit_finished(population, (initial * ROUNDS.first_members)[: len(population.score)])
        self._evolve(population, iterations * (1 - ROUNDS.annealed_share))
        return population

    def _round(self, population: Population, iterations: float) -> None:
        monitor, config, members = self._monitor, self._config, len(population.score)
        if not self._params.population:
            start, phase = self._shuffled_best(0), monitor.phase(iterations)
            admit_finished(
                population, anneal(self._local_search, None, start, phase, config.tolerance, 0)
            )
            return
        # Beams do nothing for the changeover, which is all that is left once the cost is proven.
        uses_beams = self._params.beam and config.uses_beams and not monitor.is_proven
        if config.anneals:
            start, phase = monitor.best.sequence, monitor.phase(iterations, ROUNDS.annealed_share)
            window = self._window if uses_beams else None
            initial = anneal(
                self._local_search, window, start, phase, config.tolerance, members - 2
            )
            initial += [monitor.best] * (members - len(initial))
            iterations *= 1 - ROUNDS.annealed_share
        else:
            affordable = monitor.budget.work_left / ROUNDS.beam_work_divisor
            width = min(iterations, affordable) * config.beam_width
            initial = self._construction.plans(width, members // 2) if uses_beams else []
            while len(initial) < members and monitor.goes_on():
                initial.append(self._local_search.descend(self._shuffled_best(len(initial))))
        admit_finished(population, initial)
        self._evolve(population, iterations)

    def _evolve(self, population: Population, iterations: float) -> None:
        """Breeds the population, while the distance that members must keep shrinks to nothing."""
        kicks, generation = self._config.kicks, new_plan_set(len(population.score), self._jobs)
        widest_niche = min(ROUNDS.niche_share * spread(population), ROUNDS.widest_niche)
        best_may_join = self._config.builds_on_best
        for done in self._monitor.phase(iterations):
            niche = int(1 + widest_niche * (1 - done))
            if best_may_join and done > ROUNDS.best_joins_after:
                best_may_join = False
                admit_finished(population, [self._monitor.best_known], niche)
            plans = generation.head(
                math.ceil(min(ROUNDS.most_members, self._monitor.budget.work_left / (1 + kicks)))
            )
            breed(population, self._scratch, plans, self._kernel_random, self._params.ants)
            admit(population, self._local_search.improve(plans, kicks), niche)

    def _shuffled_best(self, member: int) -> Ints:
        shuffle_widths = self._config.shuffle_widths
        shift = self._random.normal(0, shuffle_widths[member % len(shuffle_widths)], self._jobs)
        order = self._monitor.best.sequence[np.argsort(np.arange(self._jobs) + shift)]
        return pull_predecessors_forward(order, self._run.instance.precedence)
