"""The general search: first plans, then rounds of annealing on every thread."""

import math

import numpy as np

from duecourse.algorithms.auto.general.cooling import Cooling
from duecourse.algorithms.auto.general.rehearsals import plant_rehearsals
from duecourse.algorithms.auto.general.rounds import Rounds
from duecourse.algorithms.auto.general.tuning import START
from duecourse.algorithms.dispatch.machines import atcs_plan
from duecourse.bounds.general.prover import PlantProver
from duecourse.bounds.general.quick import pooled_bound
from duecourse.bounds.general.relaxing import RELAXABLE
from duecourse.bounds.general.small import is_linked, is_small, solve_small
from duecourse.model.features import Feature
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.plant import Plant
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.precompiling import precompiling_if_needed
from duecourse.runtime.run import Plan, Run
from duecourse.search.general.data import PlantData
from duecourse.search.general.packing import new_plant_data


def offer_first_plans(run: Run) -> Plan:
    """Returns the run's best plan."""
    plant = run.plant
    run.offer_sequences(by_due_date(plant))
    if Feature.DEADLINE in plant.features:
        run.offer_sequences(by_due_date(_with_urgency(plant)))
    assert run.best is not None
    return run.best


def search_any(run: Run, megabytes: int, proof_first: bool) -> None:
    plant = run.plant
    offer_first_plans(run)
    if is_bounded := plant.features <= RELAXABLE:
        run.raise_bound(pooled_bound(plant))
    if plant.jobs >= START.least_jobs_to_dispatch:
        run.offer_sequences(
            atcs_plan(_with_urgency(plant), run.stop_flag, START.dispatch_trials // plant.jobs)
        )
    start = run.best
    assert start is not None
    data = new_plant_data(plant)
    # One machine has had the fast path's prover, which is better.
    prover = PlantProver(run, megabytes) if is_bounded and plant.machines > 1 else None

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


def _with_urgency(plant: Plant) -> Plant:
    """For a dispatch rule: no job is due after its deadline, or after one that waits for it."""
    due, weight = np.minimum(plant.due, plant.deadline), plant.weight.copy()
    order = pull_predecessors_forward(np.arange(plant.jobs), plant.precedence)
    for earlier, later in plant.precedence[np.argsort(-np.argsort(order)[plant.precedence[:, 1]])]:
        due[earlier] = min(due[earlier], due[later] - plant.processing[:, later].max())
        weight[earlier] = max(weight[earlier], weight[later])
    return plant._replace(due=due, weight=weight)


def _solve_small(run: Run, data: PlantData, start: Plan) -> bool:
    """Annealing gives the proof a plan to beat. It also trims what the proof does not."""
    cooling, work = Cooling(run, data, 0, start), START.small_work_per_job * run.plant.jobs
    for _ in range(START.linked_rounds if is_linked(run.plant) else 1):
        cooling.anneal(start.sequences, START.small_heats, work, START.small_share)
    if not solve_small(run):
        return False
    if is_linked(run.plant) or run.plant.makespan_price:
        cooling.best = run.best or start
        cooling.trim_changeover(work)
    return True
