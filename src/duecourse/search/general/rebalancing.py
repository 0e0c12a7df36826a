"""Annealing for identical machines without setups or rules, with exact splits of two machines.

Good plans end many jobs just at their due dates, so a move seldom pays until the loads fit again.
After each move, a dynamic program deals the jobs of two machines out anew, in their order by time.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.instance import Floats, Ints
from duecourse.runtime.compiling import inlined, kernel, subroutine, vectorised
from duecourse.search.general.tuning import REBALANCE
from duecourse.search.randomness import Random, below, uniform


class Assignment(NamedTuple):
    job: Ints  # by machine and place
    length: Ints
    cost: Floats


class Rebalancing(NamedTuple):
    """Times count from when the machines are free."""

    processing: Ints
    due: Floats
    weight: Floats
    trial: Assignment
    current: Assignment
    best: Assignment
    merged: Ints
    least: NDArray[np.float32]  # by jobs dealt and by the first machine's load, near half the whole
    random: Random


def new_rebalancing(
    processing: Ints, due: Floats, weight: Floats, sequences: list[Ints], random: Random
) -> Rebalancing:
    def new_plan() -> Assignment:
        lengths = np.array([len(jobs) for jobs in sequences])
        job = np.zeros((len(sequences), len(due) + 1), np.int64)
        job[np.arange(job.shape[1]) < lengths[:, None]] = np.concatenate(sequences)
        late = (np.maximum(processing[jobs].cumsum() - due[jobs], 0) for jobs in sequences)
        costs = [weight[jobs] @ lateness for jobs, lateness in zip(sequences, late, strict=True)]
        return Assignment(job, lengths, np.array(costs))

    # The middle half of a row is used, and the rest is read only as "no such load".
    band = int(processing.max()) + 1
    least = np.full((len(due) + 1, 4 * band + 1), np.inf, np.float32)
    least[0, 2 * band] = 0
    plans, merged = (new_plan(), new_plan(), new_plan()), np.zeros(len(due), np.int64)
    return Rebalancing(processing, due, weight, *plans, merged, least, random)


@kernel
def rebalance(state: Rebalancing, temperature: float, hopeless: float, work: float) -> None:
    """Walks on from the current plan. A trial that is still dearer by `hopeless` is given up."""
    trial, random, machines = state.trial, state.random, len(state.trial.length)
    while work > 0:
        one, two = below(random, machines), below(random, machines)
        limit = _total(state.current) - temperature * math.log(1 - uniform(random))
        _move(trial, one, two, random)
        for split in range(REBALANCE.most_splits):
            first = two if split % 2 else one
            second = (first + 1 + below(random, machines - 1)) % machines
            jobs = _split(state, first, two if split == 0 and one != two else second)
            work -= 1 + jobs * (
                REBALANCE.work_per_job + REBALANCE.work_per_cell * state.least.shape[1] / 2
            )
            if _total(trial) > limit + hopeless / (split + 1):
                break
        if _total(trial) < _total(state.best):
            _copy(trial, state.best)
        if _total(trial) < limit:
            _copy(trial, state.current)
        else:
            _copy(state.current, trial)


@inlined
def _total(plan: Assignment) -> float:
    total = 0.0
    for cost in plan.cost:
        total += cost
    return total


@subroutine
def _copy(source: Assignment, target: Assignment) -> None:
    for machine in range(len(source.length)):
        target.length[machine], target.cost[machine] = source.length[machine], source.cost[machine]
        for place in range(np.uint64(source.length[machine])):
            target.job[machine, place] = source.job[machine, place]


@inlined
def _move(plan: Assignment, one: int, two: int, random: Random) -> None:
    """Swaps a job of one machine with a job of the other, or moves it there."""
    if plan.length[one] == 0 or plan.length[two] == 0:
        return
    source, target = plan.job[one], plan.job[two]
    place, last = below(random, plan.length[one]), plan.length[two] - 1
    other = (
        place * (last + 1) // plan.length[one]
        + below(random, 2 * REBALANCE.reach + 1)
        - REBALANCE.reach
    )
    other = (
        below(random, last + 1)
        if uniform(random) < REBALANCE.far_share
        else min(max(other, 0), last)
    )
    job = source[place]
    if below(random, 2):
        source[place] = target[other]
    else:
        plan.length[one] -= 1
        for at in range(place, plan.length[one]):
            source[at] = source[at + 1]
        for at in range(plan.length[two], other, -1):
            target[at] = target[at - 1]
        plan.length[two] += 1
    target[other] = job


@inlined
def _split(state: Rebalancing, one: int, two: int) -> int:
    """Deals the two machines' jobs out at the least cost, and returns how many they are."""
    plan, least, middle = state.trial, state.least, state.least.shape[1] // 2
    count, whole = _merge(state, one, two), 0
    for index in range(count):
        job = state.merged[index]
        _deal(
            least[index],
            least[index + 1],
            whole,
            state.processing[job],
            state.due[job],
            state.weight[job],
        )
        whole += state.processing[job]
    cell = middle
    for other in range(middle // 2, middle):
        cell = other if least[count, other] < least[count, cell] else cell
    load = whole // 2 + cell - middle
    plan.length[one] = plan.length[two] = 0
    for index in range(count - 1, -1, -1):
        job = state.merged[index]
        length, due, weight = state.processing[job], state.due[job], state.weight[job]
        cell = load - (whole - length) // 2 + middle
        on_one = least[index, cell - length] + weight * max(load - due, 0.0)
        on_two = least[index, cell] + weight * max(whole - load - due, 0.0)
        is_on_one = on_one - on_two < 0.1 * below(state.random, 2) - 0.05  # a toss breaks ties
        machine = one if is_on_one else two
        plan.job[machine, plan.length[machine]] = job
        plan.length[machine] += 1
        load, whole = load - length * is_on_one, whole - length
    _put_in_order(state, one)
    _put_in_order(state, two)
    return count


@inlined
def _merge(state: Rebalancing, one: int, two: int) -> int:
    """Lists the jobs of both machines by the time at which a random fraction of each is done."""
    plan, processing, fraction = state.trial, state.processing, uniform(state.random)
    place = other = start = other_start = 0
    for index in range(plan.length[one] + plan.length[two]):
        job, rival = plan.job[one, place], plan.job[two, other]
        is_sooner = start + fraction * processing[job] <= other_start + fraction * processing[rival]
        if other == plan.length[two] or (place < plan.length[one] and is_sooner):
            state.merged[index], place, start = job, place + 1, start + processing[job]
        else:
            state.merged[index], other = rival, other + 1
            other_start += processing[rival]
    return place + other


@vectorised
def _deal(
    before: NDArray[np.float32],
    after: NDArray[np.float32],
    whole: int,
    length: int,
    due: float,
    weight: float,
) -> None:
    """One more job, which ends on the first machine at its load or on the second at the rest."""
    band = len(after) // 4
    half = (whole + length) // 2
    stays = band + half - whole // 2
    first_late, second_late = (
        np.float32(half - band - due),
        np.float32(whole + length - half + band - due),
    )
    cost, zero = np.float32(weight), np.float32(0)
    for cell in range(2 * band + 1):
        step = np.float32(np.int32(cell))
        on_one = before[np.uint64(stays - length + cell)] + cost * max(first_late + step, zero)
        on_two = before[np.uint64(stays + cell)] + cost * max(second_late - step, zero)
        after[np.uint64(band + cell)] = min(on_one, on_two)


@subroutine
def _put_in_order(state: Rebalancing, machine: int) -> None:
    """Reverses the jobs, which were listed from the last, and swaps neighbours while that pays."""
    jobs, count = state.trial.job[machine], state.trial.length[machine]
    for place in range(count // 2):
        jobs[place], jobs[count - 1 - place] = jobs[count - 1 - place], jobs[place]
    place = start = 0
    while place + 1 < count:
        one, two = jobs[place], jobs[place + 1]
        kept = _pair_cost(state, start, one, two), state.due[one]
        if (_pair_cost(state, start, two, one), state.due[two]) < kept:
            jobs[place], jobs[place + 1] = two, one
            if place > 0:
                place, start = place - 1, start - state.processing[jobs[place - 1]]
                continue
        place, start = place + 1, start + state.processing[jobs[place]]
    cost, end = 0.0, 0
    for job in jobs[:count]:
        end += state.processing[job]
        cost += state.weight[job] * max(end - state.due[job], 0.0)
    state.trial.cost[machine] = cost


@inlined
def _pair_cost(state: Rebalancing, start: int, first: int, second: int) -> float:
    end = start + state.processing[first]
    cost = state.weight[first] * max(end - state.due[first], 0.0)
    end += state.processing[second]
    return float(cost + state.weight[second] * max(end - state.due[second], 0.0))
