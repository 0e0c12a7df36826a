"""How busy each machine is on each day."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from duecourse.model.schedule import Schedule
from duecourse.report.tables import Column
from duecourse.report.timeline import machine_calendar
from duecourse.report.words import heading, unit_suffix

MOST_DAYS = 92


class DayLoad(NamedTuple):
    """In the plan's unit. An order counts on each day with the part of it that runs then."""

    day: date
    machine: str
    open: float
    work: float
    setup: float
    due: float  # the work of the machine's orders that are due since its last open day, or overdue

    @property
    def share(self) -> float:
        return (self.work + self.setup) / self.open


def daily_loads(schedule: Schedule) -> list[DayLoad]:
    """By day and then by machine, for the days on which that is open. Without dates, none."""
    problem, plant_calendar = schedule.problem, schedule.problem.calendar
    if plant_calendar is None:
        return []
    first = datetime.combine(plant_calendar.start, time())
    count = min((plant_calendar.end_at(schedule.makespan) - first) / timedelta(days=1), MOST_DAYS)
    midnights = [first + timedelta(days=day) for day in range(int(np.ceil(count)) + 1)]
    loads = []
    for machine, name in enumerate(problem.machines):
        calendar = machine_calendar(problem, machine) or plant_calendar
        rows = [row for row in schedule if row.machine == machine]
        ends = np.array([calendar.working_time(plant_calendar.end_at(row.end)) for row in rows])
        work = problem.plant.durations[machine, [row.job for row in rows]] / problem.scale.time
        setups = np.array([row.setup for row in rows])
        edges = np.array([max(calendar.working_time(each), 0) for each in midnights])
        done = np.clip(edges[:, None] - (ends - work), 0, work).sum(axis=1)
        changed = np.clip(edges[:, None] - (ends - work - setups), 0, setups).sum(axis=1)
        dues = np.array([row.due for row in rows])
        limits = np.array([plant_calendar.working_time(each) for each in midnights[1:]])
        wanted = (dues <= limits[:, None] + 1e-9) @ work
        by_day = zip(
            midnights, np.diff([edges, done, changed]).T.round(6).tolist(), wanted, strict=False
        )
        counted = 0
        for midnight, times, until in by_day:
            if times[0] > 0:
                loads.append(
                    DayLoad(
                        midnight.date(),
                        name,
                        times[0],
                        times[1],
                        times[2],
                        round(float(until - counted), 6),
                    )
                )
                counted = until
    return sorted(loads, key=lambda load: load.day)


def daily_load_table(schedule: Schedule) -> list[Column]:
    loads, problem = daily_loads(schedule), schedule.problem
    return [
        Column("day", "Day", [load.day for load in loads]),
        Column("machine", "Machine", [load.machine for load in loads]),
        Column("open", f"Open{unit_suffix(problem)}", [load.open for load in loads]),
        Column("work", f"Work{unit_suffix(problem)}", [load.work for load in loads]),
        Column("setup", heading("setup", problem), [load.setup for load in loads]),
        Column("wanted", f"Work due{unit_suffix(problem)}", [load.due for load in loads]),
        Column("load", "Load", [load.share for load in loads]),
    ]
