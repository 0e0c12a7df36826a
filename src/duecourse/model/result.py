"""What a run reports: on the way, and at the end."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule
from duecourse.model.table import plan_columns

Status = Literal["optimal", "feasible", "deadlines_missed", "forbidden_changeover"]


class Milestone(NamedTuple):
    """A moment at which the best plan or the bound changed."""

    seconds: float
    cost: float
    lower_bound: float


@dataclass(frozen=True)
class Progress:
    """The best plan so far, as `on_progress` gets it. Its attributes mean what a `Result`'s do.

    The clock stands still while `compiling`.
    """

    seconds: float
    cost: float
    lower_bound: float
    sequence: tuple[int, ...] = field(repr=False)
    compiling: bool = False
    sequences: tuple[tuple[int, ...], ...] = field(default=(), repr=False)  # by machine


@dataclass(frozen=True)
class Result:
    """The best plan of a run.

    Attributes:
        schedule: The plan with its times and costs.
        lower_bound: No plan that keeps all rules costs less.
        status: "optimal", which is proven, or "feasible", "deadlines_missed" or
            "forbidden_changeover".
        algorithm: The name of the one that ran.
        seed: The seed that it ran from.
        seconds: How long it ran, compiling aside.
        iterations: How many of its own steps it made.
        interrupted: Whether Ctrl-C ended it.
        history: The `seconds`, `cost` and `lower_bound` at each change of the cost or the bound.
    """

    schedule: Schedule
    lower_bound: float
    status: Status
    algorithm: str
    seed: int
    seconds: float
    iterations: int = 0
    interrupted: bool = False
    history: tuple[Milestone, ...] = field(default=(), repr=False)

    @property
    def problem(self) -> Problem:
        """The problem that it solves."""
        return self.schedule.problem

    @property
    def sequence(self) -> tuple[int, ...]:
        """All jobs in the order of their starts, as indices that count from 0."""
        return self.schedule.sequence

    @property
    def sequences(self) -> tuple[tuple[int, ...], ...]:
        """The jobs of each machine."""
        return self.schedule.sequences

    @property
    def cost(self) -> float:
        """The sum of all terms, which `schedule.costs` has one by one."""
        return self.schedule.cost

    def to_frame(self) -> Any:
        """The plan as a pandas DataFrame, with the columns of the CSV output.

        Its times are dates if there is a calendar.
        """
        try:
            import pandas
        except ImportError:
            raise ImportError("to_frame needs pandas: pip install pandas") from None
        return pandas.DataFrame(plan_columns(self.schedule))

    @property
    def breaks_rules(self) -> bool:
        """Whether the plan misses a hard deadline, or makes a forbidden changeover."""
        return self.status not in ("optimal", "feasible")

    @property
    def gap(self) -> float | None:
        """How far the cost can be above the best possible: `cost / lower_bound - 1`.

        It is None if only the bound is 0.
        """
        if self.cost <= self.lower_bound:
            return 0.0
        return self.cost / self.lower_bound - 1 if self.lower_bound > 0 else None


def unsolved(schedule: Schedule) -> Result:
    """A given plan as a result, for scoring and reporting a planner's own order."""
    status = status_of(schedule, schedule.cost == 0)
    return Result(schedule, lower_bound=0, status=status, algorithm="given", seed=0, seconds=0.0)


def status_of(schedule: Schedule, proven: bool) -> Status:
    if schedule.forbidden_changeovers:
        return "forbidden_changeover"
    if schedule.overrun > 0:
        return "deadlines_missed"
    return "optimal" if proven else "feasible"


def verdict(result: Result) -> str:
    """How good the plan is known to be, in plain words."""
    if result.status == "forbidden_changeover":
        if result.algorithm == "given":
            return "this sequence makes a forbidden changeover"
        return "makes a forbidden changeover: no plan that avoids them all was found"
    if result.status == "deadlines_missed":
        if result.algorithm == "given":
            missed = len(result.schedule.missed_deadlines)
            return f"this sequence misses {missed:,} {'deadline' if missed == 1 else 'deadlines'}"
        return "misses hard deadlines: no plan that meets them all was found"
    if result.status == "optimal":
        return "optimal: no plan costs less"
    if result.gap is None:
        return "not proven optimal: no bound above 0 is known"
    if result.gap >= 1:
        return "not proven optimal: the bound is too weak to tell"
    # Rounded up, so that the statement stays true.
    digits = 2 if result.gap < 0.01 else 1
    percent = math.ceil(result.gap * 100 * 10**digits) / 10**digits
    return f"at most {percent:,.{digits}f}% above the best possible"
