"""Beam search on identical machines without setups, guided by the relaxation's reduced costs.

The machine that is free first takes the next job. A plan costs the bound plus the reduced costs
of its starts, so a partial plan is bounded by what it has spent, and what its waiting jobs must
still spend. A beam that never overflows has seen every plan that could be better.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.general.time_indexed import TimeIndexedRelaxation
from duecourse.model.instance import Ints
from duecourse.runtime.compiling import inlined, kernel
from duecourse.search.records import Record, Records

_CHILDREN_PER_STATE = 24  # that there is room for, on average
_SOFTNESS = 0.001  # of the gap: reduced costs so close count as equal chances
_STRATA = 100  # into which the gap is cut, to rank children of about the same floor


class _Child(Record):
    parent: int
    job: int
    floor: int  # the least that its plan will spend
    risk: int


class _Guide(NamedTuple):
    """The first three are by the time at which a machine is free, and by job."""

    reduced_cost: Ints
    least: Ints  # from that time on
    risk: Ints  # a soft minimum less `least`: it rises as a job's chances run out
    length: Ints
    first_start: Ints
    keys: Ints  # random, to hash the jobs and then the times


class _Level(NamedTuple):
    """Partial plans with the same number of jobs."""

    waiting: NDArray[np.uint8]  # by plan and job
    free_at: Ints  # by plan: the machines' times, in order
    spent: Ints
    key: Ints  # of the jobs


class PricedBeam:
    """Looks for plans that cost less than `cost`. The relaxation must be exact."""

    def __init__(self, relaxation: TimeIndexedRelaxation, prices: Ints, cost: int) -> None:
        prices = np.minimum(prices, relaxation.outside)
        self._allowed = relaxation.scale * (cost - 1) - relaxation.evaluate(prices)[0]
        ((machine, self._machines),) = relaxation.kinds
        self._jobs, self._value, too_dear = len(prices), machine.value.copy(), self._allowed + 1
        time = np.arange(relaxation.last_time + 2)[:, None]
        start = np.maximum(time, machine.first_start)
        end = start + machine.length
        reduced = machine.weight * np.maximum(end - machine.due, 0) - prices
        reduced += self._value[end] - self._value[time]
        reduced = np.where(start <= machine.last_start, np.minimum(reduced, too_dear), too_dear)
        least = np.minimum.accumulate(reduced[::-1])[::-1].copy()
        softness = max(_SOFTNESS * too_dear, 1.0)
        soft = -softness * np.logaddexp.accumulate(reduced[::-1] / -softness)[::-1]
        risk = np.ascontiguousarray(soft - least, np.int64)
        keys = np.random.default_rng(0).integers(2**62, size=self._jobs + len(self._value))
        self._guide = _Guide(reduced, least, risk, machine.length, machine.first_start, keys)
        self.is_whole = False  # whether the last search saw every plan that could be better

    @staticmethod
    def bytes_per_state(jobs: int, machines: int) -> int:
        return 10 * jobs + 16 * machines + 3 * _CHILDREN_PER_STATE * _Child.dtype.itemsize

    def search(self, width: int, crowding: float) -> Generator[None, None, Ints | None]:
        """Yields after each level, and returns the jobs of its best plan by start, if any."""
        level, following = self._new_level(width), self._new_level(width)
        room = _Child.zeros(_CHILDREN_PER_STATE * width + 2 * self._jobs)
        slots = np.zeros(2 ** (2 * width).bit_length(), np.int64)
        count, history, self.is_whole = 1, [], True
        for _ in range(self._jobs):
            children = self._children(level, count, room)
            order = self._most_promising(children, crowding)
            count, seen = _advance(self._guide, level, children, order, following, slots)
            self.is_whole &= seen == len(children)
            if count == 0:
                return None
            history.append(
                [children[name][order[:count]].astype(np.int32) for name in ("parent", "job")]
            )
            level, following = following, level
            yield
        state = (level.spent[:count] - self._value[level.free_at[:count]].sum(axis=1)).argmin()
        backwards = []
        for parents, jobs in reversed(history):
            backwards.append(jobs[state])
            state = parents[state]
        return np.array(backwards[::-1], np.int64)

    def _children(self, level: _Level, count: int, room: Records[_Child]) -> Records[_Child]:
        """Whenever the room is full, the dearer half goes."""
        done, made, allowed = 0, 0, self._allowed
        while True:
            done, made = _branch(self._guide, level, done, count, room, made, allowed)
            if done == count:
                return room[:made]
            ranks = room["floor"][:made] + room["risk"][:made]
            kept = room[np.argpartition(ranks, made // 2)[: made // 2]]
            made, allowed, self.is_whole = len(kept), int(kept["floor"].max()), False
            room[:made] = kept

    def _most_promising(self, children: Records[_Child], crowding: float) -> Ints:
        """By floor, but a child pays for those of about its floor that are less at risk.

        Otherwise the many ways to order the jobs that are on time would fill the beam.
        """
        if len(children) == 0:
            return np.zeros(0, np.int64)
        stratum = (children["floor"] * (_STRATA / (self._allowed + 1))).astype(np.int64)
        risk = children["risk"] - children["risk"].min()
        order = np.argsort(stratum + risk / (risk.max() + 1))
        sizes = np.bincount(stratum)
        ahead = np.arange(len(order)) - np.repeat(sizes.cumsum() - sizes, sizes)
        return order[np.argsort(stratum[order] / _STRATA + crowding * np.log1p(ahead))]

    def _new_level(self, width: int) -> _Level:
        return _Level(
            np.ones((width, self._jobs), np.uint8),
            np.zeros((width, self._machines), np.int64),
            *np.zeros((2, width), np.int64),
        )


@kernel
def _branch(
    guide: _Guide,
    level: _Level,
    parent: int,
    parents: int,
    children: Records[_Child],
    made: int,
    allowed: int,
) -> tuple[int, int]:
    """Lists children for as long as there is room. Returns the next parent and their number."""
    jobs = len(guide.length)
    while parent < parents and made + jobs <= len(children):
        waiting, spent = level.waiting[parent], level.spent[parent]
        now, then = level.free_at[parent, 0], level.free_at[parent, 1]
        reduced = guide.reduced_cost[now]
        sums_then = _sums(guide, waiting, then)
        for job in range(jobs):
            if waiting[job] & (spent + reduced[job] <= allowed):
                time = min(max(now, guide.first_start[job]) + guide.length[job], then)
                least, risk = _sums(guide, waiting, time) if time < then else sums_then
                child = children[made]
                child.parent, child.job, child.risk = parent, job, risk - guide.risk[time, job]
                child.floor = spent + reduced[job] + least - guide.least[time, job]
                made += child.floor <= allowed
        parent += 1
    return parent, made


@inlined
def _sums(guide: _Guide, waiting: NDArray[np.uint8], time: int) -> tuple[int, int]:
    least = risk = 0
    least_row, risk_row = guide.least[time], guide.risk[time]
    for job in range(np.uint64(len(waiting))):
        mask = -np.int64(waiting[job])
        least += least_row[job] & mask
        risk += risk_row[job] & mask
    return least, risk


@kernel
def _advance(
    guide: _Guide,
    level: _Level,
    children: Records[_Child],
    order: Ints,
    following: _Level,
    slots: Ints,
) -> tuple[int, int]:
    """Builds the best distinct children, and moves them to the front of `order`.

    Returns how many it built, and how many it saw.
    """
    jobs, machines, count, seen = len(guide.length), level.free_at.shape[1], 0, 0
    size = len(slots)
    while size > 4 * len(order) + 1:
        size >>= 1
    for slot in range(size):
        slots[slot] = -1
    while seen < len(order) and count < len(following.spent):
        order[count], seen = order[seen], seen + 1
        parent, job = children[order[count]].parent, children[order[count]].job
        before, free_at, waiting = (
            level.free_at[parent],
            following.free_at[count],
            following.waiting[count],
        )
        end = max(before[0], guide.first_start[job]) + guide.length[job]
        key = following.key[count] = level.key[parent] + guide.keys[job]
        for machine in range(machines):
            later = before[machine + 1] if machine + 1 < machines else max(end, before[machine])
            free_at[machine] = min(max(end, before[machine]), later)
            key += guide.keys[jobs + free_at[machine]]
        source = level.waiting[parent]
        for other in range(np.uint64(jobs)):
            waiting[other] = source[other]
        waiting[job] = 0
        following.spent[count] = level.spent[parent] + guide.reduced_cost[before[0], job]
        slot = key & size - 1
        while slots[slot] >= 0 and not _is_same(following, slots[slot], count):
            slot = slot + 1 & size - 1
        if slots[slot] < 0:
            slots[slot], count = count, count + 1
        elif following.spent[count] < following.spent[slots[slot]]:
            following.spent[slots[slot]], order[slots[slot]] = following.spent[count], order[count]
    return count, seen


@inlined
def _is_same(level: _Level, one: int, two: int) -> bool:
    if level.key[one] != level.key[two]:
        return False
    difference = 0
    for machine in range(level.free_at.shape[1]):
        difference |= level.free_at[one, machine] ^ level.free_at[two, machine]
    first, second = level.waiting[one], level.waiting[two]
    for job in range(np.uint64(len(first))):
        difference |= first[job] ^ second[job]
    return difference == 0
