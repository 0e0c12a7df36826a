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
from duecourse.runtime.precompiling import precompiling_if_needed
from duecourse.runtime.run import Plan, Run
from duecourse.search.general.data import PlantData
from duecourse.search.general.packing import new_plant_data


def search_any(run: Run, given: Plan | None = None, *, megabytes: int, proof_first: bool) -> None:
    """Starts from the given plan, or else from the best of the run's and the dispatch rules'."""
    plant = run.plant
    offer_first_plans(run)
    prover = PlantProver(run, megabytes) if plant.features <= RELAXABLE else None
    if given is None:
        offer_dispatched_plans(run)
    data, start = new_plant_data(plant), given or run.best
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
        run.in_parallel(search)
        if prover and proof_first and run.is_repeatable:
            prover.work(math.inf)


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
