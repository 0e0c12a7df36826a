"""What an old plan says that each machine is doing now."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from duecourse.model.calendar import UNIT_SECONDS, Calendar
from duecourse.model.shifts import parse_shifts
from duecourse.planning.saved import Entry, MachineState
from duecourse.planning.wording import Moment


def is_before(one: Moment | None, other: Moment | None) -> bool:
    """False where either is unknown."""
    return one is not None and other is not None and one < other  # type: ignore[operator]


@dataclass(frozen=True)
class Queue:
    """One machine's part of the old plan, seen from now."""

    entries: Sequence[Entry]
    state: MachineState  # when the old plan began
    calendar: Calendar | None
    now: Moment
    begins_now: bool = False  # whether the old plan is known to begin at this very moment
    is_recorded: bool = False  # whether the old plan would say so if it began with an order's rest
    old_closed: tuple[str, ...] = ()  # the closed times that it is known to have had

    @cached_property
    def started(self) -> list[Entry]:
        return [
            each
            for each in self.entries
            if is_before(each.start, self.now) or each.name == self.state.running
        ]

    @property
    def ended(self) -> list[Entry]:
        return [each for each in self.started if each.end is not None and not self._goes_on(each)]

    def under_way(self, shortened: Collection[str]) -> Entry | None:
        """The order that spans now, unless only an earlier one is known to be partly done."""
        begun = [each for each in self.started if each.name in shortened]
        return next(reversed(begun or list(filter(self._goes_on, self.started))), None)

    def left_of(self, name: str, duration: float) -> float:
        """What the old plan leaves of an order; all of it if it should have ended, or not begun."""
        entry = next((each for each in self.started if each.name == name), None)
        if entry is None or entry.start is None or entry.end is None or not self._goes_on(entry):
            return duration
        if name == self.state.running and self.state.remaining is not None:
            planned = self.state.remaining
        elif name != self.state.running and (self.is_recorded or entry is not self.entries[0]):
            planned = duration
        else:
            # Its times must tell, but it may not have known of today's hours.
            least, most = (_worked(each, entry.start, entry.end) for each in self._extremes)
            planned = min(max(duration, least), most)
        left = planned - _worked(self.calendar, entry.start, self.now)
        # Nor may today's calendar know of a breakdown that the old plan had.
        return min(max(left, _worked(self._extremes[0], self.now, entry.end)), planned, duration)

    def changeover_left(self) -> tuple[Entry, float] | None:
        """The next order and the rest of its changeover, if that has begun."""
        entry = next(iter(self.entries[len(self.started) :]), None)
        if entry is None or entry.start is None or entry.setup is None:
            return None
        # Without the closed times: one that is new would pass for a changeover that is done.
        left = _worked(self._extremes[1], self.now, entry.start)
        if self.begins_now:
            return entry, entry.setup if left > entry.setup - self._second else left
        return (entry, left) if left < entry.setup or entry.start == self.now else None

    @property
    def _second(self) -> float:
        """Dates are saved to the second."""
        return 1 / UNIT_SECONDS[self.calendar.unit] if self.calendar else 1e-6

    def _goes_on(self, entry: Entry) -> bool:
        return is_before(self.now, entry.end)

    @cached_property
    def _extremes(self) -> tuple[Calendar | None, Calendar | None]:
        """The calendar with the fewest hours that the old plan can have had, and with the most."""
        if self.calendar is None:
            return None, None
        weekly = [shift.text for shift in parse_shifts(self.calendar.shifts) if not shift.dated]
        closed = (*self.calendar.closed, *self.old_closed)
        return replace(self.calendar, shifts=weekly, closed=closed), replace(
            self.calendar, closed=()
        )


def _worked(calendar: Calendar | None, first: Moment, last: Moment) -> float:
    if calendar and isinstance(first, datetime) and isinstance(last, datetime):
        return round(calendar.working_time(last) - calendar.working_time(first), 9)
    return round(last - first, 9)  # type: ignore[operator, arg-type]
