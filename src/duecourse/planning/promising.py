"""The date that can be promised for a new order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from duecourse.model.checks import numbers
from duecourse.model.errors import InputError
from duecourse.model.evaluation import timing_of
from duecourse.model.instance import NO_DEADLINE
from duecourse.model.plant import CANNOT_RUN, Sequences
from duecourse.model.problem import Problem
from duecourse.model.result import Result
from duecourse.model.schedule import Schedule, as_arrays
from duecourse.planning.insertion import Insertion
from duecourse.planning.offers import Offer, consequences, offer, when_and_where
from duecourse.planning.saved import schedule_of
from duecourse.planning.wording import listed


@dataclass(frozen=True)
class Promise:
    """Two places for a new order, among others that keep their sequence."""

    safe: Offer  # the earliest that makes no order late, and no late one later
    earliest: Offer  # the earliest at any price

    @property
    def lines(self) -> tuple[str, ...]:
        harm = "makes no order late, and no late order later"
        if self.safe.payers or self.safe.missed_deadlines:  # others must wait for it by a rule
            harm = "does the least harm"
        lines = [f"It can end at {when_and_where(self.safe)}. That {harm}."]
        if self.earliest.end == self.safe.end:
            return (*lines, "No other place would end it sooner.")
        lines.append(f"At the earliest it could end at {when_and_where(self.earliest)}.")
        return (*lines, *consequences(self.earliest))

    def __str__(self) -> str:
        return "\n".join(self.lines)


def promise(
    plan: Result | Schedule,
    duration: float,
    family: str | int | None = None,
    *,
    release: float | None = None,
    machines: Sequence[str] | None = None,
    name: str = "new order",
) -> Promise:
    """Finds when a new order could end. It is the last job of the offers' problem.

    Args:
        plan: The plan into which the order must fit.
        duration: Its processing time, in the problem's unit.
        family: Its family, by name or index. It is needed where there are changeovers. Where
            those are by job, name the job whose changeovers it shares.
        release: When its processing may start.
        machines: The names of those that can run it. By default, they are the ones that can run
            any order of its family.
        name: Its name in the offered plans.
    """
    schedule = schedule_of(plan)
    problem = _with_order(schedule.problem, duration, family, release, machines, name)
    return promise_job(problem, as_arrays(schedule.sequences), len(problem) - 1)


def promise_job(problem: Problem, sequences: Sequences, job: int) -> Promise:
    """For a job that the problem has already, and that the sequences lack."""
    plant, insertion = problem.plant, Insertion(problem, sequences, job)
    if len(insertion.places) == 0:
        raise InputError(f"the rules leave {problem.names[job]} no place in this sequence")
    rules = plant.precedence[(plant.precedence != job).all(axis=1)]
    limit = np.minimum(np.where(np.isfinite(problem.due), plant.due, NO_DEADLINE), plant.deadline)
    latest = np.maximum(timing_of(plant._replace(precedence=rules), sequences).end, limit)
    latest[job] = NO_DEADLINE
    overrun, cost, changeover, harm = insertion.outcomes(np.arange(len(insertion.ends)), latest)
    safe = np.lexsort((changeover, cost, insertion.ends, harm))[0]
    earliest = np.lexsort((changeover, cost, overrun, harm > 0, insertion.ends))[0]
    return Promise(*(offer(problem, sequences, insertion.plan(at), job) for at in (safe, earliest)))


def _with_order(
    problem: Problem,
    duration: float,
    family: str | int | None,
    release: float | None,
    machines: Sequence[str] | None,
    name: str,
) -> Problem:
    (time,) = numbers("duration", [duration], (1,))
    row = _setup_row(problem, family)
    rows = np.arange(len(problem)) if problem.family is None else problem.family
    kin = np.flatnonzero(rows == row)
    while name in problem.names:
        name += "'"
    can_run = _able_machines(problem, kin, machines)
    times = np.broadcast_to(problem.processing.T, (len(can_run), len(problem))).T
    changes: dict[str, Any] = {
        "processing": np.vstack([times, np.where(can_run, time, math.inf)]),
        "due": np.append(problem.due, math.inf),
        "weight": np.append(problem.weight, 1),
        "after": (*problem.after, ()),
        "names": (*problem.names, name),
        "extra": [(heading, (*cells, "")) for heading, cells in problem.extra],
        "deadline": problem.deadline and (*problem.deadline, None),
        "due_dates": problem.due_dates and (*problem.due_dates, None),
    }
    if release is not None or problem.release is not None:
        others = np.zeros(len(problem), int) if problem.release is None else problem.release
        changes["release"] = [*others.tolist(), release or 0]
    if problem.own_setup is not None:
        changes["own_setup"] = np.append(problem.own_setup, problem.own_setup[kin].max(initial=0))
    return replace(problem, **changes, **_with_setups(problem, row, family))


def _setup_row(problem: Problem, family: str | int | None) -> int | None:
    """The family, or else the job, whose changeovers the order has. None if that is no matter."""
    labels = problem.names if problem.family is None else problem.family_names
    kind = "order" if problem.family is None else "family"
    has_setups = problem.setup is not None or problem.initial_setup is not None
    if family is None:
        if has_setups and len(labels) > 1:
            what = "its family" if kind == "family" else "as its family the order that it is like"
            raise InputError(
                f"the changeovers depend on the {kind}: name {what}, of {listed(labels)}"
            )
        return 0 if has_setups and labels else None
    if not isinstance(family, str) and family in range(len(labels)):
        return int(family)
    folded, wanted = [label.casefold() for label in labels], str(family).strip().casefold()
    if family in labels or wanted in folded:
        return labels.index(str(family)) if family in labels else folded.index(wanted)
    if not has_setups:
        return None
    close = get_close_matches(str(family), labels, n=1)
    hint = f"Did you mean {close[0]!r}?" if close else f"There are {listed(labels)}"
    raise InputError(f"no changeovers are known for the {kind} {family!r}. {hint}")


def _with_setups(problem: Problem, row: int | None, family: str | int | None) -> dict[str, Any]:
    """`Problem`'s arguments that say what the new order's changeovers are."""
    if problem.family is not None and row is not None:
        return {"family": np.append(problem.family, row)}
    if problem.family is not None:
        labels = problem.family_names
        label = "" if family is None else str(family)
        labels += (label,) * (label not in labels)
        return {"family": np.append(problem.family, labels.index(label)), "family_names": labels}
    rows, changes = np.append(np.arange(len(problem)), row or 0), {}
    if problem.setup is not None:
        changes["setup"] = problem.setup[..., rows[:, None], rows]
    if problem.initial_setup is not None:
        changes["initial_setup"] = problem.initial_setup[..., rows]
    return changes


def _able_machines(problem: Problem, kin: Any, machines: Sequence[str] | None) -> Any:
    if machines is None:
        can_run = (problem.plant.durations[:, kin] != CANNOT_RUN).any(axis=1)
        return can_run if len(kin) else ~can_run
    names = [machines] if isinstance(machines, str) else list(machines)
    if unknown := [name for name in names if name not in problem.machines]:
        raise InputError(f"there is no machine {unknown[0]!r} among {listed(problem.machines)}")
    return np.isin(problem.machines, names)
