"""Keeps decisions through a search: this order on that machine, behind that one, or done by then.

A promise is a hard deadline to the search, but not to the plan that people see.
The solver has no rule for "directly behind". The search is given a problem in which a locked pair
pays a long changeover whenever it is parted. A plan that keeps its locks costs the same there as in
the true problem, so a lower bound there is a true bound for such plans.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from duecourse.model.errors import InputError
from duecourse.model.evaluation import timing_of
from duecourse.model.instance import Ints
from duecourse.model.ordering import check_rules, completed_plan
from duecourse.model.plant import CANNOT_RUN, Sequences, machine_of_jobs
from duecourse.model.problem import Problem
from duecourse.model.scaling import from_steps
from duecourse.model.schedule import Jobs, Schedule, as_arrays, evaluate

_NOISE = 1e-7  # of floats, in a difference of times


@dataclass(frozen=True)
class Locks:
    machine: Mapping[int, int] = field(default_factory=dict)  # by job
    behind: Mapping[int, int] = field(default_factory=dict)  # by job, the one just before it
    promised: Mapping[int, float] = field(default_factory=dict)  # by job, when it is to end

    def __bool__(self) -> bool:
        return bool(self.machine or self.behind or self.promised)

    @cached_property
    def chains(self) -> list[list[int]]:
        """The runs of jobs that stay together. Of two locks behind one job, the later holds."""
        follower = {before: job for job, before in self.behind.items()}
        chains = [[job] for job in follower.keys() - follower.values()]
        for chain in chains:
            while chain[-1] in follower:
                chain.append(follower[chain[-1]])
        return sorted(chains)

    def chain_of(self, job: int) -> list[int]:
        return next((chain for chain in self.chains if job in chain), [job])


class LockedProblem:
    """A problem, a plan that keeps the locks, and those of the locks that a plan could keep."""

    def __init__(self, problem: Problem, locks: Locks, sequences: Sequences) -> None:
        pinned_to = machine_of_jobs(as_arrays(problem.fronts), len(problem))
        machine = {
            job: k
            for job, k in locks.machine.items()
            if problem.plant.durations[k, job] != CANNOT_RUN and pinned_to[job] in (-1, k)
        }
        self.problem = _on_their_machines(problem, machine)
        self.sequences = _gathered(self.problem, locks, completed_plan(self.problem, sequences))
        self.locks = Locks(machine, _holding(locks.behind, self.sequences), locks.promised)
        self._true = problem

    @cached_property
    def schedule(self) -> Schedule:
        return evaluate(self._true, self.sequences)

    @cached_property
    def for_search(self) -> Problem:
        """The same jobs, where breaking a lock does not pay. Pass its plans through `obeying`."""
        problem, changes = self.problem, dict[str, Any]()
        if self.locks.behind:
            can_run = problem.plant.durations != CANNOT_RUN
            for chain in self.locks.chains:
                can_run[:, chain] = can_run[:, chain].all(axis=1, keepdims=True)
            changes |= _processing(problem, can_run) | self._setups_with_penalties()
        if self.locks.promised:
            deadlines = list(problem.deadline or [None] * len(problem))
            for job, by in self.locks.promised.items():
                own = deadlines[job]
                deadlines[job] = by if own is None else min(own, by)
            changes["deadline"] = deadlines
        return replace(problem, **changes) if changes else problem

    def obeying(self, sequences: Sequence[Jobs]) -> Schedule | None:
        """A plan of the true problem with parted orders together again, if other rules allow it."""
        mended = _gathered(self.problem, self.locks, completed_plan(self.problem, sequences))
        is_kept = _holding(self.locks.behind, mended) == self.locks.behind
        return evaluate(self._true, mended) if is_kept else None

    def broken_promises(self, schedule: Schedule) -> dict[str, float]:
        return broken_promises(self.locks.promised, schedule)

    def rank(self, schedule: Schedule) -> tuple[float, ...]:
        """Lower for the better plan. A hard deadline counts before any promise."""
        past_promises = sum(self.broken_promises(schedule).values())
        forbidden, overrun, cost, _ = schedule.rank
        return forbidden, overrun, round(past_promises, 6), cost

    def _setups_with_penalties(self) -> dict[str, Any]:
        """Each job of a chain becomes a family of its own."""
        plant, scale = self.problem.plant, self.problem.scale
        own_family = np.full(plant.jobs, -1)
        for chain in self.locks.chains:
            own_family[chain] = chain
        firsts = [plant.first_setup.T, *([plant.forbidden.first.T] if plant.forbidden else [])]
        kinds = np.column_stack([own_family, plant.family, *firsts])
        _, sample, family = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
        family, rows = family.reshape(-1), plant.family[sample]
        penalty = np.zeros((len(sample) + 1, len(sample)), np.int64)  # the last row: running first
        for chain in self.locks.chains:
            parting = self._penalty(chain)
            penalty[:, family[chain[1:]]] += parting
            penalty[family[chain[:-1]]] += parting
        for job, before in self.locks.behind.items():
            penalty[family[before], family[job]] = 0
        setup = from_steps(plant.setup[:, rows[:, None], rows] + penalty[:-1], scale.time)
        first = from_steps(plant.first_setup[:, sample] + penalty[-1], scale.time)
        if plant.forbidden:
            setup = np.where(plant.forbidden.between[:, rows[:, None], rows], np.inf, setup)
            first = np.where(plant.forbidden.first[:, sample], np.inf, first)
        changes: dict[str, Any] = {
            "family": family,
            "family_names": None,
            # The plant's tables hold these.
            "own_setup": None,
            "initial_family": None,
            "setup": setup,
            "initial_setup": first,
        }
        if self.problem.setup_cost is not None:
            changes |= self._costs_with_penalties(sample, penalty > 0, setup, first)
        tables = (name for name in ("setup", "initial_setup", "setup_cost") if name in changes)
        return changes | {name: each[0] for name in tables if len(each := changes[name]) == 1}

    def _costs_with_penalties(
        self, sample: Ints, parts: Any, setup: Any, first: Any
    ) -> dict[str, Any]:
        """Only a family has a row of costs, so the machines' state at the start becomes one."""
        problem, size = self.problem, len(sample)
        assert problem.setup_cost is not None
        count, given = len(problem.machines), problem.setup_cost
        given = np.broadcast_to(given, (count, *given.shape[-2:]))
        rows = sample if problem.family is None else problem.family[sample]
        costs = np.zeros((count, size + 1, size + 1))
        costs[:, :size, :size] = given[:, rows[:, None], rows]
        for machine, current in enumerate(problem.initial_family or ()):
            if current is not None:
                costs[machine, size, :size] = given[machine, current, rows]
        costs[:, :, :size] += parts * given.max() * (1 + max(map(len, self.locks.chains)))
        return {
            "setup": np.pad(setup, [(0, 0), (0, 1), (0, 1)]),
            "initial_setup": np.pad(first, [(0, 0), (0, 1)]),
            "setup_cost": costs,
            "initial_family": [size] * count,
        }

    def _penalty(self, chain: list[int]) -> int:
        """Time enough to run the whole chain instead. A longer one would mislead the search."""
        plant = self.problem.plant
        longest_setup = max(plant.setup.max(), plant.first_setup.max())
        wait = plant.release[chain].max()
        if np.isin(chain, plant.precedence).any():
            wait = timing_of(plant, self.sequences).end.max()
        work = plant.durations[:, chain].max(axis=0).sum()
        return int(work + (len(chain) + 1) * longest_setup + wait + 1)


def broken_promises(promised: Mapping[int, float], schedule: Schedule) -> dict[str, float]:
    """By order, how long after its promised time it ends."""
    overruns = ((row.name, row.end - promised[row.job]) for row in schedule if row.job in promised)
    return {name: time for name, time in overruns if time > _NOISE} if promised else {}


def _on_their_machines(problem: Problem, machine: Mapping[int, int]) -> Problem:
    can_run = problem.plant.durations != CANNOT_RUN
    for job, locked_to in machine.items():
        can_run[:, job] = np.arange(len(can_run)) == locked_to
    changes = _processing(problem, can_run)
    return replace(problem, **changes) if changes else problem


def _processing(problem: Problem, can_run: Any) -> dict[str, Any]:
    """`Problem`'s argument for this eligibility, unless it has that already."""
    durations = problem.plant.durations
    if (can_run == (durations != CANNOT_RUN)).all():
        return {}
    return {"processing": np.where(can_run, from_steps(durations, problem.scale.time), np.inf).T}


def _holding(behind: Mapping[int, int], sequences: Sequences) -> dict[int, int]:
    pairs = {pair for jobs in sequences for pair in zip(jobs[1:], jobs[:-1], strict=True)}
    return {job: before for job, before in behind.items() if (job, before) in pairs}


def _gathered(problem: Problem, locks: Locks, sequences: Sequences) -> Sequences:
    """Brings each parted chain to the earliest of its jobs at which the rules allow it."""
    holding = _holding(locks.behind, sequences)
    for chain in locks.chains:
        if all(job in holding for job in chain[1:]):
            continue
        end = timing_of(problem.plant, sequences).end
        for anchor in sorted(chain, key=end.item):
            trial = [_in_place_of(anchor, chain, jobs) for jobs in sequences]
            try:
                check_rules(problem, trial)
            except InputError:
                continue
            sequences = trial
            break
    return sequences


def _in_place_of(anchor: int, chain: list[int], jobs: Ints) -> Ints:
    others = (job for job in jobs.tolist() if job == anchor or job not in chain)
    parts = (chain if job == anchor else [job] for job in others)
    return np.array([job for part in parts for job in part], np.int64)
