"""What a run reports: on the way, and at the end."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule

Status = Literal["optimal", "feasible", "deadlines_missed"]


class Milestone(NamedTuple):
    """A moment at which the best plan or the bound changed."""

    seconds: float
    cost: float
    lower_bound: float


@dataclass(frozen=True)
class Progress:
    """The best plan so far. The clock stands still while `compiling`."""

    seconds: float
    cost: float
    lower_bound: float
    sequence: tuple[int, ...] = field(repr=False)
    compiling: bool = False


@dataclass(frozen=True)
class Result:
    """The best plan of a run. No plan that meets the deadlines costs less than `lower_bound`."""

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
        return self.schedule.problem

    @property
    def sequence(self) -> tuple[int, ...]:
        return self.schedule.sequence

    @property
    def cost(self) -> float:
        return self.schedule.cost

    @property
    def gap(self) -> float | None:
        """How far the cost can be above the best possible, as a fraction; None if unbounded."""
        if self.cost <= self.lower_bound:
            return 0.0
        return self.cost / self.lower_bound - 1 if self.lower_bound > 0 else None


def unsolved(schedule: Schedule) -> Result:
    """A given plan as a result, for scoring and reporting a planner's own order."""
    status = status_of(schedule.overrun, schedule.cost == 0)
    return Result(schedule, lower_bound=0, status=status, algorithm="given", seed=0, seconds=0.0)


def status_of(overrun: float, proven: bool) -> Status:
    if overrun > 0:
        return "deadlines_missed"
    return "optimal" if proven else "feasible"
