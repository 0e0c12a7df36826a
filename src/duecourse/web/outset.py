"""How the plan begins: what runs, what each machine is set up for, and what is frozen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from duecourse.formats.order_book import OrderBook
from duecourse.model.problem import Problem
from duecourse.model.schedule import as_arrays
from duecourse.planning.freezing import frozen_fronts
from duecourse.planning.saved import Entry, MachineState, Outset, SavedPlan
from duecourse.planning.situation import Situation, carry_over
from duecourse.web.moments import from_wall_seconds
from duecourse.web.requests import MachinePast, Work

Value = TypeVar("Value")


@dataclass(frozen=True)
class Beginning:
    """All that decides it, besides the order book. Equal ones give the same problem."""

    old: tuple[Entry, ...]
    states: tuple[tuple[str, MachineState], ...]
    reported: tuple[str, ...]  # as running, by the export
    marked: tuple[str, ...]  # as running, by the planner
    shortened: tuple[str, ...]
    frozen: tuple[tuple[str, int], ...] | None  # with their machines; None keeps the file's

    @classmethod
    def of(cls, work: Work, book: OrderBook, machine_of: Mapping[str, int]) -> "Beginning":
        problem, previous, changes = book.problem, work.previous, work.edits.changed
        status = {each.job: each.status for each in changes if each.status}
        is_current = previous is None or previous.exported
        reported = [name for name in book.progress.running if is_current and name not in status]
        marked = [name for name in problem.names if status.get(name) == "running"]
        typed = {each.job for each in changes if each.remaining}
        pasts = by_todays_machines(previous.machines if previous else {}, problem)
        old = _entries(pasts) if problem.calendar else []
        begun = {each.name for each in old}
        old += [
            Entry(name, problem.machines[machine_of[name]])
            for name in (*marked, *reported)
            if name in machine_of and name not in begun
        ]
        pinned = work.edits.pinned
        return cls(
            tuple(old),
            tuple((k, MachineState(p.family, p.running, p.remaining)) for k, p in pasts.items()),
            tuple(reported),
            tuple(marked),
            tuple(name for name in book.progress.remaining if is_current or name in typed),
            None
            if pinned is None
            else tuple((n, machine_of[n]) for n in pinned if n in machine_of),
        )

    def applied_to(self, problem: Problem) -> Situation:
        if self.frozen is not None and problem.pinned:
            problem = replace(problem, pinned=())
        old = SavedPlan(self.old, outset=Outset(0, dict(self.states)))
        running = [*self.marked, *self.reported]
        if self.marked and not self.reported:
            running += self._running_elsewhere(carry_over(problem, old).running)
        situation = carry_over(problem, old, running=running, shortened=self.shortened)
        return self._with_freeze(situation) if self.frozen else situation

    def _running_elsewhere(self, under_way: Iterable[str]) -> list[str]:
        """A planner's mark speaks for one machine, while an export speaks for all."""
        machine_of = {each.name: each.machine for each in self.old}
        spoken_for = {machine_of.get(name) for name in self.marked}
        return [name for name in under_way if machine_of[name] not in spoken_for]

    def _with_freeze(self, situation: Situation) -> Situation:
        problem, notes = situation.problem, list(situation.notes)
        index = {name: job for job, name in enumerate(problem.names)}
        held: list[list[int]] = [[] for _ in problem.machines]
        for name, machine in dict(self.frozen or ()).items():
            held[machine].append(index[name])
        fronts = frozen_fronts(problem, as_arrays(held), {j for jobs in held for j in jobs}, notes)
        return replace(
            situation, problem=replace(problem, pinned=tuple(fronts)), notes=tuple(notes)
        )


def by_todays_machines(by_name: Mapping[str, Value], problem: Problem) -> dict[str, Value]:
    """A plant's only machine is the same under any name."""
    if len(by_name) == len(problem.machines) == 1:
        return dict(zip(problem.machines, by_name.values(), strict=True))
    return {name: value for name, value in by_name.items() if name in problem.machines}


def last_families(work: Work) -> Sequence[str]:
    pasts = work.previous.machines.values() if work.previous else ()
    names = (name for past in pasts for name in (past.family, *(r.family for r in past.runs[-2:])))
    return sorted(set(filter(None, names)))


def _entries(pasts: Mapping[str, MachinePast]) -> list[Entry]:
    return [
        Entry(job, machine, family or None, from_wall_seconds(start), from_wall_seconds(end), setup)
        for machine, past in pasts.items()
        for job, family, start, end, setup in past.runs
    ]
