"""The frozen start of a plan."""

from collections.abc import Sequence
from datetime import datetime

from duecourse.model.evaluation import timing_of
from duecourse.model.ordering import completed_plan
from duecourse.model.plant import CANNOT_RUN, Sequences
from duecourse.model.precedence import running_order
from duecourse.model.problem import Problem
from duecourse.model.schedule import as_arrays
from duecourse.planning.queues import is_before
from duecourse.planning.saved import Entry
from duecourse.planning.wording import Moment, listed


def started_before(
    problem: Problem, old: Sequences, entries: Sequence[Entry], until: Moment
) -> set[int]:
    """By the old plan's own times. If it has none, its sequences are timed from now."""
    if all(each.start is not None for each in entries):
        names = {each.name for each in entries if is_before(each.start, until)}
        return {job for job, name in enumerate(problem.names) if name in names}
    known, calendar = {job for jobs in old for job in jobs.tolist()}, problem.calendar
    plan = [jobs[[job in known for job in jobs]] for jobs in completed_plan(problem, old)]
    rules = problem.plant.precedence
    plant = problem.plant._replace(precedence=rules[[known >= set(rule) for rule in rules]])
    start = timing_of(plant, plan).start / problem.scale.time
    limit = calendar.working_time(until) if calendar and isinstance(until, datetime) else until
    return {job for job in known if start[job] < limit}


def frozen_fronts(
    problem: Problem, held: Sequence[Sequence[int]], notes: list[str]
) -> list[list[int]]:
    """The pinned jobs of each machine, then those that are held, as far as the rules allow."""
    plant, pinned = problem.plant, {job for front in problem.fronts for job in front}
    fronts = [
        [*front, *(job for job in jobs if job not in pinned)]
        for front, jobs in zip(problem.fronts, held, strict=True)
    ]
    thawed = []
    unfit = {
        j for k, front in enumerate(fronts) for j in front if plant.durations[k, j] == CANNOT_RUN
    }
    while unfit := unfit or _blocked(problem, fronts, pinned):
        thawed += sorted(unfit)
        fronts, unfit = [[job for job in front if job not in unfit] for front in fronts], set()
    if thawed:
        names = listed([problem.names[job] for job in thawed])
        notes.append(
            f"Not frozen, since a predecessor or the choice of machine forbids it: {names}"
        )
    return fronts


def _blocked(problem: Problem, fronts: list[list[int]], pinned: set[int]) -> set[int]:
    """The jobs that wait for one outside the fronts, or else one that waits for ever."""
    inside = {job for front in fronts for job in front}
    if waiting := {job for job in inside if not inside.issuperset(problem.after[job])}:
        return waiting
    done = set(running_order(as_arrays(fronts), problem.plant.precedence)) | pinned
    return set([job for front in fronts for job in front if job not in done][:1])
