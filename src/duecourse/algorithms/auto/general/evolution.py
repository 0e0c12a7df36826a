"""A memetic algorithm: plans are crossed, and each child is annealed briefly at a low heat.

One long annealing settles early which machine starts with which families. Where the time allows
a population, crossing finds the combinations that it misses.
"""

from typing import NamedTuple

import numpy as np

from duecourse.algorithms.auto.general.cooling import Cooling
from duecourse.algorithms.auto.general.tuning import EVOLUTION, Heats
from duecourse.model.evaluation import timing_of
from duecourse.model.instance import Floats, Ints, Score
from duecourse.model.list_scheduling import by_due_date
from duecourse.model.plant import CANNOT_RUN, Plant, Sequences, machine_of_jobs
from duecourse.model.precedence import pull_predecessors_forward


class _Member(NamedTuple):
    score: Score
    machine: Ints  # by job
    end: Ints


class Evolution:
    def __init__(self, plant: Plant, cooling: Cooling, random: np.random.Generator) -> None:
        self._plant, self._cooling, self._random = plant, cooling, random
        self._members: list[_Member] = []
        self._by_due_date = by_due_date(plant)

    def evolve(self, work: float, share: float) -> None:
        cooling, heats = self._cooling, self._cooling.heats(work)
        expected, progress = (
            min(work, share * cooling.work_ahead),
            cooling.budget.phase(work, share),
        )

        def goes_on() -> bool:
            return progress() < 1 and cooling.goes_on

        founder_work = EVOLUTION.founding_share * expected / EVOLUTION.members
        if self._plant.machines == 1 or cooling.is_listed:  # another method has found it
            self._members.append(self._member(cooling.best.sequences, cooling.best.score))
        while goes_on() and len(self._members) < EVOLUTION.members:
            self._members.append(self._annealed(self._fresh_start(), heats, founder_work))
        spacing = (
            EVOLUTION.first_spacing * self._distances(self._members[0]).mean() if goes_on() else 0.0
        )
        children, coolness = EVOLUTION.children, EVOLUTION.child_coolness
        if cooling.is_listed:
            children, coolness = EVOLUTION.list_children, EVOLUTION.list_child_coolness
        child_heats = Heats(*np.multiply(heats, coolness))
        while goes_on():
            one, two = self._random.choice(len(self._members), 2, replace=False)
            crossed = self._crossed(self._members[one], self._members[two])
            child = self._annealed(crossed, child_heats, expected / children)
            self._admit(child, spacing * (1 - progress()))

    def _fresh_start(self) -> Sequences:
        """Founders that began at the best plan would all keep its outline."""
        plant = self._plant
        if not self._cooling.is_listed:
            return self._by_due_date
        # Moves on the list are small, so even a hot walk keeps something of its start.
        order = pull_predecessors_forward(self._random.permutation(plant.jobs), plant.precedence)
        noise = self._random.random(plant.durations.shape)
        return plant.plan_of(order, (noise + (plant.durations != CANNOT_RUN)).argmax(axis=0))

    def _annealed(self, start: Sequences, heats: Heats, work: float) -> _Member:
        annealer, plan = self._cooling.annealer, self._cooling.anneal(start, heats, work)
        score = annealer.best_score if annealer.has_walked else self._cooling.best.score
        return self._member(plan, score)

    def _member(self, plan: Sequences, score: Score) -> _Member:
        plant = self._plant
        return _Member(score, machine_of_jobs(plan, plant.jobs), timing_of(plant, plan).end)

    def _crossed(self, one: _Member, two: _Member) -> Sequences:
        """Some machines of the first plan, or its early part, and the rest of the second.

        A job that the second plan runs in that part stays where the first has it.
        """
        machines, random = self._plant.machines, self._random
        if machines > 1 and random.random() < 0.5:
            is_taken = random.permutation(machines) <= random.integers(machines // 2)
            from_one, is_behind = (
                is_taken[one.machine] | is_taken[two.machine],
                np.zeros_like(one.end),
            )
        else:
            cut = random.choice(one.end)
            from_one, is_behind = np.minimum(one.end, two.end) < cut, one.end >= cut
        order = np.lexsort((np.where(from_one, one.end, two.end), is_behind))
        order = pull_predecessors_forward(order, self._plant.precedence)
        return self._plant.plan_of(order, np.where(from_one, one.machine, two.machine))

    def _admit(self, child: _Member, spacing: float) -> None:
        """The child competes with those that resemble it, or else with the worst."""
        members = self._members
        alike = np.flatnonzero(self._distances(child) <= spacing).tolist()
        if all(child.score < members[index].score for index in alike):
            worst = max(alike or range(len(members)), key=lambda index: members[index].score)
            if child.score < members[worst].score:
                members[worst] = child

    def _distances(self, plan: _Member) -> Floats:
        """To each member: the share of jobs that run on another machine or at another time."""
        _, machines, ends = map(np.array, zip(*self._members, strict=True))
        is_shifted = (
            np.abs(ends - plan.end) > EVOLUTION.same_time * self._cooling.annealer.scales.mean_time
        )
        return np.asarray(((machines != plan.machine) | is_shifted).mean(axis=1))
