"""The tuned values of the descent. docs/performance.md says which problems they were tuned on."""

from typing import NamedTuple


class Scans(NamedTuple):
    longest_exchanged: int = 2  # jobs in a block beside a cheap arc; the moves grow in its square
    batches_each_side: int = 7  # of a cut, that may trade places; likewise
    far_odds: int = 6  # far scans are slow, so after the first descent one in so many looks far
    # Once a move saves changeover, the allowance for others is divided by this.
    allowance_divisor: int = 4


class Kicks(NamedTuple):
    longest_block: int = 3  # jobs: a short kick is quick to mend
    widest: float = 100.0  # places between the blocks, drawn log-uniformly, so most are near
    pull_odds: int = 4  # under `after` rules, one kick in so many pulls a late job forward
    pull_draws: int = 30  # jobs that it tries, to find a late one with predecessors
    steering: float = 0.05  # the share by which one verdict can move the temperature


SCANS, KICKS = Scans(), Kicks()
