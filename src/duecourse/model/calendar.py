"""The working calendar: moments to working time and back."""

from dataclasses import dataclass
from datetime import datetime, timedelta

UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}


@dataclass(frozen=True)
class Calendar:
    """When the machine works. Working time counts from `start`, in `unit`."""

    start: datetime
    unit: str

    def working_time(self, moment: datetime) -> float:
        """The working time from `start` to `moment`; negative before `start`."""
        return (moment - self.start).total_seconds() / UNIT_SECONDS[self.unit]

    def start_at(self, time: float) -> datetime:
        """The moment at which work that starts at this working time starts: after any break."""
        return self.start + timedelta(seconds=round(time * UNIT_SECONDS[self.unit]))

    def end_at(self, time: float) -> datetime:
        """The moment at which work that ends at this working time ends: before any break."""
        return self.start_at(time)

    def breaks(self, since: datetime, until: datetime) -> list[tuple[datetime, datetime]]:
        """The spans between two moments in which the machine stands still."""
        return []
