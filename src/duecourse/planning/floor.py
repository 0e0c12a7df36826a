"""What each machine is doing now, by the last plan and by what is reported from the floor."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from duecourse.model.calendar import Calendar
from duecourse.model.checks import numbers
from duecourse.model.errors import InputError
from duecourse.model.plant import CANNOT_RUN, machine_of_jobs
from duecourse.model.problem import Problem
from duecourse.model.schedule import as_arrays
from duecourse.planning.first_setups import FirstSetups
from duecourse.planning.hours import closed_texts, on_machine
from duecourse.planning.matching import matched
from duecourse.planning.queues import Queue
from duecourse.planning.saved import Entry, MachineState, Outset, SavedPlan
from duecourse.planning.wording import Moment, listed, span, working_time

_DECIMALS = 4  # of a time that is worked out here, unless the problem rounds to ticks


@dataclass(frozen=True)
class Reported:
    """What is known of the floor. Where nothing is, the last plan counts as followed."""

    running: tuple[str, ...] = ()  # by the export, which speaks for all machines
    marked: tuple[str, ...] = ()  # as running by the planner, who speaks for one machine
    shortened: tuple[str, ...] = ()  # their time in the problem is already what is left
    remaining: tuple[tuple[str, float], ...] = ()  # what is left of others
    finished: tuple[str, ...] = ()  # and so not in the problem, the cancelled ones included
    cancelled: tuple[str, ...] = ()

    @classmethod
    def of(cls, running: Mapping[str, float | None]) -> "Reported":
        times = tuple((name, time) for name, time in running.items() if time is not None)
        return cls(tuple(running), remaining=times)


class Floor:
    """The last plan by machine, as seen from now."""

    def __init__(self, problem: Problem, last: SavedPlan, now: Moment, reported: Reported) -> None:
        self.problem, self.now, self._reported = problem, now, reported
        self.notes: list[str] = []
        self.index = {name: job for job, name in enumerate(problem.names)}
        last = matched(last, problem, self.notes)
        self.entries, self._before = last.entries, last.outset or Outset(now)
        by_machine: dict[str | None, list[Entry]] = {name: [] for name in problem.machines}
        for entry in self.entries:
            by_machine[entry.machine].append(entry)
        calendars = problem.machine_calendars or [problem.calendar] * len(problem.machines)
        self._begins_now = begins_now = last.outset is not None and last.outset.now == now
        hours = (*last.decisions.all_hours, *last.dropped)
        self.queues = [
            Queue(
                by_machine[name],
                self._before.machines.get(name, MachineState()),
                calendar,
                now,
                begins_now,
                is_recorded=bool(last.outset or hours),
                old_closed=tuple(closed_texts(on_machine(hours, name))),
            )
            for name, calendar in zip(problem.machines, calendars, strict=True)
        ]
        self.sequences = as_arrays(
            [[self.index[e.name] for e in q.entries if e.name in self.index] for q in self.queues]
        )
        self._can_run = problem.plant.durations != CANNOT_RUN
        self._is_known = {*reported.shortened, *dict(reported.remaining)}
        self.first = self._under_way()
        # By job, the machine on which it began. It waits there, or goes on elsewhere.
        self.interrupted = {
            job: machine
            for machine, jobs in enumerate(self.first)
            for job in jobs
            if self._has_stopped(machine, job)
        }
        self.running = [[job for job in jobs if job not in self.interrupted] for jobs in self.first]

    def from_now(self, follow_families: bool) -> tuple[Problem, Outset]:
        """The problem that is left, and the state in which the machines begin it."""
        problem, processing = self.problem, self._times_left()
        setups, states = FirstSetups(problem), []
        for machine, jobs in enumerate(self.first):
            if self.running[machine]:
                job = self.running[machine][0]
                setups.run(machine, job)
                left = float(processing[job, machine % processing.shape[1]])
                states.append(MachineState(setups.label_of(job), problem.names[job], left))
            elif jobs:
                setups.follow(machine, setups.label_of(jobs[0]))
                states.append(MachineState(setups.label_of(jobs[0])))
            else:
                family = self._set_up(setups, machine) if follow_families else None
                states.append(MachineState(family))
        changes = setups.arguments() | _waiting_for_nothing(problem, self.first, self.running)
        if (processing.reshape(problem.processing.shape) != problem.processing).any():
            changes["processing"] = processing.reshape(problem.processing.shape)
        if begin := working_time(problem, self.now):
            free = np.zeros(len(states)) if problem.free_from is None else problem.free_from
            changes["free_from"] = np.maximum(free, self._rounded(begin))
        outset = Outset(
            self.now,
            dict(zip(problem.machines, states, strict=True)),
            left=self._shares(processing),
        )
        self._tell(outset)
        return replace(problem, **changes) if changes else problem, outset

    def _under_way(self) -> list[list[int]]:
        """By machine. One that is reported to run several begins with all of them."""
        problem, reported = self.problem, self._reported
        known = [*reported.marked, *reported.running]
        if unknown := [name for name in known if name not in self.index]:
            raise InputError(f"the running order {unknown[0]!r} is not among the open orders")
        if self._begins_now:  # the last plan has heard that report, and has acted on it
            known = [name for name in known if name not in self._before.interrupted]
        old_machine = machine_of_jobs(self.sequences, len(problem))
        spoken_for = {old_machine[self.index[name]] for name in known}
        planned = [
            entry.name
            for machine, queue in enumerate(self.queues)
            if not reported.running and machine not in spoken_for
            if (entry := queue.under_way(self._is_known)) and entry.name in self.index
        ]
        pinned_to = machine_of_jobs(as_arrays(problem.fronts), len(problem))
        rank = {each.name: place for place, each in enumerate(self.entries)}
        first: list[list[int]] = [[] for _ in problem.machines]
        for name in sorted([*known, *planned], key=lambda name: rank.get(name, math.inf)):
            job = self.index[name]
            machine = pinned_to[job] if pinned_to[job] >= 0 else old_machine[job]
            if machine < 0 or not (self._can_run[machine, job] or self._is_down(machine)):
                machine = min(np.flatnonzero(self._can_run[:, job]), key=lambda k: len(first[k]))
            if name in known or machine == old_machine[job]:
                first[machine].append(job)
        for jobs in (jobs for jobs in first if len(jobs) > 1):
            names = listed([problem.names[job] for job in jobs])
            self.notes.append(f"{names} are all running on one machine: they come first")
        return first

    def _is_down(self, machine: int) -> bool:
        return not self._can_run[machine].any()

    def _has_stopped(self, machine: int, job: int) -> bool:
        """Whether the job's machine has broken down, while another one could go on with it."""
        calendars, now = self.problem.machine_calendars, self.now
        if self._is_down(machine):
            return True
        if not calendars or not isinstance(now, datetime) or self.problem.fronts[machine]:
            return False

        def resumes(calendar: Calendar) -> datetime:
            return calendar.start_at(calendar.working_time(now))

        own = calendars[machine]
        if not own.closed or resumes(own) == resumes(replace(own, closed=())):
            return False
        others = np.flatnonzero(self._can_run[:, job])
        return any(resumes(calendars[other]) < resumes(own) for other in others)

    def _times_left(self) -> Any:
        """By job and machine, or in one column for all machines."""
        problem = self.problem
        times = problem.processing.astype(float).reshape(len(problem), -1)

        def scale(job: int, share: float) -> None:
            times[job] = [
                self._rounded(round(t * share, 6)) if t < math.inf else t for t in times[job]
            ]

        for name in self._before.interrupted:
            if name in self.index and name not in self._is_known:
                scale(self.index[name], self._before.left[name])
        for name, time in self._reported.remaining:
            (left,) = numbers(f"running[{name!r}]", [time], (1,))
            times[self.index[name], np.isfinite(times[self.index[name]])] = left
        for machine, (queue, jobs) in enumerate(zip(self.queues, self.first, strict=True)):
            if not jobs or problem.names[jobs[0]] in self._is_known:
                continue
            job, at = jobs[0], machine % times.shape[1]
            whole = times[job].min() if self._is_down(machine) else times[job, at]
            left = self._rounded(queue.left_of(problem.names[job], whole))
            if job not in self.interrupted:
                times[job, at] = left
            elif whole:
                scale(job, left / whole)
        return times

    def _shares(self, times: Any) -> dict[str, float]:
        problem = self.problem
        whole = problem.processing.reshape(times.shape)
        waiting = [self.index[name] for name in self._before.interrupted if name in self.index]
        shares = {}
        for job in dict.fromkeys([*(job for jobs in self.first for job in jobs), *waiting]):
            timed = np.isfinite(whole[job]) & (whole[job] > 0)
            share = (times[job, timed] / whole[job, timed]).min(initial=1)
            shares[problem.names[job]] = round(float(share), 9)
        return shares

    def _tell(self, outset: Outset) -> None:
        problem, running = self.problem, []
        for machine, state in outset.machines.items():
            if state.remaining is not None:
                where = f" on {machine}" if len(outset.machines) > 1 else ""
                running.append(f"{state.running}{where} ({span(state.remaining, problem)} left)")
        if running:
            is_reported = self._reported.running or self._reported.marked
            source = "" if is_reported else ", by the old plan"
            self.notes.append(f"Running{source}: {listed(running, 20)}")
        for job, stopped in self.interrupted.items():
            self.notes.append(
                f"{problem.names[job]} is under way on {problem.machines[stopped]}, which stands "
                "still. What is left of it may move to another machine"
            )

    def _set_up(self, setups: FirstSetups, machine: int) -> str | None:
        """Gives an idle machine the changeovers from what it ran last, and names that."""
        queue, label = self.queues[machine], None
        # An order that is gone has run, even if the old plan would not have ended it yet.
        done = [*queue.ended, *(each for each in queue.started[-1:] if each.name not in self.index)]
        if done:
            last = done[-1]
            label = last.name if self.problem.family is None else last.family
            if label is None and last.name in self.index:
                label = setups.label_of(self.index[last.name])
        label = label or queue.state.family
        is_known = label is not None and setups.follow(machine, label)
        if label is not None and not is_known:
            where = self.problem.machines[machine] if len(self.queues) > 1 else "The machine"
            self.notes.append(f"{where} last ran {label}, from which no changeovers are known")
        under_way = queue.changeover_left()
        if under_way and under_way[0].name in self.index:
            # Where the table cannot say, the plan's own first changeover stands.
            apply = setups.fix if queue.begins_now and not is_known else setups.shorten
            apply(machine, self.index[under_way[0].name], self._rounded(under_way[1]))
        return label

    def _rounded(self, time: Any) -> float:
        is_exact = self.problem.ticks_per_unit or not self.problem.calendar
        return float(time) if is_exact else round(float(time), _DECIMALS)


def _waiting_for_nothing(
    problem: Problem, first: list[list[int]], running: list[list[int]]
) -> dict[str, Any]:
    """`Problem`'s arguments by which begun jobs wait for nothing, and running ones come first."""
    begun = {job for jobs in first for job in jobs}
    if not begun:
        return {}
    changes: dict[str, Any] = {
        "pinned": [
            [*jobs, *(job for job in front if job not in begun)]
            for jobs, front in zip(running, problem.fronts, strict=True)
        ],
        "after": [() if job in begun else each for job, each in enumerate(problem.after)],
    }
    if problem.release is not None:
        changes["release"] = problem.release.copy()
        changes["release"][list(begun)] = 0
    return changes
