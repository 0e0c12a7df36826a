"""Checks and mends job orders that come from outside."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from duecourse.model.checks import indices
from duecourse.model.errors import InputError
from duecourse.model.instance import Ints
from duecourse.model.precedence import broken_pairs, pull_predecessors_forward
from duecourse.model.problem import Problem


def permutation(problem: Problem, sequence: Any, argument: str = "sequence") -> Ints:
    """The sequence as an array, if it holds every job once."""
    order = indices(argument, sequence, len(problem))
    uses = np.bincount(order, minlength=len(problem))
    if (uses > 1).any():
        raise InputError(f"{argument} holds job {problem.names[uses.argmax()]} more than once")
    if len(order) < len(problem):
        raise InputError(
            f"{argument} holds {len(order)} of the {len(problem)} jobs: "
            f"job {problem.names[uses.argmin()]} is missing"
        )
    return order


def check_rules(problem: Problem, order: Ints) -> None:
    """Raises an error if the order breaks `pinned` or `after`."""
    names = problem.names
    for place, job in enumerate(problem.pinned):
        if order[place] != job:
            raise InputError(
                f"job {names[job]} is pinned to place {place + 1}, "
                f"but the sequence has job {names[order[place]]} there"
            )
    broken = broken_pairs(order, problem.instance.precedence)
    if len(broken):
        earlier, later = broken[0]
        raise InputError(f"job {names[later]} must come after job {names[earlier]}")


def obeying_rules(problem: Problem, order: Sequence[int] | Ints) -> Ints:
    """A full order changed just enough to obey `pinned` and `after`."""
    jobs, front = np.asarray(order, np.int64), np.array(problem.pinned, np.int64)
    pinned_first = np.concatenate([front, jobs[~np.isin(jobs, front)]])
    return pull_predecessors_forward(pinned_first, problem.instance.precedence)


def completed(problem: Problem, known: Sequence[int]) -> Ints:
    """An order of some jobs with the others put in, each as far in as its due date ranks."""
    order = np.asarray(known, np.int64)
    due = problem.instance.due
    new = np.delete(np.arange(len(problem)), order)
    new = new[np.argsort(due[new], kind="stable")]
    places = np.searchsorted(np.sort(due[order]), due[new], side="right")
    return obeying_rules(problem, np.insert(order, places, new))
