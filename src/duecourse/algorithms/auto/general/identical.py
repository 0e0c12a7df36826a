"""Polishes the best plan of identical machines without setups or rules."""

import numpy as np

from duecourse.algorithms.auto.general.cooling import Cooling
from duecourse.algorithms.auto.general.tuning import POLISH
from duecourse.model.features import Feature, features
from duecourse.model.plant import Plant, Sequences
from duecourse.search.general.rebalancing import Rebalancing, new_rebalancing, rebalance
from duecourse.search.randomness import Random

SUPPORTS = features(Feature.MACHINES)


def can_rebalance(plant: Plant) -> bool:
    is_coarse = plant.processing.max() <= POLISH.most_steps_per_job * _grain(plant)
    return bool(plant.features == SUPPORTS and plant.jobs <= POLISH.most_jobs and is_coarse)


def rebalancing_from(plant: Plant, start: Sequences, random: Random) -> Rebalancing:
    grain = _grain(plant)
    due, weight = (plant.due - plant.free_from[0]) / grain, plant.weight.astype(np.float64) * grain
    return new_rebalancing(plant.processing[0] // grain, due, weight, list(start), random)


def polish(plant: Plant, cooling: Cooling, random: Random, work: float) -> None:
    """Anneals from the best plan known, in so much work."""
    state = rebalancing_from(plant, cooling.best_known.sequences, random)
    unit = max(state.processing.mean() * state.weight.mean(), 1.0)
    progress, least = cooling.budget.phase(work), state.best.cost.sum()
    while progress() < 1 and cooling.goes_on:
        heat = POLISH.heats.after(progress())
        rebalance(
            state,
            heat * unit,
            POLISH.hopeless_heat * unit,
            float(cooling.budget.take(POLISH.step_work)),
        )
        if (best := state.best).cost.sum() < least:
            least = best.cost.sum()
            cooling.keep(
                [jobs[:length] for jobs, length in zip(best.job, best.length, strict=True)]
            )


def _grain(plant: Plant) -> int:
    return int(np.gcd.reduce(plant.processing[0])) or 1
