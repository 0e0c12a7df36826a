"""Takes the pinned fronts off a plant, so that no algorithm needs to know of them."""

import numpy as np

from duecourse.model.evaluation import timing_of
from duecourse.model.instance import NO_JOB, Ints
from duecourse.model.plant import Plant, Sequences
from duecourse.model.turn_taking import TurnTaking
from duecourse.model.turns import in_turn, turns_of


def after_fronts(plant: Plant, fronts: Sequences) -> tuple[Plant, Ints]:
    """What is left to plan once the fronts have run, and the jobs that its indices stand for."""
    done = np.concatenate(fronts)
    jobs = np.delete(np.arange(plant.jobs), done)
    if len(done) == 0:
        return plant, jobs
    end, release = timing_of(plant, fronts).end, plant.release.copy()
    earlier, later = plant.precedence[np.isin(plant.precedence[:, 0], done)].T
    np.maximum.at(release, later, (end + plant.waits)[earlier])
    last_jobs = [front[-1] if len(front) else NO_JOB for front in fronts]
    free_from = np.where(np.equal(last_jobs, NO_JOB), plant.free_from, end[last_jobs])
    rest = plant.behind(last_jobs, free_from)._replace(
        release=release, makespan_paid=int(plant.clock_at(end.max()))
    )
    if plant.resources:
        taken = TurnTaking(plant, fronts)
        rest = rest._replace(
            resources=plant.resources._replace(
                copy_free=np.array(taken.copy_free, np.int64),
                copy_machine=np.array(taken.copy_machine, np.int64),
                crew_free=np.array(taken.crew_free, np.int64),
                remounting=plant.resources.remounting.behind(last_jobs, plant.family),
            )
        )
    return rest.part(np.arange(plant.machines), jobs), jobs


def behind_fronts(fronts: Sequences, jobs: Ints, sequences: Sequences) -> Sequences:
    """The whole plan, from one for what `after_fronts` left. `fronts_first` settles its turns."""
    whole = [np.append(front, jobs[rest]) for front, rest in zip(fronts, sequences, strict=True)]
    turns = turns_of(sequences)
    return whole if turns is None else in_turn(whole, jobs[turns])


def fronts_first(plant: Plant, fronts: Sequences, plan: Sequences) -> Sequences:
    """The plan with the turns of all its jobs, in which the pinned ones take theirs first.

    Among themselves they go as they can begin, whatever the plan says: no search looks at them.
    """
    if plant.resources is None:
        return plan
    first = TurnTaking(plant, fronts).order
    rest, jobs = after_fronts(plant, fronts)
    order = TurnTaking(rest, without_fronts(fronts, jobs, plan)).order
    return in_turn(plan, np.append(first, jobs[order]))


def without_fronts(fronts: Sequences, jobs: Ints, plan: Sequences) -> Sequences:
    """The inverse of `behind_fronts`."""
    rest = [
        np.searchsorted(jobs, own[len(front) :]) for front, own in zip(fronts, plan, strict=True)
    ]
    if (turns := turns_of(plan)) is None:
        return rest
    return in_turn(rest, np.searchsorted(jobs, turns[np.isin(turns, jobs)]))
