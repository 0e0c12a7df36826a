"""Simulated annealing's inner loop on the list: moves at one temperature."""

import math
from typing import NamedTuple

import numpy as np

from duecourse.model.instance import NO_JOB, Floats, Ints
from duecourse.runtime.compiling import inlined, kernel, subroutine
from duecourse.search.general.data import PlantData
from duecourse.search.general.listed.job_list import JobList
from duecourse.search.general.listed.moves import ListMove, make_move
from duecourse.search.general.listed.old_plan import OldPlan, count_moves, move_back
from duecourse.search.general.listed.shifts import ListChange, begin_change, close_change
from duecourse.search.general.listed.timing import keep_list, try_list
from duecourse.search.general.tuning import LISTED
from duecourse.search.randomness import Random, below, exponential, uniform
from duecourse.search.records import Record, Records, at


class Counts(Record):
    late: int
    critical: int


class ListSpace(NamedTuple):
    kinds: Records[ListMove]
    roulette: Ints  # kinds, each as often as it should be drawn
    change: ListChange
    late: Ints  # the jobs that cost something by their end, when the list was last sorted
    critical: Ints  # those on the path to one of them that wait for a machine, a tool or a crew
    counts: Counts
    best: Ints  # an order, and the machine by job
    best_rank: Floats  # moves past the limit, overrun, cost, moves, changeover
    random: Random


@kernel
def metropolis(
    data: PlantData, jobs: JobList, space: ListSpace, old: OldPlan, temperature: float, work: float
) -> None:
    """Times the list, and tries moves on it. Notes the best plan that it passes."""
    count, extent, random, terms = len(jobs.order), space.change.extent, space.random, old.terms
    keep_list(data, jobs, 0, count)
    close_change(jobs, 0, count, True)
    terms.moves = count_moves(jobs, old)
    _note_if_best(jobs, space, old)
    trials, unsorted, kind = 0, count, space.kinds[0]
    while work > 0 and jobs.state.first_free < count:
        if unsorted > count * LISTED.unsorted_share:
            unsorted, work = 0, work - _sort(data, jobs, space)
        if trials % LISTED.trials_of_a_kind == 0:
            kind = space.kinds[space.roulette[below(random, len(space.roulette))]]
            space.counts.critical = 0
        trials += 1
        begin_change(jobs, space.change)
        if uniform(random) < terms.back_share:
            move_back(data, jobs, space.change, old, random)
        else:
            make_move(data, jobs, space.change, kind, _subject(jobs, space, kind), random)
        first, last, spent = extent.first, extent.last, LISTED.work_per_trial
        if first <= last:
            moves = count_moves(jobs, old) if terms.counts_moves else 0
            allowed = temperature * exponential(random) - terms.move_price * (moves - terms.moves)
            change, stop = math.inf, last + 1
            if first >= jobs.state.first_free and moves <= max(terms.cap, terms.moves):
                change, stop = try_list(data, jobs, first, last, allowed)
            keeps = change < allowed and not (terms.is_strict and _breaks_a_promise(jobs, old))
            if keeps:
                stop = max(stop, keep_list(data, jobs, first, last))
            close_change(jobs, first, stop, keeps)
            spent += LISTED.work_per_job * (
                (stop - first) * (1 + keeps) + count * terms.counts_moves
            )
            if keeps:
                kind.effect += abs(change)
                unsorted, space.counts.critical, terms.moves = (
                    unsorted + LISTED.jobs_per_move,
                    0,
                    moves,
                )
                _note_if_best(jobs, space, old)
        kind.work += spent
        work -= spent


@inlined
def _subject(jobs: JobList, space: ListSpace, kind: ListMove) -> int:
    counts, random, first_free = space.counts, space.random, jobs.state.first_free
    if kind.is_critical and counts.critical == 0 and counts.late > 0:
        job = space.late[below(random, counts.late)]
        while job != NO_JOB and at(jobs.entries, job).position >= first_free:
            entry = at(jobs.entries, job)
            space.critical[np.uint64(counts.critical)] = job
            counts.critical += entry.is_queued
            job = entry.cause
    if kind.is_critical and counts.critical > 0:
        return int(space.critical[below(random, counts.critical)])
    return int(jobs.order[first_free + below(random, len(jobs.order) - first_free)])


@subroutine
def _sort(data: PlantData, jobs: JobList, space: ListSpace) -> float:
    """By time, so that neighbours in the list are neighbours in the plan. Returns its work."""
    order, count, latest = jobs.order, len(jobs.order), 0
    space.counts.late = space.counts.critical = 0
    for position in range(jobs.state.first_free, count):
        job, place = order[position], position
        entry, own = at(jobs.entries, job), at(data.jobs, job)
        while (
            place > jobs.state.first_free and at(jobs.entries, order[place - 1]).begin > entry.begin
        ):
            order[place], place = order[place - 1], place - 1
        order[place] = job
        is_paid = own.weight > 0 or own.late_fee > 0
        space.late[space.counts.late] = job
        space.counts.late += (is_paid and entry.end > own.due) or entry.end > own.deadline
        latest = job if entry.end > at(jobs.entries, latest).end else latest
    if data.traits.makespan_price:
        space.late[space.counts.late] = latest
        space.counts.late += 1
    keep_list(data, jobs, 0, count)
    close_change(jobs, 0, count, True)
    return 2 * LISTED.work_per_job * count


@subroutine
def _note_if_best(jobs: JobList, space: ListSpace, old: OldPlan) -> None:
    totals, best, moves = jobs.sums[-1], space.best_rank, float(old.terms.moves)
    cost = totals.cost + jobs.state.makespan_cost
    rank = (max(moves - old.terms.limit, 0.0), totals.overrun, cost, moves, totals.changeover)
    if rank >= (best[0], best[1], best[2], best[3], best[4]):
        return
    if totals.overrun > 0 and _breaks_a_promise(jobs, old):  # promises are deadlines too
        return
    best[0], best[1], best[2], best[3], best[4] = rank
    for index in range(np.uint64(len(jobs.order))):
        space.best[0, index], space.best[1, index] = jobs.order[index], jobs.entries[index].machine


@inlined
def _breaks_a_promise(jobs: JobList, old: OldPlan) -> bool:
    breaks = False
    for job in range(np.uint64(len(old.promised))):
        breaks |= jobs.entries[job].end > old.promised[job]
    return breaks
