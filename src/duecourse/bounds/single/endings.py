"""The last jobs of a plan, and what they cost as a function of the plan's length.

Jobs of weight 0 that come after all others do not count, so the length is the end of the last job
with a weight. An ending is a row of levels: level 1 is that job, level 2 the one before it.
"""

from duecourse.bounds.single.assignment import Table
from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined, subroutine
from duecourse.search.records import Record, Records


class Level(Record):
    job: int
    weight: int
    after: int  # the time from this job's end to the plan's
    on_time_until: int  # the longest plan in which the job is not late
    # The lengths that a better plan with this ending can have.
    shortest: int
    longest: int
    weighted_left: int  # how many jobs with a weight are still to be placed
    tried: int  # how many jobs have been tried before this one


@inlined
def _cost_at(levels: Records[Level], depth: int, length: int) -> tuple[int, int]:
    """The ending's cost, and its tardy weight."""
    cost = tardy_weight = 0
    for index in range(1, depth + 1):
        tardiness = max(length - levels[index].on_time_until, 0)
        cost += levels[index].weight * tardiness
        tardy_weight += levels[index].weight * (tardiness > 0)
    return cost, tardy_weight


@subroutine
def longest_below(levels: Records[Level], depth: int, length: int, ceiling: int) -> int:
    """The greatest length, up to the given one, at which the cost is below a ceiling above 0.

    The cost is convex, so Newton's steps never go too far.
    """
    while True:
        cost, tardy_weight = _cost_at(levels, depth, length)
        if cost < ceiling:
            return length
        length -= (cost - ceiling) // tardy_weight + 1


@subroutine
def is_improvable(table: Table, levels: Records[Level], depth: int) -> bool:
    """Whether, whatever comes before, the ending has a better order with the same first job.

    Tried are all moves of its second job, and of any later job into second place.
    """
    second = depth - 1
    for other in range(second - 1, 0, -1):
        if _change(table.cost, levels, depth, second, other) < 0:
            return True
        if other < second - 1 and _change(table.cost, levels, depth, other, second) < 0:
            return True
    return False


@subroutine
def _change(time: Ints, levels: Records[Level], depth: int, source: int, target: int) -> int:
    """The most that the cost can change by, if the job of one level moves to another."""
    first = levels[depth]
    previous, after, change = first.job, first.after, 0
    for place in range(depth - 1, 0, -1):
        origin = place - (target < place <= source) + (source <= place < target)
        level = levels[source if place == target else origin]
        after -= time[previous, level.job]
        previous, delay = level.job, level.after - after
        # A delay does the most harm in the longest plan, and a gain the least good in the shortest.
        lateness = (first.longest if delay > 0 else first.shortest) - level.on_time_until
        change += level.weight * (max(lateness + delay, 0) - max(lateness, 0))
    return change
