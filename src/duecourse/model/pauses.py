"""When one machine stands still while others work."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from duecourse.model.instance import Ints

_NEVER = 2**62


@dataclass(frozen=True, eq=False)
class Pauses:
    """Converts between the plant's clock and the machine's own, which stops during pauses.

    The methods take one time or an array of them.
    """

    start: Ints  # of each pause, in order; a last one never comes
    own_start: Ints  # the same on the machine's clock
    before: Ints  # how long all earlier pauses took
    known_for: int = _NEVER  # so much of the machine's own time; it may pause again after that

    @classmethod
    def of(cls, spans: ArrayLike) -> "Pauses":
        """From rows of (start, end) that are in order and do not overlap."""
        start, end = np.asarray(spans, np.int64).reshape(-1, 2).T
        start, before = np.append(start, _NEVER), np.append(0, np.cumsum(end - start))
        return cls(start, start - before, before)

    def __len__(self) -> int:
        return len(self.start) - 1

    def follow(self, time: int) -> bool:
        """Whether the machine still pauses after this time."""
        return len(self) > 0 and bool(self.own_start[-2] + self.before[-1] > time)

    def first_after(self, time: int) -> tuple[int, int]:
        """The start and the length of the first pause that starts at this time or later."""
        if len(self) == 0 or (index := self.start.searchsorted(time)) == len(self):
            return _NEVER, 0
        return self.start[index], self.before[index + 1] - self.before[index]

    def own_time(self, time: Any) -> Any:
        if len(self) == 0:
            return time
        begun = self.start.searchsorted(time)
        stopped_at = np.where(begun > 0, self.own_start[begun - 1], time)
        return np.maximum(time - self.before[begun], stopped_at)

    def end_at(self, own_time: Any) -> Any:
        """The plant's time at which work ends: before a pause."""
        return own_time + self.before[self.own_start.searchsorted(own_time)]

    def start_at(self, own_time: Any) -> Any:
        """The plant's time at which work starts: after a pause."""
        return own_time + self.before[self.own_start.searchsorted(own_time, side="right")]


NO_PAUSES = Pauses.of([])
