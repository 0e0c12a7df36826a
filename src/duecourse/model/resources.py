"""The tools and setup crews that machines share."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from duecourse.model.changeovers import Changeovers
from duecourse.model.checks import MAX_JOBS, indices, length, number, numbers, one_each, refuse
from duecourse.model.errors import InputError
from duecourse.model.instance import Ints

NO_TOOL = NOWHERE = -1


class Resources(NamedTuple):
    """Only those that can run short. A tool has one or more copies."""

    tool: Ints  # by job, or NO_TOOL
    first_copy: Ints  # by tool, with one more that closes the last
    copy_free: Ints  # by copy: from when
    copy_machine: Ints  # by copy: where it was last used, or NOWHERE
    crew_free: Ints  # by crew; empty if there are enough
    remounting: Changeovers  # what a setup takes on top if its tool comes from another machine
    setup_price: int  # of that time

    def part(self, machines: Ints, jobs: Ints) -> "Resources":
        """The machines must be all, as they share these."""
        return self._replace(tool=self.tool[jobs], remounting=self.remounting.part(machines, jobs))


def checked_tools(
    tool: Any, counts: Any, jobs: int
) -> tuple[tuple[int | None, ...] | None, tuple[int, ...] | None]:
    """Each job's tool, and how many there are of each."""
    entries = () if tool is None else one_each("tool", tool, jobs)
    if tool is None and counts is not None:
        raise InputError("tool_counts needs tool, the index of each job's tool")
    limit = (
        MAX_JOBS if counts is None or isinstance(counts, Mapping) else length("tool_counts", counts)
    )
    used = indices(
        "tool", [0 if entry is None else entry for entry in entries], max(limit, 1), "tool"
    )
    tools = tuple(
        None if entry is None else index
        for entry, index in zip(entries, used.tolist(), strict=True)
    )
    if counts is None:
        return tools or None, None
    if isinstance(counts, Mapping):
        last = indices("tool_counts' keys", list(counts), MAX_JOBS, "tool").max(
            initial=used.max(initial=0)
        )
        counts = [counts.get(index, 1) for index in range(last + 1)]
    copies = numbers("tool_counts", counts, (max(len(counts), 1),))
    if (wrong := (copies < 1) | (copies % 1 != 0)).any():
        refuse("tool_counts", copies, wrong, "it must be a whole number from 1 up")
    return tools, tuple(copies.astype(np.int64).tolist())


def checked_crews(crews: Any) -> int | None:
    if crews is not None and ((count := number("setup_crews", crews)) < 1 or count % 1):
        raise InputError(f"setup_crews is {crews}: it must be a whole number from 1 up")
    return None if crews is None else int(crews)


def scarce_tools(
    tools: tuple[int | None, ...] | None, counts: tuple[int, ...] | None, can_run: Any
) -> tuple[Ints, Ints]:
    """By job, those that more machines and jobs want than there are copies; and their counts."""
    machines, jobs = can_run.shape
    given = np.array(
        [NO_TOOL if each is None else each for each in tools or [None] * jobs], np.int64
    )
    used, tool, users = np.unique(given, return_inverse=True, return_counts=True)
    wanted_on = np.zeros((len(used), machines), bool)
    np.logical_or.at(wanted_on, tool[given != NO_TOOL], can_run.T[given != NO_TOOL])
    copies = np.ones_like(used) if counts is None else np.array(counts)[used]
    is_scarce = copies < np.minimum(users, wanted_on.sum(axis=1))
    return np.where(is_scarce, is_scarce.cumsum() - 1, NO_TOOL)[tool], copies[is_scarce]
