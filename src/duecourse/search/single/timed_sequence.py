"""A sequence under search, with the running sums that price a move in O(1).

The jobs stand in places 1 to n. Place 0 holds a start marker and place n + 1 an end marker, so
that every job has two neighbours. The markers are jobs n and n + 1.
"""

from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from duecourse.model.instance import NO_DEADLINE, Instance, Ints, Triple
from duecourse.runtime.compiling import inlined, spliced, subroutine
from duecourse.search.records import Record, Records, at
from duecourse.search.single.vectors import LANES
from duecourse.search.single.views import has_rules


class Job(Record):
    processing: int
    due: int
    weight: int
    release: int
    deadline: int
    family: int  # jobs of one family have the same setups
    row: int  # the setup from a to b is setups[a.row + b.column]
    column: int
    place: int
    first_link: int  # where the job's predecessors start in `predecessors`


class BaseSlot(Record):
    """A place and its job, in the fields that price a move."""

    job: int
    row: int
    column: int
    setup: int
    start: int
    end: int
    lateness: int
    weight: int
    # Sums over all earlier places.
    cost_before: int  # a field named so is a sum over all earlier places
    tardy_weight_before: int


class Slot(BaseSlot):
    changeover_before: int
    # Kept only under shop rules.
    # Kept only under shop rules.
    overrun_before: int
    misses_before: int
    idle_until: int  # the machine's waiting time up to this job's start
    next_wait: int  # the first later place whose job waits for its release
    release: int


class Traits(Record):
    jobs: int
    families: int  # also where the table of setups is written out by job
    has_setups: bool
    has_rules: bool
    narrow_shift: int  # the longest shift whose cost provably fits in 32 bits
    rules_bind_until: int  # from this place on, no job waits or overruns its deadline


# Lateness is clipped to this in 32 bits, which changes nothing for a smaller shift.
NARROW = 2**30


class SearchData(NamedTuple):
    """What all searches of one instance share."""

    jobs: Records[Job]
    setups: Ints
    predecessors: Ints
    traits: Traits


AnySlot = TypeVar("AnySlot", bound=BaseSlot)


class SequenceOf(NamedTuple, Generic[AnySlot]):
    slots: Records[AnySlot]
    jobs: Records[Job]
    setups: Ints
    predecessors: Ints
    narrow: NDArray[np.int32]  # lateness and weight by place, for shifts up to `narrow_shift`
    traits: Traits


TimedSequence: TypeAlias = SequenceOf[Slot]


def new_search_data(instance: Instance) -> SearchData:
    count, families = len(instance.due), len(instance.setup)
    # Without setups between jobs, each job may still have a first setup of its own.
    by_job = families == 1 and np.ptp(instance.first_setup) > 0
    column = np.arange(count) if by_job else instance.family
    width = (count if by_job else families) + 1
    setups = np.zeros((families + 1, width), np.int64)
    setups[:-1, :-1] = instance.setup
    setups[-1, column] = instance.first_setup

    jobs = Job.zeros(count + 2)
    jobs["due"] = jobs["deadline"] = NO_DEADLINE
    for name in ("processing", "due", "weight", "release", "deadline"):
        jobs[name][:count] = getattr(instance, name)
    jobs["family"] = np.append(_true_families(setups)[column], [-1, -1])
    jobs["row"] = np.append(instance.family, [families] * 2) * width
    jobs["column"] = np.append(column, [width - 1] * 2)
    earlier, later = instance.precedence[np.argsort(instance.precedence[:, 1])].T
    jobs["first_link"] = np.searchsorted(later, np.arange(count + 2))

    traits = Traits.of(
        jobs=count,
        families=min(len(np.unique(jobs["family"][:count])), families),
        has_setups=bool(setups.any()),
        has_rules=has_rules(instance),
        narrow_shift=(2**31 - 1) // max(int(instance.weight.sum()), 2),
    )
    return SearchData(jobs, setups.ravel(), earlier.copy(), traits)


def has_few_families(data: SearchData) -> bool:
    """At most two for three jobs: so many share a family that good plans run them in batches."""
    return bool(3 * data.traits["families"] <= 2 * data.traits["jobs"])


def _true_families(setups: Ints) -> Ints:
    """One label for columns whose setups agree, to see the families in a table by job."""
    mix = np.random.default_rng(0).integers(2**62, size=sum(setups.shape))
    hashes = np.einsum("i,ij->j", mix[: len(setups)], setups)
    if setups.shape[0] == setups.shape[1]:
        hashes += np.einsum("ij,j->i", setups, mix[len(setups) :])
    return np.unique(hashes, return_inverse=True)[1]


def new_timed_sequence(data: SearchData) -> TimedSequence:
    """It has no order until `load` gives it one."""
    count = len(data.jobs) - 2
    slots = Slot.zeros(count + 2)
    slots["job"] = np.r_[count, np.full(count, -1), count + 1]
    slots["row"][0] = data.jobs["row"][count]
    return SequenceOf(
        slots,
        data.jobs.copy(),
        data.setups,
        data.predecessors,
        np.zeros((2, count + 2 + LANES), np.int32),
        data.traits.copy(),
    )


@inlined
def setup_between(
    timed: SequenceOf[AnySlot], earlier: Job | BaseSlot, later: Job | BaseSlot
) -> int:
    """The setup from one job or slot to another."""
    setup: int = timed.setups[np.uint64(earlier.row + later.column)]
    return setup


@inlined
def current_score(timed: TimedSequence) -> Triple:
    last = at(timed.slots, timed.traits.jobs + 1)
    return last.overrun_before, last.cost_before, last.changeover_before


@subroutine
def retime(timed: TimedSequence, first: int) -> None:
    """Brings everything up to date after the `job` of slots from `first` on has changed."""
    previous = at(timed.slots, first - 1)
    now, row = previous.end, previous.row
    cost = previous.cost_before + previous.weight * max(previous.lateness, 0)
    tardy_weight = previous.tardy_weight_before + previous.weight * (previous.lateness > 0)
    changeover = previous.changeover_before + previous.setup
    for place in range(first, len(timed.slots)):
        slot = at(timed.slots, place)
        job = at(timed.jobs, slot.job)
        setup = timed.setups[np.uint64(row + job.column)]
        start = max(now + setup, job.release)
        now, row, weight = start + job.processing, job.row, job.weight
        lateness = now - job.due
        job.place = place
        slot.row, slot.column, slot.weight = row, job.column, weight
        slot.setup, slot.start, slot.end, slot.lateness = setup, start, now, lateness
        slot.cost_before, slot.tardy_weight_before = cost, tardy_weight
        slot.changeover_before = changeover
        cost += weight * max(lateness, 0)
        tardy_weight += weight * (lateness > 0)
        changeover += setup
        timed.narrow[0, np.uint64(place)] = min(max(lateness, -NARROW), NARROW)
        timed.narrow[1, np.uint64(place)] = weight
    if timed.traits.has_rules:
        _retime_rules(timed, first)


@subroutine
def load(timed: TimedSequence, sequence: Ints) -> None:
    """Puts the jobs in this order."""
    first = len(sequence) + 1
    for place in range(len(sequence), 0, -1):
        slot = at(timed.slots, place)
        if slot.job != sequence[place - 1]:
            slot.job, first = sequence[place - 1], place
    retime(timed, first)


@inlined
def save(timed: TimedSequence, sequence: Ints) -> None:
    for index in range(len(sequence)):
        sequence[index] = at(timed.slots, index + 1).job


@spliced
def _retime_rules(timed: TimedSequence, first: int) -> None:
    for place in range(first, len(timed.slots)):
        previous, slot = at(timed.slots, place - 1), at(timed.slots, place)
        overrun = max(previous.end - at(timed.jobs, previous.job).deadline, 0)
        slot.overrun_before = previous.overrun_before + overrun
        slot.misses_before = previous.misses_before + (overrun > 0)
        slot.idle_until = previous.idle_until + slot.start - slot.setup - previous.end
        slot.release = at(timed.jobs, slot.job).release
    next_wait, timed.traits.rules_bind_until = len(timed.slots) - 1, 0
    for place in range(len(timed.slots) - 1, 0, -1):
        slot = at(timed.slots, place)
        slot.next_wait = next_wait
        if slot.start - slot.setup > at(timed.slots, place - 1).end:
            next_wait = place
        if next_wait == place or slot.end > at(timed.jobs, slot.job).deadline:
            timed.traits.rules_bind_until = max(timed.traits.rules_bind_until, place + 1)
