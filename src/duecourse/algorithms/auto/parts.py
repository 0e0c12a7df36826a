"""Solves the independent parts of a plant as problems of their own."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from duecourse.algorithms.auto.general.starts import offer_first_plans
from duecourse.model.evaluation import score_of
from duecourse.model.features import ANY_MACHINES, CHANGEOVERS, ONE_MACHINE, Feature, features
from duecourse.model.instance import Ints, Score
from duecourse.model.plant import Plant, Sequences, independent_parts
from duecourse.runtime.budget import Budget
from duecourse.runtime.nesting import follow, inner_run
from duecourse.runtime.run import Run
from duecourse.runtime.threads import new_lock

# Under these, a plan's score is the sum of its parts' scores.
SEPARABLE = features(
    ONE_MACHINE, ANY_MACHINES, CHANGEOVERS, Feature.WAIT, Feature.LATE_FEE, Feature.LATENESS_CLOCK
)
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


def falls_apart(plant: Plant) -> bool:
    return plant.machines > 1 and len(independent_parts(plant)[0][0]) < plant.machines


def search_parts(run: Run, search_part: Callable[[Run], None]) -> None:
    _PartSearch(run, search_part).search(offer_first_plans(run).sequences)


class _PartSearch:
    """Gives each part a share of the time, the smallest first. What one leaves goes to the rest."""

    def __init__(self, run: Run, search_part: Callable[[Run], None]) -> None:
        self._run, self._search_part = run, search_part
        self._lock, self._offered_at = new_lock(), 0.0
        self._parts: list[_Part] = []

    def search(self, start: Sequences) -> None:
        run = self._run
        for machines, jobs in independent_parts(run.plant):
            plant = run.plant.part(machines, jobs)
            sequences = [np.searchsorted(jobs, start[machine]) for machine in machines]
            self._parts.append(_Part(machines, jobs, plant, sequences, score_of(plant, sequences)))
        self._parts.sort(key=lambda part: part.size)
        while parts := [part for part in self._parts if not part.is_settled]:
            self._take_turns(parts)
            self._offer_whole()
            if run.stopped or run.is_repeatable or run.time_limit is None:
                return
            if Budget(run).seconds_left < _LEAST_SHARE_LEFT * run.time_limit:
                return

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
        """Runs the part's own search, and passes on what it finds."""
        run, own = self._run, inner_run(self._run, part.plant, share, threads)
        own.offer_sequences(part.sequences)
        own.raise_bound(part.bound)

        def take_over() -> None:
            assert own.best is not None
            part.bound, best = own.lower_bound, own.best
            if best.score < part.score:
                part.sequences, part.score = best.sequences, best.score
            if run.stopped or run.clock.seconds - self._offered_at > _SECONDS_BETWEEN_OFFERS:
                self._offer_whole()

        halfway = (run.clock.seconds + (own.time_limit or math.inf)) / 2
        follow(run, own, self._search_part, take_over)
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
