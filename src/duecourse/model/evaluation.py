"""The one plain evaluator: a plan's times, and its cost by term.

Whatever is reported comes from here, and every kernel is tested against it.
"""

from typing import Any, Literal, NamedTuple

import numpy as np

from duecourse.model.changeovers import of_machine
from duecourse.model.instance import Ints, Score
from duecourse.model.plant import Plant, Sequences
from duecourse.model.turn_taking import TurnTaking

Term = Literal["tardiness", "late_fee", "setup", "makespan"]


class Timing(NamedTuple):
    """By job, on the plant's clock. A job that no sequence holds has zeros."""

    setup: Ints
    start: Ints
    end: Ints


def timing_of(plant: Plant, sequences: Sequences) -> Timing:
    """Every job starts as early as its machine, release, predecessors, tool and crew allow."""
    timing = Timing(*np.zeros((3, plant.jobs), np.int64))
    if not plant.is_coupled:
        for machine, jobs in enumerate(sequences):
            own = machine_timing(plant, machine, jobs, plant.release)
            timing.setup[jobs], timing.start[jobs], timing.end[jobs] = own
        return timing
    taken = TurnTaking(plant, sequences)
    timing.setup[:], timing.end[:] = taken.setup, taken.end
    for machine, (pauses, jobs) in enumerate(zip(plant.pauses, sequences, strict=True)):
        own_start = pauses.own_time(timing.end[jobs]) - plant.durations[machine, jobs]
        timing.start[jobs] = np.minimum(pauses.start_at(own_start), timing.end[jobs])
    return timing


def machine_timing(plant: Plant, machine: int, jobs: Ints, ready: Ints) -> Timing:
    """By place on one machine, if no job may start before it is `ready`."""
    pauses, free_from = plant.pauses[machine], plant.free_from[machine]
    setup = plant.setup_times.along(machine, jobs, plant.family)
    processing, ready = of_machine(plant.processing, machine)[jobs], ready[jobs]
    end_without_waits = pauses.own_time(free_from) + np.cumsum(setup + processing)
    too_early = pauses.own_time(ready) - (end_without_waits - processing)
    own_end = end_without_waits + np.maximum.accumulate(np.maximum(too_early, 0))
    if len(pauses) == 0:
        return Timing(setup, own_end - processing, own_end)
    # A job that takes no time may be ready in the middle of a pause, and then ends there.
    end = np.maximum.accumulate(np.maximum(pauses.end_at(own_end), ready.clip(free_from)))
    return Timing(setup, np.minimum(pauses.start_at(own_end - processing), end), end)


def tardiness_of(plant: Plant, jobs: Any, end: Any) -> Any:
    """How late these jobs are if they end then. Like the next three, it takes numbers or arrays."""
    due = plant.due if plant.clock_due is None else plant.clock_due
    return np.maximum(plant.clock_at(end) - due[jobs], 0)


def overrun_of(plant: Plant, jobs: Any, end: Any) -> Any:
    return np.maximum(end - plant.deadline[jobs], 0)


def lateness_costs(plant: Plant, jobs: Any, end: Any) -> dict[Term, Any]:
    """The terms that depend on a job's own end alone."""
    costs: dict[Term, Any] = {"tardiness": plant.weight[jobs] * tardiness_of(plant, jobs, end)}
    if plant.late_fee is not None:
        costs["late_fee"] = plant.late_fee[jobs] * (end > plant.due[jobs])
    return costs


def makespan_cost(plant: Plant, last_end: Any) -> Any:
    return plant.makespan_price * np.maximum(plant.clock_at(last_end) - plant.makespan_paid, 0)


def costs_of(plant: Plant, sequences: Sequences, timing: Timing) -> dict[Term, Ints]:
    """Each term in use, with every job's share of it, in the order of the sequences."""
    jobs = np.concatenate(sequences)
    end = timing.end[jobs]
    costs = lateness_costs(plant, jobs, end)
    if plant.setup_costs:
        costs["setup"] = plant.setup_costs.of_plan(sequences, plant.family)
        if plant.resources:
            remounting = timing.setup[jobs] - plant.setup_times.of_plan(sequences, plant.family)
            costs["setup"] += plant.resources.setup_price * remounting
    if plant.makespan_price:
        costs["makespan"] = np.zeros_like(end)
        if len(jobs):  # the job that ends last carries it
            costs["makespan"][end.argmax()] = makespan_cost(plant, end.max())
    return costs


def score_of(plant: Plant, sequences: Sequences, timing: Timing | None = None) -> Score:
    """What the jobs of these sequences add to a plan's score."""
    timing, jobs = timing or timing_of(plant, sequences), np.concatenate(sequences)
    cost = sum(int(shares.sum()) for shares in costs_of(plant, sequences, timing).values())
    overrun = int(overrun_of(plant, jobs, timing.end[jobs]).sum())
    if plant.forbidden:
        overrun += plant.forbidden_overrun * int(
            plant.forbidden.of_plan(sequences, plant.family).sum()
        )
    return Score(overrun, cost, int(timing.setup.sum()))
