"""Reads today's orders and the last plan together."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import cast

from duecourse.cli.messages import say
from duecourse.cli.options import Source
from duecourse.formats.findings import Findings
from duecourse.formats.io.files import File, load
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.settings import with_settings
from duecourse.formats.mapping.typed import typed_duration, typed_moment
from duecourse.formats.reading import Reading, read_all
from duecourse.formats.saved_plans import families_in, outset_in, saved_plan
from duecourse.model.errors import InputError
from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule, evaluate
from duecourse.planning.fitting import fitted
from duecourse.planning.saved import MachineState, Moment, Outset, SavedPlan
from duecourse.planning.situation import Situation, carry_over
from duecourse.planning.wording import clock, listed, orders

_DURATION = re.compile(r"\d{1,7}([.,]\d+)? ?[a-z]*")


@dataclass(frozen=True)
class Resumed:
    reading: Reading
    old: SavedPlan
    situation: Situation


def for_replan(source: Source, plan: Path, now: str | None, freeze_until: str | None) -> Resumed:
    file = load(plan)
    if now is None and source.start is None:
        raise InputError(
            'replan needs the time: give --now "2027-01-05 06:00", --now now, '
            "or a number where the orders have no dates"
        )
    return _resumed(source, file, now, freeze_until, is_replan=True)


def standing_plan(
    source: Source, plan: Path, now: str | None, freeze_until: str | None, family: str | None = None
) -> tuple[Schedule, Reading]:
    """The plan as it stands: from its own beginning, unless another time is given."""
    resumed = _resumed(source, load(plan), now, freeze_until, is_replan=False, family=family)
    situation, problem = resumed.situation, resumed.situation.problem
    schedule = evaluate(problem, fitted(problem, situation.old))
    for note in situation.notes:
        say(note)
    if situation.new:
        say(f"Warning: not in {plan}, and put in by due date: {listed(situation.new)}")
    was = {each.name: each.end for each in resumed.old.entries if each.end is not None}
    if shifted := [
        each.name
        for each in SavedPlan.of(schedule).entries
        if each.name in was and not _is_about(was[each.name], each.end)
    ]:
        say(
            f"Warning: with these orders and options, the times of {orders(len(shifted))} "
            f"differ from those in {plan}, beginning with {shifted[0]}. "
            "Give the --closed and --shifts that it was made with"
        )
    return schedule, resumed.reading


def saved_replan(source: Source, plan: Path) -> Resumed | None:
    """None if the plan is no replan's, or is to be timed from another start."""
    file, options = load(plan), with_settings(source.book_options(), Findings())
    outset = outset_in(file)
    if outset is None:
        return None
    start = source.start if isinstance(outset.now, datetime) else None
    if start is not None and typed_moment("--start", start, options).at != outset.now:
        return None
    return _resumed(source, file, None, None, is_replan=False)


def _resumed(
    source: Source,
    file: File,
    now: str | None,
    freeze_until: str | None,
    is_replan: bool,
    family: str | None = None,
) -> Resumed:
    options = with_settings(source.book_options(), Findings())
    start: datetime | None = None
    if now is not None and not _DURATION.fullmatch(now.strip()):
        start = typed_moment("--now", now, options).at
    elif now is None and source.start is None:
        start = _beginning(file, options)
    families = [*families_in(file, options.encoding), *filter(None, [family])]
    reading = source.reading(start if _may_start_anew(source) else None, families)
    problem = reading.choose(source.instance)
    old = saved_plan(file, options.encoding, options.date_order, problem)

    moment: Moment | None = start if problem.calendar else None
    if now is not None:
        moment = start if start and problem.calendar else _moment("--now", now, reading, problem)
    elif old.outset and not problem.calendar and not isinstance(old.outset.now, datetime):
        moment = old.outset.now
    progress, until = reading.progress, None
    if freeze_until is not None:
        until = _moment("--freeze-until", freeze_until, reading, problem)
        say(f"Freezing the orders that {file.name} starts before {clock(until)}")
    running: Collection[str] = progress.running
    if not (is_replan or now is not None or old.outset):
        # Such a plan may have taken no notice of which orders run.
        if start is not None and problem.calendar:
            old = replace(old, outset=_implied_outset(old, start, running, problem))
        running = old.outset.running if old.outset else ()
    situation = carry_over(
        problem,
        old,
        now=moment,
        running=running,
        shortened=progress.remaining,
        freeze_until=until,
        frozen=old.outset.frozen if old.outset and not (is_replan or freeze_until) else (),
        follow_families=source.initial_family is None,
    )
    return Resumed(reading, old, situation)


def _implied_outset(
    plan: SavedPlan, start: datetime, running: Collection[str], problem: Problem
) -> Outset:
    """For a file that records none: a running order that opens a machine's plan has begun."""
    first = {each.machine or problem.machines[0]: each for each in reversed(plan.entries)}
    begun = {key: each for key, each in first.items() if each.name in running and not each.setup}
    return Outset(start, {key: MachineState(running=each.name) for key, each in begun.items()})


def _beginning(file: File, options: BookOptions) -> datetime | None:
    """When a plan with dates begins, unless the settings hold a start of that day or later."""
    try:
        old = saved_plan(file, options.encoding, options.date_order)
    except InputError:
        return None  # it is read again once the machines are known
    starts = [each.start for each in old.entries if isinstance(each.start, datetime)]
    start = old.outset.now if old.outset else min(starts, default=None)
    if not isinstance(start, datetime):
        return None
    if options.start is not None:
        saved = typed_moment("start", options.start, options).at
        if saved > start or (saved.date() == start.date() and not old.outset):
            return None
    say(f"Counting from {clock(start, is_end=False)}, when {file.name} begins")
    return start


def _may_start_anew(source: Source) -> bool:
    """Not if the file holds its own start, or has due times that count from the one given."""
    if load(source.file).data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return False
    if source.start is None:
        return True
    return (
        read_all(source.file, source.jobs, source.book_options()).problems[0].due_dates is not None
    )


def time_from_start(option: str, text: str, reading: Reading, problem: Problem) -> float:
    """In working time. A day without a time stands for its beginning."""
    moment = _moment(option, text, reading, problem, is_end=False)
    if problem.calendar and isinstance(moment, datetime):
        return problem.calendar.working_time(moment)
    return cast(float, moment)


def _moment(
    option: str, text: str, reading: Reading, problem: Problem, is_end: bool = True
) -> Moment:
    """A date, or working time from the start."""
    calendar = problem.calendar
    if _DURATION.fullmatch(text.strip()):
        unit = calendar.unit if calendar else reading.unit
        time = typed_duration(option, text, unit, reading.options)
        return calendar.end_at(time) if calendar else time
    moment = typed_moment(option, text, reading.options)
    if calendar is None:
        raise InputError(f"{option}: the orders have no dates, so give a number, not {text!r}")
    return moment.end() if is_end else moment.at


def _is_about(one: Moment | None, other: Moment | None) -> bool:
    if isinstance(one, datetime) and isinstance(other, datetime):
        return abs((one - other).total_seconds()) < 60
    return (
        not (isinstance(one, float | int) and isinstance(other, float | int))
        or abs(one - other) < 0.01
    )
