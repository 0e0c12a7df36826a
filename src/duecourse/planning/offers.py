"""A place for one order, and who pays for it. All figures come from the plain evaluator."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np

from duecourse.model.evaluation import lateness_costs, score_of, tardiness_of, timing_of
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule, evaluate
from duecourse.planning.wording import amount, changeover, end_time, listed, orders, span


class Payer(NamedTuple):
    """An order that becomes late, or later."""

    name: str
    delay: float  # its added tardiness
    cost: float  # what that adds to the plan's cost
    newly_late: bool


@dataclass(frozen=True)
class Offer:
    """The whole plan in which `job` ends at `end`. `price` is how much more that plan costs."""

    schedule: Schedule = field(repr=False)
    job: int
    machine: int
    end: float
    price: float
    payers: tuple[Payer, ...]  # the one that pays most comes first
    missed_deadlines: tuple[str, ...]  # hard deadlines that it misses, or misses by more

    @property
    def date(self) -> datetime | None:
        """`end` on the calendar, if there is one."""
        calendar = self.schedule.problem.calendar
        return calendar.end_at(self.end) if calendar else None


def offer(problem: Problem, before: Sequences, after: Sequences, job: int) -> Offer:
    """`before` may lack the job. Its own lateness is then part of the price, but it is no payer."""
    plant, scale, schedule = problem.plant, problem.scale, evaluate(problem, after)
    timings = [timing_of(plant, plan) for plan in (before, after)]
    (old, new), jobs = (each.end for each in timings), np.arange(plant.jobs)
    is_counted = np.isfinite(problem.due)
    is_counted[job] &= any(job in each for each in before)
    delay = (tardiness_of(plant, jobs, new) - tardiness_of(plant, jobs, old)) * is_counted
    turns_late = (old <= plant.due) & (new > plant.due) & is_counted
    paid, pays = (np.sum(list(lateness_costs(plant, jobs, end).values()), 0) for end in (old, new))
    cost = (pays - paid) * is_counted
    payers = [
        Payer(
            problem.names[other],
            scale.to_time(int(delay[other])),
            scale.to_cost(int(cost[other])),
            newly_late=bool(turns_late[other]),
        )
        for other in np.lexsort((-delay, -cost)).tolist()
        if delay[other] > 0 or turns_late[other]
    ]
    price = score_of(plant, after, timings[1]).cost - score_of(plant, before, timings[0]).cost
    missed = np.flatnonzero(new > np.maximum(old, plant.deadline))
    return Offer(
        schedule,
        job,
        machine=next(machine for machine, each in enumerate(after) if job in each),
        end=scale.to_time(int(new[job])),
        price=scale.to_cost(price - (0 if np.isfinite(problem.due[job]) else int(pays[job]))),
        payers=tuple(payers),
        missed_deadlines=tuple(problem.names[other] for other in missed),
    )


def no_sooner(problem: Problem) -> str:
    """For an order at the earliest of the places that are tried."""
    if problem.plant.resources:
        return "No other place was found that ends it sooner."
    unless = " without a forbidden changeover" if problem.plant.forbidden else ""
    return f"No other place would end it sooner{unless}."


def when_and_where(offer: Offer) -> str:
    problem, jobs = offer.schedule.problem, offer.schedule.sequences[offer.machine]
    place = jobs.index(offer.job)
    machine = f" on {problem.machines[offer.machine]}" if len(problem.machines) > 1 else ""
    neighbour = f"behind {problem.names[jobs[place - 1]]}" if place else "first"
    return f"{end_time(offer.end, problem)}, if it runs {neighbour}{machine}"


def consequences(offer: Offer) -> list[str]:
    problem, price = offer.schedule.problem, offer.price
    lines = [
        f"That would {'add' if price > 0 else 'take'} {amount(abs(price))} "
        f"{'to' if price > 0 else 'off'} the plan's cost."
        if price
        else "That would not change the plan's cost."
    ]
    for verb, newly_late in (("become late", True), ("be later still", False)):
        if payers := [each for each in offer.payers if each.newly_late == newly_late]:
            names = listed([_paying(each, problem) for each in payers], 5)
            lines.append(f"{orders(len(payers))} would {verb}: {names}.")
    if offer.missed_deadlines:
        lines.append(
            f"It would miss the deadline or the promised time of {listed(offer.missed_deadlines)}."
        )
    if forbidden := offer.schedule.forbidden_changeovers:
        pairs = listed(list(map(changeover, forbidden)))
        lines.append(f"The plan would have a forbidden changeover {pairs}.")
    return lines


def _paying(payer: Payer, problem: Problem) -> str:
    """One that would end in overtime may be late by none of the hours that count."""
    return f"{payer.name} by {span(payer.delay, problem)}" if payer.delay else payer.name
