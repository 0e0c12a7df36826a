"""What a replan returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from duecourse.model.schedule import Schedule
from duecourse.planning.comparison import Changes
from duecourse.planning.saved import ResultWithOutset


class Option(NamedTuple):
    """The best plan found within a limit on the moves; None stands for no limit."""

    limit: int | None
    moves: int
    schedule: Schedule
    gain: float  # how much less it costs than the option with a limit of 0


@dataclass(frozen=True, kw_only=True)
class Replan(ResultWithOutset):
    """A result, with how it differs from the last plan. Its problem begins now."""

    changes: Changes = field(repr=False)
    options: tuple[Option, ...] = field(repr=False)
    old_cost: float  # what the old sequence would cost now, without the new orders
    running: tuple[str, ...] = field(repr=False)
    unfinished: tuple[str, ...] = field(repr=False)  # open, though planned to have ended
    broken_promises: tuple[str, ...] = field(repr=False)  # that no plan was found to keep
    notes: tuple[str, ...] = field(repr=False)

    @property
    def moves(self) -> int:
        return len(self.changes.moved)
