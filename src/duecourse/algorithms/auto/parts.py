"""Solves the independent parts of a plant as problems of their own."""

import math
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from duecourse.model.instance import Ints, Score
from duecourse.model.plant import Plant, Sequences, independent_parts
from duecourse.model.timing import plant_score
from duecourse.runtime.run import PlantRun, Run
from duecourse.runtime.supervisor import supervise

_LEAST_SHARE_LEFT = 0.05  # of the time limit, for another pass to be worth its start
_SECONDS_BETWEEN_OFFERS = 0.1


@dataclass
class _Part:
    machines: Ints
    jobs: Ints
    plant: Plant
    sequences: Sequences
    score: Score
    bound: int = 0
    is_settled: bool = False

    @property
    def size(self) -> float:
        """Its claim on the time. A search needs more than twice as long for twice the jobs."""
        return math.pow(len(self.jobs), 1.5)


class PartSearch:
    """Gives each part a share of the time, the smallest first. What one leaves goes to the rest."""

    def __init__(
        self,
        run: PlantRun,
        search_one: Callable[[Run], None],
        search_several: Callable[[PlantRun], None],
    ) -> None:
        self._run, self._search_one, self._search_several = run, search_one, search_several
        self._lock, self._offered_at = threading.Lock(), 0.0
        self._parts: list[_Part] = []

    def search(self, start: Sequences) -> None:
        run = self._run
        for machines, jobs in independent_parts(run.plant):
            plant = run.plant.part(machines, jobs)
            sequences = [np.searchsorted(jobs, start[machine]) for machine in machines]
            self._parts.append(
                _Part(machines, jobs, plant, sequences, plant_score(plant, sequences))
            )
        self._parts.sort(key=lambda part: part.size)
        while parts := [part for part in self._parts if not part.is_settled]:
            self._take_turns(parts)
            self._offer_whole()
            if run.stopped or run.is_repeatable or run.time_limit is None:
                return
            if self._seconds_left < _LEAST_SHARE_LEFT * run.time_limit:
                return

    @property
    def _seconds_left(self) -> float:
        limit = self._run.time_limit
        return math.inf if limit is None else max(limit - self._run.clock.seconds, 0.0)

    def _take_turns(self, parts: list[_Part]) -> None:
        """Small parts run side by side on a thread each, and then large ones on all threads."""
        run, unstarted = self._run, sum(part.size for part in parts)
        small = deque(part for part in parts if 2 * run.threads * part.size <= unstarted)
        large = deque(parts[len(small) :])

        def work_through(queue: deque[_Part], threads: int, _lane: int) -> None:
            nonlocal unstarted
            while not run.stopped:
                with self._lock:
                    if not queue:
                        return
                    part = queue.popleft()
                    share = min(run.threads / threads * part.size / unstarted, 1.0)
                    unstarted -= part.size
                self._solve(part, share, threads)

        run.in_parallel(partial(work_through, small, 1))
        work_through(large, run.threads, 0)

    def _solve(self, part: _Part, share: float, threads: int) -> None:
        plant, seconds = part.plant, share * self._seconds_left
        until = self._run.clock.seconds + seconds
        if plant.machines == 1 and plant.jobs > 1:
            # If it pauses while others work, this is only a relaxation, and gets half the time.
            limit = until if plant.is_single_machine else until - seconds / 2
            alone = Run(plant.alone(0), initial=part.sequences[0], **self._settings(limit, threads))
            self._follow(part, alone, partial(self._search_one, alone))
        if not plant.is_single_machine or plant.jobs == 1:
            own = PlantRun(plant, **self._settings(until, threads))
            self._follow(part, own, partial(self._search_several, own))

    def _settings(self, until: float, threads: int) -> dict[str, Any]:
        run = self._run
        return {
            "seed": run.seed,
            "threads": threads,
            "time_limit": None if run.time_limit is None else until,
            "iterations": run.iterations,
            "clock": run.clock,
        }

    def _follow(self, part: _Part, own: Run | PlantRun, search: Callable[[], None]) -> None:
        """Runs the part's own search, and passes on what it finds."""
        run = self._run
        own.offer_sequences(part.sequences)
        if isinstance(own, PlantRun) or part.plant.is_single_machine:
            own.raise_bound(part.bound)

        def take_over() -> None:
            assert own.best is not None
            sequences, part.bound = own.best.sequences, max(part.bound, own.lower_bound)
            if (score := plant_score(part.plant, sequences)) < part.score:
                part.sequences, part.score = sequences, score
            if run.stopped or run.clock.seconds - self._offered_at > _SECONDS_BETWEEN_OFFERS:
                self._offer_whole()
            if run.stopped:
                raise StopIteration

        halfway = (run.clock.seconds + (own.time_limit or math.inf)) / 2
        supervise(own, search, take_over)
        run.count_iterations(own.iterations_done)
        is_proven = part.score.overrun == 0 and part.score.cost <= part.bound
        # A search that ended by itself, as for deadlines that cannot be met, would only repeat.
        part.is_settled = is_proven or run.clock.seconds < halfway

    def _offer_whole(self) -> None:
        run = self._run
        self._offered_at = run.clock.seconds
        whole = [np.zeros(0, np.int64)] * run.plant.machines
        for part in self._parts:
            for machine, sequence in zip(part.machines, part.sequences, strict=True):
                whole[machine] = part.jobs[sequence]
        run.offer_sequences(whole, island=1)
        run.raise_bound(sum(part.bound for part in self._parts))
