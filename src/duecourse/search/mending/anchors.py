"""Counts moves without a longest common subsequence for each trial.

An anchored job is on its old machine, and all that are anchored there stand in their old order.
The other old jobs are the moves. An exchange frees its jobs, and anchors those that land at home.
"""

import numpy as np

from duecourse.model.plant import Sequences
from duecourse.runtime.compiling import inlined
from duecourse.search.general.pricing import Block
from duecourse.search.general.timed_plan import TimedPlan
from duecourse.search.loose_records import Records, record_type

NOWHERE = -1

# A job's old machine, its place there, and its neighbours; all NOWHERE for a new job.
_HOME = record_type("machine", "rank", "previous", "following", "is_anchored")


def new_homes(old: Sequences, jobs: int) -> Records:
    homes = np.full(jobs, NOWHERE, _HOME)
    for machine, sequence in enumerate(old):
        homes["machine"][sequence], homes["rank"][sequence] = machine, np.arange(len(sequence))
        homes["previous"][sequence[1:]] = sequence[:-1]
        homes["following"][sequence[:-1]] = sequence[1:]
    return homes


@inlined
def added_moves(plan: TimedPlan, homes: Records, one: Block, two: Block, commit: bool) -> int:
    """How many more moves there are once the blocks have traded places. They have not yet."""
    added, least = 0, NOWHERE
    for turn in range(2):
        block, site = (two, one) if turn == 0 else (one, two)
        if one[0] != two[0]:
            least = NOWHERE
        most = NOWHERE  # sought only for a job that might be anchored
        for place in range(block[1], block[2]):
            home = homes[np.uint64(plan.job[block[0], place])]
            is_anchored = False
            if home.machine == site[0]:
                if most == NOWHERE:
                    least = max(least, _anchor_beside(plan, homes, site, block, -1))
                    most = _anchor_beside(plan, homes, site, block, 1)
                is_anchored = least < home.rank < most
                least = home.rank if is_anchored else least
            added += home.is_anchored - is_anchored
            if commit:
                home.is_anchored = is_anchored
    return added


@inlined
def _anchor_beside(plan: TimedPlan, homes: Records, site: Block, block: Block, step: int) -> int:
    """The rank of the nearest anchor before or after the site, passing over the block."""
    machine, place = site[0], site[1] - 1 if step < 0 else site[2]
    while 1 <= place <= plan.sequences[machine].length:
        home = homes[np.uint64(plan.job[machine, place])]
        if home.is_anchored and not (machine == block[0] and block[1] <= place < block[2]):
            return int(home.rank)
        place += step
    return NOWHERE if step < 0 else len(homes)
