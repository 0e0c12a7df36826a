"""Draws the moves of annealing at random."""

from typing import NamedTuple, TypeAlias

import numpy as np

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined, spliced, subroutine
from duecourse.search.randomness import Random, below
from duecourse.search.records import Record, Records, at
from duecourse.search.single.batches.lots import NO_GAP
from duecourse.search.single.batches.tuning import MOVES
from duecourse.search.single.batches.window import (
    BatchedSequence,
    BatchSlot,
    Window,
    added_setup,
    batch_around,
)
from duecourse.search.single.timed_sequence import Job

Block: TypeAlias = tuple[int, int]  # first place and stop; it is a gap if they are the same

# What moves: a job, the part of its batch on one side of it, or one or more whole batches.
JOB, PART, BATCHES = range(3)
# Where to: beside a relative, which is a job of its family in another batch; in exchange for the
# relative; within its batch; to a gap between batches; or in exchange for other batches.
BESIDE_RELATIVE, FOR_RELATIVE, IN_BATCH, TO_GAP, FOR_BATCHES = range(5)
# Or the jobs of the family regroup, as the batch closes, moves to a gap, or a new one opens there.
CLOSING, MOVING, OPENING = range(5, 8)


class MoveKind(Record):
    shape: int
    most_batches: int
    target: int
    reach: int


_ANYWHERE = 1_000
# Shape, most batches, target, reach in relatives or batches, and share of the trials.
_KINDS = (
    (JOB, 1, BESIDE_RELATIVE, 12, 20),
    (JOB, 1, BESIDE_RELATIVE, _ANYWHERE, 7),
    (JOB, 1, FOR_RELATIVE, 10, 10),
    (JOB, 1, IN_BATCH, 0, 7),
    (JOB, 1, TO_GAP, 35, 15),
    (JOB, 1, TO_GAP, _ANYWHERE, 15),
    (PART, 1, BESIDE_RELATIVE, 12, 12),
    (PART, 1, TO_GAP, 17, 12),
    (BATCHES, 1, TO_GAP, 12, 12),
    (BATCHES, 3, TO_GAP, 17, 40),
    (BATCHES, 6, TO_GAP, 6, 40),
    (BATCHES, 2, FOR_BATCHES, 8, 30),
    (BATCHES, 1, CLOSING, 0, 15),
    (BATCHES, 1, MOVING, 35, 50),
    (JOB, 1, OPENING, 35, 40),
)


class Relatives(NamedTuple):
    """The window's jobs by family, and within it by their places when the window was opened."""

    jobs: Ints
    rank: Ints  # by job
    family_starts: Ints


def new_relatives(timed: BatchedSequence) -> Relatives:
    jobs, rank = np.zeros((2, len(timed.jobs)), np.int64)
    return Relatives(jobs, rank, np.zeros(timed.jobs["family"].max() + 3, np.int64))


def move_kinds() -> Records[MoveKind]:
    """The kinds of move, each as often as it should be drawn."""
    return MoveKind.array(kind[:-1] for kind in _KINDS for _ in range(kind[-1]))


@subroutine
def list_relatives(slots: Records[BatchSlot], relatives: Relatives, first: int, stop: int) -> None:
    starts = relatives.family_starts
    for family in range(len(starts)):
        starts[family] = 0
    for place in range(first, stop):
        starts[at(slots, place).family + 2] += 1
    for family in range(1, len(starts)):
        starts[family] += starts[family - 1]
    for place in range(first, stop):
        slot = at(slots, place)
        rank = starts[slot.family + 1]
        relatives.jobs[rank], relatives.rank[slot.job] = slot.job, rank
        starts[slot.family + 1] += 1


@inlined
def draw_relative(
    jobs: Records[Job], relatives: Relatives, job: int, reach: int, random: Random
) -> int:
    """The place of a job of the same family, which may be the job itself."""
    family, rank = at(jobs, job).family, relatives.rank[np.uint64(job)]
    low = max(relatives.family_starts[np.uint64(family)], rank - reach)
    high = min(relatives.family_starts[np.uint64(family + 1)], rank + reach + 1)
    return int(at(jobs, relatives.jobs[np.uint64(low + below(random, high - low))]).place)


@spliced
def draw(
    timed: BatchedSequence, window: Window, relatives: Relatives, kind: MoveKind, random: Random
) -> tuple[Block, Block]:
    """What moves, and the block or gap that it trades places with. They may overlap."""
    slots, span, starts = timed.slots, window.span, window.batch_starts
    lowest, highest = at(slots, span.first).batch, at(slots, span.stop).batch
    if kind.shape == BATCHES:
        batch = lowest + below(random, highest - lowest)
        beyond = min(batch + 1 + below(random, kind.most_batches), highest)
        first, stop = starts[np.uint64(batch)], starts[np.uint64(beyond)]
    else:
        first = span.first + below(random, span.stop - span.first)
        batch, stop = at(slots, first).batch, first + 1
        beyond = batch + 1
    own_first, own_stop = starts[np.uint64(batch)], starts[np.uint64(beyond)]
    other = other_stop = NO_GAP
    if kind.target <= FOR_RELATIVE:
        other = draw_relative(timed.jobs, relatives, at(slots, first).job, kind.reach, random)
        if own_first <= other < own_stop:
            return (first, stop), (first, stop)
        if kind.shape == PART:
            since, until = batch_around(slots, starts, other)
            other = until if other < first else since
        elif kind.target == BESIDE_RELATIVE:
            other += below(random, 2)
        other_stop = other + (kind.target == FOR_RELATIVE)
    elif kind.target == IN_BATCH:
        other = other_stop = own_first + below(random, own_stop - own_first + 1)
    elif kind.target == FOR_BATCHES:
        partner = min(beyond + 1 + below(random, kind.reach), highest)
        other = starts[np.uint64(partner)]
        partners = 1 + below(random, MOVES.most_partners)
        other_stop = starts[np.uint64(min(partner + partners, highest))]
    elif kind.target != CLOSING:
        low, high = max(batch - kind.reach, lowest), min(beyond + kind.reach, highest)
        least = 2**62
        for _ in range(MOVES.gaps_compared):
            gap = starts[np.uint64(low + below(random, high + 1 - low))]
            added = added_setup(timed, gap, first, stop - 1)
            if added < least and not own_first <= gap <= own_stop:
                least, other = added, gap
        if other == NO_GAP:
            return (first, stop), (first, stop)
        other_stop = other
    if kind.shape == PART:
        first, stop = (own_first, stop) if other <= first else (first, own_stop)
    return (first, stop), (other, other_stop)
