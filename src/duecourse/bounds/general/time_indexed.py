"""The time-indexed Lagrangian relaxation for several machines.

Each job has a price, and each machine runs whichever jobs earn most, as often as it likes. A job
counts its cheapest setup as part of its length. One that ends past the horizon costs at least what
it would cost there, so any horizon gives a bound.
"""

import math
from typing import NamedTuple

import numpy as np

from duecourse.bounds.general.heads import PLAIN, earliest_ends, latest_starts
from duecourse.bounds.setups import cheapest_setups
from duecourse.model.changeovers import of_machine
from duecourse.model.evaluation import timing_of
from duecourse.model.instance import Ints
from duecourse.model.plant import CANNOT_RUN, Plant, Sequences
from duecourse.runtime.compiling import inlined, kernel

_MOST_CELLS = 4_000_000  # jobs x times, over all kinds of machine
_FEWEST_STEPS_PER_JOB = 3  # with fewer, rounding takes most of the work away
_MOST_VALUE = 2**60  # of a path, so that a few add up in 64 bits
_FINEST_SCALE = 2**12  # finer prices gain nothing


class MachineKind(NamedTuple):
    """The jobs that one kind of machine can run, in steps of its own clock."""

    job: Ints
    length: Ints
    due: Ints
    weight: Ints  # the scaled cost of a step
    first_start: Ints
    last_start: Ints
    price: Ints
    value: Ints  # by time: the least cost, less prices, of what the machine may still run


class TimeIndexedRelaxation:
    """Costs and prices are whole numbers, `scale` to a unit of cost, so nothing is rounded."""

    def __init__(self, plant: Plant, horizon: int, step: int, scale: int) -> None:
        self.scale, self.step, self.last_time = scale, step, horizon // step
        due = np.maximum(plant.due, earliest_ends(plant))
        self.is_exact = False  # whether paths that run each job once are a plan, at its true cost
        self.latest_start = latest_starts(plant)
        self.certain_cost = int(plant.weight @ (due - plant.due))
        plant, cheapest = plant._replace(due=due), cheapest_setups(plant)
        self.largest_price = _MOST_VALUE // (plant.machines * (self.last_time + 1) + plant.jobs)
        # What a job costs at least where the machines' paths cannot hold it.
        past_horizon = plant.free_from.min() + (self.last_time + 1) * step
        self.outside = scale * plant.weight * np.maximum(past_horizon - due, 0)
        last_end = np.minimum(plant.deadline, self.latest_start + plant.processing.max(axis=0))
        self.outside[last_end < past_horizon] = self.largest_price
        kinds: dict[bytes, tuple[MachineKind, int]] = {}
        for index in range(plant.machines):
            machine = self._machine(plant, index, of_machine(cheapest, index))
            key = np.concatenate(machine).tobytes()
            kinds[key] = machine, kinds.get(key, (machine, 0))[1] + 1
        self.kinds = list(kinds.values())

    def evaluate(self, prices: Ints) -> tuple[int, Ints]:
        """The scaled bound that these prices give, and how often each job is run."""
        runs = (prices > self.outside).astype(np.int64)
        bound = self.scale * self.certain_cost + int(np.minimum(prices, self.outside).sum())
        for machine, copies in self.kinds:
            bound += copies * _shortest_path(machine, prices, copies, runs)
        return bound, runs

    def _machine(self, plant: Plant, index: int, setup: Ints) -> MachineKind:
        own, step = plant.alone(index), self.step
        length = (own.processing + setup) // step
        can_run = own.processing != CANNOT_RUN
        self.outside[can_run & (length == 0)] = 0
        # A job's steps end no later than the job does: lengths and releases are rounded down.
        first_start = np.maximum(own.release - setup, 0) // step
        last_start = np.minimum(own.deadline // step, self.last_time) - length
        last_start = np.minimum(last_start, (self.latest_start - plant.free_from[index]) // step)
        jobs = np.flatnonzero(can_run & (length > 0) & (first_start <= last_start))
        due = np.minimum(-(-own.due // step), self.last_time)
        value = np.zeros(self.last_time + 2 + length[jobs].max(initial=0), np.int64)
        weight, price = own.weight[jobs] * step * self.scale, np.zeros_like(jobs)
        window = first_start[jobs], last_start[jobs]
        return MachineKind(jobs, length[jobs], due[jobs], weight, *window, price, value)


def relax(plant: Plant, known: Sequences) -> TimeIndexedRelaxation | None:
    """None where the step would be so coarse that the bound says nothing."""
    lengths = (plant.processing + cheapest_setups(plant)) * (plant.processing != CANNOT_RUN)
    start = plant.free_from.min()
    if plant.features <= PLAIN:
        horizon = int((latest_starts(plant) + plant.processing).max() - start)
    else:
        horizon = int(max(timing_of(plant, known).end.max() - start, 0) + lengths.max())
    times = (lengths.ravel(), plant.due - start, plant.release.clip(start) - start)
    exact_step = int(np.gcd.reduce(np.concatenate(times))) or 1
    is_alike = len(lengths) == 1 and (plant.free_from == start).all()
    is_alike &= not any(map(len, plant.pauses))
    pairs = plant.jobs if is_alike else int((plant.durations != CANNOT_RUN).sum())
    most_times = _MOST_CELLS // pairs
    step = exact_step * max(math.ceil(horizon / exact_step / most_times), 1)
    dearest = int(plant.weight.max()) * (horizon + step) + 1
    scale = _MOST_VALUE // (plant.machines * (horizon // step + 1) + plant.jobs) // dearest
    if scale == 0 or most_times * plant.machines < _FEWEST_STEPS_PER_JOB * plant.jobs:
        return None
    relaxation = TimeIndexedRelaxation(plant, horizon, step, min(scale, _FINEST_SCALE))
    is_whole = len(relaxation.kinds[0][0].job) == plant.jobs
    relaxation.is_exact = plant.features <= PLAIN and step == exact_step and is_whole
    return relaxation


@kernel
def _shortest_path(machine: MachineKind, prices: Ints, copies: int, runs: Ints) -> int:
    value, jobs = machine.value, len(machine.job)
    latest = -1
    for job in range(jobs):
        machine.price[job] = prices[machine.job[job]]
        latest = max(latest, machine.last_start[job])
    for time in range(latest, -1, -1):
        least = value[time + 1]
        for job in range(jobs):
            least = min(least, _value_with(machine, time, job))
        value[time] = least
    time = 0
    while value[time] < 0:
        job = 0
        while job < jobs and _value_with(machine, time, job) > value[time]:
            job += 1
        if job < jobs:
            runs[machine.job[job]] += copies
        time += machine.length[job] if job < jobs else 1
    return int(value[0])


@inlined
def _value_with(machine: MachineKind, time: int, job: int) -> int:
    at = np.uint64(job)
    end = time + machine.length[at]
    cost = machine.weight[at] * max(end - machine.due[at], 0)
    value = cost - machine.price[at] + machine.value[np.uint64(end)]
    return int(value * ((machine.first_start[at] <= time) & (time <= machine.last_start[at])))
