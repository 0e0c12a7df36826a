"""First places for new orders, which move no old one unless a rule demands it."""

import numpy as np

from duecourse.model.evaluation import timing_of
from duecourse.model.instance import Ints
from duecourse.model.ordering import completed_plan, obeying_rules
from duecourse.model.plant import Sequences, machine_of_jobs, split_by_machine
from duecourse.model.precedence import pull_predecessors_forward, running_order
from duecourse.model.problem import Problem


def fitted(problem: Problem, old: Sequences, last: bool = False) -> list[Ints]:
    """A plan that obeys all rules. New jobs go in by due date, or as late as they can if `last`."""
    plant, rough = problem.plant, completed_plan(problem, old)
    is_old = machine_of_jobs(old, plant.jobs) >= 0
    among_old = plant._replace(precedence=plant.precedence[is_old[plant.precedence].all(axis=1)])
    machine_of, order = machine_of_jobs(rough, plant.jobs), running_order(old, among_old.precedence)
    if len(order) < is_old.sum():  # the old sequences themselves break an `after` rule
        old = [jobs[is_old[jobs]] for jobs in rough]
        order = running_order(old, among_old.precedence)

    # Any order of all jobs that obeys the rules is a plan. This one goes by the old jobs' ends.
    old_order = np.array(order, np.int64)
    alone = timing_of(among_old, split_by_machine(old_order, machine_of, plant.machines))
    time = np.where(is_old, alone.end, timing_of(plant, rough).end).astype(float)
    new = np.flatnonzero(~is_old)
    every = np.concatenate([old_order, new[np.argsort(time[new], kind="stable")]])
    if last:
        time[new] = np.inf
    for job in pull_predecessors_forward(every, plant.precedence):
        if not is_old[job]:
            time[job] = time[[job, *problem.after[job]]].max()
    every = obeying_rules(problem, every[np.argsort(time[every], kind="stable")])
    return split_by_machine(every, machine_of, plant.machines)
