"""Which moves the descent tries, and its candidate lists."""

import numpy as np

from duecourse.algorithms.auto.single.measures import Measures
from duecourse.algorithms.auto.single.tuning import MOVES, SIZES
from duecourse.model.instance import MAX_COST, Ints
from duecourse.search.single.candidates import cheapest_successors
from duecourse.search.single.searcher import Scope
from duecourse.search.single.timed_sequence import SearchData


def candidate_lists(problem: Measures, data: SearchData) -> Ints:
    """Without columns where they would mean nothing, or take too long."""
    has_ties = problem.jobs >= MOVES.most_jobs_per_family * problem.families
    if not problem.has_arcs or has_ties or problem.jobs > MOVES.most_jobs_with_lists:
        return np.zeros((0, 0), np.int64)
    is_long = problem.jobs > SIZES.many_jobs
    return cheapest_successors(
        data, MOVES.candidates_on_long_plans if is_long else MOVES.candidates
    )


def scope_of(problem: Measures, data: SearchData, successors: Ints) -> Scope:
    if successors.size and not problem.has_batches:
        last = successors[:, : MOVES.candidates + 1][:, -1]
        unit = float(data.setups[data.jobs["row"][:-1] + data.jobs["column"][last]].mean())
        allowance, arc_allowance = MOVES.allowance_by_job, MOVES.arc_allowance_by_job
    else:
        unit, allowance, arc_allowance = problem.typical_setup, MOVES.allowance, MOVES.arc_allowance
    least_allowance = MOVES.least_allowance * problem.mean_processing
    tries_all = not problem.has_arcs or problem.jobs <= SIZES.few_jobs
    has_slight_setups = problem.typical_setup < MOVES.slight_setup * problem.mean_processing
    return Scope.of(
        reach=MOVES.reach,
        near=MOVES.near,
        allowance=MAX_COST if tries_all else max(allowance * unit, least_allowance),
        arc_allowance=arc_allowance * unit,
        swaps=tries_all or problem.has_batches or has_slight_setups,
        batches=problem.has_batches,
    )
