"""The date that can be promised for a new order."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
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
from duecourse.planning.decisions import Decisions
from duecourse.planning.insertion import Insertion
from duecourse.planning.locks import LockedProblem
from duecourse.planning.offers import Offer, consequences, no_sooner, offer, when_and_where
from duecourse.planning.saved import decisions_of, schedule_of
from duecourse.planning.wording import Moment, listed


@dataclass(frozen=True)
class Promise:
    """Places for a new order, among others that keep their sequence."""

    safe: Offer  # the earliest that makes no order late, and no late one later
    earliest: Offer  # the earliest at any price
    by: float | None = None  # the end that was asked for
    requested: Offer | None = None  # the cheapest that ends by then, if any does

    @property
    def lines(self) -> tuple[str, ...]:
        harm = "makes no order late, and no late order later"
        if self.safe.payers or self.safe.missed_deadlines:  # others must wait for it by a rule
            harm = "does the least harm"
        lines = [f"It can end at {when_and_where(self.safe)}. That {harm}."]
        if self.safe.price or self.safe.schedule.forbidden_changeovers:
            lines += consequences(self.safe)
        if self.earliest.end == self.safe.end:
            lines.append(no_sooner(self.safe.schedule.problem))
        else:
            lines.append(f"At the earliest it could end at {when_and_where(self.earliest)}.")
            lines += consequences(self.earliest)
        if self.by is None:
            return tuple(lines)
        if self.safe.end > self.by:
            lines.append(
                "The first place is too late, and its price includes the order's own lateness."
            )
        if self.requested is None:
            return (*lines, "No place ends it by the time that was asked for.")
        lines.append(
            f"To be done by the time asked for, it ends at {when_and_where(self.requested)}."
        )
        return (*lines, *consequences(self.requested))

    def __str__(self) -> str:
        return "\n".join(self.lines)


def promise(
    plan: Result | Schedule,
    duration: float | Mapping[str, float],
    family: str | int | None = None,
    *,
    release: float | None = None,
    machines: Sequence[str] | None = None,
    name: str = "new order",
    by: float | None = None,
) -> Promise:
    """Finds when a new order could end. It is the last job of the offers' problem.

    Args:
        plan: The plan into which the order must fit.
        duration: Its processing time, in the problem's unit. Where machines differ in speed, map
            the names of those that can run it to its time on each.
        family: Its family, by name or index. It is needed where there are changeovers. Where
            those are by job, name the job whose changeovers it shares.
        release: When its processing may start.
        machines: The names of those that can run it. By default, they are the ones that can run
            any order of its family.
        name: Its name in the offered plans.
        by: When the customer wants it, in the problem's working time. It is the order's due time.
    """
    schedule, decisions = schedule_of(plan), decisions_of(plan)
    if by is not None:
        (by,) = numbers("by", [by], (1,), signed=True).tolist()
    problem = with_order(schedule.problem, duration, family, release, machines, name, by)
    return promise_keeping(decisions, problem, as_arrays(schedule.sequences), len(problem) - 1, by)


def due_time(problem: Problem, job: int) -> Moment | None:
    """As it was given, which may be in a break."""
    due, calendar = problem.due[job].item(), problem.calendar
    if due == math.inf or calendar is None:
        return None if due == math.inf else due
    return (problem.due_dates and problem.due_dates[job]) or calendar.end_at(due)


def promised_time(problem: Problem, end: float) -> Moment:
    """What to tell the customer of an order that ends then: the next whole minute."""
    if problem.calendar is None:
        return end
    moment = problem.calendar.end_at(end)
    return moment + timedelta(seconds=-moment.second % 60)


def promise_keeping(
    decisions: Decisions, problem: Problem, sequences: Sequences, job: int, by: float | None
) -> Promise:
    """For a job that the problem has already, and that the sequences lack. No lock is parted."""
    locked = LockedProblem(problem, decisions.locks_in(problem), sequences)
    found = promise_job(locked.for_search, sequences, job, by)
    if not locked.locks:
        return found

    def kept(each: Offer | None) -> Offer | None:
        plan = locked.obeying(each.schedule.sequences) if each else None
        if each is None or plan is None:
            return None
        true = offer(problem, sequences, as_arrays(plan.sequences), job)
        return replace(true, missed_deadlines=each.missed_deadlines)

    if (safe := kept(found.safe)) is None:
        raise InputError(f"your locks leave {problem.names[job]} no place")
    requested = kept(found.requested)
    is_in_time = requested is not None and by is not None and requested.end <= by + 1e-9
    return Promise(safe, kept(found.earliest) or safe, by, requested if is_in_time else None)


def promise_job(problem: Problem, sequences: Sequences, job: int, by: float | None) -> Promise:
    plant, insertion = problem.plant, Insertion(problem, sequences, job)
    if len(insertion.places) == 0:
        raise InputError(f"the rules leave {problem.names[job]} no place in this sequence")
    rules = plant.precedence[(plant.precedence != job).all(axis=1)]
    limit = np.minimum(np.where(np.isfinite(problem.due), plant.due, NO_DEADLINE), plant.deadline)
    latest = np.maximum(timing_of(plant._replace(precedence=rules), sequences).end, limit)
    latest[job] = NO_DEADLINE
    overrun, cost, changeover, harm = insertion.outcomes(np.arange(len(insertion.ends)), latest)
    safe = np.lexsort((changeover, cost, insertion.ends, harm, ~insertion.allowed))[0]
    earliest = np.lexsort(
        (changeover, cost, overrun, harm > 0, insertion.ends, ~insertion.allowed)
    )[0]
    offers = [offer(problem, sequences, insertion.plan(at), job) for at in (safe, earliest)]
    if by is None:
        return Promise(offers[0], offers[1])
    is_too_late = insertion.ends > math.floor(by * problem.scale.time + 1e-6)
    is_too_late |= ~insertion.allowed
    cheapest = np.lexsort((insertion.ends, changeover, harm > 0, cost, overrun, is_too_late))[0]
    plan = None if is_too_late[cheapest] else insertion.plan(cheapest)
    return Promise(offers[0], offers[1], by, offer(problem, sequences, plan, job) if plan else None)


def with_order(
    problem: Problem,
    duration: float | Mapping[str, float],
    family: str | int | None,
    release: float | None,
    machines: Sequence[str] | None,
    name: str,
    due: float | None = None,
) -> Problem:
    """The problem with one more job, the last."""
    if isinstance(duration, Mapping):
        machines = [each for each in machines or duration if each in duration]
        given = [duration.get(machine, 0) for machine in problem.machines]
    else:
        given = [duration] * len(problem.machines)
    time = numbers("duration", given, (len(given),))
    row = setup_row(problem, family)
    rows = np.arange(len(problem)) if problem.family is None else problem.family
    kin = np.flatnonzero(rows == row)
    while name in problem.names:
        name += "'"
    can_run = _able_machines(problem, kin, machines)
    times = np.broadcast_to(problem.processing.T, (len(can_run), len(problem))).T
    changes: dict[str, Any] = {
        "processing": np.vstack([times, np.where(can_run, time, math.inf)]),
        "due": np.append(problem.due, math.inf if due is None else due),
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
    if problem.late_fee is not None:
        changes["late_fee"] = np.append(problem.late_fee, 0)
    if problem.own_setup is not None:
        changes["own_setup"] = np.append(problem.own_setup, problem.own_setup[kin].max(initial=0))
    return replace(problem, **changes, **_with_setups(problem, row, family))


def has_changeovers(problem: Problem) -> bool:
    """Whether what ran before matters to an order."""
    return any(
        each is not None for each in (problem.setup, problem.initial_setup, problem.setup_cost)
    )


def setup_row(problem: Problem, family: str | int | None) -> int | None:
    """The family, or else the job, whose changeovers the order has. None if that is no matter."""
    labels = problem.names if problem.family is None else problem.family_names
    kind = "order" if problem.family is None else "family"
    has_setups = has_changeovers(problem)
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
        labels = labels if label in labels else (*labels, label)
        return {"family": np.append(problem.family, labels.index(label)), "family_names": labels}
    rows, changes = np.append(np.arange(len(problem)), row or 0), {}
    for name, table in (("setup", problem.setup), ("setup_cost", problem.setup_cost)):
        if table is not None:
            changes[name] = table[..., rows[:, None], rows]
    if problem.initial_setup is not None:
        changes["initial_setup"] = problem.initial_setup[..., rows]
    return changes


def _able_machines(problem: Problem, kin: Any, machines: Sequence[str] | None) -> Any:
    if machines is None:
        can_run = (problem.plant.durations[:, kin] != CANNOT_RUN).any(axis=1)
        return can_run if len(kin) else ~can_run
    names = [machines] if isinstance(machines, str) else list(machines)
    check_machines(problem, names)
    return np.isin(problem.machines, names)


def check_machines(problem: Problem, names: Sequence[str]) -> None:
    if unknown := [name for name in names if name not in problem.machines]:
        raise InputError(f"there is no machine {unknown[0]!r} among {listed(problem.machines)}")
