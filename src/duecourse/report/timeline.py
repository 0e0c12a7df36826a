"""Where a machine's work lies in time: on the wall clock, if there is a calendar."""

from duecourse.model.calendar import Calendar
from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule, ScheduledJob
from duecourse.planning.wording import Moment


def machine_calendar(problem: Problem, machine: int) -> Calendar | None:
    return problem.machine_calendars[machine] if problem.machine_calendars else problem.calendar


def start_moment(problem: Problem, time: float) -> Moment:
    return problem.calendar.start_at(time) if problem.calendar else time


def end_moment(problem: Problem, time: float) -> Moment:
    return problem.calendar.end_at(time) if problem.calendar else time


def changeover_span(problem: Problem, job: ScheduledJob) -> tuple[Moment, Moment]:
    """The changeover takes the machine's last working time before the job starts."""
    calendar = machine_calendar(problem, job.machine)
    if calendar is None or problem.calendar is None:
        return round(job.start - job.setup, 9), job.start
    own_time = calendar.working_time(problem.calendar.start_at(job.start))
    return calendar.start_at(own_time - job.setup), calendar.end_at(own_time)


def sequence_numbers(schedule: Schedule) -> dict[int, int]:
    """Each job's place on its machine, from 1."""
    return {job: place for jobs in schedule.sequences for place, job in enumerate(jobs, 1)}
