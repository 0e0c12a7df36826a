"""An old plan from which the list may make only so many moves."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Floats, Ints
from duecourse.model.plant import Sequences, machine_of_jobs
from duecourse.runtime.compiling import subroutine
from duecourse.search.general.data import PlantData, processing_time
from duecourse.search.general.listed.job_list import JobList
from duecourse.search.general.listed.shifts import ListChange, shift, take
from duecourse.search.randomness import Random, below
from duecourse.search.records import Record, at


class MoveTerms(Record):
    counts_moves: bool
    moves: int  # of the current plan
    limit: int  # on the moves of the best plan
    cap: int  # on the moves of the current one
    is_strict: bool  # whether even the current plan must keep the promises
    move_price: float
    back_share: float  # of the trials, which put a job back


class OldPlan(NamedTuple):
    """Without one, the arrays are empty."""

    jobs: Ints  # machine after machine
    machine: Ints  # by job; negative for a new one
    rank: Ints  # in `jobs`, by job
    first_rank: Ints  # by machine
    promised: Floats  # by job: no plan that ends it later counts
    tops: Ints  # scratch, as `jobs`
    piles: Ints  # scratch, by machine
    terms: MoveTerms


def new_old_plan(sequences: Sequences = (), promised: Ints | None = None) -> OldPlan:
    latest = np.zeros(0) if promised is None else promised.astype(np.float64)
    jobs = np.concatenate([np.zeros(0, np.int64), *sequences])
    rank = np.zeros(len(latest), np.int64)
    rank[jobs] = np.arange(len(jobs))
    first_rank = np.cumsum([0, *map(len, sequences)])
    machine, terms = (
        machine_of_jobs(sequences, len(latest)),
        MoveTerms.of(counts_moves=len(jobs) > 0),
    )
    return OldPlan(jobs, machine, rank, first_rank, latest, jobs.copy(), first_rank.copy(), terms)


@subroutine
def count_moves(jobs: JobList, old: OldPlan) -> int:
    """The old jobs, less those that keep their machine and their order: by patience sorting."""
    if not old.terms.counts_moves:
        return 0
    moves = len(old.jobs)
    for machine in range(len(old.piles)):
        old.piles[machine] = old.first_rank[machine]
    for job in jobs.order:
        machine, rank = old.machine[np.uint64(job)], old.rank[np.uint64(job)]
        if machine == at(jobs.entries, job).machine:
            pile = old.piles[machine]
            while pile > old.first_rank[machine] and old.tops[pile - 1] > rank:
                pile -= 1
            old.tops[pile] = rank
            if pile == old.piles[machine]:
                old.piles[machine], moves = pile + 1, moves - 1
    return moves


@subroutine
def move_back(
    data: PlantData, jobs: JobList, change: ListChange, old: OldPlan, random: Random
) -> None:
    """Puts a job that has left its old neighbour beside it again, or else on its old machine."""
    rank = below(random, max(len(old.jobs), 1))
    for _ in range(len(old.jobs)):
        rank = (rank + 1) % len(old.jobs)
        job = old.jobs[rank]
        machine, entry = old.machine[job], jobs.entries[job]
        neighbour = old.jobs[rank - 1] if rank > old.first_rank[machine] else -1
        if entry.machine == machine and entry.previous == neighbour:
            continue
        if processing_time(data, machine, job) >= 0:
            gap, is_last = jobs.state.first_free, rank + 1 == old.first_rank[machine + 1]
            if not is_last and below(random, 2):
                gap = max(jobs.entries[old.jobs[rank + 1]].position, gap)
            elif neighbour >= 0:
                gap = max(jobs.entries[neighbour].position + 1, gap)
            take(jobs, change, job, machine)
            shift(data, jobs, change, entry.position, gap - (gap > entry.position), machine)
        return
