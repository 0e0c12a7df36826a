"""How new plans are built from the population: by ants, and by crossover."""

from typing import NamedTuple

import numpy as np

from duecourse.algorithms.auto.single.population import Population
from duecourse.algorithms.auto.single.tuning import BREEDING
from duecourse.model.instance import Ints
from duecourse.model.topological import sort_topologically
from duecourse.runtime.compiling import kernel, spliced
from duecourse.search.randomness import Random, below, uniform
from duecourse.search.single.searcher import PlanSet
from duecourse.search.single.timed_sequence import SearchData

_sort_topologically = spliced(sort_topologically)


class Scratch(NamedTuple):
    """The `after` rules, and scratch space."""

    first_link: Ints
    predecessors: Ints
    placed: Ints
    stack: Ints
    cursors: Ints


def new_scratch(data: SearchData) -> Scratch:
    sizes = (len(data.jobs), len(data.jobs) + len(data.predecessors), 3)
    arrays = (np.zeros(size, np.int64) for size in sizes)
    return Scratch(data.jobs["first_link"].copy(), data.predecessors, *arrays)


@kernel
def breed(
    population: Population, scratch: Scratch, plans: PlanSet, random: Random, ant_share: float
) -> None:
    """Overwrites the plans with offspring."""
    members, follower = len(population.sequence), population.follower
    first_link, predecessors = scratch.first_link, scratch.predecessors
    for plan in range(len(plans.sequences)):
        child = plans.sequences[plan]
        one = below(random, members)
        two = (one + 1 + below(random, members - 1)) % members
        if uniform(random) < ant_share:
            _walk_ant(population, scratch, child, random, (one, two, below(random, members)))
        else:
            _cross(population, child, random, one, two)
        if len(predecessors) > 0:
            _sort_topologically(child, first_link, predecessors, scratch.placed, scratch.stack)
        # The parents are local optima, so the descent starts only at arcs that neither has.
        previous = len(child)
        for job in child:
            plans.unsettled[plan, job] = follower[one, previous] != job != follower[two, previous]
            previous = job


@spliced
def _walk_ant(
    population: Population,
    scratch: Scratch,
    child: Ints,
    random: Random,
    parents: tuple[int, int, int],
) -> None:
    """Builds a plan on the trails of three members.

    A job's appeal is the trail on the arc to it, times the square of the position trail summed
    up to here (Merkle and Middendorf's rule). The ant looks only at the jobs that some parent
    would run next.
    """
    placed, cursors = scratch.placed, scratch.cursors
    jobs = previous = len(child)
    placed[:] = 0
    placed[jobs + 1] = 1
    cursors[:] = 0
    for place in range(jobs):
        total = 0.0
        for index, parent in enumerate(parents):
            while placed[population.sequence[parent, cursors[index]]]:
                cursors[index] += 1
            earliest = population.sequence[parent, cursors[index]]
            follower = np.int64(population.follower[parent, previous])
            for job, trail in ((earliest, BREEDING.off_trail), (follower, 1.0)):
                if not placed[job]:
                    summed = BREEDING.least_position_trail
                    for member in parents:
                        summed += population.place[member, job] <= place + BREEDING.places_ahead
                    appeal = trail * summed**2
                    total += appeal
                    if uniform(random) * total < appeal:
                        child[place] = job
        previous = child[place]
        placed[previous] = 1


@spliced
def _cross(population: Population, child: Ints, random: Random, base: int, donor: int) -> None:
    """Order crossover: a segment of the donor stays in place, the rest follows the base."""
    jobs, given = len(child), population.sequence[donor]
    # The segment starts or ends with an arc that the base lacks.
    arc = below(random, jobs - 1)
    for _ in range(jobs):
        if population.follower[base, given[arc]] != given[arc + 1]:
            break
        arc = arc + 1 if arc + 2 < jobs else 0
    if below(random, 2):
        length = 2 + below(random, BREEDING.short_segment)
    else:
        length = 2 + jobs // 4 + below(random, jobs // 2)  # a quarter to three quarters
    first = arc if below(random, 2) else max(arc + 2 - length, 0)
    stop = min(first + length, jobs)
    for place in range(first, stop):
        child[place] = given[place]
    place = 0
    for job in population.sequence[base]:
        if not first <= population.place[donor, job] < stop:
            if place == first:
                place = stop
            child[place] = job
            place += 1
