"""First plans, from dispatch rules."""

import numpy as np

from duecourse.algorithms.auto.general.tuning import START
from duecourse.algorithms.dispatch.machines import atcs_plan
from duecourse.model.features import Feature
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.plant import Plant
from duecourse.model.precedence import links_in_order
from duecourse.runtime.run import Plan, Run
from duecourse.search.general.listed.annealer import needs_list


def offer_first_plans(run: Run) -> Plan:
    """Returns the run's best plan."""
    plant = run.plant
    run.offer_sequences(by_due_date(plant))
    if plant.features & {Feature.DEADLINE, Feature.AFTER}:
        run.offer_sequences(by_due_date(with_urgency(plant)))
    assert run.best is not None
    return run.best


def offer_dispatched_plans(run: Run) -> None:
    plant, reach = run.plant, START.dispatch_trials // run.plant.jobs
    if needs_list(plant) or plant.jobs >= START.least_jobs_to_dispatch:
        run.offer_sequences(atcs_plan(with_urgency(plant), run.stop_flag, reach))


def with_urgency(plant: Plant, lead: float = 1.0) -> Plant:
    """For a dispatch rule: no job is due after its deadline, or too late for one that waits for it.

    That one is given `lead` times its own time, for the queue that it will meet.
    """
    due = np.minimum(plant.due, plant.deadline).tolist()
    weight, waits = plant.weight.tolist(), plant.waits.tolist()
    needed = (lead * plant.shortest).astype(np.int64).tolist()
    for earlier, later in reversed(links_in_order(plant.precedence, plant.jobs)):
        due[earlier] = min(due[earlier], due[later] - needed[later] - waits[earlier])
        weight[earlier] = max(weight[earlier], weight[later])
    return plant._replace(due=np.array(due, np.int64), weight=np.array(weight, np.int64))
