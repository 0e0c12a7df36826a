"""Today's orders with all that the last plan hands on. The commands and the board start here."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from numbers import Real
from typing import Any

import numpy as np

from duecourse.model.errors import InputError
from duecourse.model.features import Feature
from duecourse.model.plant import Sequences, machine_of_jobs
from duecourse.model.problem import Problem
from duecourse.model.schedule import as_arrays
from duecourse.planning.decisions import Decisions
from duecourse.planning.floor import Floor, Reported
from duecourse.planning.freezing import frozen_fronts, started_before
from duecourse.planning.hours import lacking
from duecourse.planning.moving_on import why_gone
from duecourse.planning.queues import is_before
from duecourse.planning.saved import Outset, SavedPlan
from duecourse.planning.wording import TERMS, Moment, listed

_NOTHING = Reported()
_FATES = {"cancelled": "Cancelled", "withdrawn": "Gone before the old plan would have begun them"}


@dataclass(frozen=True)
class Today:
    """`old` has the last plan's sequences of the orders that are still open.

    Begun orders stand first in it: the shop floor has put them there, so they are no moves.
    """

    problem: Problem
    last: SavedPlan = field(repr=False)
    old: Sequences = field(repr=False)
    outset: Outset = field(repr=False)
    running: tuple[str, ...]
    interrupted: dict[str, str]  # by order, the machine that has broken down under it
    unfinished: tuple[str, ...]  # should have ended by now
    new: tuple[str, ...]
    gone: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def decisions(self) -> Decisions:
        return self.last.decisions

    def fronts_of(self, names: Sequence[str], sequences: Sequences) -> tuple[tuple[int, ...], ...]:
        """These orders by machine, behind an interrupted order that opens its sequence."""
        index = {name: job for job, name in enumerate(self.problem.names)}
        machine_of = machine_of_jobs(sequences, len(index))
        jobs = [index[name] for name in names if name in index]
        begun = {index[name] for name in self.outset.interrupted}
        fronts = []
        for machine, sequence in enumerate(sequences):
            own = [job for job in jobs if machine_of[job] == machine]
            head = [job for job in sequence[:1].tolist() if own and job in begun]
            fronts.append(tuple(dict.fromkeys([*head, *own])))
        return tuple(fronts)

    def frozen(self, held: Sequence[Sequence[int]]) -> "Today":
        """With these jobs at the front of each machine, as far as the rules allow."""
        problem, notes = self.problem, list(self.notes)
        fronts = frozen_fronts(problem, held, notes)
        names = tuple(
            problem.names[job]
            for front, own in zip(fronts, problem.fronts, strict=True)
            for job in front[len(own) :]
        )
        return replace(
            self,
            problem=replace(problem, pinned=tuple(fronts)) if names else problem,
            outset=replace(self.outset, frozen=names),
            notes=tuple(notes),
        )


def carry_over(
    problem: Problem,
    last: SavedPlan,
    reported: Reported = _NOTHING,
    *,
    now: Moment | None = None,
    freeze_until: Moment | None = None,
    follow_families: bool = True,
) -> Today:
    """Applies the last plan to today's problem.

    Args:
        problem: Today's open orders.
        last: The last plan, with the decisions that still hold.
        reported: What is known of the floor.
        now: A date, or a number without a calendar. By default it is the problem's start.
        freeze_until: The orders that the last plan starts before then keep their sequence.
            Without it, the orders that were frozen stay so.
        follow_families: Whether the last plan says what each machine is set up for.
    """
    start = problem.calendar.start if problem.calendar else 0
    now = start if now is None else _checked_moment(problem, "now", now)
    floor = Floor(problem, last, start if is_before(now, start) else now, reported)
    left, outset = floor.from_now(follow_families)
    names, index = problem.names, floor.index
    unfinished = tuple(e.name for queue in floor.queues for e in queue.ended if e.name in index)
    known = {each.name for each in last.entries}
    gone = tuple(each.name for each in last.entries if each.name not in index)
    fates = why_gone(last, gone, floor.now, reported.finished, reported.cancelled)
    of_gone = [f"{words}: {listed(fates[key], 20)}" for key, words in _FATES.items() if fates[key]]
    today = Today(
        left,
        last,
        _begun_first(floor.sequences, floor.first),
        outset,
        running=tuple(names[job] for jobs in floor.running for job in jobs),
        interrupted={names[job]: problem.machines[k] for job, k in floor.interrupted.items()},
        unfinished=unfinished,
        new=tuple(name for name in names if name not in known),
        gone=gone,
        notes=(*of_gone, *floor.notes, *_doubts(problem, last, floor.now, unfinished)),
    )
    held: Collection[str] = set(last.outset.frozen if last.outset else ())
    if freeze_until is not None:
        until = _checked_moment(problem, "freeze_until", freeze_until)
        held = {names[job] for job in started_before(left, floor.sequences, floor.entries, until)}
    in_order = [each.name for each in floor.entries if each.name in held]
    return today.frozen(today.fronts_of(in_order, today.old)) if in_order else today


def as_replanned(problem: Problem, plan: SavedPlan, outset: Outset) -> Problem:
    """The problem that a replan solved, from the orders that it was given."""
    return carry_over(problem, plan, Reported.of(outset.running), now=outset.now).problem


def _doubts(problem: Problem, last: SavedPlan, now: Moment, unfinished: Sequence[str]) -> list[str]:
    """What the last plan had, and today's problem lacks. Nothing is to vanish without a word."""
    notes = []
    if hours := lacking(problem, last.decisions.ahead_of(now).all_hours):
        notes.append(f"In the old plan, but not in today's calendar: {'; '.join(map(str, hours))}")
    has_setups = any(each is not None for each in (problem.setup, problem.initial_setup))
    if not has_setups and problem.own_setup is None and any(each.setup for each in last.entries):
        notes.append("The old plan had changeovers, but today's orders come with none")
    prices = {
        "late_fee": problem.late_fee is not None,
        "setup": problem.setup_price or problem.setup_cost is not None,
        "makespan": problem.makespan_price,
    }
    if unpriced := [TERMS[term] for term, _ in last.costs if not prices.get(term, True)]:
        notes.append(f"The old plan had a cost for {listed(unpriced)}, but today's has none")
    if _has_other_fees(problem, last):
        notes.append("The old plan's late orders had other late fees than they have today")
    if last.lateness == "calendar" != problem.lateness and problem.calendar:
        notes.append("The old plan counted every hour of lateness, but today's only working time")
    elif last.lateness not in (None, "calendar") and _counts_closed_time(problem):
        notes.append("The old plan counted lateness in working time, but today's in every hour")
    if unfinished:
        notes.append(f"Still open, though planned to have ended: {listed(unfinished, 20)}")
    return notes


def _has_other_fees(problem: Problem, last: SavedPlan) -> bool:
    """A plan has only the sum of its fees, so this can tell only while all who paid are open."""
    paid = dict(last.costs).get("late_fee")
    if paid is None or problem.late_fee is None:
        return False
    fees = dict(zip(problem.names, problem.late_fee.tolist(), strict=True))
    late = [each.name for each in last.entries if each.is_late]
    return fees.keys() >= {*late} and not math.isclose(sum(fees[name] for name in late), paid)


def _counts_closed_time(problem: Problem) -> bool:
    return problem.lateness == "calendar" and Feature.LATENESS_CLOCK in problem.plant.features


def _begun_first(old: Sequences, first: list[list[int]]) -> Sequences:
    begun, known = [job for jobs in first for job in jobs], np.concatenate(old)
    return [
        np.append(own[np.isin(own, known)], jobs[~np.isin(jobs, begun)])
        for own, jobs in zip(as_arrays(first), old, strict=True)
    ]


def _checked_moment(problem: Problem, name: str, moment: Any) -> Moment:
    if problem.calendar and not (isinstance(moment, datetime) and moment.tzinfo is None):
        raise InputError(f"{name} is {moment!r}: it must be a datetime without a time zone")
    if not problem.calendar and not (isinstance(moment, Real) and 0 <= float(moment) < math.inf):
        raise InputError(f"{name} is {moment!r}: without a calendar it must be a number from 0 up")
    return moment  # type: ignore[no-any-return]
