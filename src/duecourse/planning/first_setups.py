"""The setups with which machines begin, given what they have run before."""

from typing import Any

import numpy as np

from duecourse.model.problem import Problem


class FirstSetups:
    """Collects the changes to a problem's first setups. A label is a family's name, or a job's."""

    def __init__(self, problem: Problem) -> None:
        self._problem, machines = problem, len(problem.machines)
        self._labels = problem.names if problem.family is None else problem.family_names
        self._rows = np.arange(len(problem)) if problem.family is None else problem.family
        self._families = list(problem.initial_family or [None] * machines)
        self._own = None if problem.own_setup is None else problem.own_setup.astype(float)
        self._times = np.zeros((machines, len(self._labels)))
        if problem.initial_setup is not None:
            self._times[:] = problem.initial_setup
        else:
            for machine, family in enumerate(self._families):
                if family is not None:
                    self.follow(machine, self._labels[family])
        self._given = self._times.copy()

    def label_of(self, job: int) -> str:
        return self._labels[int(self._rows[job])]

    def follow(self, machine: int, label: str) -> bool:
        """Sets the machine up for this label. False if there are changeovers, but none from it."""
        table = self._problem.setup
        row = self._labels.index(label) if label in self._labels else None
        self._families[machine] = row
        if table is not None and row is not None:
            self._times[machine] = table[machine, row] if table.ndim > 2 else table[row]
        return table is None or row is not None

    def run(self, machine: int, job: int) -> None:
        """The job is under way, so its changeover is done and paid."""
        self.shorten(machine, job, 0)
        if self._problem.setup_cost is not None:
            self._families[machine] = int(self._rows[job])

    def shorten(self, machine: int, job: int, left: float) -> None:
        """No more than `left` is still to do of the job's setup."""
        at = machine, self._rows[job]
        if self._own is not None and self._families[machine] != at[1]:
            self._own[job] = min(self._own[job], left)
            left -= self._own[job]
        self._times[at] = min(self._times[at], left)

    def fix(self, machine: int, job: int, time: float) -> None:
        """The job's setup takes just this time, if it comes first."""
        self._times[machine, self._rows[job]] = time
        self.shorten(machine, job, time)

    def arguments(self) -> dict[str, Any]:
        """For `dataclasses.replace`."""
        problem, changes = self._problem, dict[str, Any]()
        if (self._times != self._given).any():
            changes["initial_setup"] = self._times
        if self._own is not None:
            changes["own_setup"] = self._own
        # Own setups, costs and the name of a forbidden changeover all depend on the family.
        is_needed = (
            self._own is not None or problem.setup_cost is not None or np.isinf(self._times).any()
        )
        if is_needed and problem.family is not None:
            changes |= {"initial_family": self._families, "initial_setup": self._times}
        return changes
