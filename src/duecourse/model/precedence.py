"""The rules that restrict the order itself: `after` and `pinned`."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from numbers import Integral
from typing import Any

import numpy as np

from duecourse.model.checks import indices, length
from duecourse.model.errors import InputError
from duecourse.model.instance import Ints


def checked_after(after: Any, names: Sequence[str]) -> tuple[tuple[int, ...], ...]:
    """Each job's predecessors, from a list per job or a mapping from job to list."""
    count = len(names)
    if after is None:
        return ((),) * count
    if isinstance(after, Mapping):
        indices("after's keys", list(after), count)
        after = [after.get(job) for job in range(count)]
    if length("after", after) != count:
        raise InputError(f"after has {len(after)} entries, but {count} are needed")
    earlier = tuple(_predecessors(job, entry, count) for job, entry in enumerate(after))
    try:
        TopologicalSorter({job: jobs for job, jobs in enumerate(earlier) if jobs}).prepare()
    except CycleError as error:
        cycle = " after ".join(names[job] for job in reversed(error.args[1]))
        raise InputError(f"the 'after' rules form a cycle: {cycle}") from None
    return earlier


def checked_pinned(
    pinned: Any, after: Sequence[Sequence[int]], names: Sequence[str]
) -> tuple[int, ...]:
    """The frozen front, which must not contradict `after`."""
    front = () if pinned is None else tuple(indices("pinned", pinned, len(names)).tolist())
    done: set[int] = set()
    for job in front:
        if job in done:
            raise InputError(f"job {names[job]} is pinned twice")
        for earlier in after[job]:
            if earlier not in done:
                raise InputError(
                    f"job {names[job]} is pinned, but comes after job {names[earlier]}, "
                    "which is not pinned before it"
                )
        done.add(job)
    return front


def pull_predecessors_forward(order: Ints, precedence: Ints) -> Ints:
    """The order with each job's predecessors moved in front of it, where they were not."""
    if len(broken_pairs(order, precedence)) == 0:
        return order
    position = np.argsort(order)
    waits_for: dict[int, list[int]] = {}
    for earlier, later in precedence[np.argsort(-position[precedence[:, 0]])].tolist():
        waits_for.setdefault(later, []).append(earlier)
    placed: dict[int, None] = {}
    stack = order[::-1].tolist()
    while stack:
        if stack[-1] in waits_for:
            stack.extend(waits_for.pop(stack[-1]))
        else:
            placed.setdefault(stack.pop())
    return np.array(list(placed), np.int64)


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
