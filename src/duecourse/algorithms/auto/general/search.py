"""The search on several machines: first plans, then rounds of annealing on every thread."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from duecourse.algorithms.auto.general.cooling import Cooling
from duecourse.algorithms.auto.general.rehearsals import plant_rehearsals
from duecourse.algorithms.auto.general.rounds import Rounds
from duecourse.algorithms.auto.parts import PartSearch
from duecourse.algorithms.dispatch.machines import atcs_plan
from duecourse.bounds.general.prover import PlantProver
from duecourse.bounds.general.quick import pooled_bound
from duecourse.bounds.general.small import is_small, solve_small
from duecourse.model.instance import NO_DEADLINE
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.plant import Plant, independent_parts
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.precompiling import precompiling_if_needed
from duecourse.runtime.run import PlantPlan, PlantRun, Run
from duecourse.search.general.data import PlantData, new_plant_data

_SMALL_HEATS, _SMALL_WORK_PER_JOB = (1.0, 0.04), 1_000
_LINKED_ROUNDS = 10  # with `after`, the proof leans on the plan that it must beat
_LEAST_JOBS_TO_DISPATCH = 800  # annealing soon forgets the start of a smaller plant
_DISPATCH_TRIALS = 20_000_000


def search_machines(
    run: PlantRun, search_one: Callable[[Run], None], megabytes: int, proof_first: bool
) -> None:
    """`search_one` is the search for a machine that shares nothing with the others."""
    plant = run.plant
    run.offer_sequences(by_due_date(plant))
    if (plant.deadline < NO_DEADLINE).any():
        run.offer_sequences(by_due_date(_with_urgency(plant)))
    assert run.best is not None
    search_together = partial(_search_together, megabytes=megabytes, proof_first=proof_first)
    if len(independent_parts(plant)[0][0]) == plant.machines > 1:
        search_together(run)
    else:
        PartSearch(run, search_one, search_together).search(run.best.sequences)


def _search_together(run: PlantRun, megabytes: int, proof_first: bool) -> None:
    plant = run.plant
    if plant.jobs == 1:
        run.raise_bound(run.offer_sequences(by_due_date(plant)).cost)
        return
    run.raise_bound(pooled_bound(plant))
    if plant.jobs >= _LEAST_JOBS_TO_DISPATCH:
        run.offer_sequences(
            atcs_plan(_with_urgency(plant), run.stop_flag, _DISPATCH_TRIALS // plant.jobs)
        )
    start = run.best
    assert start is not None
    data, prover = new_plant_data(plant), PlantProver(run, megabytes)

    def search(island: int) -> None:
        # Turns by the clock would not repeat.
        proves = island == 0 and not run.is_repeatable
        cooling = Cooling(run, data, island, start)
        Rounds(run, cooling, island, prover if proves else None, proof_first).search()

    with precompiling_if_needed(plant_rehearsals(plant), run.threads - 1):
        if is_small(plant) and _solve_small(run, data, start):
            return
        run.in_parallel(search)
        if proof_first and run.is_repeatable:
            prover.work(math.inf)


def _with_urgency(plant: Plant) -> Plant:
    """For a dispatch rule: no job is due after its deadline, or after one that waits for it."""
    due, weight = np.minimum(plant.due, plant.deadline), plant.weight.copy()
    order = pull_predecessors_forward(np.arange(plant.jobs), plant.precedence)
    for earlier, later in plant.precedence[np.argsort(-np.argsort(order)[plant.precedence[:, 1]])]:
        due[earlier] = min(due[earlier], due[later] - plant.processing[:, later].max())
        weight[earlier] = max(weight[earlier], weight[later])
    return plant._replace(due=due, weight=weight)


def _solve_small(run: PlantRun, data: PlantData, start: PlantPlan) -> bool:
    """Annealing gives the proof a plan to beat. With `after`, it also trims the changeover."""
    cooling, work = Cooling(run, data, 0, start), _SMALL_WORK_PER_JOB * run.plant.jobs
    for _ in range(_LINKED_ROUNDS if len(run.plant.precedence) else 1):
        cooling.anneal(start.sequences, _SMALL_HEATS, work, 0.2)
    if not solve_small(run):
        return False
    if len(run.plant.precedence):
        cooling.best = run.best or start
        cooling.trim_changeover(work)
    return True
