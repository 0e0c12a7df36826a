"""The working calendar: moments to working time and back."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import accumulate

from duecourse.model.errors import InputError
from duecourse.model.shifts import DAY, parse_closed, parse_shift

UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": DAY}
_WEEK = 7 * DAY
_A_MONDAY = datetime.min


class _Spans:
    """Stretches of a time line, and a second clock that runs only during them."""

    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        self.starts: list[int] = []
        ends: list[int] = []
        for start, end in sorted(span for span in spans if span[0] < span[1]):
            if ends and start <= ends[-1]:
                ends[-1] = max(ends[-1], end)
            else:
                self.starts.append(start)
                ends.append(end)
        self.ends = ends
        self.before = [0, *accumulate(end - start for start, end in self)]

    def __iter__(self) -> "zip[tuple[int, int]]":
        return zip(self.starts, self.ends, strict=True)

    def clock(self, time: int) -> int:
        index = bisect_right(self.starts, time) - 1
        if index < 0:
            return 0
        return self.before[index] + min(time, self.ends[index]) - self.starts[index]

    def time(self, clock: int) -> int:
        """The latest time at which the second clock shows this."""
        index = bisect_right(self.before, clock) - 1
        return self.starts[index] + clock - self.before[index]


@dataclass(frozen=True)
class Calendar:
    """When the machine works. Working time counts from `start`, in `unit`.

    All times are the plant's wall clock, on which every day has 24 hours.

    Args:
        start: When the plan begins.
        unit: "s", "min", "h" or "d".
        shifts: Such as "Mon-Fri 06:00-22:00". With none, the machine works around the clock.
        closed: Days ("2027-01-06", "2027-12-24..2028-01-02") whose shifts are dropped, or spans
            ("2027-01-06 08:00..2027-01-06 12:00").
    """

    start: datetime
    unit: str = "h"
    shifts: Sequence[str] = ()
    closed: Sequence[str] = ()
    _week: _Spans = field(init=False, repr=False, compare=False)
    _open: _Spans = field(init=False, repr=False, compare=False)  # on the clock of `_week`
    _origin: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.unit not in UNIT_SECONDS:
            raise InputError(f"unit is {self.unit!r}: it must be one of {', '.join(UNIT_SECONDS)}")
        if not isinstance(self.start, datetime) or self.start.tzinfo is not None:
            raise InputError(f"start is {self.start!r}: it must be a datetime without a time zone")
        state = self.__dict__  # frozen, so set through here
        for name in ("shifts", "closed"):
            texts = [state[name]] if isinstance(state[name], str) else state[name]
            state[name] = tuple(map(str, texts))
        shifts = [span for text in self.shifts or ["0-24"] for span in parse_shift(text)]
        # Sunday's night shift wraps around into Monday.
        state["_week"] = _Spans(
            (max(day * DAY + start - wrap, 0), min(day * DAY + end - wrap, _WEEK))
            for day, start, end in shifts
            for wrap in (0, _WEEK)
        )
        closures = _Spans(
            (self._weekly_clock(start), self._weekly_clock(end))
            for text in self.closed
            for start, end in _closed_spans(parse_closed(text), shifts)
        )
        state["_open"] = _Spans(zip([0, *closures.ends], [*closures.starts, 2**62], strict=True))
        state["_origin"] = self._open.clock(self._weekly_clock(_seconds(self.start)))

    def working_time(self, moment: datetime) -> float:
        """The working time from `start` to `moment`; negative before `start`."""
        worked = self._open.clock(self._weekly_clock(_seconds(moment))) - self._origin
        return worked / UNIT_SECONDS[self.unit]

    def start_at(self, time: float) -> datetime:
        """When work that starts at this working time starts: after any break."""
        return _moment(self._second_worked(round(time * UNIT_SECONDS[self.unit])))

    def end_at(self, time: float) -> datetime:
        """When work that ends at this working time ends: before any break."""
        worked = round(time * UNIT_SECONDS[self.unit])
        return self.start if worked == 0 else _moment(self._second_worked(worked - 1) + 1)

    def breaks(self, until: datetime, most: int) -> list[tuple[datetime, datetime]]:
        """The first `most` spans between `start` and `until` in which the machine stands still."""
        spans: list[tuple[datetime, datetime]] = []
        if self._week.before[-1] == _WEEK and not self.closed:
            return spans
        now, last = _seconds(self.start), _seconds(until)
        while now < last and len(spans) < most:
            weekly = self._weekly_clock(now)
            resumes = self._second_worked(self._open.clock(weekly) - self._origin)
            if resumes > now:
                spans.append((_moment(now), _moment(min(resumes, last))))
            weekly, in_week = self._weekly_clock(resumes), resumes % _WEEK
            shift_left = self._week.ends[bisect_left(self._week.ends, in_week + 1)] - in_week
            open_left = self._open.ends[bisect_left(self._open.ends, weekly + 1)] - weekly
            now = resumes + min(shift_left, open_left)
        return spans

    def _weekly_clock(self, seconds: int) -> int:
        weeks, in_week = divmod(seconds, _WEEK)
        return weeks * self._week.before[-1] + self._week.clock(in_week)

    def _second_worked(self, worked: int) -> int:
        """When the working second begins that has `worked` others before it."""
        weekly = self._open.time(max(self._origin + worked, 0))
        weeks, in_week = divmod(weekly, self._week.before[-1])
        return weeks * _WEEK + self._week.time(in_week)


def _closed_spans(
    closed: list[date] | tuple[datetime, datetime], shifts: list[tuple[int, int, int]]
) -> list[tuple[int, int]]:
    if isinstance(closed, tuple):
        return [(_seconds(closed[0]), _seconds(closed[1]))]
    return [
        ((day.toordinal() - 1) * DAY + start, (day.toordinal() - 1) * DAY + end)
        for day in closed
        for weekday, start, end in shifts
        if weekday == day.weekday()
    ]


def _seconds(moment: datetime) -> int:
    since = moment - _A_MONDAY
    return since.days * DAY + since.seconds


def _moment(seconds: int) -> datetime:
    try:
        return _A_MONDAY + timedelta(seconds=seconds)
    except OverflowError:
        raise InputError("the plan runs past the year 9999: check the duration unit") from None
