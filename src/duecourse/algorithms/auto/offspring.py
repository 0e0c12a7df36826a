"""How new plans are built from the population: by ants, and by crossover."""

from typing import NamedTuple

import numpy as np

from duecourse.algorithms.auto.population import Population, admit
from duecourse.model.instance import Ints
from duecourse.search.compiling import inlined, kernel, subroutine
from duecourse.search.descent import improve
from duecourse.search.line import Line, at, load
from duecourse.search.randomness import Random, below, uniform
from duecourse.search.records import Record, record_type
from duecourse.search.searcher import Searcher, wake
from duecourse.search.stopping import is_raised

BREEDING = record_type("niche", "kicks", reals=("ant_share",))

_SHORT_STRETCH = 15
_PLACES_AHEAD = 3  # an ant takes a job for due if a member runs it at most this much later
_OFF_TRAIL = 0.01  # the trail on an arc that no member uses


class Nursery(NamedTuple):
    child: Ints
    placed: Ints
    stack: Ints
    cursors: Ints


def new_nursery(line: Line) -> Nursery:
    jobs = len(line.slots) - 2
    sizes = (jobs, jobs + 2, jobs + len(line.predecessors), 3)
    return Nursery(*(np.zeros(size, np.int64) for size in sizes))


@kernel
def breed(
    population: Population,
    nursery: Nursery,
    line: Line,
    searcher: Searcher,
    breeding: Record,
    count: int,
) -> int:
    """Builds, improves and admits `count` plans, or fewer if stopped. Returns how many."""
    random, members = searcher.random, len(population.sequence)
    for done in range(count):
        if is_raised(searcher.stop_flag):
            return done
        one = below(random, members)
        two = (one + 1 + below(random, members - 1)) % members
        if uniform(random) < breeding.ant_share:
            _walk_ant(population, nursery, random, (one, two, below(random, members)))
        else:
            _cross(population, nursery.child, random, one, two)
        if len(line.predecessors) > 0:
            _pull_predecessors_forward(line, nursery)
        # The parents are local optima, so the descent starts only at arcs that neither has.
        previous = len(nursery.child)
        for job in nursery.child:
            if population.follower[one, previous] != job != population.follower[two, previous]:
                wake(searcher, job)
            previous = job
        load(line, nursery.child)
        improve(line, searcher, breeding.kicks, 0.0)
        admit(population, line, breeding.niche)
    return count


@subroutine
def _walk_ant(
    population: Population, nursery: Nursery, random: Random, guides: tuple[int, int, int]
) -> None:
    """Builds a plan on the trails of three members.

    A job's appeal is the trail on the arc to it, times the square of the position trail summed
    up to here (Merkle and Middendorf's rule). The ant looks only at the jobs that some guide
    would run next.
    """
    child, placed, cursors = nursery.child, nursery.placed, nursery.cursors
    jobs = previous = len(child)
    placed[:] = 0
    placed[jobs + 1] = 1
    cursors[:] = 0
    for place in range(jobs):
        total = 0.0
        for index, guide in enumerate(guides):
            while placed[population.sequence[guide, cursors[index]]]:
                cursors[index] += 1
            earliest = population.sequence[guide, cursors[index]]
            follower = np.int64(population.follower[guide, previous])
            for job, trail in ((earliest, _OFF_TRAIL), (follower, 1.0)):
                if not placed[job]:
                    summed = 0.1
                    for member in guides:
                        summed += population.place[member, job] <= place + _PLACES_AHEAD
                    appeal = trail * summed**2
                    total += appeal
                    if uniform(random) * total < appeal:
                        child[place] = job
        previous = child[place]
        placed[previous] = 1


@inlined
def _cross(population: Population, child: Ints, random: Random, base: int, donor: int) -> None:
    """Order crossover: a stretch of the donor stays in place, the rest follows the base."""
    jobs, given = len(child), population.sequence[donor]
    # The stretch starts or ends with an arc that the base lacks.
    arc = below(random, jobs - 1)
    for _ in range(jobs):
        if population.follower[base, given[arc]] != given[arc + 1]:
            break
        arc = arc + 1 if arc + 2 < jobs else 0
    if below(random, 2):
        length = 2 + below(random, _SHORT_STRETCH)
    else:
        length = 2 + jobs // 4 + below(random, jobs // 2)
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


@subroutine
def _pull_predecessors_forward(line: Line, nursery: Nursery) -> None:
    """Mends the child where it breaks an `after` rule."""
    child, state, stack = nursery.child, nursery.placed, nursery.stack
    unseen, waiting, placed = 0, 1, 2
    state[:] = unseen
    height, place = len(child), 0
    for index in range(height):
        stack[height - 1 - index] = child[index]
    while height > 0:
        job = stack[height - 1]
        if state[job] == unseen:
            state[job] = waiting
            for link in range(at(line.jobs, job).first_link, at(line.jobs, job + 1).first_link):
                stack[height] = line.predecessors[link]
                height += 1
        else:
            height -= 1
            if state[job] == waiting:
                state[job], child[place] = placed, job
                place += 1
