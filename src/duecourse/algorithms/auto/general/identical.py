"""Polishes the best plan of identical machines without setups or rules."""

import numpy as np

from duecourse.algorithms.auto.general.cooling import Cooling
from duecourse.bounds.general.heads import is_plain
from duecourse.model.instance import NO_DEADLINE
from duecourse.model.plant import Plant, Sequences
from duecourse.search.general.rebalancing import Rebalancing, new_rebalancing, rebalance
from duecourse.search.randomness import Random

_MOST_JOBS, _MOST_STEPS_PER_JOB = 500, 500
_HEATS, _HOPELESS_HEAT = (0.1, 0.01), 1.1
_STEP_WORK = 50_000


def can_rebalance(plant: Plant) -> bool:
    has_rules = (plant.release > plant.free_from[0]).any() or (plant.deadline < NO_DEADLINE).any()
    is_coarse = plant.processing.max() <= _MOST_STEPS_PER_JOB * _grain(plant)
    fits = plant.machines > 1 and plant.jobs <= _MOST_JOBS and is_coarse
    return bool(fits and is_plain(plant) and not has_rules)


def rebalancing_from(plant: Plant, start: Sequences, random: Random) -> Rebalancing:
    grain = _grain(plant)
    due, weight = (plant.due - plant.free_from[0]) / grain, plant.weight.astype(np.float64) * grain
    return new_rebalancing(plant.processing[0] // grain, due, weight, list(start), random)


def polish(plant: Plant, cooling: Cooling, random: Random, work: float, share: float) -> None:
    """Anneals from the best plan known, in so much work or `share` of what is left."""
    state = rebalancing_from(plant, cooling.best_known.sequences, random)
    unit = max(state.processing.mean() * state.weight.mean(), 1.0)
    progress, least = cooling.budget.phase(work, share)[1], state.best.cost.sum()
    while progress() < 1 and cooling.goes_on:
        heat = _HEATS[0] * (_HEATS[1] / _HEATS[0]) ** progress()
        rebalance(
            state, heat * unit, _HOPELESS_HEAT * unit, float(cooling.budget.spend(_STEP_WORK))
        )
        if (best := state.best).cost.sum() < least:
            least = best.cost.sum()
            cooling.keep(
                [jobs[:length] for jobs, length in zip(best.job, best.length, strict=True)]
            )


def _grain(plant: Plant) -> int:
    return int(np.gcd.reduce(plant.processing[0])) or 1
