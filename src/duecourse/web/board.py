"""Work as a plan: the problem that all edits leave, and its schedule."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from duecourse.formats.fingerprint import fingerprint
from duecourse.formats.order_book import OrderBook
from duecourse.model.errors import InputError
from duecourse.model.problem import Problem
from duecourse.model.result import Milestone, Result, status_of, unsolved
from duecourse.model.schedule import Schedule
from duecourse.planning.decisions import Decisions
from duecourse.planning.locks import LockedProblem
from duecourse.planning.saved import ResultWithOutset
from duecourse.planning.today import Today
from duecourse.web.requests import Work


@dataclass(frozen=True)
class Board:
    work: Work
    key: str  # the same for as long as `book` is
    book: OrderBook
    decisions: Decisions
    today: Today
    locked: LockedProblem

    @property
    def problem(self) -> Problem:
        return self.today.problem

    @property
    def schedule(self) -> Schedule:
        return self.locked.schedule

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: job for job, name in enumerate(self.problem.names)}

    def job(self, name: str) -> int:
        if name not in self.index:
            raise InputError(f"there is no order {name!r}")
        return self.index[name]

    @cached_property
    def fingerprint(self) -> str:
        """A bound that was proven under locks holds only under those."""
        locks = self.locked.locks
        parts = [locks.machine, locks.behind, *filter(None, [locks.promised])]
        text = repr([sorted(each.items()) for each in parts])
        own = hashlib.sha256(text.encode()).hexdigest()[:8] if locks else ""
        return fingerprint(self.problem) + own

    def result(self) -> Result:
        schedule, search = self.schedule, self.work.search
        if search is None or search.problem != self.fingerprint:
            return unsolved(schedule)
        history = tuple(map(Milestone._make, search.history))
        return self.bounded(schedule, search.lower_bound, search.seconds, history)

    def result_to_export(self) -> Result:
        """With what it hands on to the next day. It claims no bound that needs the locks."""
        titled = replace(self.problem, name=Path(self.work.book.orders.name).stem)
        result = unsolved(self.schedule) if self.locked.locks else self.result()
        result = replace(result, schedule=replace(self.schedule, problem=titled))
        outset = self.today.outset
        if not (self.work.previous or outset.left or outset.frozen or self.decisions.orders):
            return result
        return ResultWithOutset(**vars(result), outset=outset, decisions=self.decisions)

    def bounded(
        self, schedule: Schedule, bound: float, seconds: float, history: tuple[Milestone, ...] = ()
    ) -> Result:
        """The bound is for the plans that keep every promise."""
        bound = 0 if self.locked.broken_promises(schedule) else min(bound, schedule.cost)
        status = status_of(schedule, schedule.cost <= bound)
        return Result(schedule, bound, status, "auto", 0, seconds, history=history)


def named(problem: Problem, sequences: Sequence[Iterable[int]]) -> dict[str, list[str]]:
    return {
        machine: [problem.names[job] for job in jobs]
        for machine, jobs in zip(problem.machines, sequences, strict=True)
    }
