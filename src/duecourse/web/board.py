"""Work as a plan: the problem that all edits leave, and its schedule."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from duecourse.formats.fingerprint import fingerprint
from duecourse.formats.order_book import OrderBook
from duecourse.model.errors import InputError
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.result import Milestone, Result, status_of, unsolved
from duecourse.model.schedule import Schedule, evaluate
from duecourse.planning.locks import LockedProblem
from duecourse.planning.situation import Situation
from duecourse.web.requests import Work


@dataclass(frozen=True)
class Board:
    work: Work
    key: str  # the same for as long as `book` is
    book: OrderBook
    situation: Situation
    locked: LockedProblem

    @property
    def problem(self) -> Problem:
        return self.situation.problem

    @cached_property
    def schedule(self) -> Schedule:
        return evaluate(self.problem, self.locked.sequences)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: job for job, name in enumerate(self.problem.names)}

    @property
    def has_locks(self) -> bool:
        return bool(self.locked.locks.machine or self.locked.locks.behind)

    def job(self, name: str) -> int:
        if name not in self.index:
            raise InputError(f"there is no order {name!r}")
        return self.index[name]

    def keeping_locks(self, sequences: Sequences) -> Schedule | None:
        """A plan for `locked.for_search`, as one for the true problem."""
        mended = self.locked.obeying(sequences)
        return None if mended is None else evaluate(self.problem, mended)

    @cached_property
    def fingerprint(self) -> str:
        """A bound that was proven under locks holds only under those."""
        locks = self.locked.locks
        text = repr([sorted(locks.machine.items()), sorted(locks.behind.items())])
        own = hashlib.sha256(text.encode()).hexdigest()[:8] if self.has_locks else ""
        return fingerprint(self.problem) + own

    def result(self) -> Result:
        schedule, search = self.schedule, self.work.search
        if search is None or search.problem != self.fingerprint:
            return unsolved(schedule)
        history = tuple(map(Milestone._make, search.history))
        return bounded(schedule, search.lower_bound, search.seconds, history)

    def result_to_export(self) -> Result:
        """A file knows nothing of locks, so it must not claim what holds only with them."""
        named = replace(self.problem, name=Path(self.work.book.orders.name).stem)
        result = unsolved(self.schedule) if self.has_locks else self.result()
        return replace(result, schedule=replace(self.schedule, problem=named))


def bounded(
    schedule: Schedule, bound: float, seconds: float, history: tuple[Milestone, ...] = ()
) -> Result:
    status = status_of(schedule, schedule.cost <= bound)
    return Result(schedule, min(bound, schedule.cost), status, "auto", 0, seconds, history=history)
