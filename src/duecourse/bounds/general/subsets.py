"""The best score of every subset of jobs on each machine, and on the machines from each one on.

Rules that tie a job to one on another machine are left out, so with `after` these are bounds.
So is the makespan of several machines, which is no sum over them.
"""

from typing import NamedTuple

import numpy as np

from duecourse.bounds.general.heads import earliest_ends
from duecourse.model.evaluation import lateness_costs, overrun_of
from duecourse.model.instance import NO_JOB, Ints, Score, Triple
from duecourse.model.plant import Plant
from duecourse.runtime.compiling import inlined, kernel
from duecourse.search.general.costs import charges, clock_at
from duecourse.search.general.data import PlantData, finish, processing_time, setup_time
from duecourse.search.records import Record, Records
from duecourse.search.stopping import is_raised

_JOB_BITS = 4
MOST_JOBS = 15  # a whole sequence fits in one integer
NO_PLAN = 2**61  # as an overrun
_MOST_LABELS, _LABELS_PER_SUBSET = 8_000_000, 400  # room that costs nothing until it is used


class _Label(Record):
    """One way to run a subset."""

    overrun: int
    cost: int
    changeover: int
    path: int  # its jobs, the last in the lowest bits
    pause: int
    end: float


class SubsetScores(NamedTuple):
    """By machine and subset. The scores have the three parts of a `Score` as a last dimension."""

    alone: Ints
    path: Ints  # the sequence that scores `alone`
    onward: Ints  # shared among this machine and the later ones; one more row closes it

    def best_plan(self) -> list[Ints]:
        left, sequences = self.path.shape[1] - 1, []
        subsets = np.arange(left + 1)
        for machine, paths in enumerate(self.path):
            own = subsets[subsets & ~left == 0]
            scores = self.alone[machine, own] + self.onward[machine + 1, left ^ own]
            chosen = int(own[np.lexsort(scores.T[::-1])[0]])
            shifts = _JOB_BITS * np.arange(chosen.bit_count())[::-1]
            sequences.append(paths[chosen] >> shifts & 2**_JOB_BITS - 1)
            left ^= chosen
        return sequences


class _Tables(NamedTuple):
    labels: Records[_Label]
    first_label: Ints  # by subset
    followers: Ints  # by job: the subset that must come after it
    outside: Ints  # by subset: the least score of the jobs that it lacks
    latest: float
    pays_makespan: bool  # on one machine, the whole set ends when the plan does


def pays_makespan(plant: Plant) -> bool:
    """Whether the subsets' scores hold the makespan's cost."""
    return plant.machines == 1 and not plant.is_coupled


def subset_scores(
    plant: Plant, data: PlantData, to_beat: Score, latest: float, stop_flag: Ints
) -> SubsetScores | None:
    """Leaves out what ends after `latest`, or cannot score below `to_beat`.

    None if stopped or out of room.
    """
    count, jobs, ends = 2**plant.jobs, np.arange(plant.jobs), earliest_ends(plant)
    least = np.c_[
        overrun_of(plant, jobs, ends), sum(lateness_costs(plant, jobs, ends).values()), 0 * ends
    ]
    followers = np.zeros(plant.jobs, np.int64)
    for _ in jobs:
        for earlier, later in plant.precedence:
            followers[earlier] |= followers[later] | 1 << later
    tables = _Tables(
        _Label.zeros(min(_MOST_LABELS, _LABELS_PER_SUBSET * count)),
        np.zeros(count + 1, np.int64),
        followers,
        (~np.arange(count)[:, None] >> jobs & 1) @ least,
        latest,
        pays_makespan(plant),
    )
    alone, onward = np.zeros((2, plant.machines + 1, count, 3), np.int64)
    alone[:, 1:, 0] = onward[:, 1:, 0] = NO_PLAN
    scores = SubsetScores(alone, np.zeros((plant.machines, count), np.int64), onward)
    for machine in reversed(range(plant.machines)):
        if not _fill(data, machine, tables, scores, (*to_beat,), stop_flag):
            return None
    return scores


@kernel
def _fill(
    data: PlantData,
    machine: int,
    tables: _Tables,
    scores: SubsetScores,
    to_beat: Triple,
    stop_flag: Ints,
) -> bool:
    labels, first_label = tables.labels, tables.first_label
    labels[0].end, labels[0].pause = (
        data.machines[machine].free_from,
        data.machines[machine].first_pause,
    )
    count = first_label[1] = 1  # the empty sequence
    for subset in range(1, len(first_label) - 1):
        for job in range(data.traits.jobs):
            rest, processing = subset ^ (1 << job), processing_time(data, machine, job)
            if rest > subset or processing < 0 or tables.followers[job] & rest:
                continue
            rivals = count
            for parent in range(first_label[rest], first_label[rest + 1]):
                before = labels[parent]
                last = before.path & 2**_JOB_BITS - 1 if rest else NO_JOB
                setup, ready = setup_time(data, machine, last, job), data.jobs[job].release
                end, pause = finish(data, before.end, before.pause, setup, ready, processing)
                score = plus(_score(before), job_score(data, machine, last, job, end))
                if subset == len(first_label) - 2 and tables.pays_makespan:
                    time = max(clock_at(data, end) - data.traits.makespan_paid, 0.0)
                    score = plus(score, (0, int(data.traits.makespan_price) * int(time), 0))
                if end > tables.latest or plus(score, score_at(tables.outside, subset)) >= to_beat:
                    continue
                count, is_new = _make_room(labels, rivals, count, end, score)
                if count == len(labels):
                    return False
                if is_new:
                    label, count = labels[count], count + 1
                    label.overrun, label.cost, label.changeover = score
                    label.end, label.pause, label.path = end, pause, before.path << _JOB_BITS | job
                    if score < score_at(scores.alone[machine], subset):
                        _store(scores.alone[machine], subset, score)
                        scores.path[machine, subset] = label.path
        first_label[subset + 1] = count
        _share_out(scores, machine, subset)
        if is_raised(stop_flag):
            return False
    return True


@inlined
def _make_room(
    labels: Records[_Label], first: int, stop: int, end: float, score: Triple
) -> tuple[int, bool]:
    """Drops the labels that a new one beats. Returns their new end, and whether it is needed."""
    while first < stop:
        rival = labels[first]
        if rival.end <= end and _score(rival) <= score:
            return stop, False
        if end <= rival.end and score <= _score(rival):
            stop -= 1
            labels[first] = labels[stop]
        else:
            first += 1
    return stop, True


@inlined
def _share_out(scores: SubsetScores, machine: int, subset: int) -> None:
    """The machine takes some of the subset, and the later ones the rest."""
    alone, later = scores.alone[machine], scores.onward[machine + 1]
    best, own = score_at(later, subset), subset
    while own:
        score = plus(score_at(alone, own), score_at(later, subset ^ own))
        if score < best:
            best = score
        own = (own - 1) & subset
    _store(scores.onward[machine], subset, best)


@inlined
def job_score(data: PlantData, machine: int, last: int, job: int, end: float) -> Triple:
    """In whole numbers, as a proof rests on it."""
    own = data.jobs[job]
    tardiness, once, forbidden = charges(data, machine, last, job, end)
    overrun, cost = int(max(end - own.deadline, 0.0)), int(own.weight) * int(tardiness)
    return overrun + forbidden, cost + once, int(setup_time(data, machine, last, job))


@inlined
def plus(one: Triple, two: Triple) -> Triple:
    return one[0] + two[0], one[1] + two[1], one[2] + two[2]


@inlined
def score_at(table: Ints, row: int) -> Triple:
    return table[row, 0], table[row, 1], table[row, 2]


@inlined
def _store(table: Ints, row: int, score: Triple) -> None:
    table[row, 0], table[row, 1], table[row, 2] = score


@inlined
def _score(label: _Label) -> Triple:
    return label.overrun, label.cost, label.changeover
