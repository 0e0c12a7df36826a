"""One thread's search in ever longer rounds, with turns for the prover between them."""

import math

import numpy as np

from duecourse.algorithms.auto.general.cooling import Cooling
from duecourse.algorithms.auto.general.evolution import Evolution
from duecourse.algorithms.auto.general.identical import can_rebalance, polish
from duecourse.bounds.general.prover import PlantProver
from duecourse.runtime.run import Run
from duecourse.search.randomness import new_random

_FIRST_WORK_PER_JOB, _GROWTH = 200, 8
_EARLY_ROUND_SHARE = 0.04  # early rounds give a plan soon, and the last gives a good one
_LAST_ROUND_SHARE = 0.98  # the rest trims the changeover
_EVOLVING_WORK = 1_000  # times the square of the jobs: from there a population beats one walk
_TRIMMING_WORK_PER_JOB = 10_000
_PROOF_SHARES = (0.04, 0.7)  # where the prover only bounds, and where it comes first
_FIRST_TURN = (0.3, 3e6)  # on identical machines: the prover's seconds, and the work of polishing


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
        work = _FIRST_WORK_PER_JOB * plant.jobs
        self._round(work, _LAST_ROUND_SHARE / 2)
        while (
            self._cooling.goes_on
            and (work := work * _GROWTH) < _EARLY_ROUND_SHARE * cooling.work_ahead
        ):
            started = self._run.clock.seconds
            self._round(work, 1.0)
            share = self._proof_share
            self._prove((self._run.clock.seconds - started) * share / (1 - share))
        if can_rebalance(plant):
            self._polish_and_prove()
        elif self._cooling.goes_on:
            self._prove(self._proof_share * cooling.budget.seconds_left)
            self._round(math.inf, _LAST_ROUND_SHARE)
        if cooling.best_known.score.changeover > 0:
            cooling.trim_changeover(_TRIMMING_WORK_PER_JOB * plant.jobs, 0.9)

    @property
    def _proof_share(self) -> float:
        return _PROOF_SHARES[self._proof_first or bool(self._prover and self._prover.finds_plans)]

    def _round(self, work: float, share: float) -> None:
        cooling, plant = self._cooling, self._run.plant
        if min(work, cooling.work_ahead) >= _EVOLVING_WORK * plant.jobs**2:
            Evolution(plant, cooling, self._random).evolve(work, share)
        else:
            cooling.anneal(cooling.best.sequences, cooling.heats(work), work, share)

    def _prove(self, seconds: float) -> None:
        if self._prover:
            self._prover.work(seconds)

    def _polish_and_prove(self) -> None:
        """The prover's beam finds the outline of the best plan, and a better plan prunes it."""
        run, budget, (seconds, work) = self._run, self._cooling.budget, _FIRST_TURN
        random = new_random(run.seed, run.threads + self._island)
        while self._cooling.goes_on and budget.seconds_left > 0.001:
            self._prove(min(seconds, budget.seconds_left / 2))
            polish(run.plant, self._cooling, random, work)
            seconds, work = 1.5 * seconds, 1.5 * work
