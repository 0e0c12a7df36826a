"""What a planner has decided, by the names of orders and machines, and when it lapses."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple, TypeAlias

from duecourse.model.problem import Problem
from duecourse.planning.hours import SpecialHours, closed_texts, shift_texts
from duecourse.planning.locks import Locks
from duecourse.planning.wording import Moment, clock, listed, working_time

Values: TypeAlias = Mapping[str, str]  # as typed, by the reader's role

# What `without` takes, besides the name of an order.
KINDS = ("overtime", "breakdowns", "closed", "promises", "locks", "edits", "added")
_OF_HOURS = {"overtime": "overtime", "breakdown": "breakdowns", "closed": "closed"}
_ROLE_WORDS = {
    "processing": "duration",
    "due": "due date",
    "remaining": "time left",
    "late_fee": "late fee",
}


class NamedLock(NamedTuple):
    job: str
    machine: str | None = None
    behind: str | None = None


@dataclass(frozen=True)
class Decisions:
    """Each holds from day to day, until it lapses or is taken back."""

    hours: tuple[SpecialHours, ...] = ()
    promises: Mapping[str, Moment] = field(default_factory=dict)  # by when each order is to end
    locks: tuple[NamedLock, ...] = ()
    changed: Mapping[str, Values] = field(default_factory=dict)  # they outrank the export
    added: Mapping[str, Values] = field(default_factory=dict)  # orders that no export has yet
    # Hours that a table or the settings gave. Tomorrow's tables have the say, so none is applied.
    of_tables: tuple[SpecialHours, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.hours or self.of_tables or self.orders)

    @property
    def orders(self) -> set[str]:
        """Those that a decision is about."""
        return {*self.promises, *(lock.job for lock in self.locks), *self.changed, *self.added}

    @property
    def all_hours(self) -> tuple[SpecialHours, ...]:
        return tuple(sorted([*self.hours, *self.of_tables], key=lambda each: (each.start, each)))

    @property
    def shifts(self) -> list[str]:
        """For the reader's option of that name, like `closed`."""
        return list(shift_texts(self.hours))

    @property
    def closed(self) -> list[str]:
        return list(closed_texts(self.hours))

    @property
    def for_reader(self) -> dict[str, Any]:
        """Its options `added` and `changed`. Whether an order runs is no matter for it."""
        return {
            "added": [{"job": name, **values} for name, values in self.added.items()],
            "changed": self.without_progress(()).changed,
        }

    def marked(self, status: str) -> list[str]:
        return [name for name, values in self.changed.items() if values.get("status") == status]

    def edited(self, name: str, **values: str | None) -> "Decisions":
        """None takes a value back."""
        merged = {**self.changed.get(name, {}), **values}
        kept = {role: text for role, text in merged.items() if text is not None}
        changed = {**self.changed, name: kept}
        return replace(self, changed={name: each for name, each in changed.items() if each})

    def ahead_of(self, now: Moment) -> "Decisions":
        """Without the hours that are over."""
        if not isinstance(now, datetime):
            return self
        return replace(
            self,
            hours=tuple(each for each in self.hours if each.end > now),
            of_tables=tuple(each for each in self.of_tables if each.end > now),
        )

    def without_progress(self, running: Collection[str]) -> "Decisions":
        """What was said of the floor holds for one moment. Later, the plan knows better."""
        kept = self
        for name in (*self.marked("running"), *self.marked("open")):
            kept = kept.edited(name, status=None)
        for name in running:
            kept = kept.edited(name, remaining=None)
        return kept

    def overtaken(self, names: Collection[str], begun: Collection[str]) -> dict[str, list[str]]:
        """By order, the edits that a new export knows better, in which these are open or begun."""
        found = {name: ["status"] for name in self.marked("done") if name in names}
        for name in (name for name in self.changed if name in begun):
            roles = [role for role in ("quantity", "processing") if role in self.changed[name]]
            found[name] = found.get(name, []) + roles
        return {name: roles for name, roles in found.items() if roles}

    def without_edits(self, edits: Mapping[str, Collection[str]]) -> "Decisions":
        kept = self
        for name, roles in edits.items():
            kept = kept.edited(name, **dict.fromkeys(roles))
        return kept

    def for_export(self, names: Collection[str], finished: Collection[str]) -> "Decisions":
        """Those that outlast a new export, in which these orders are open or finished.

        An added order gives way to the export's, and any other decision lapses with its order.
        """
        ended = {*names, *finished, *self.marked("done")}
        added = {name: values for name, values in self.added.items() if name not in ended}
        return replace(self, added=added).about({*names, *added})

    def about(self, names: Collection[str]) -> "Decisions":
        """The hours, and the decisions about these orders."""
        locks = (
            lock if lock.behind in names else lock._replace(behind=None)
            for lock in self.locks
            if lock.job in names
        )
        return Decisions(
            self.hours,
            {name: by for name, by in self.promises.items() if name in names},
            tuple(lock for lock in locks if lock.machine or lock.behind),
            {name: values for name, values in self.changed.items() if name in names},
            {name: values for name, values in self.added.items() if name in names},
        )

    def without(self, dropped: Collection[str]) -> "Decisions":
        """`dropped` has some of `KINDS`, and names of orders."""
        neighbours = {lock.behind for lock in self.locks if lock.behind}
        kept = self.about((self.orders | neighbours) - set(dropped))
        return Decisions(
            tuple(each for each in kept.hours if _OF_HOURS[each.kind] not in dropped),
            {} if "promises" in dropped else kept.promises,
            () if "locks" in dropped else kept.locks,
            {} if "edits" in dropped else kept.changed,
            {} if "added" in dropped else kept.added,
        )

    def locks_in(self, problem: Problem) -> Locks:
        """A lock lapses with its order, its neighbour or its machine."""
        jobs = {name: job for job, name in enumerate(problem.names)}
        machines = {name: machine for machine, name in enumerate(problem.machines)}
        locks = [lock for lock in self.locks if lock.job in jobs]
        promised = {
            jobs[name]: working_time(problem, by)
            for name, by in self.promises.items()
            if name in jobs and isinstance(by, datetime) == bool(problem.calendar)
        }
        return Locks(
            {jobs[each.job]: machines[each.machine] for each in locks if each.machine in machines},
            {jobs[each.job]: jobs[each.behind] for each in locks if each.behind in jobs},
            promised,
        )

    def in_words(self) -> Iterator[tuple[str, str]]:
        """Each decision's kind, and a phrase for it."""
        for hours in self.hours:
            yield _OF_HOURS[hours.kind], str(hours)
        for name in self.added:
            yield "added", f"{name} was added"
        for name, by in self.promises.items():
            yield "promises", f"{name} is promised for {clock(by)}"
        for name, machine, behind in self.locks:
            places = [machine and f"on {machine}", behind and f"behind {behind}"]
            yield "locks", f"{name} stays {' and '.join(filter(None, places))}"
        for name, values in self.changed.items():
            if "status" in values:
                yield "edits", f"{name} is marked as {values['status']}"
            typed = [(_ROLE_WORDS.get(role, role), text) for role, text in values.items()]
            if parts := [f"{role} ({text or 'none'})" for role, text in typed if role != "status"]:
                yield "edits", f"{name} has your {listed(parts)}"
