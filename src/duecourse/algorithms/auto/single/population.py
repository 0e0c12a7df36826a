"""The elite plans that lay the trail, kept apart from each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.instance import Ints, Triple
from duecourse.runtime.compiling import inlined, kernel
from duecourse.runtime.run import Plan
from duecourse.search.single.searcher import PlanSet, new_plan_set


class Population(NamedTuple):
    """One row per member. The last row of `follower` is scratch for a newcomer."""

    sequence: Ints
    place: Ints  # by job, from 0
    follower: NDArray[np.int32]  # by job, with the start and end markers
    score: Ints


def new_population(members: int, jobs: int) -> Population:
    """Placeholders, whose score loses to any plan."""
    return Population(
        sequence=np.zeros((members, jobs), np.int64),
        place=np.zeros((members, jobs), np.int64),
        follower=np.full((members + 1, jobs + 1), -1, np.int32),
        score=np.full((members, 3), np.iinfo(np.int64).max),
    )


def admit_finished(population: Population, finished: list[Plan], niche: int = -1) -> None:
    """Admits finished plans. By default they may be as alike as they please."""
    plans = new_plan_set(len(finished), population.sequence.shape[1])
    for row, plan in enumerate(finished):
        plans.sequences[row], plans.scores[row] = plan.sequence, plan.score
    admit(population, plans, niche)


def spread(population: Population) -> float:
    """In how many arcs two members differ, on average."""
    follower = population.follower[:-1]
    return float((follower != np.roll(follower, 1, axis=0)).sum(axis=1).mean())


@kernel
def admit(population: Population, plans: PlanSet, niche: int) -> None:
    """Lets each plan replace a worse member.

    Its rival is the nearest member if they differ in at most `niche` arcs, or else the worst.
    """
    members, jobs = population.sequence.shape
    follower = population.follower
    for plan in range(len(plans.sequences)):
        score, worst = _score(plans.scores, plan), 0
        for member in range(members):
            if _score(population.score, member) > _score(population.score, worst):
                worst = member
        if score >= _score(population.score, worst):
            continue
        previous = jobs
        for job in plans.sequences[plan]:
            follower[members, previous], previous = job, job
        follower[members, previous] = jobs + 1
        rival, nearest = worst, niche + 1
        for member in range(members):
            distance = 0
            for job in range(jobs + 1):
                distance += follower[member, job] != follower[members, job]
            if distance < nearest:
                rival, nearest = member, distance
        if score < _score(population.score, rival):
            row = population.score[rival]
            row[0], row[1], row[2] = score
            for job in range(jobs + 1):
                follower[rival, job] = follower[members, job]
            for place, job in enumerate(plans.sequences[plan]):
                population.sequence[rival, place], population.place[rival, job] = job, place


@inlined
def _score(scores: Ints, row: int) -> Triple:
    return scores[row, 0], scores[row, 1], scores[row, 2]
