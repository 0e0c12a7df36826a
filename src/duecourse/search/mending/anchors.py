"""Counts moves without a longest common subsequence for each trial.

An anchored job is on its old machine, and all that are anchored there stand in their old order.
The other old jobs are the moves. An exchange frees its jobs, and anchors those that fit again.
"""

import numpy as np

from duecourse.model.plant import Sequences
from duecourse.runtime.compiling import inlined
from duecourse.search.general.pricing import Block
from duecourse.search.general.timed_plan import TimedPlan
from duecourse.search.records import Record, Records

NOWHERE = -1


class Origin(Record):
    """Where a job stands in the old plan. All fields are NOWHERE for a new job."""

    machine: int
    rank: int
    previous: int  # job
    following: int
    is_anchored: int


def new_origins(old: Sequences, jobs: int) -> Records[Origin]:
    origins = Origin.zeros(jobs)
    origins[:] = NOWHERE
    for machine, sequence in enumerate(old):
        origins["machine"][sequence], origins["rank"][sequence] = machine, np.arange(len(sequence))
        origins["previous"][sequence[1:]] = sequence[:-1]
        origins["following"][sequence[:-1]] = sequence[1:]
    return origins


@inlined
def added_moves(
    plan: TimedPlan, origins: Records[Origin], one: Block, two: Block, commit: bool
) -> int:
    """How many more moves there are once the blocks have traded places. They have not yet."""
    added, least = 0, NOWHERE
    for turn in range(2):
        block, site = (two, one) if turn == 0 else (one, two)
        if one[0] != two[0]:
            least = NOWHERE
        most = NOWHERE  # sought only for a job that might be anchored
        for place in range(block[1], block[2]):
            origin = origins[np.uint64(plan.job[block[0], place])]
            is_anchored = False
            if origin.machine == site[0]:
                if most == NOWHERE:
                    least = max(least, _anchor_beside(plan, origins, site, block, -1))
                    most = _anchor_beside(plan, origins, site, block, 1)
                is_anchored = least < origin.rank < most
                least = origin.rank if is_anchored else least
            added += origin.is_anchored - is_anchored
            if commit:
                origin.is_anchored = is_anchored
    return added


@inlined
def _anchor_beside(
    plan: TimedPlan, origins: Records[Origin], site: Block, block: Block, step: int
) -> int:
    """The rank of the nearest anchor before or after the site, passing over the block."""
    machine, place = site[0], site[1] - 1 if step < 0 else site[2]
    while 1 <= place <= plan.sequences[machine].length:
        origin = origins[np.uint64(plan.job[machine, place])]
        if origin.is_anchored and not (machine == block[0] and block[1] <= place < block[2]):
            return origin.rank
        place += step
    return NOWHERE if step < 0 else len(origins)
