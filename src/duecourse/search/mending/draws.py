"""Draws the exchanges that may be worth one of few moves: far ones, and those that undo one."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined
from duecourse.search.general.data import PlantData
from duecourse.search.general.moves import (
    BATCH,
    BATCH_HEAD,
    BATCH_TAIL,
    GAP,
    GAP_BETWEEN_BATCHES,
    JOB,
    THREE_JOBS,
    TWO_JOBS,
    any_machine,
    block_at,
    place_at,
)
from duecourse.search.general.pricing import Block
from duecourse.search.general.timed_plan import TimedPlan
from duecourse.search.mending.anchors import NOWHERE, Origin
from duecourse.search.mending.tuning import DRAWS
from duecourse.search.randomness import Random, below
from duecourse.search.records import Record, Records

# Where a block is sent: between its old neighbours, some way along its machine or another one,
# next to a job of its family, or next to a job that is not anchored.
OLD_PLACE, OWN_MACHINE, ANY_MACHINE, RELATIVE, LOOSE_JOB = range(5)


class DrawKind(Record):
    is_loose: bool  # whether the job is drawn from those that are not anchored
    shape: int
    target: int
    partner_shape: int


class Pools(NamedTuple):
    """Where jobs are drawn from. They are filled between walks, and may go stale during one."""

    loose: Ints  # the jobs that are new or have moved, repeated to fill the array
    relatives: Ints  # all jobs by family, and within it by time
    rank: Ints  # in `relatives`, by job
    first_free: Ints  # by machine, the place behind its pinned jobs


def draw_kinds(has_batches: bool, has_choices: bool) -> Records[DrawKind]:
    """Each kind of draw, as often as it is to be tried."""
    shapes = [JOB] * DRAWS.single_job + [TWO_JOBS, THREE_JOBS]
    along = [OWN_MACHINE, ANY_MACHINE if has_choices else OWN_MACHINE]
    places = [(target, GAP) for target in along]
    places += [(target, GAP_BETWEEN_BATCHES if has_batches else GAP) for target in along]
    if has_batches:
        shapes += [BATCH, BATCH_HEAD, BATCH_TAIL]
        places += [(RELATIVE, GAP)] * DRAWS.beside_relative
    places.append((along[1], JOB))
    of_loose = places + [(OLD_PLACE, GAP)] * DRAWS.put_back + [(LOOSE_JOB, GAP), (LOOSE_JOB, JOB)]
    rows = [(False, shape, *place) for shape in shapes for place in places * DRAWS.any_job]
    rows += [(True, shape, *place) for shape in shapes for place in of_loose]
    return DrawKind.array(rows)


@inlined
def draw(
    data: PlantData,
    plan: TimedPlan,
    origins: Records[Origin],
    pools: Pools,
    kind: DrawKind,
    random: Random,
) -> tuple[Block, Block]:
    """Two blocks, the earlier first if they share a machine. Then they may overlap."""
    jobs = len(origins)
    job = pools.loose[below(random, jobs)] if kind.is_loose else below(random, jobs)
    machine, place = plan.places[np.uint64(job)].machine, plan.places[np.uint64(job)].place
    one = block_at(data, plan, machine, place, kind.shape)
    if kind.target == OLD_PLACE and origins[job].machine != NOWHERE:
        machine, first, last = _old_gaps(plan, origins, job)
        place = first + below(random, last - first + 1)
    elif kind.target >= RELATIVE:
        if kind.target == RELATIVE:
            step = _step(jobs // DRAWS.relatives_reach, random)
            partner = pools.relatives[(pools.rank[job] + step) % jobs]
        else:
            partner = pools.loose[below(random, jobs)]
        where = plan.places[np.uint64(partner)]
        machine, place = where.machine, where.place + below(random, 1 + (kind.partner_shape == GAP))
    else:
        if kind.target == ANY_MACHINE:
            start = plan.slots[machine, one[1] - 1].end
            machine = any_machine(data, job, random)
            place = place_at(plan, machine, start)
        places = plan.sequences[machine].length + 1
        place = 1 + (place - 1 + _step(places, random)) % places
    place = max(place, pools.first_free[machine])
    two = block_at(data, plan, machine, place, kind.partner_shape)
    return (two, one) if two < one else (one, two)


@inlined
def undoing_exchange(
    plan: TimedPlan, origins: Records[Origin], job: int, gap: int
) -> tuple[Block, Block, bool]:
    """Like `draw`, for a moved job and a gap in its old place. Says whether that is the last."""
    where = plan.places[np.uint64(job)]
    one = (int(where.machine), int(where.place), where.place + 1)
    if origins[job].is_anchored or origins[job].machine == NOWHERE:
        return one, one, True
    machine, first, last = _old_gaps(plan, origins, job)
    two = (machine, first + gap, first + gap)
    return (two, one, two[1] >= last) if two < one else (one, two, two[1] >= last)


@inlined
def _step(reach: int, random: Random) -> int:
    """Up to `reach` either way, and often far less."""
    reach = DRAWS.least_reach + (reach >> below(random, DRAWS.reach_scales) ** 2)
    return below(random, 2 * reach + 1) - reach


@inlined
def _old_gaps(plan: TimedPlan, origins: Records[Origin], job: int) -> tuple[int, int, int]:
    """The old machine, and the first and last gap between the job's nearest anchors there."""
    machine, before, after = origins[job].machine, origins[job].previous, origins[job].following
    while before != NOWHERE and not origins[before].is_anchored:
        before = origins[before].previous
    while after != NOWHERE and not origins[after].is_anchored:
        after = origins[after].following
    first = 1 if before == NOWHERE else plan.places[before].place + 1
    last = plan.sequences[machine].length + 1 if after == NOWHERE else plan.places[after].place
    return machine, first, last
