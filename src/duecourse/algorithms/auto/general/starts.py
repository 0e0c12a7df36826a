"""First plans, from dispatch rules."""

import math

import numpy as np

from duecourse.algorithms.auto.general.tuning import START
from duecourse.algorithms.dispatch.machines import atcs_plan, dispatch
from duecourse.model.features import Feature
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.plant import Plant
from duecourse.model.precedence import links_in_order
from duecourse.runtime.budget import Budget
from duecourse.runtime.run import Plan, Run
from duecourse.search.general.listed.annealer import needs_list
from duecourse.search.general.scales import scales_of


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
    if needs_list(plant):
        _tune_dispatching(run, reach)
    elif plant.jobs >= START.least_jobs_to_dispatch:
        run.offer_sequences(atcs_plan(with_urgency(plant), run.stop_flag, reach))


def _tune_dispatching(run: Run, reach: int) -> None:
    """A large shop is only warmed, so its start counts. The textbook's scales are for one stage."""
    plant, scales, random = run.plant, scales_of(run.plant), np.random.default_rng(run.seed)
    units = np.array([1, scales.mean_time, scales.mean_setup or scales.mean_time])
    progress = Budget(run).phase(math.inf, START.tuning_share)
    best, least = np.array(START.first_factors), None
    for _ in range(min(START.most_tunings, max(START.tuning_work // plant.jobs**2, 1))):
        factors = best if least is None else best * np.exp(random.normal(0, START.tuning_steps))
        lead, slack_scale, setup_scale = (factors * units).tolist()
        plan = dispatch(with_urgency(plant, lead), (slack_scale, setup_scale), run.stop_flag, reach)
        score = run.offer_sequences(plan).score
        if least is None or score < least:
            best, least = factors, score
        if run.stopped or run.meets_bound(score) or progress() >= 1:
            return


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
