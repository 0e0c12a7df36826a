"""Times a plan job by job, for the evaluator, where jobs wait for more than their own machine."""

from heapq import heappop, heappush
from typing import Any

import numpy as np

from duecourse.model.changeovers import Changeovers, of_machine
from duecourse.model.instance import NO_JOB
from duecourse.model.plant import Plant, Sequences, machine_of_jobs
from duecourse.model.resources import NO_TOOL, NOWHERE
from duecourse.model.turns import turns_of


def end_after(plant: Plant, machine: int, job: int, free: Any, setup: Any, ready: Any) -> Any:
    """When the job ends on a machine that is `free` from then on. Times are numbers or arrays."""
    return _done_at(plant, machine, free, setup, ready, of_machine(plant.processing, machine)[job])


def _done_at(plant: Plant, machine: int, free: Any, setup: Any, ready: Any, work: Any) -> Any:
    pauses = plant.pauses[machine]
    if len(pauses) == 0:
        later = max if type(free) is type(setup) is type(ready) is int else np.maximum  # for speed
        return later(free + setup, ready) + work
    own_end = np.maximum(pauses.own_time(free) + setup, pauses.own_time(ready)) + work
    return np.maximum(pauses.end_at(own_end), np.maximum(free, ready))


class TurnTaking:
    """Lets the jobs take their turns, and notes what comes of it.

    A job can go once those before it on its machine, and its predecessors, have gone. Of those that
    can, the first in the plan's turns goes next, or without turns the one that could begin first.
    A tool is held from the start of the setup to the job's end, and a crew for the setup.
    """

    def __init__(self, plant: Plant, sequences: Sequences) -> None:
        self._plant, resources = plant, plant.resources
        self.order: list[int] = []  # the turns as they were taken
        self.end = [0] * plant.jobs
        self.waited_for_tool: dict[int, int] = {}  # by job: the one that had it before
        self.waited_for_crew: dict[int, int] = {}
        self.copy_free = resources.copy_free.tolist() if resources else []
        self.copy_machine = resources.copy_machine.tolist() if resources else []
        self.crew_free = resources.crew_free.tolist() if resources else []
        self._copy_user, self._crew_user = (
            [NO_JOB] * len(self.copy_free),
            [NO_JOB] * len(self.crew_free),
        )
        self._now, self._ready = plant.free_from.tolist(), plant.release.tolist()
        self.setup = _by_job(plant, plant.setup_times, sequences)
        self._remounting = _by_job(plant, resources.remounting, sequences) if resources else []
        self._take_turns(sequences)

    def _take_turns(self, sequences: Sequences) -> None:
        plant, machine_of = self._plant, machine_of_jobs(sequences, self._plant.jobs)
        links = plant.precedence[(machine_of[plant.precedence] >= 0).all(axis=1)]
        followers: dict[int, list[int]] = {}
        for earlier, later in links.tolist():
            followers.setdefault(earlier, []).append(later)
        # Each job also waits for its machine, so that one count says when it can go.
        blockers = (np.bincount(links[:, 1], minlength=plant.jobs) + 1).tolist()
        work = plant.durations[machine_of, np.arange(plant.jobs)].tolist()
        wait = [0] * plant.jobs if plant.wait is None else plant.wait.tolist()
        turns, machines = turns_of(sequences), machine_of.tolist()
        rank = {} if turns is None else {job: at for at, job in enumerate(turns.tolist())}
        left, able = [jobs[::-1].tolist() for jobs in sequences], list[tuple[int, int, int]]()

        def unblock(job: int) -> None:
            blockers[job] -= 1
            if blockers[job] == 0:
                begins = max(self._now[machines[job]], self._ready[job] - self.setup[job])
                heappush(able, (rank.get(job, -1), begins, job))

        for jobs in filter(None, left):
            unblock(jobs.pop())
        while able:
            job = heappop(able)[-1]
            self._run(job, machines[job], work[job])
            for later in followers.get(job, ()):
                self._ready[later] = max(self._ready[later], self.end[job] + wait[job])
                unblock(later)
            if left[machines[job]]:
                unblock(left[machines[job]].pop())

    def _run(self, job: int, machine: int, work: int) -> None:
        plant, free, ready = self._plant, self._now[machine], self._ready[job]
        copy = self._best_copy(job, machine)
        if copy is not None:
            self.setup[job] = self._setup_with(copy, job, machine)
            free = self._wait(
                job, free, self.copy_free[copy], self._copy_user[copy], self.waited_for_tool
            )
        if self.crew_free and self.setup[job] > 0:
            crew = self.crew_free.index(min(self.crew_free))
            free = self._wait(
                job, free, self.crew_free[crew], self._crew_user[crew], self.waited_for_crew
            )
            self.crew_free[crew] = int(_done_at(plant, machine, free, self.setup[job], ready, 0))
            self._crew_user[crew] = job
        end = int(_done_at(plant, machine, free, self.setup[job], ready, work))
        self.end[job] = self._now[machine] = end
        self.order.append(job)
        if copy is not None:
            self.copy_free[copy], self.copy_machine[copy], self._copy_user[copy] = end, machine, job

    def _wait(self, job: int, free: int, until: int, user: int, waits: dict[int, int]) -> int:
        if until > max(free, self._ready[job] - self.setup[job]) and user != NO_JOB:
            waits[job] = user
        return max(free, until)

    def _best_copy(self, job: int, machine: int) -> int | None:
        """The one with which the job is set up first, and then the one with the shortest setup."""
        resources = self._plant.resources
        if resources is None or (tool := resources.tool[job]) == NO_TOOL:
            return None

        def set_up(copy: int) -> tuple[int, int]:
            setup = self._setup_with(copy, job, machine)
            return max(
                max(self._now[machine], self.copy_free[copy]) + setup, self._ready[job]
            ), setup

        return min(range(resources.first_copy[tool], resources.first_copy[tool + 1]), key=set_up)

    def _setup_with(self, copy: int, job: int, machine: int) -> int:
        is_elsewhere = self.copy_machine[copy] not in (NOWHERE, machine)
        return self.setup[job] + (self._remounting[job] if is_elsewhere else 0)


def _by_job(plant: Plant, table: Changeovers, sequences: Sequences) -> list[int]:
    values = np.zeros(plant.jobs, np.int64)
    values[np.concatenate(sequences)] = table.of_plan(sequences, plant.family)
    return list(values.tolist())
