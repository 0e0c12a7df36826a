"""The general search: first plans, then rounds of annealing on every thread."""

import math

from duecourse.algorithms.auto.general.cooling import Cooling
from duecourse.algorithms.auto.general.rehearsals import plant_rehearsals
from duecourse.algorithms.auto.general.rounds import Rounds
from duecourse.algorithms.auto.general.starts import offer_dispatched_plans, offer_first_plans
from duecourse.algorithms.auto.general.tuning import START
from duecourse.bounds.general.prover import PlantProver
from duecourse.bounds.general.relaxing import RELAXABLE
from duecourse.bounds.general.small import is_small, solve_small
from duecourse.runtime.nesting import follow, inner_run
from duecourse.runtime.precompiling import precompiling_if_needed
from duecourse.runtime.run import Plan, Run
from duecourse.search.general.data import PlantData
from duecourse.search.general.packing import new_plant_data


def search_any(run: Run, megabytes: int, proof_first: bool) -> None:
    plant = run.plant
    offer_first_plans(run)
    prover = PlantProver(run, megabytes) if plant.features <= RELAXABLE else None
    offer_dispatched_plans(run)
    data, start = new_plant_data(plant), run.best
    assert start is not None
    if plant.machines == 1:  # it has had the fast path's prover, which is better
        prover = None

    def search(island: int) -> None:
        # Turns by the clock would not repeat.
        proves = island == 0 and not run.is_repeatable
        cooling = Cooling(run, data, island, start)
        Rounds(run, cooling, island, prover if proves else None, proof_first).search()

    with precompiling_if_needed(plant_rehearsals(plant), run.threads - 1):
        if is_small(plant) and _solve_small(run, data, start):
            return
        if plant.resources:
            _bound_without_resources(run)
        run.in_parallel(search)
        if prover and proof_first and run.is_repeatable:
            prover.work(math.inf)


def _bound_without_resources(run: Run) -> None:
    """The best plan of a small plant in which no tool or crew runs short may be the best anyway."""
    plant = run.plant._replace(resources=None)
    if run.best and is_small(plant):
        relaxed = inner_run(run, plant, START.small_share, threads=1)
        relaxed.offer_sequences(run.best.sequences)
        follow(run, relaxed, solve_small, lambda: run.raise_bound(relaxed.lower_bound))
        run.offer_sequences((relaxed.best or run.best).sequences)


def _solve_small(run: Run, data: PlantData, start: Plan) -> bool:
    """Annealing gives the proof a plan to beat. It also trims what the proof does not."""
    cooling, work = Cooling(run, data, 0, start), START.small_work_per_job * run.plant.jobs
    for _ in range(START.linked_rounds if run.plant.is_coupled else 1):
        cooling.anneal(start.sequences, START.small_heats, work, START.small_share)
    if not solve_small(run):
        return False
    if run.plant.is_coupled or run.plant.makespan_price:
        cooling.best = run.best or start
        cooling.trim_changeover(work)
    return True
