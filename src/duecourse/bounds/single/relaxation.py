"""A simpler problem, small enough to index by time, that costs no more than the real one.

It has no jobs of zero length, and its times and weights are rounded to a coarser step in the plan's
favour. Where none of that changes anything, it is the real problem.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from duecourse.bounds.single.dominance import Relation, precedences
from duecourse.bounds.single.horizon import earliest_end, latest_end
from duecourse.bounds.single.tuning import ROUNDING
from duecourse.model.instance import NO_DEADLINE, Instance, Ints, frozen
from duecourse.model.precedence import broken_pairs
from duecourse.search.single.views import has_rules, sequence_score

_MOST_VALUE = 2**43  # of the weights times the square of the horizon, which limits a path's value
_BYTES_PER_CELL = 72  # of the memory, for each pair of a job and a time


@dataclass(frozen=True)
class Relaxation:
    instance: Instance
    jobs: Ints  # the real jobs that its jobs stand for
    step: int  # the real cost of one unit of its cost
    certain_cost: int
    is_exact: bool
    ends: tuple[int, int]  # the earliest and the latest time at which a plan may end

    @cached_property
    def precedes(self) -> Relation:
        return precedences(self.instance)

    @cached_property
    def windows(self) -> tuple[Ints, Ints]:
        """The earliest and the latest time at which each job can end."""
        instance, processing = self.instance, self.instance.processing
        earliest = np.maximum(instance.release, processing @ self.precedes) + processing
        latest = np.minimum(instance.deadline, self.ends[1] - self.precedes @ processing)
        earlier, later = instance.precedence.T
        while (earliest[later] < earliest[earlier] + processing[later]).any():
            np.maximum.at(earliest, later, earliest[earlier] + processing[later])
        while (latest[earlier] > latest[later] - processing[later]).any():
            np.minimum.at(latest, earlier, latest[later] - processing[later])
        return earliest, latest

    def real_bound(self, bound: int) -> int:
        return self.certain_cost + self.step * bound

    def enough(self, real_cost: int) -> int:
        """The bound here that would prove the real cost."""
        return -((self.certain_cost - real_cost) // self.step)

    def order(self, real_sequence: Ints) -> Ints:
        return np.argsort(np.argsort(real_sequence)[self.jobs])

    def cost(self, real_sequence: Ints) -> int:
        return sequence_score(self.instance, self.order(real_sequence)).cost

    def is_plan(self, path: Ints) -> bool:
        """Whether a path runs each job once, in an order that is allowed."""
        is_whole = len(path) == len(self.jobs) == len(np.unique(path))
        return is_whole and len(broken_pairs(path, self.instance.precedence)) == 0


def relax(real: Instance, cost: int, memory: int, loss: float = 0.0) -> Relaxation | None:
    """For the plans of this cost or less. None if the step would be too coarse to say anything.

    `loss` is the share of the work that may be rounded away merely for speed.
    """
    jobs = len(real.due)
    if jobs**2 * ROUNDING.fewest_steps_per_job > ROUNDING.most_cells:
        return None
    instance, is_merged_exactly = with_fewer_families(real)
    family, setup, most_times = instance.family, instance.setup, _most_times(instance, memory)
    if most_times < ROUNDING.fewest_steps_per_job * jobs:
        return None
    due, horizon = np.maximum(real.due, real.release + real.processing), latest_end(real, cost)
    times = (instance.processing, due, setup.ravel(), instance.first_setup, instance.release)
    exact_step = int(np.gcd.reduce(np.concatenate(times))) or 1
    step = _step(instance, exact_step, max(math.ceil(horizon / exact_step / most_times), 1), loss)

    kept = np.flatnonzero(instance.processing >= step)
    # The order of the jobs breaks ties between plans, and this one leaves the fewest.
    kept = kept[np.lexsort((-instance.weight[kept], instance.processing[kept], due[kept]))]
    if len(kept) < 2:
        return None
    setup, first_setup = setup // step, instance.first_setup // step
    # A job that is left out may still be a short cut between two others.
    for job in np.delete(np.arange(jobs), kept):
        via = family[job]
        setup = np.minimum(setup, setup[:, via, None] + setup[via])
    for job in np.delete(np.arange(jobs), kept):
        first_setup = np.minimum(first_setup, first_setup[job] + setup[family[job], family])
    # Only the families that are left keep a row.
    used, family = np.unique(family[kept], return_inverse=True)
    total_weight = int(instance.weight.sum())
    weight_step = 1 + total_weight * (horizon // step + jobs) ** 2 // _MOST_VALUE
    index = np.full(jobs, -1)
    index[kept] = np.arange(len(kept))
    precedence, deadline = index[instance.precedence], instance.deadline[kept]
    relaxed = Instance(
        processing=instance.processing[kept] // step,
        due=-(-due[kept] // step),
        weight=instance.weight[kept] // weight_step,
        family=family,
        setup=setup[np.ix_(used, used)],
        first_setup=first_setup[kept],
        release=instance.release[kept] // step,
        deadline=np.where(deadline < NO_DEADLINE, deadline // step, NO_DEADLINE),
        precedence=precedence[(precedence >= 0).all(axis=1)],
    )
    return Relaxation(
        Instance(*map(frozen, relaxed)),
        kept,
        step * weight_step,
        certain_cost=int(instance.weight @ (due - instance.due)),
        is_exact=(step, weight_step, len(kept)) == (exact_step, 1, jobs) and is_merged_exactly,
        ends=(earliest_end(relaxed), horizon // step),
    )


def with_fewer_families(instance: Instance) -> tuple[Instance, bool]:
    """Joins the families that have the same setups to all others. True if no setup has changed.

    Such are the jobs of a table by job that stands for families, and jobs that differ only in
    a setup of their own. These get the shortest of their setups, unless a proof is within reach.
    """
    if len(instance.setup) > ROUNDING.most_joined:
        return instance, True
    instance = _with_certain_setups_as_work(instance)
    setup = instance.setup
    alike = setup if len(instance.due) > ROUNDING.provable_jobs else np.hstack([setup, setup.T])
    _, first, group = np.unique(alike, axis=0, return_index=True, return_inverse=True)
    group, joined = group.ravel(), setup[np.ix_(first, first)]
    np.minimum.at(joined.T, group, setup[first].T)
    is_same = bool((joined[:, group] == setup[first]).all())
    return instance._replace(family=group[instance.family], setup=joined), is_same


def _with_certain_setups_as_work(instance: Instance) -> Instance:
    """The same problem: the setup that a job needs after any other counts as its processing."""
    certain = instance.setup.min(axis=0)
    np.minimum.at(certain, instance.family, instance.first_setup)
    own = certain[instance.family]
    return instance._replace(
        processing=instance.processing + own,
        setup=instance.setup - certain,
        first_setup=instance.first_setup - own,
        release=np.maximum(instance.release - own, 0),
    )


def is_by_job(instance: Instance) -> bool:
    """Whether each job has setups of its own, and no shop rule applies."""
    return len(np.unique(instance.family)) == len(instance.due) and not has_rules(instance)


def _most_times(instance: Instance, memory: int) -> int:
    jobs, members = len(instance.due), np.bincount(instance.family)
    pairs = int(np.count_nonzero(members)) ** 2 + int(members @ members) // 2
    cells, arcs = ROUNDING.most_cells, ROUNDING.most_arcs
    if is_by_job(instance):
        cells, arcs = ROUNDING.most_cells_by_job, ROUNDING.most_arcs_by_job
    return int(min(min(cells, memory // _BYTES_PER_CELL) // jobs, arcs // pairs))


def _step(instance: Instance, exact_step: int, least_multiple: int, loss: float) -> int:
    """The longest step that loses no more than allowed, or else one that fits the times well."""
    if least_multiple == 1 and loss == 0:
        return exact_step
    processing = instance.processing
    setup = instance.setup[instance.family, np.roll(instance.family, 1)]  # a sample
    longest = max(
        int(processing.mean()) // ROUNDING.fine_steps_per_job // exact_step, 2 * least_multiple - 1
    )
    multiples = np.linspace(least_multiple, longest, ROUNDING.steps_tried).astype(np.int64)
    shared = np.gcd(processing, np.roll(processing, 1)) // exact_step  # a grid that most keep to
    shared = shared[(least_multiple <= shared) & (shared <= longest)]
    steps = np.union1d(multiples, shared) * exact_step
    lost = (processing % steps[:, None] + setup % steps[:, None] / 2).sum(axis=1)
    return int(steps[lost <= max(lost.min(), loss * processing.sum())].max())
