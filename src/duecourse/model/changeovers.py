"""A value for each changeover of each machine, such as its time or its cost."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from duecourse.model.instance import NO_JOB, Ints


class Changeovers(NamedTuple):
    """Both tables have an entry for each machine in front, or a single entry that all share.

    The methods take `family`, which gives each job's row and column in `between`.
    """

    between: Ints
    first: Ints  # by job, for one that runs first

    def at(self, machine: int, previous: int, job: Any, family: Ints) -> Any:
        """From one job, or from NO_JOB, to a job or to each of several."""
        if previous == NO_JOB:
            return of_machine(self.first, machine)[job]
        return of_machine(self.between, machine)[family[previous], family[job]]

    def along(self, machine: int, jobs: Ints, family: Ints) -> Ints:
        """By place in a machine's sequence."""
        rows, first = family[jobs], of_machine(self.first, machine)[jobs[:1]]
        return np.concatenate([first, of_machine(self.between, machine)[rows[:-1], rows[1:]]])

    def of_plan(self, sequences: Sequence[Ints], family: Ints) -> Ints:
        """By place, machine after machine."""
        return np.concatenate([self.along(k, jobs, family) for k, jobs in enumerate(sequences)])

    def behind(self, last_jobs: list[int], family: Ints) -> "Changeovers":
        """For machines that have just run these jobs."""
        jobs = np.arange(len(family))
        first = [self.at(machine, last, jobs, family) for machine, last in enumerate(last_jobs)]
        return Changeovers(self.between, np.array(first))

    def part(self, machines: Ints, jobs: Ints) -> "Changeovers":
        first = of_machines(self.first, machines)[:, jobs]
        return Changeovers(of_machines(self.between, machines), first)


def of_machine(table: Ints, machine: int) -> Ints:
    entry: Ints = table[machine if len(table) > 1 else 0]
    return entry


def of_machines(table: Ints, machines: Ints) -> Ints:
    return table if len(table) == 1 else table[machines]
