"""Tiny problems that call the kernels for several machines, for other processes to compile."""

import math
from dataclasses import replace

import numpy as np

from duecourse.algorithms.auto.general.identical import can_rebalance, rebalancing_from
from duecourse.bounds.general.heads import PLAIN
from duecourse.bounds.general.prover import PlantProver
from duecourse.bounds.general.small import is_small, solve_small
from duecourse.bounds.general.subsets import MOST_JOBS
from duecourse.model.generate import lee_bhaskaran_pinedo, potts_van_wassenhove
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.plant import Plant
from duecourse.runtime.precompiling import Rehearsal
from duecourse.runtime.run import Run
from duecourse.search.general.annealer import Annealer
from duecourse.search.general.listed.annealer import ListAnnealer, needs_list
from duecourse.search.general.packing import new_plant_data
from duecourse.search.general.rebalancing import rebalance
from duecourse.search.randomness import new_random


def rehearse_exchanges() -> None:
    _annealer().try_exchanges(1.0, 1.0)


def rehearse_ruin() -> None:
    _annealer().ruin_and_recreate(1.0, 1.0, 0.0)


def rehearse_list() -> None:
    plant = lee_bhaskaran_pinedo(4, machines=2).plant
    annealer = ListAnnealer(plant, new_plant_data(plant), new_random(0))
    annealer.start_from(by_due_date(plant))
    annealer.walk(1.0, 1.0)


def rehearse_plant_prices() -> None:
    PlantProver(_run(lee_bhaskaran_pinedo(4, tau=0.9, machines=2).plant), 1).work(math.inf)


def rehearse_plant_beam() -> None:
    PlantProver(_run(potts_van_wassenhove(8, tf=0.8, machines=2).plant), 1).work(math.inf)


def rehearse_rebalancing() -> None:
    plant = potts_van_wassenhove(4, machines=2).plant
    rebalance(rebalancing_from(plant, by_due_date(plant), new_random(0)), 1.0, 1.0, 1.0)


def rehearse_small_plant() -> None:
    problem = replace(lee_bhaskaran_pinedo(4, tau=0.9, machines=2), after=((), (0,), (), (2,)))
    solve_small(_run(problem.plant))


PLANT_REHEARSALS = (
    rehearse_exchanges,
    rehearse_ruin,
    rehearse_plant_prices,
    rehearse_plant_beam,
    rehearse_rebalancing,
    rehearse_small_plant,
    rehearse_list,
)


def plant_rehearsals(plant: Plant) -> list[Rehearsal]:
    """For what the search needs after its exchanges, the most urgent last."""
    if needs_list(plant):
        return (
            [rehearse_small_plant]
            if plant.jobs <= MOST_JOBS
            else [rehearse_plant_prices, rehearse_list]
        )
    if is_small(plant):
        return [rehearse_small_plant, rehearse_ruin]
    bound = rehearse_plant_beam if plant.features <= PLAIN else rehearse_plant_prices
    polishing: list[Rehearsal] = [rehearse_rebalancing] if can_rebalance(plant) else []
    return [*polishing, bound, rehearse_ruin]


def _run(plant: Plant) -> Run:
    """With a poor plan to beat: all jobs on the first machine."""
    run, jobs = Run(plant), np.arange(plant.jobs)
    run.offer_sequences([jobs, jobs[:0]])
    return run


def _annealer() -> Annealer:
    plant = lee_bhaskaran_pinedo(4, machines=2).plant
    annealer = Annealer(plant, new_plant_data(plant), new_random(0))
    annealer.start_from(by_due_date(plant))
    return annealer
