"""A place for one order, and who pays for it. All figures come from the plain evaluator."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np

from duecourse.model.evaluation import lateness_costs, tardiness_of, timing_of
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule, evaluate
from duecourse.planning.wording import amount, end_time, listed, orders, span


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
    """`before` may lack the job."""
    plant, scale, schedule = problem.plant, problem.scale, evaluate(problem, after)
    old, new = (timing_of(plant, plan).end for plan in (before, after))
    jobs = np.arange(plant.jobs)
    is_counted = np.isfinite(problem.due)
    is_counted[job] = any(job in jobs for jobs in before)
    was_late, is_late = (tardiness_of(plant, jobs, end) * is_counted for end in (old, new))
    delay = is_late - was_late
    paid, pays = (sum(lateness_costs(plant, jobs, end).values()) for end in (old, new))
    cost = (pays - paid) * is_counted
    payers = [
        Payer(
            problem.names[other],
            scale.to_time(int(delay[other])),
            scale.to_cost(int(cost[other])),
            newly_late=not was_late[other],
        )
        for other in np.lexsort((-delay, -cost)).tolist()
        if delay[other] > 0
    ]
    missed = np.flatnonzero(new > np.maximum(old, plant.deadline))
    return Offer(
        schedule,
        job,
        machine=next(machine for machine, jobs in enumerate(after) if job in jobs),
        end=scale.to_time(int(new[job])),
        price=scale.to_cost(int(cost.sum())),
        payers=tuple(payers),
        missed_deadlines=tuple(problem.names[other] for other in missed),
    )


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
            names = listed([f"{each.name} by {span(each.delay, problem)}" for each in payers], 5)
            lines.append(f"{orders(len(payers))} would {verb}: {names}.")
    if offer.missed_deadlines:
        lines.append(
            f"It would miss the deadline or the promised time of {listed(offer.missed_deadlines)}."
        )
    return lines
