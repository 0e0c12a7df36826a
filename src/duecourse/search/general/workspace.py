"""What the annealing kernels share beside the plan: scratch arrays, chance, and the best plan."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Floats, Ints
from duecourse.runtime.compiling import inlined
from duecourse.search.general.data import PlantData
from duecourse.search.general.move_kinds import new_roulette
from duecourse.search.general.moves import MoveKind
from duecourse.search.general.timed_plan import TimedPlan, note_places, retime_all
from duecourse.search.randomness import Random, exponential
from duecourse.search.records import Records


class Workspace(NamedTuple):
    kinds: Records[MoveKind]
    roulette: Ints  # kinds, each as often as it should be drawn
    relatives: Ints  # the jobs by family, and within it by time
    best: Ints  # as `TimedPlan.job`
    best_lengths: Ints
    best_score: Floats
    unsaved: Ints  # by machine: whether it differs from `best`
    first_changed: Ints  # by machine
    changed: Ints  # the machines that a ruin has changed, with their number in place 0
    former: Ints  # as `TimedPlan.job`, to undo a ruin; the lengths stand in place 0
    scratch: Ints
    keys: Floats  # to sort `scratch` by
    floors: Floats  # by place
    random: Random


def new_workspace(plan: TimedPlan, kinds: Records[MoveKind], random: Random) -> Workspace:
    machines, jobs = len(plan.sequences), len(plan.places) - 1
    return Workspace(
        kinds=kinds,
        roulette=new_roulette(len(kinds)),
        relatives=np.arange(jobs),
        best=np.zeros(plan.job.shape, np.int64),
        best_lengths=np.zeros(machines, np.int64),
        best_score=np.full(3, np.inf),
        unsaved=np.zeros(machines, np.int64),
        first_changed=np.zeros(machines, np.int64),
        changed=np.zeros(machines + 1, np.int64),
        former=np.zeros(plan.job.shape, np.int64),
        scratch=np.zeros(jobs, np.int64),
        keys=np.zeros(jobs),
        floors=np.zeros(plan.job.shape[1]),
        random=random,
    )


@inlined
def take_stock(data: PlantData, plan: TimedPlan, space: Workspace) -> None:
    """Times the whole plan afresh, as its jobs or its prices may have changed."""
    for machine in range(len(plan.sequences)):
        note_places(plan, machine, 1, plan.sequences[machine].length + 1)
        plan.sequences[machine].timed = space.unsaved[machine] = 1
    retime_all(data, plan)
    note_if_best(plan, space)


@inlined
def allowed_rise(space: Workspace, temperature: float) -> float:
    """Metropolis' rule, drawn before the move so that pricing can stop early."""
    return temperature * exponential(space.random)


@inlined
def note_if_best(plan: TimedPlan, space: Workspace) -> None:
    totals, best = plan.totals, space.best_score
    if (totals.overrun, totals.cost, totals.changeover) >= (best[0], best[1], best[2]):
        return
    best[0], best[1], best[2] = totals.overrun, totals.cost, totals.changeover
    for machine in range(len(plan.sequences)):
        if space.unsaved[machine]:
            space.unsaved[machine], space.best_lengths[machine] = 0, plan.sequences[machine].length
            for place in range(1, plan.sequences[machine].length + 1):
                space.best[machine, place] = plan.job[machine, place]
