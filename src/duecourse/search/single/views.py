"""What the fast paths ask of the plain evaluator, for an `Instance` and one sequence."""

import numpy as np

from duecourse.model.evaluation import Timing, machine_timing, score_of
from duecourse.model.instance import NO_DEADLINE, Instance, Ints, Score
from duecourse.model.plant import one_machine_plant


def has_rules(instance: Instance) -> bool:
    """Whether there are releases, deadlines or `after`, which are all that an instance can hold."""
    has_deadlines = (instance.deadline < NO_DEADLINE).any()
    return bool(instance.release.any() or has_deadlines or len(instance.precedence))


def sequence_timing(instance: Instance, sequence: Ints) -> Timing:
    """By place. The sequence may be a path of a relaxation, which holds some jobs twice."""
    return machine_timing(one_machine_plant(instance), 0, sequence, instance.release)


def sequence_score(instance: Instance, sequence: Ints) -> Score:
    return score_of(one_machine_plant(instance), [sequence])


def tardy_weights(instance: Instance, sequence: Ints) -> Ints:
    """Each position's weight if its job is late, and otherwise 0."""
    is_late = sequence_timing(instance, sequence).end > instance.due[sequence]
    return np.where(is_late, instance.weight[sequence], 0)


def following(instance: Instance, front: Ints, jobs: Ints) -> Instance:
    """The problem of running just these jobs right after `front`."""
    plant = one_machine_plant(instance)
    if len(front):
        end = sequence_timing(instance, front).end[-1:]
        plant = plant.behind([front[-1]], free_from=end)
    return plant.part(np.zeros(1, np.int64), jobs).alone(0)
