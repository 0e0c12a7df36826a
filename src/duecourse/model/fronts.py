"""Takes the pinned fronts off a plant, so that no algorithm needs to know of them."""

import numpy as np

from duecourse.model.evaluation import timing_of
from duecourse.model.instance import NO_JOB, Ints
from duecourse.model.plant import Plant, Sequences


def after_fronts(plant: Plant, fronts: Sequences) -> tuple[Plant, Ints]:
    """What is left to plan once the fronts have run, and the jobs that its indices stand for."""
    done = np.concatenate(fronts)
    jobs = np.delete(np.arange(plant.jobs), done)
    if len(done) == 0:
        return plant, jobs
    end, release = timing_of(plant, fronts).end, plant.release.copy()
    np.maximum.at(release, plant.precedence[:, 1], end[plant.precedence[:, 0]])
    last_jobs = [front[-1] if len(front) else NO_JOB for front in fronts]
    free_from = np.where(np.equal(last_jobs, NO_JOB), plant.free_from, end[last_jobs])
    rest = plant.behind(last_jobs, free_from)._replace(
        release=release, makespan_paid=int(plant.clock_at(end.max()))
    )
    return rest.part(np.arange(plant.machines), jobs), jobs


def behind_fronts(fronts: Sequences, jobs: Ints, sequences: Sequences) -> list[Ints]:
    """The whole plan, from one for what `after_fronts` left."""
    return [np.append(front, jobs[rest]) for front, rest in zip(fronts, sequences, strict=True)]
