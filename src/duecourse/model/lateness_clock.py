"""The clock on which lateness is counted, where that is not the plant's own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from duecourse.model.instance import Ints


@dataclass(frozen=True, eq=False)
class LatenessClock:
    """Against the plant's clock, it stands still during overtime and jumps over a breakdown.

    It is made of pieces. Each holds the times after its start, up to and including the next start.
    """

    start: Ints  # on the plant's clock; the first piece holds only the time 0
    reading: Ints  # just after that start
    rate: Ints  # 1 where it runs, and 0 where it stands still

    def at(self, time: Any) -> Any:
        """Its reading when work ends at this time of the plant, or at each of several."""
        piece = np.maximum(self.start.searchsorted(time) - 1, 0)
        return self.reading[piece] + self.rate[piece] * (time - self.start[piece])

    def most_behind(self, since: Ints) -> Ints:
        """The most by which it trails the plant's clock, from each of these times on."""
        ends = np.append(self.start[1:], self.start[-1] + 1)
        from_piece_on = np.maximum.accumulate((ends - self.at(ends))[::-1])[::-1]
        behind: Ints = from_piece_on[np.maximum(self.start.searchsorted(since) - 1, 0)]
        return behind
