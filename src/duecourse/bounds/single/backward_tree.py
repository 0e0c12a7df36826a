"""Branch and bound from the last job to the first, for problems in which few jobs are late.

An ending has a cost that grows with the plan's length, so the best plan so far limits that length.
The jobs still to be placed need at least the time of their cheapest assignment to successors. The
late jobs come first in this order; after them the limit is tight, and few endings stay within it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from duecourse.bounds.single.assignment import (
    COLUMN_OF,
    COLUMN_PRICE,
    FREE,
    ROW_OF,
    ROW_PRICE,
    Table,
    empty_matchings,
    match_row,
    new_table,
)
from duecourse.bounds.single.endings import Level, is_improvable, longest_below
from duecourse.bounds.single.tuning import TREE
from duecourse.model.instance import Instance, Ints
from duecourse.runtime.compiling import kernel, spliced
from duecourse.runtime.run import Plan, Run
from duecourse.search.records import Records
from duecourse.search.single.timed_sequence import has_few_families, new_search_data
from duecourse.search.single.views import has_rules, tardy_weights


class _Tree(NamedTuple):
    """The last row of the table is the plan's start, and the last column its end."""

    table: Table  # the time from one job's end to the next one's
    due: Ints
    weight: Ints
    lightest_first: Ints
    levels: Records[Level]  # level 0 is the plan's end
    matchings: Ints  # by level


def suits_tree(instance: Instance, plan: Plan) -> bool:
    """Among few families the assignment stays inside them, and bounds nothing."""
    if len(instance.due) > TREE.most_jobs or has_rules(instance):
        return False
    late_jobs = int(np.count_nonzero(tardy_weights(instance, plan.sequence)))
    return 0 < late_jobs <= TREE.most_late_jobs and not has_few_families(new_search_data(instance))


def tree_steps(run: Run) -> Iterator[None]:
    """Offers each better plan. If the steps come to an end, the best plan is proven."""
    tree, jobs = _new_tree(run.instance), len(run.instance.due)
    depth = 0
    while run.best and (ceiling := run.best.score.cost) > run.lower_bound:
        depth, is_whole = _explore(tree, depth, ceiling, TREE.cells_per_step // jobs**2)
        if depth < 0:
            run.raise_bound(ceiling)
        elif is_whole:
            ending = tree.levels["job"][depth:0:-1]
            run.offer(np.append(ending, np.setdiff1d(np.arange(jobs), ending)))
        yield


def _new_tree(instance: Instance) -> _Tree:
    jobs, has_weight = len(instance.due), instance.weight > 0
    setups = instance.setup[np.ix_(instance.family, instance.family)]
    time = np.zeros((jobs + 1, jobs + 1), np.int64)
    time[:, :-1] = np.vstack([setups, instance.first_setup]) + instance.processing
    np.fill_diagonal(time, 0)
    horizon = time.max(axis=0).sum()
    # A job without weight may follow itself, which leaves it out; but it cannot be the last.
    np.fill_diagonal(time, np.append(has_weight, True) * (horizon + 1))
    time[:-1, -1] = ~has_weight * (horizon + 1)
    levels = Level.zeros(jobs + 1)
    levels[["job", "longest", "weighted_left"]][0] = jobs, horizon, has_weight.sum()
    lightest_first = np.argsort(instance.weight, kind="stable")
    matchings = empty_matchings(jobs + 1, jobs + 1)
    return _Tree(new_table(time), instance.due, instance.weight, lightest_first, levels, matchings)


@kernel
def _explore(tree: _Tree, depth: int, ceiling: int, nodes: int) -> tuple[int, bool]:
    """Goes on depth first. Returns the depth, -1 at the end, and whether it has a better plan."""
    levels, jobs = tree.levels, len(tree.due)
    for row in range(jobs + 1 if tree.matchings[0, COLUMN_OF, 0] == FREE else 0):
        levels[0].shortest += match_row(tree.table, tree.matchings[0], row, levels[0].longest)
    for index in range(1, depth + 1):
        levels[index].longest = longest_below(levels, index, levels[index].longest, ceiling)
    while nodes > 0:
        level = levels[depth]
        if level.tried == jobs:
            depth -= 1
            if depth < 0:
                break
            tree.table.is_open[levels[depth].job] = 1
            continue
        job = tree.lightest_first[level.tried]
        level.tried += 1
        if tree.table.is_open[job] and job != level.job and _may_precede(tree, depth, job, ceiling):
            nodes -= 1
            if _descend(tree, depth):
                depth += 1
                length = levels[depth].after + tree.table.cost[jobs, job]
                if levels[depth].weighted_left == 0 and length <= levels[depth].longest:
                    return depth, True
    return depth, False


@spliced
def _may_precede(tree: _Tree, depth: int, job: int, ceiling: int) -> bool:
    """Fills the next level with the job, and applies the tests that need no new assignment."""
    levels, time, matching = tree.levels, tree.table.cost, tree.matchings[depth]
    parent, child = levels[depth], levels[depth + 1]
    step = time[job, parent.job]
    surplus = step - matching[ROW_PRICE, job] - matching[COLUMN_PRICE, parent.job]
    child.shortest, child.longest = parent.shortest + surplus, parent.longest
    if child.shortest > child.longest:
        return False
    if depth > 1 and parent.weight == 0:
        # Ahead of the last job, one without weight is of use only as a short cut.
        follower = levels[depth - 1].job
        if step + time[parent.job, follower] >= time[job, follower]:
            return False
    child.job, child.weight, child.tried = job, tree.weight[job], 0
    child.after = parent.after + step
    child.on_time_until = child.after + tree.due[job]
    child.weighted_left = parent.weighted_left - (child.weight > 0)
    if child.on_time_until < child.longest:
        child.longest = longest_below(levels, depth + 1, child.longest, ceiling)
    if child.shortest > child.longest:
        return False
    return depth >= TREE.deepest_reordered or not is_improvable(tree.table, levels, depth + 1)


@spliced
def _descend(tree: _Tree, depth: int) -> bool:
    """Fixes the new arc in the assignment. Returns whether a better plan is still possible."""
    parent, child = tree.levels[depth], tree.levels[depth + 1]
    before, matching = tree.matchings[depth], tree.matchings[depth + 1]
    for part in range(len(before)):
        for index in range(before.shape[1]):
            matching[part, index] = before[part, index]
    tree.table.is_open[parent.job] = 0
    row, column = before[ROW_OF, parent.job], before[COLUMN_OF, child.job]
    if row != child.job:
        matching[ROW_OF, column] = FREE
        child.shortest += match_row(tree.table, matching, row, child.longest - child.shortest)
    fits: bool = child.shortest <= child.longest
    tree.table.is_open[parent.job] = not fits
    return fits
