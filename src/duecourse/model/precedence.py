"""The rules that restrict the order itself: `after` and `pinned`."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from numbers import Integral
from typing import Any

import numpy as np

from duecourse.model.checks import dimensions, indices, length, one_each
from duecourse.model.errors import InputError
from duecourse.model.instance import Ints
from duecourse.model.topological import sort_topologically


def checked_after(after: Any, names: Sequence[str]) -> tuple[tuple[int, ...], ...]:
    """Each job's predecessors, from a list per job or a mapping from job to list."""
    count = len(names)
    if after is None:
        return ((),) * count
    if isinstance(after, Mapping):
        indices("after's keys", list(after), count)
        after = [after.get(job) for job in range(count)]
    after = one_each("after", after, count)
    earlier = tuple(_predecessors(job, entry, count) for job, entry in enumerate(after))
    try:
        TopologicalSorter({job: jobs for job, jobs in enumerate(earlier) if jobs}).prepare()
    except CycleError as error:
        cycle = " after ".join(names[job] for job in reversed(error.args[1]))
        raise InputError(f"the 'after' rules form a cycle: {cycle}") from None
    return earlier


def checked_fronts(
    pinned: Any, after: Sequence[Sequence[int]], names: Sequence[str], machines: int
) -> tuple[tuple[int, ...], ...]:
    """Each machine's frozen front. The fronts must not contradict `after`."""
    if pinned is None or length("pinned", pinned) == 0:
        return ((),) * machines
    if dimensions(pinned) < 2:
        if machines > 1:
            raise InputError(f"pinned must hold a list of jobs for each of the {machines} machines")
        pinned = [pinned]
    fronts = [
        indices("pinned", front, len(names)) for front in one_each("pinned", pinned, machines)
    ]
    jobs = np.concatenate(fronts).tolist()
    if len(set(jobs)) < len(jobs):
        raise InputError(f"job {names[Counter(jobs).most_common(1)[0][0]]} is pinned twice")
    pairs = np.array([(earlier, job) for job in jobs for earlier in after[job]], np.int64)
    done = set(running_order(fronts, pairs))
    for job in jobs:
        for earlier in after[job]:
            if earlier not in done:
                raise InputError(
                    f"job {names[job]} is pinned, but comes after job {names[earlier]}, "
                    "which is not pinned before it"
                )
    return tuple(tuple(front.tolist()) for front in fronts)


def running_order(sequences: Sequence[Ints], precedence: Ints) -> list[int]:
    """The jobs of all sequences, each after those that it follows there or by a rule.

    Jobs that would wait for ever are left out.
    """
    if len(precedence) == 0:
        return list(np.concatenate(sequences).tolist())
    waits_for: dict[int, list[int]] = {}
    for earlier, later in precedence.tolist():
        waits_for.setdefault(later, []).append(earlier)
    done: dict[int, None] = {}
    free = [jobs[::-1].tolist() for jobs in sequences]  # what each machine has left, last first
    blocked_by: dict[int, list[list[int]]] = {}
    while free:
        left = free.pop()
        while left:
            earlier_jobs = waits_for.get(left[-1], [])
            while earlier_jobs and earlier_jobs[-1] in done:
                earlier_jobs.pop()
            if earlier_jobs:
                blocked_by.setdefault(earlier_jobs[-1], []).append(left)
                break
            free += blocked_by.pop(left[-1], [])
            done[left.pop()] = None
    return list(done)


def pull_predecessors_forward(order: Ints, precedence: Ints) -> Ints:
    """The order with each job's predecessors moved in front of it, where they were not."""
    if len(broken_pairs(order, precedence)) == 0:
        return order
    earlier, later = precedence.T
    links = np.lexsort((-np.argsort(order)[earlier], later))
    first_link = np.searchsorted(later[links], np.arange(len(order) + 1)).tolist()
    jobs, state, stack = order.tolist(), [0] * len(order), [0] * (len(order) + len(links))
    sort_topologically(jobs, first_link, earlier[links].tolist(), state, stack)
    return np.array(jobs, np.int64)


def links_in_order(precedence: Ints, jobs: int) -> list[list[int]]:
    """The (earlier, later) rows, each behind all those that lead to its earlier job."""
    place = np.argsort(pull_predecessors_forward(np.arange(jobs), precedence))
    return list(precedence[np.argsort(place[precedence[:, 0]], kind="stable")].tolist())


def broken_pairs(order: Ints, precedence: Ints) -> Ints:
    """The (earlier, later) rows that the order has the wrong way round."""
    if len(precedence) == 0:
        return precedence
    position = np.argsort(order)
    broken: Ints = precedence[position[precedence[:, 0]] > position[precedence[:, 1]]]
    return broken


def _predecessors(job: int, entry: Any, count: int) -> tuple[int, ...]:
    if entry is None:
        return ()
    listed = list(entry) if isinstance(entry, Iterable) else [entry]
    for earlier in listed:
        if not (isinstance(earlier, Integral) and 0 <= int(earlier) < count):
            raise InputError(
                f"after[{job}] holds {earlier!r}: it must hold job indices from 0 to {count - 1}"
            )
    return tuple(dict.fromkeys(map(int, listed)))
