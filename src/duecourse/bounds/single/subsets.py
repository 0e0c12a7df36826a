"""Dynamic programming over subsets of jobs, under every rule of the model.

A label is one way to run a subset and end on a given job. It is dropped if another ends no later
with no worse a score, or if it cannot beat the best plan known.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.wspt import wspt_order
from duecourse.model.instance import Instance, Ints, Score, Triple
from duecourse.runtime.compiling import kernel, spliced
from duecourse.search.records import Record, Records
from duecourse.search.stopping import is_raised

MOST_JOBS = 22  # time and memory double with each more
_LABELS_PER_STATE = 64  # the room for each subset and last job, if memory allows


class _Label(Record):
    end: int
    overrun: int
    cost: int
    changeover: int
    job: int
    parent: int


_UNFINISHED = -1


class _Tables(NamedTuple):
    labels: Records[_Label]
    first_label: NDArray[np.int32]  # by subset
    waits_for: Ints  # by job: its predecessors, as a subset
    by_ratio: Ints  # the jobs in WSPT order


def best_plan(
    instance: Instance, known: Ints, to_beat: Score, memory: int, stop_flag: Ints
) -> Ints | None:
    """The best plan there is, which may be the known one. None if stopped or too large."""
    jobs = len(known)
    room = min(
        (memory - 4 * 2**jobs) // _Label.dtype.itemsize,
        jobs * 2**jobs * _LABELS_PER_STATE,
        2**31 - 1,
    )
    if jobs > MOST_JOBS or room < 2:
        return None
    waits_for = np.zeros(jobs, np.int64)
    np.bitwise_or.at(waits_for, instance.precedence[:, 1], 1 << instance.precedence[:, 0])
    by_ratio = wspt_order(instance.processing, instance.weight)
    tables = _Tables(
        _Label.zeros(room), np.zeros(2**jobs + 1, np.int32), waits_for, np.array(by_ratio)
    )
    count = _fill(instance, tables, (to_beat[0], to_beat[1], to_beat[2]), stop_flag)
    if count == _UNFINISHED:
        return None
    complete = tables.labels[tables.first_label[-2] : count]
    if len(complete) == 0:
        return known
    ranks = ["overrun", "cost", "changeover", "end", "job", "parent"]
    label = complete[np.lexsort([complete[name] for name in reversed(ranks)])[0]]
    sequence = np.empty(jobs, np.int64)
    for place in reversed(range(jobs)):
        sequence[place], label = label["job"], tables.labels[label["parent"]]
    return sequence


@kernel
def _fill(instance: Instance, tables: _Tables, to_beat: Triple, stop_flag: Ints) -> int:
    """Makes the labels of every subset from those of its subsets, and returns how many."""
    labels, first_label, jobs = tables.labels, tables.first_label, len(instance.due)
    count = first_label[1] = 1  # the empty plan
    for subset in range(1, 1 << jobs):
        for job in range(jobs):
            rest = subset ^ (1 << job)
            if rest > subset or tables.waits_for[job] & ~rest:
                continue
            rivals = count
            for parent in range(first_label[rest], first_label[rest + 1]):
                before = labels[parent]
                setup = instance.first_setup[job]
                if rest:
                    setup = instance.setup[instance.family[before.job], instance.family[job]]
                end = max(before.end + setup, instance.release[job]) + instance.processing[job]
                score = (
                    before.overrun + max(end - instance.deadline[job], 0),
                    before.cost + instance.weight[job] * max(end - instance.due[job], 0),
                    before.changeover + setup,
                )
                if _is_dominated(labels, rivals, count, end, score):
                    continue
                if _least_score(instance, tables.by_ratio, subset, end, score) >= to_beat:
                    continue
                count = _drop_dominated(labels, rivals, count, end, score)
                if count == len(labels):
                    return _UNFINISHED
                label = labels[count]
                label.overrun, label.cost, label.changeover = score
                label.end, label.job, label.parent = end, job, parent
                count += 1
        first_label[subset + 1] = count
        if is_raised(stop_flag):
            return _UNFINISHED
    return count


@spliced
def _is_dominated(labels: Records[_Label], first: int, stop: int, end: int, score: Triple) -> bool:
    dominated = False
    while first < stop and not dominated:
        rival, first = labels[first], first + 1
        dominated = rival.end <= end and (rival.overrun, rival.cost, rival.changeover) <= score
    return dominated


@spliced
def _drop_dominated(labels: Records[_Label], first: int, stop: int, end: int, score: Triple) -> int:
    while first < stop:
        rival = labels[first]
        if end <= rival.end and score <= (rival.overrun, rival.cost, rival.changeover):
            stop -= 1
            labels[first] = labels[stop]
        else:
            first += 1
    return stop


@spliced
def _least_score(instance: Instance, by_ratio: Ints, done: int, now: int, score: Triple) -> Triple:
    """A bound on any completion: each job as if it ran next, or all lateness in WSPT order."""
    overrun, alone, lateness, queued = 0, 0, 0, now
    for job in by_ratio:
        if not done >> job & 1:
            end = max(now, instance.release[job]) + instance.processing[job]
            queued += instance.processing[job]
            overrun += max(end - instance.deadline[job], 0)
            alone += instance.weight[job] * max(end - instance.due[job], 0)
            lateness += instance.weight[job] * (queued - instance.due[job])
    return score[0] + overrun, score[1] + max(alone, lateness), score[2]
