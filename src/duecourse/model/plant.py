"""A problem for any number of machines, in exact integers."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from duecourse.model.changeovers import Changeovers, of_machine, of_machines
from duecourse.model.features import Feature, Features
from duecourse.model.instance import NO_DEADLINE, Instance, Ints, frozen
from duecourse.model.lateness_clock import LatenessClock
from duecourse.model.pauses import NO_PAUSES, Pauses
from duecourse.model.resources import Resources
from duecourse.model.turns import in_turn

Sequences: TypeAlias = Sequence[Ints]  # the jobs of each machine, in running order

CANNOT_RUN = -1


class _Fields(NamedTuple):
    processing: Ints  # or CANNOT_RUN
    due: Ints
    weight: Ints
    family: Ints
    setup: Ints
    first_setup: Ints
    release: Ints
    deadline: Ints
    precedence: Ints
    free_from: Ints  # by machine
    pauses: tuple[Pauses, ...]  # by machine
    # None or 0 where they are not used. The defaults also serve older pickles.
    late_fee: Ints | None = None
    setup_costs: Changeovers | None = None
    forbidden: Changeovers | None = None
    forbidden_overrun: int = 1  # what a forbidden changeover adds to a score's overrun
    makespan_price: int = 0
    makespan_paid: int = 0  # so much of it, on the lateness clock, is paid for by pinned jobs
    clock: LatenessClock | None = None
    clock_due: Ints | None = None  # the due dates on that clock
    wait: Ints | None = None
    resources: Resources | None = None


class Plant(_Fields):
    """An `Instance` with machines. Times count on the plant's clock, which runs while any works.

    `processing`, `setup` and `first_setup` have one more dimension in front: an entry for each
    machine, or a single entry that all share. `_replace` makes a changed copy.
    """

    def __getstate__(self) -> None:
        """What is cached is not pickled."""

    @cached_property
    def features(self) -> Features:
        is_used = {
            Feature.MACHINES: self.machines > 1,
            Feature.UNLIKE_MACHINES: (
                (self.processing != self.processing[0]).any() or np.ptp(self.free_from) > 0
            ),
            Feature.PAUSES: any(map(Pauses.follow, self.pauses, self.free_from)),
            Feature.SETUPS: self.first_setup.any() or self.setup.any(),
            Feature.RELEASE: (self.release > self.free_from.min()).any(),
            Feature.DEADLINE: (self.deadline < NO_DEADLINE).any(),
            Feature.AFTER: len(self.precedence) > 0,
            Feature.WAIT: self.waits[self.precedence[:, 0]].any(),
            Feature.TOOLS: self.resources and len(self.resources.copy_free) > 0,
            Feature.CREWS: self.resources and len(self.resources.crew_free) > 0,
            Feature.FORBIDDEN: self.forbidden is not None,
            Feature.LATE_FEE: self.late_fee is not None,
            Feature.SETUP_COST: self.setup_costs is not None,
            Feature.MAKESPAN: self.makespan_price > 0,
            Feature.LATENESS_CLOCK: self.clock is not None,
        }
        return frozenset(feature for feature in Feature if is_used[feature])

    @cached_property
    def is_coupled(self) -> bool:
        """Whether a job may have to wait for more than its machine and its release."""
        is_linked = len(self.precedence) > 0 and (self.machines > 1 or self.wait is not None)
        return is_linked or self.resources is not None

    @cached_property
    def waits(self) -> Ints:
        return np.zeros(self.jobs, np.int64) if self.wait is None else self.wait

    @cached_property
    def setup_times(self) -> Changeovers:
        return Changeovers(self.setup, self.first_setup)

    @property
    def jobs(self) -> int:
        return len(self.due)

    @property
    def machines(self) -> int:
        return len(self.free_from)

    @property
    def durations(self) -> Ints:
        """`processing` by machine and job."""
        return np.broadcast_to(self.processing, (self.machines, self.jobs))

    @cached_property
    def shortest(self) -> Ints:
        """Each job's processing on its fastest machine."""
        times = self.processing
        least: Ints = times.min(axis=0, where=times != CANNOT_RUN, initial=times.max(initial=0))
        return least

    def clock_at(self, time: Any) -> Any:
        """What the lateness clock reads at this time of the plant's, or at each of several."""
        return time if self.clock is None else self.clock.at(time)

    def plan_of(self, order: Ints, machine_of: Ints) -> Sequences:
        """The plan whose jobs run, and take their turns, in this order."""
        sequences = split_by_machine(order, machine_of, self.machines)
        return in_turn(sequences, order) if self.resources else sequences

    def on(self, machine: int) -> Instance:
        """The jobs with this machine's times, whether or not it can run them."""
        return Instance(
            processing=of_machine(self.processing, machine),
            due=self.due,
            weight=self.weight,
            family=self.family,
            setup=of_machine(self.setup, machine),
            first_setup=of_machine(self.first_setup, machine),
            release=self.release,
            deadline=self.deadline,
            precedence=self.precedence,
        )

    def alone(self, machine: int) -> Instance:
        """`on(machine)`, on a clock that starts when the machine is free and skips its pauses.

        Lateness is never more on that clock than on the plant's.
        """
        pauses, free_from = self.pauses[machine], self.free_from[machine]
        start = pauses.own_time(free_from)

        def since_start(times: Ints) -> Ints:
            ahead: Ints = pauses.own_time(times) - start
            return np.where(times <= free_from, times - free_from, ahead)

        instance = self.on(machine)._replace(
            due=since_start(self.due),
            release=np.maximum(since_start(self.release), 0),
            deadline=np.where(self.deadline < NO_DEADLINE, since_start(self.deadline), NO_DEADLINE),
        )
        return Instance(*(frozen(np.ascontiguousarray(array)) for array in instance))

    def part(self, machines: Ints, jobs: Ints) -> "Plant":
        """Just these machines and jobs, numbered afresh. Rules that tie them to others lapse."""
        index = np.full(self.jobs, -1)
        index[jobs] = np.arange(len(jobs))
        precedence, setup_times = index[self.precedence], self.setup_times.part(machines, jobs)
        return self._replace(
            processing=of_machines(self.processing, machines)[:, jobs],
            due=self.due[jobs],
            weight=self.weight[jobs],
            family=self.family[jobs],
            setup=setup_times.between,
            first_setup=setup_times.first,
            release=self.release[jobs],
            deadline=self.deadline[jobs],
            precedence=precedence[(precedence >= 0).all(axis=1)],
            free_from=self.free_from[machines],
            pauses=tuple(self.pauses[machine] for machine in machines),
            late_fee=None if self.late_fee is None else self.late_fee[jobs],
            setup_costs=self.setup_costs and self.setup_costs.part(machines, jobs),
            forbidden=self.forbidden and self.forbidden.part(machines, jobs),
            clock_due=None if self.clock_due is None else self.clock_due[jobs],
            wait=None if self.wait is None else self.wait[jobs],
            resources=self.resources and self.resources.part(machines, jobs),
        )

    def behind(self, last_jobs: list[int], free_from: Ints) -> "Plant":
        """The plant whose machines have just run these jobs, or NO_JOB, and are free from then."""
        return self._replace(
            free_from=free_from,
            first_setup=self.setup_times.behind(last_jobs, self.family).first,
            setup_costs=self.setup_costs and self.setup_costs.behind(last_jobs, self.family),
            forbidden=self.forbidden and self.forbidden.behind(last_jobs, self.family),
        )


def one_machine_plant(instance: Instance) -> Plant:
    stacked = instance._replace(
        processing=instance.processing[None],
        setup=instance.setup[None],
        first_setup=instance.first_setup[None],
    )
    return Plant(**stacked._asdict(), free_from=np.zeros(1, np.int64), pauses=(NO_PAUSES,))


def machine_of_jobs(sequences: Sequences, jobs: int) -> Ints:
    """By job; -1 for one that no sequence holds."""
    machine_of = np.full(jobs, -1)
    for machine, sequence in enumerate(sequences):
        machine_of[sequence] = machine
    return machine_of


def split_by_machine(order: Ints, machine_of: Ints, machines: int) -> list[Ints]:
    """Each machine's jobs, in the given order."""
    grouped = order[np.argsort(machine_of[order], kind="stable")]
    return np.split(grouped, np.bincount(machine_of[order], minlength=machines).cumsum()[:-1])


def independent_parts(plant: Plant) -> list[tuple[Ints, Ints]]:
    """The machines and the jobs of each group that shares no job and no `after` with another."""
    can_run = plant.durations != CANNOT_RUN
    home = can_run.argmax(axis=0)
    is_linked = np.zeros((plant.machines, plant.machines), bool)
    machine, job = can_run.nonzero()
    is_linked[machine, home[job]] = is_linked[*home[plant.precedence].T] = True
    is_linked |= is_linked.T
    parts, is_left = [], can_run.any(axis=1)
    while is_left.any():
        members = reached = np.arange(plant.machines) == is_left.argmax()
        while (reached := is_linked[reached].any(axis=0) & ~members).any():
            members = members | reached
        parts.append((np.flatnonzero(members), np.flatnonzero(members[home])))
        is_left &= ~members
    return parts
