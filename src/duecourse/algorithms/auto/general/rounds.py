"""One thread's search in ever longer rounds, with turns for the prover between them."""

import math

import numpy as np

from duecourse.algorithms.auto.general.cooling import Cooling
from duecourse.algorithms.auto.general.evolution import Evolution
from duecourse.algorithms.auto.general.identical import can_rebalance, polish
from duecourse.algorithms.auto.general.tuning import ROUNDS
from duecourse.bounds.general.prover import PlantProver
from duecourse.runtime.run import Run
from duecourse.search.randomness import new_random


class Rounds:
    def __init__(
        self,
        run: Run,
        cooling: Cooling,
        island: int,
        prover: PlantProver | None,
        proof_first: bool,
    ) -> None:
        self._run, self._cooling, self._island = run, cooling, island
        self._prover, self._proof_first = prover, proof_first
        self._random = np.random.default_rng([run.seed, island])

    def search(self) -> None:
        cooling, plant = self._cooling, self._run.plant
        work = ROUNDS.first_work_per_job * plant.jobs
        self._round(work, ROUNDS.last_share / 2)
        while (
            self._cooling.goes_on
            and (work := work * ROUNDS.growth) < ROUNDS.early_share * cooling.work_ahead
        ):
            started = self._run.clock.seconds
            self._round(work, 1.0)
            share = self._proof_share
            self._prove((self._run.clock.seconds - started) * share / (1 - share))
        if can_rebalance(plant):
            self._polish_and_prove()
        elif self._cooling.goes_on:
            self._prove(self._proof_share * cooling.budget.seconds_left)
            self._round(math.inf, ROUNDS.last_share)
        if cooling.best_known.score.changeover > 0:
            cooling.trim_changeover(
                ROUNDS.trimming_work_per_job * plant.jobs, ROUNDS.trimming_share
            )

    @property
    def _proof_share(self) -> float:
        proves = self._proof_first or (self._prover and self._prover.finds_plans)
        return ROUNDS.proving_share if proves else ROUNDS.bounding_share

    def _round(self, work: float, share: float) -> None:
        cooling, plant = self._cooling, self._run.plant
        least = ROUNDS.evolving_work if plant.machines > 1 else ROUNDS.evolving_work_alone
        if min(work, cooling.work_ahead) >= least * plant.jobs**2:
            Evolution(plant, cooling, self._random).evolve(work, share)
        else:
            cooling.anneal(cooling.best.sequences, cooling.heats(work), work, share)

    def _prove(self, seconds: float) -> None:
        if self._prover:
            self._prover.work(seconds)

    def _polish_and_prove(self) -> None:
        """The prover's beam finds the outline of the best plan, and a better plan prunes it."""
        run, budget = self._run, self._cooling.budget
        seconds, work = ROUNDS.first_turn_seconds, ROUNDS.first_turn_work
        random = new_random(run.seed, run.threads + self._island)
        while self._cooling.goes_on and budget.seconds_left > 0.001:
            self._prove(min(seconds, budget.seconds_left / 2))
            polish(run.plant, self._cooling, random, work)
            seconds, work = ROUNDS.turn_growth * seconds, ROUNDS.turn_growth * work
