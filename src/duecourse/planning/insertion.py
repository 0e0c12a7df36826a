"""What comes of putting one more job into a plan, for all its possible places at once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.changeovers import Changeovers, of_machine
from duecourse.model.evaluation import (
    Timing,
    lateness_costs,
    makespan_cost,
    overrun_of,
    score_of,
    timing_of,
)
from duecourse.model.features import (
    ANY_MACHINES,
    CHANGEOVERS,
    ONE_MACHINE,
    PRICES,
    Feature,
    features,
)
from duecourse.model.fronts import fronts_first
from duecourse.model.instance import NO_JOB, Ints
from duecourse.model.plant import CANNOT_RUN, Plant, Sequences, machine_of_jobs
from duecourse.model.precedence import running_order
from duecourse.model.problem import Problem
from duecourse.model.schedule import as_arrays
from duecourse.model.turn_taking import end_after
from duecourse.model.turns import in_turn, turns_of

# Under these, one pass times all places. Under any other, each place takes a pass of its own.
_TIMED_AT_ONCE = features(
    ONE_MACHINE, ANY_MACHINES, CHANGEOVERS, PRICES, Feature.LATENESS_CLOCK, Feature.WAIT
)


class Outcomes(NamedTuple):
    """By place. The sums are over all jobs, the inserted one included."""

    overrun: Ints
    cost: Ints
    changeover: Ints
    excess: Ints  # time past the latest ends that were asked for


@dataclass(frozen=True)
class Insertion:
    """The sequences hold every job but this one. They keep their order."""

    problem: Problem
    sequences: Sequences
    job: int

    @cached_property
    def places(self) -> Ints:
        """Rows of (machine, how many of its jobs come first) that the rules allow."""
        plant, fronts, rows = self.problem.plant, self.problem.fronts, []
        must_precede, must_follow = self._tied(backwards=True), self._tied(backwards=False)
        for machine, jobs in enumerate(self.sequences):
            if plant.durations[machine, self.job] != CANNOT_RUN:
                first = max(len(fronts[machine]), int(must_precede[jobs].sum()))
                last = len(jobs) - int(must_follow[jobs].sum())
                rows += [(machine, place) for place in range(first, last + 1)]
        return np.array(rows, np.int64).reshape(-1, 2)

    @cached_property
    def ends(self) -> Ints:
        """When the job would end, by place."""
        plant, job, ends = self.problem.plant, self.job, np.zeros(len(self.places), np.int64)
        if not plant.features <= _TIMED_AT_ONCE:
            return np.array([each.end[job] for _, each in self._timed(range(len(ends)))], np.int64)
        earlier = list(self.problem.after[job])
        ready = (self._old.end + plant.waits)[earlier].max(initial=plant.release[job])
        for machine in np.unique(self.places[:, 0]):
            here, jobs = self.places[:, 0] == machine, self.sequences[machine]
            free = np.append(plant.free_from[machine], self._old.end[jobs])[self.places[here, 1]]
            ends[here] = end_after(plant, machine, job, free, self._setups[here], ready)
        return ends

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """By place, whether it makes as few forbidden changeovers as any."""
        table = self.problem.plant.forbidden
        counts = self._totals(table) if table else np.zeros(len(self.places), np.int64)
        return np.asarray(counts == counts.min(initial=len(self.problem)))

    def plan(self, choice: int) -> Sequences:
        """The whole plan, with the job at that row of `places`."""
        machine, place = self.places[choice]
        sequences = list(self.sequences)
        sequences[machine] = np.insert(sequences[machine], place, self.job)
        turns = turns_of(self.sequences)  # in which the job then goes as soon as it can
        return sequences if turns is None else in_turn(sequences, turns[turns != self.job])

    def outcomes(self, choices: Ints, latest: Ints) -> Outcomes:
        """Runs the plan once, with a vector of times that has an entry for each choice."""
        plant, after, inserted = self.problem.plant, self.problem.after, self.job
        if not plant.features <= _TIMED_AT_ONCE:
            rows = [
                (*score_of(plant, plan, timing), np.maximum(timing.end - latest, 0).sum())
                for plan, timing in self._timed(choices)
            ]
            return Outcomes(*np.array(rows, np.int64).reshape(-1, 4).T)
        sums = Outcomes(*np.zeros((4, len(choices)), np.int64))
        last_end = np.zeros(len(choices), np.int64)

        def add(job: int, end: Any) -> None:
            np.maximum(last_end, end, out=last_end)
            sums.overrun[:] += overrun_of(plant, job, end)
            sums.cost[:] += sum(lateness_costs(plant, job, end).values())
            sums.excess[:] += np.maximum(end - latest[job], 0)

        own_ends, machine_of = self.ends[choices], machine_of_jobs(self.sequences, plant.jobs)
        displaced = {tuple(place): at for at, place in enumerate(self.places[choices].tolist())}
        add(inserted, own_ends)

        # A time stays one number until some choice makes a difference to it.
        free: list[Any] = plant.free_from.tolist()
        done, ends = [0] * plant.machines, {inserted: own_ends}
        awaited = set(plant.precedence[:, 0].tolist())
        for job in running_order(self.sequences, self._without.precedence):
            machine = machine_of[job]
            setup: Any = self._old.setup[job]
            if (at := displaced.get((machine, done[machine]))) is not None:
                setup = np.full(len(choices), setup)
                free[machine] = np.array(np.broadcast_to(free[machine], len(choices)))
                setup[at] = plant.setup_times.at(machine, inserted, job, plant.family)
                free[machine][at] = own_ends[at]
            ready = plant.release[job]
            for earlier in after[job]:
                ready = np.maximum(ready, ends[earlier] + plant.waits[earlier])
            free[machine] = end_after(plant, machine, job, free[machine], setup, ready)
            done[machine] += 1
            if job in awaited:
                ends[job] = free[machine]
            add(job, free[machine])
        sums.changeover[:] = self._totals(plant.setup_times)[choices]
        sums.cost[:] += makespan_cost(plant, last_end)
        if plant.setup_costs:
            sums.cost[:] += self._totals(plant.setup_costs)[choices]
        if plant.forbidden:
            sums.overrun[:] += plant.forbidden_overrun * self._totals(plant.forbidden)[choices]
        return sums

    def _timed(self, choices: Iterable[int]) -> Iterator[tuple[Sequences, Timing]]:
        """By the evaluator, one choice at a time."""
        plant, fronts = self.problem.plant, as_arrays(self.problem.fronts)
        for choice in choices:
            plan = fronts_first(plant, fronts, self.plan(choice))
            yield plan, timing_of(plant, plan)

    @cached_property
    def _without(self) -> Plant:
        """The plant in which no rule names the job."""
        rules = self.problem.plant.precedence
        return self.problem.plant._replace(precedence=rules[(rules != self.job).all(axis=1)])

    @cached_property
    def _old(self) -> Timing:
        return timing_of(self._without, self.sequences)

    @cached_property
    def _setups(self) -> Ints:
        """The job's own setup, by place."""
        setups: Ints = self._beside(self.problem.plant.setup_times)[0]
        return setups

    def _totals(self, table: Changeovers) -> Ints:
        """The sum over the whole plan, by place."""
        into, onwards, spared = self._beside(table)
        totals: Ints = into + onwards - spared
        return totals + int(table.of_plan(self.sequences, self.problem.plant.family).sum())

    def _beside(self, table: Changeovers) -> Ints:
        """By place: the changeover to the job, that from it, and the one that they replace."""
        family, parts = self.problem.plant.family, [np.zeros((3, 0), np.int64)]
        for machine in np.unique(self.places[:, 0]):
            jobs, between = self.sequences[machine], of_machine(table.between, machine)
            into = np.append(
                table.at(machine, NO_JOB, self.job, family), between[family[jobs], family[self.job]]
            )
            onwards = np.append(table.at(machine, self.job, jobs, family), 0)
            spared = np.append(table.along(machine, jobs, family), 0)
            places = self.places[self.places[:, 0] == machine, 1]
            parts.append(np.array([into, onwards, spared])[:, places])
        return np.concatenate(parts, axis=1)

    def _tied(self, backwards: bool) -> Ints:
        """Marks the jobs that this one waits for through any chain, or that wait for it."""
        plant, step = self.problem.plant, -1 if backwards else 1
        is_tied = np.zeros(plant.jobs, np.int64)
        if self.job not in plant.precedence[:, int(backwards)]:
            return is_tied
        links: dict[int, list[int]] = {}
        neighbours = [np.column_stack([jobs[:-1], jobs[1:]]) for jobs in self.sequences]
        for one, other in np.concatenate([plant.precedence, *neighbours])[:, ::step].tolist():
            links.setdefault(one, []).append(other)
        pending = links.pop(self.job)
        while pending:
            is_tied[job := pending.pop()] = 1
            pending += links.pop(job, [])
        return is_tied
