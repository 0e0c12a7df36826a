"""The tables that the terminal, the workbook and the report share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from duecourse.model.schedule import Schedule, ScheduledJob
from duecourse.model.table import plan_columns
from duecourse.report.carried import as_numbers
from duecourse.report.timeline import end_moment
from duecourse.report.words import heading, percent, shown, unit_suffix


class Column(NamedTuple):
    key: str  # as in the CSV output, where there is such a column
    heading: str
    cells: Sequence[Any]
    is_carried: bool = False

    @property
    def holds_numbers(self) -> bool:
        return any(isinstance(cell, int | float) for cell in self.cells)

    def text(self, cell: Any) -> str:
        if self.key == "load" and not self.is_carried:
            return percent(cell)
        if self.is_carried and not isinstance(cell, str | None):
            return f"{cell:,}" if self.key == "quantity" else str(cell)
        return shown(self.key, cell)

    def texts(self) -> list[str]:
        return list(map(self.text, self.cells))

    def at(self, rows: Sequence[int]) -> "Column":
        return self._replace(cells=[self.cells[row] for row in rows])


def plan_table(schedule: Schedule) -> list[Column]:
    problem, columns = schedule.problem, plan_columns(schedule)
    own = len(columns) - len(problem.extra)
    return [
        Column(key, heading(key, problem), cells)
        if place < own
        else Column(key, key, as_numbers(key, cells), is_carried=True)
        for place, (key, cells) in enumerate(columns.items())
    ]


def load_table(schedule: Schedule) -> list[Column]:
    """A row for each machine."""
    problem, loads = schedule.problem, schedule.loads
    ends = [end_moment(problem, load.end) if load.jobs else None for load in loads]
    return [
        Column("machine", "Machine", [load.machine for load in loads]),
        Column("orders", "Orders", [load.jobs for load in loads]),
        Column("work", f"Work{unit_suffix(problem)}", [load.work for load in loads]),
        Column("setup", heading("setup", problem), [load.setup for load in loads]),
        Column("end", "Ends", ends),
        Column("load", "Load", [load.share for load in loads]),
    ]


def lateness_cost(job: ScheduledJob) -> float:
    """Without its shares of the changeovers and the makespan."""
    return job.costs["tardiness"] + job.costs.get("late_fee", 0)


def lateness_mark(job: ScheduledJob) -> str:
    """How a row or a bar is coloured."""
    return "missed" if job.overrun else "late" if job.is_late else "on-time"
