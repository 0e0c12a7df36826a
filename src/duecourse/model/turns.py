"""The order in which a plan's jobs take shared tools and setup crews.

Where jobs share those, the machines' sequences alone do not fix the times. The order then travels
with the sequences, so that code which only hands a plan on need not know of it.
"""

from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from duecourse.model.instance import Ints

Jobs = TypeVar("Jobs")


class InTurn(tuple[Jobs, ...]):
    """A sequence for each machine, and the `turns` of their jobs."""

    turns: Ints


def in_turn(sequences: Iterable[Jobs], turns: Any) -> tuple[Jobs, ...]:
    """`turns` lists jobs, or is None. One that it lacks goes as soon as its machine is free."""
    if turns is None:
        return tuple(sequences)
    plan = InTurn(sequences)
    plan.turns = np.array(turns, np.int64)
    return plan


def turns_of(plan: object) -> Ints | None:
    return plan.turns if isinstance(plan, InTurn) else None


def with_turns_of(plan: object, sequences: list[Jobs]) -> list[Jobs] | tuple[Jobs, ...]:
    """The sequences, in the turns of that plan if it has any."""
    turns = turns_of(plan)
    return sequences if turns is None else in_turn(sequences, turns)
