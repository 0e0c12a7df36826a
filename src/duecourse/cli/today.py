"""Reads today's orders together with the last plan, and with the decisions that it carries."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from duecourse.cli.messages import say
from duecourse.cli.moments import is_duration, typed_time
from duecourse.cli.options import Source
from duecourse.formats.findings import Findings
from duecourse.formats.io.files import File, load
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.settings import with_settings
from duecourse.formats.mapping.typed import typed_moment
from duecourse.formats.reading import Reading, read_all
from duecourse.formats.saved_plans import handed_on, saved_plan
from duecourse.model.errors import InputError
from duecourse.model.problem import Problem
from duecourse.model.schedule import Schedule, evaluate
from duecourse.planning.decisions import KINDS, Decisions, Values
from duecourse.planning.fitting import fitted
from duecourse.planning.floor import Reported
from duecourse.planning.hours import SpecialHours, hours_of, lacking
from duecourse.planning.saved import MachineState, Outset, SavedPlan
from duecourse.planning.today import Today, carry_over
from duecourse.planning.wording import Moment, clock, listed, orders

DROPPABLE = (*KINDS, "freeze")
_MOST_DECISIONS_NAMED = 5  # of each kind


@dataclass(frozen=True)
class Inputs:
    """What a command of the week is given."""

    source: Source
    plan: Path
    now: str | None = None
    freeze_until: str | None = None
    drop: Sequence[str] = ()
    is_replan: bool = False  # otherwise the plan is to stand as it was saved
    family: str | None = None  # whose changeovers are needed, although no order may have it
    added: Mapping[str, Values] = field(default_factory=dict)
    is_quiet: bool = False

    def read(self) -> tuple[Today, Reading]:
        start = self._start()
        reading, decisions, kept = self._orders(start if self._may_start_anew() else None)
        problem, options = reading.choose(self.source.instance), self._options
        last = saved_plan(self._file, options.encoding, options.date_order, problem)
        outset = last.outset
        if outset and {"freeze", "all"} & {*self.drop}:
            outset = replace(outset, frozen=())

        now: Moment | None = start if problem.calendar else None
        if self.now is not None and now is None:
            now = typed_time("--now", self.now, reading, problem)
        elif outset and not problem.calendar and not isinstance(outset.now, datetime):
            now = outset.now
        until = None
        if self.freeze_until is not None:
            until = typed_time("--freeze-until", self.freeze_until, reading, problem)
            self._say(f"Freezing the orders that {self.plan} starts before {clock(until)}")
        progress = reading.progress
        reported = Reported(
            progress.running,
            shortened=tuple(progress.remaining),
            finished=progress.finished,
            cancelled=progress.cancelled,
        )
        if not self.is_replan and self.now is None:
            if outset is None and start is not None and problem.calendar:
                outset = _implied_outset(last, start, progress.running, problem)
            # The plan stands as it was made, whatever notice it took of which orders run.
            running = outset.running.items() if outset else ()
            own = Reported.of({name: left for name, left in running if name in problem.names})
            reported = replace(reported, running=own.running, remaining=own.remaining)
        dropped = tuple(each for each in last.decisions.hours if each not in decisions.hours)
        decisions = replace(decisions, of_tables=last.decisions.of_tables)
        today = carry_over(
            problem,
            replace(last, outset=outset, decisions=decisions, dropped=dropped),
            reported,
            now=now,
            freeze_until=until,
            follow_families=self.source.initial_family is None,
        )
        frozen = () if until is not None else today.outset.frozen
        notes = self._kept_notes(kept.ahead_of(today.outset.now), frozen)
        return replace(today, notes=(*notes, *today.notes)), reading

    def standing_plan(self) -> tuple[Today, Schedule, Reading]:
        """The plan as it stands: from its own beginning, unless another time is given."""
        today, reading = self.read()
        schedule = evaluate(today.problem, fitted(today.problem, today.old))
        for note in today.notes:
            say(note)
        if today.new:
            say(f"Warning: not in {self.plan}, and put in by due date: {listed(today.new)}")
        was = {each.name: each.end for each in today.last.entries if each.end is not None}
        if shifted := [
            each.name
            for each in SavedPlan.of(schedule).entries
            if each.name in was and not _is_about(was[each.name], each.end)
        ]:
            say(
                f"Warning: with these orders and options, the times of {orders(len(shifted))} "
                f"differ from those in {self.plan}, beginning with {shifted[0]}. "
                "Give the --closed and --shifts that it was made with"
            )
        return today, schedule, reading

    def goes_on_from_outset(self) -> bool:
        """Whether the plan records an outset, and is not to be timed from another start."""
        outset, start = self._handed_on.outset, self.source.start
        if outset is None or start is None or not isinstance(outset.now, datetime):
            return outset is not None
        return typed_moment("--start", start, self._options).at == outset.now

    @cached_property
    def _file(self) -> File:
        return load(self.plan)

    @cached_property
    def _options(self) -> BookOptions:
        return with_settings(self.source.book_options(), Findings())

    @cached_property
    def _handed_on(self) -> SavedPlan:
        return handed_on(self._file, self._options.encoding)

    def _orders(self, start: datetime | None) -> tuple[Reading, Decisions, Decisions]:
        """The orders under the decisions that still hold; those decisions; and those to name."""
        source, families = self.source, [*self._handed_on.families, *filter(None, [self.family])]
        decisions = kept = self._not_dropped()
        edits: dict[str, Any] = {}
        if decisions or self.added:
            plain = self._quietly(source, start, families)
            problem = plain.choose(source.instance)
            decisions = decisions.for_export(problem.names, plain.progress.finished)
            if self.is_replan:  # today's export knows better how far the orders have come
                decisions = decisions.without_progress(decisions.changed)
                overtaken = decisions.overtaken(problem.names, plain.progress.remaining)
                decisions = decisions.without_edits(overtaken)
                if overtaken:
                    self._say(
                        f"Warning: {self.plan.name} has your word on what is done or left of "
                        f"{listed(list(overtaken))}. The export's is taken instead"
                    )
            kept = replace(decisions, hours=lacking(problem, decisions.hours))
            if plain.book is None:  # only an order book can be read under other hours and values
                kept = Decisions(promises=kept.promises, locks=kept.locks)
            decisions = replace(decisions, added={**kept.added, **self.added})
            edits = replace(kept, added=decisions.added).for_reader
            source = replace(
                source,
                shifts=[*(source.shifts or ()), *kept.shifts],
                closed=[*(source.closed or ()), *kept.closed],
                save_settings=None,
            )
        if self.is_quiet:
            return self._quietly(source, start, families, **edits), decisions, kept
        reading = source.reading(start, families, **edits)
        if source is not self.source:
            self.source.doubts.extend(source.doubts)
            if self.source.save_settings:  # by the first reading, without the plan's hours
                say(f"The settings are saved in {self.source.save_settings}")
        return reading, decisions, kept

    def _quietly(
        self, source: Source, start: datetime | None, families: Sequence[str], **edits: Any
    ) -> Reading:
        options = replace(source.book_options(), more_families=families, **edits)
        options = replace(options, start=start or options.start)
        return read_all(source.file, source.jobs, options, source.save_settings)

    def _not_dropped(self) -> Decisions:
        decisions = self._handed_on.decisions
        if unknown := [w for w in self.drop if w not in (*DROPPABLE, "all", *decisions.orders)]:
            raise InputError(
                f"--drop {unknown[0]}: give {', '.join(DROPPABLE)}, all, or an order about which "
                f"{self.plan} has a decision"
            )
        return decisions.without(KINDS if "all" in self.drop else self.drop)

    def _kept_notes(self, kept: Decisions, frozen: Sequence[str]) -> list[str]:
        phrases: dict[str, list[str]] = (
            {"freeze": [f"{orders(len(frozen))} frozen"]} if frozen else {}
        )
        for kind, phrase in kept.in_words():
            phrases.setdefault(kind, []).append(phrase)
        notes = []
        for kind, each in phrases.items():
            more = len(each) - _MOST_DECISIONS_NAMED
            text = "; ".join(each[:_MOST_DECISIONS_NAMED]) + (
                f"; {more:,} more" if more > 0 else ""
            )
            advice = f". To take that back, give --drop {kind}" if self.is_replan else ""
            notes.append(f"Kept from {self.plan.name}: {text}{advice}")
        return notes

    def _start(self) -> datetime | None:
        """That of the plan, unless one is given, or the settings hold one of that day or later."""
        options = self._options
        if self.now is not None:
            return None if is_duration(self.now) else typed_moment("--now", self.now, options).at
        if self.source.start is not None:
            return None
        start, outset = None, self._handed_on.outset
        with suppress(InputError):  # it is read again once the machines are known
            entries = saved_plan(self._file, options.encoding, options.date_order).entries
            starts = [each.start for each in entries if isinstance(each.start, datetime)]
            start = outset.now if outset else min(starts, default=None)
        if not isinstance(start, datetime):
            return None
        if options.start is not None:
            saved = typed_moment("start", options.start, options).at
            if saved > start:
                return None
            if saved.date() == start.date() and not outset:
                return saved  # the plan's own, so there is no doubt that it still holds
        self._say(f"Counting from {clock(start, is_end=False)}, when {self.plan} begins")
        return start

    def _may_start_anew(self) -> bool:
        """Not if the file holds its own start, or has due times that count from the one given."""
        source = self.source
        if load(source.file).data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
            return False
        if source.start is None:
            return True
        problem = read_all(source.file, source.jobs, source.book_options()).problems[0]
        return problem.due_dates is not None

    def _say(self, text: str) -> None:
        if not self.is_quiet:
            say(text)


def table_hours(source: Source, problem: Problem) -> tuple[SpecialHours, ...]:
    """Those that the orders have without --shifts, --closed and a plan."""
    if problem.calendar and hours_of(problem) and source.file.is_file():
        options = replace(source, shifts=None, closed=None).book_options()
        with suppress(InputError):
            plain = read_all(
                source.file, source.jobs, replace(options, start=problem.calendar.start)
            )
            return hours_of(plain.book.problem) if plain.book else ()
    return ()


def warn_of_decisions(plan: Path, problem: Problem, encoding: str | None) -> None:
    """For a command that takes only a plan's sequence."""
    decisions = handed_on(load(plan), encoding).decisions.about(problem.names)
    if problem.calendar:
        decisions = decisions.ahead_of(problem.calendar.start)
    left_out = replace(decisions, hours=lacking(problem, decisions.hours))
    if phrases := [phrase for _, phrase in left_out.in_words()]:
        say(f"Warning: replan would keep what is left out here: {listed(phrases, 5)}")


def _implied_outset(
    plan: SavedPlan, start: datetime, running: Collection[str], problem: Problem
) -> Outset:
    """For a file that records none: a running order that opens a machine's plan has begun."""
    first = {each.machine or problem.machines[0]: each for each in reversed(plan.entries)}
    begun = {key: each for key, each in first.items() if each.name in running and not each.setup}
    return Outset(start, {key: MachineState(running=each.name) for key, each in begun.items()})


def _is_about(one: Moment | None, other: Moment | None) -> bool:
    if isinstance(one, datetime) and isinstance(other, datetime):
        return abs((one - other).total_seconds()) < 60
    return (
        not (isinstance(one, float | int) and isinstance(other, float | int))
        or abs(one - other) < 0.01
    )
