"""The elite plans that lay the trail, kept apart from each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.instance import Ints
from duecourse.search.compiling import inlined, kernel
from duecourse.search.line import Line, at, score_of


class Population(NamedTuple):
    """One row per member. The last row of `follower` is scratch for a newcomer."""

    sequence: Ints
    place: Ints  # by job, from 0
    follower: NDArray[np.int32]  # by job, with the line's start and end markers
    score: Ints


def new_population(members: int, jobs: int) -> Population:
    """Empty seats, whose score loses to any plan."""
    return Population(
        sequence=np.zeros((members, jobs), np.int64),
        place=np.zeros((members, jobs), np.int64),
        follower=np.full((members + 1, jobs + 1), -1, np.int32),
        score=np.full((members, 3), np.iinfo(np.int64).max),
    )


def best_member(population: Population) -> int:
    return int(np.lexsort(population.score.T[::-1])[0])


def spread(population: Population) -> float:
    """In how many arcs two members differ, on average."""
    follower = population.follower[:-1]
    return float((follower != np.roll(follower, 1, axis=0)).sum(axis=1).mean())


@kernel
def admit(population: Population, line: Line, niche: int) -> None:
    """Lets the line's plan replace a worse member.

    Its rival is the nearest member if they differ in at most `niche` arcs, or else the worst.
    """
    members, jobs = population.sequence.shape
    worst = 0
    for member in range(members):
        if _score(population, member) > _score(population, worst):
            worst = member
    if score_of(line) >= _score(population, worst):
        return
    follower = population.follower
    for place in range(jobs + 1):
        follower[members, at(line.slots, place).job] = at(line.slots, place + 1).job
    rival, nearest = worst, niche + 1
    for member in range(members):
        distance = 0
        for job in range(jobs + 1):
            distance += follower[member, job] != follower[members, job]
        if distance < nearest:
            rival, nearest = member, distance
    if score_of(line) < _score(population, rival):
        score = population.score[rival]
        score[0], score[1], score[2] = score_of(line)
        for job in range(jobs + 1):
            follower[rival, job] = follower[members, job]
        for place in range(jobs):
            job = at(line.slots, place + 1).job
            population.sequence[rival, place], population.place[rival, job] = job, place


@inlined
def _score(population: Population, member: int) -> tuple[int, int, int]:
    score = population.score
    return score[member, 0], score[member, 1], score[member, 2]
