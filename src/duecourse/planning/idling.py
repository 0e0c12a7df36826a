"""Why a machine stands idle before its jobs."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from duecourse.model.evaluation import Timing, timing_of
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.turn_taking import TurnTaking

Cause = Literal["not ready", "tool", "crew", "tool or crew"]


class Idling(NamedTuple):
    job: int  # that it waits to begin
    steps: int
    cause: Cause
    holder: int | None = None  # the job that has the tool or the crew meanwhile


def idling(problem: Problem, sequences: Sequences, machine: int) -> Iterator[Idling]:
    """Each wait is put down to what ends it."""
    plant = problem.plant
    times, own_time = timing_of(plant, sequences), plant.pauses[machine].own_time
    taken = TurnTaking(plant, sequences) if plant.resources else None
    jobs = sequences[machine]
    ends = own_time(times.end[jobs])
    starts = ends - plant.durations[machine, jobs]
    frees = [own_time(plant.free_from[machine]), *ends]
    for job, start, free in zip(jobs.tolist(), starts, frees, strict=False):
        if (steps := int(start - times.setup[job] - free)) <= 0:
            continue
        if taken is None or own_time(_ready(problem, times, job)) >= start:
            yield Idling(job, steps, "not ready")
        elif job in taken.waited_for_crew:  # a crew is asked for once the tool is there
            yield Idling(job, steps, "crew", taken.waited_for_crew[job])
        elif job in taken.waited_for_tool:
            yield Idling(job, steps, "tool", taken.waited_for_tool[job])
        else:
            yield Idling(job, steps, "tool or crew")


def _ready(problem: Problem, times: Timing, job: int) -> int:
    plant, earlier = problem.plant, list(problem.after[job])
    ends = times.end[earlier] + (0 if plant.wait is None else plant.wait[earlier])
    return int(ends.max(initial=plant.release[job]))
