"""A plan by the names of its orders, which still means something once the problem has changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple, TypeAlias

from duecourse.model.errors import InputError
from duecourse.model.evaluation import Term
from duecourse.model.result import Result
from duecourse.model.schedule import Schedule
from duecourse.model.table import plan_columns
from duecourse.planning.decisions import Decisions
from duecourse.planning.hours import SpecialHours, hours_of, on_machine
from duecourse.planning.wording import Moment

_NONE = Decisions()  # as a default it also serves the pickles that were made without decisions


class Entry(NamedTuple):
    """One order of a plan. A planner's own list may give nothing but the name."""

    name: str
    machine: str | None = None  # a plan for one machine need not name it
    family: str | None = None
    start: Moment | None = None
    end: Moment | None = None
    setup: float | None = None
    due: Moment | None = None
    tardiness: float | None = None
    cost: float | None = None

    @property
    def is_late(self) -> bool | None:
        """None if the plan does not say. An order that ends in overtime may have no tardiness."""
        return None if self.tardiness is None else self.tardiness > 0 or bool(self.days_late)

    @property
    def days_late(self) -> float | None:
        if isinstance(self.end, datetime) and isinstance(self.due, datetime):
            return max((self.end - self.due) / timedelta(days=1), 0)
        return None


class MachineState(NamedTuple):
    """What a machine is doing at the moment at which a plan begins."""

    family: str | None = None  # that it ran last
    running: str | None = None
    remaining: float | None = None  # of the running order


@dataclass(frozen=True)
class Outset:
    """How the floor stands at the moment at which a plan begins. Its rows alone do not tell."""

    now: Moment
    machines: Mapping[str, MachineState] = field(default_factory=dict)
    frozen: tuple[str, ...] = ()
    left: Mapping[str, float] = field(default_factory=dict)  # of each begun order, as a share

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"left": {}} | state)  # older pickles lack it

    @property
    def running(self) -> dict[str, float | None]:
        """The running orders, with their remaining times."""
        return {each.running: each.remaining for each in self.machines.values() if each.running}

    @property
    def interrupted(self) -> list[str]:
        """The orders that are begun, but have lost their machine."""
        running = self.running
        return [name for name in self.left if name not in running]


@dataclass(frozen=True)
class SavedPlan:
    """The orders of each machine stand in their running order."""

    entries: tuple[Entry, ...] = field(repr=False)
    unit: str | None = None
    outset: Outset | None = field(default=None, repr=False)
    decisions: Decisions = field(default=_NONE, repr=False)
    costs: tuple[tuple[Term, float], ...] = field(default=(), repr=False)  # if the file says
    dropped: tuple[SpecialHours, ...] = field(default=(), repr=False)  # it was made with these too
    lateness: str | None = field(default=None, repr=False)  # the hours that count, if it says

    @classmethod
    def of(cls, plan: "AnyPlan") -> "SavedPlan":
        if isinstance(plan, SavedPlan):
            return plan
        schedule = schedule_of(plan)
        columns, calendar = plan_columns(schedule), schedule.problem.calendar
        columns["name"] = columns["job"]
        if len(schedule.problem.machines) == 1:
            columns["machine"] = [None] * len(schedule)
        if schedule.problem.family is None:
            columns["family"] = [None] * len(schedule)
        entries = map(Entry._make, zip(*(columns[name] for name in Entry._fields), strict=True))
        unit = calendar.unit if calendar else None
        return cls(
            tuple(entries),
            unit,
            outset_of(plan),
            decisions_of(plan),
            tuple(schedule.costs.items()),
            lateness=schedule.problem.lateness,
        )

    @property
    def families(self) -> list[str]:
        """Those that a machine may have run last. Today's orders may have none of one any more."""
        states = self.outset.machines.values() if self.outset else ()
        return list(dict.fromkeys(each.family for each in (*self.entries, *states) if each.family))


@dataclass(frozen=True, kw_only=True)
class ResultWithDecisions(Result):
    decisions: Decisions = field(default=_NONE, repr=False)  # its hours are in its calendars


@dataclass(frozen=True, kw_only=True)
class ResultWithOutset(ResultWithDecisions):
    """A result that takes over from an earlier plan."""

    outset: Outset = field(repr=False)


ResumedResult = ResultWithOutset  # the name by which older pickles know it

AnyPlan: TypeAlias = Result | Schedule | SavedPlan


def outset_of(plan: Result | Schedule) -> Outset | None:
    return plan.outset if isinstance(plan, ResultWithOutset) else None


def decisions_of(plan: Result | Schedule) -> Decisions:
    """Those that lie ahead when the plan begins. The hours of any plan are among them."""
    hours = hours_of(schedule_of(plan).problem)
    if not isinstance(plan, ResultWithDecisions):
        return Decisions(hours)
    of_tables = tuple(
        each
        for each in hours
        if any(own.covers(each) for own in on_machine(plan.decisions.of_tables, each.machine))
    )
    hours = tuple(each for each in hours if each not in of_tables)
    # A machine that today's orders do not name may be back tomorrow.
    here = ("", *plan.problem.machines)
    hours += tuple(each for each in plan.decisions.hours if each.machine not in here)
    decisions, outset = replace(plan.decisions, hours=hours, of_tables=of_tables), outset_of(plan)
    return decisions.ahead_of(outset.now) if outset else decisions


def with_table_hours(result: Result, hours: tuple[SpecialHours, ...]) -> Result:
    """These of its calendars' hours came from tables or settings, and so are no decisions."""
    if isinstance(result, ResultWithDecisions):
        return replace(result, decisions=replace(result.decisions, of_tables=hours))
    if not hours:
        return result
    return ResultWithDecisions(**vars(result), decisions=Decisions(of_tables=hours))


def schedule_of(plan: object) -> Schedule:
    if isinstance(plan, Result):
        return plan.schedule
    if not isinstance(plan, Schedule):
        raise InputError(
            f"the plan must be a Result or a Schedule, not {type(plan).__name__}: "
            "duecourse.evaluate(problem, sequence) makes one from a sequence"
        )
    return plan
