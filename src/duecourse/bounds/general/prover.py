"""Works on the lower bound of several machines, in turns with the search."""

from collections.abc import Generator, Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np

from duecourse.bounds.dilation import SpaceDilation
from duecourse.bounds.first_prices import marginal_costs, shared_errors
from duecourse.bounds.general.beam import PricedBeam
from duecourse.bounds.general.heads import PLAIN
from duecourse.bounds.general.quick import tightest
from duecourse.bounds.general.time_indexed import TimeIndexedRelaxation, relax
from duecourse.model.evaluation import tardiness_of, timing_of
from duecourse.model.instance import Floats, Ints
from duecourse.model.list_scheduling import by_due_date, list_schedule
from duecourse.model.plant import Plant, Sequences, machine_of_jobs
from duecourse.runtime.run import Plan, Run

_MOST_JOBS = 2_000  # the ascent takes time and memory in their square


class _Tuning(NamedTuple):
    """Tuned on generated plants and on Pessoa's problems."""

    own_step: float = 0.002  # of the mean price: how far one price may err by itself
    shared_step: float = 0.03  # how far the prices of all jobs before some moment may err together
    dilation: float = 5.0  # of the space, along the difference of two subgradients
    steps_per_job: int = 3  # between two looks at the progress
    most_looks: int = 10
    least_progress: float = 0.05  # of the gap, from one look to the next
    first_width: int = 50
    crowdings: tuple[float, ...] = (0.02, 0.005, 0.04)  # beams take turns: no one suits all


_TUNING = _Tuning()


class PlantProver:
    def __init__(self, run: Run, megabytes: int) -> None:
        """It gives the run the quick bound at once."""
        bound, self._relaxed = tightest(run.plant)
        run.raise_bound(bound)
        self._run, self._memory = run, megabytes * 2**20
        self._steps = self._all_steps()
        self.finds_plans = run.plant.features <= PLAIN  # where it does, it beats the search

    def work(self, seconds: float) -> None:
        """Goes on for about so long, or until there is no more that it can prove."""
        run = self._run
        until = run.clock.seconds + seconds
        while run.clock.seconds < until and not (run.stopped or self._is_proven):
            if next(self._steps, True):
                return

    @property
    def _best(self) -> Plan:
        assert self._run.best is not None
        return self._run.best

    @property
    def _is_proven(self) -> bool:
        return self._run.meets_bound(self._best.score)

    def _all_steps(self) -> Iterator[None]:
        plant, run = self._relaxed.plant, self._run
        if plant.jobs <= _MOST_JOBS:
            known = by_due_date(plant) if run.plant.is_coupled else self._best.sequences
            if relaxation := relax(plant, known):
                self.finds_plans = relaxation.is_exact and run.plant.features <= PLAIN
                prices = yield from self._raise_prices(known, relaxation)
                if self.finds_plans:
                    yield from self._widen_beam(relaxation, prices)

    def _raise_prices(
        self, known: Sequences, relaxation: TimeIndexedRelaxation
    ) -> Generator[None, None, Ints]:
        def whole(prices: Floats) -> Ints:
            limit = relaxation.largest_price
            return np.clip(prices * relaxation.scale, -limit, limit).astype(np.int64)

        plant, floor = self._relaxed
        ascent = SpaceDilation(*_first_prices(plant, known), _TUNING.dilation)
        for _ in range(_TUNING.most_looks):
            before = ascent.best_value
            for _ in range(_TUNING.steps_per_job * plant.jobs):
                bound, runs = relaxation.evaluate(whole(ascent.trial))
                ascent.learn(bound / relaxation.scale, 1 - runs.astype(np.float64))
                self._run.raise_bound(floor - (-bound // relaxation.scale))
                yield
            gap = self._best.score.cost - floor - ascent.best_value
            if ascent.best_value - before < _TUNING.least_progress * gap:
                break
        return whole(ascent.best)

    def _widen_beam(self, relaxation: TimeIndexedRelaxation, prices: Ints) -> Iterator[None]:
        """A better plan prunes more, so the beam widens only when it finds none."""
        run, width, cost = self._run, _TUNING.first_width, None
        widest = self._memory // PricedBeam.bytes_per_state(run.plant.jobs, run.plant.machines)
        for crowding in cycle(_TUNING.crowdings):
            if width > widest or self._best.score.overrun > 0:
                return
            if cost != self._best.score.cost:
                cost = self._best.score.cost
                beam = PricedBeam(relaxation, prices, cost)
            order = yield from beam.search(width, crowding)
            found = cost
            if order is not None:
                found = min(found, run.offer_sequences(list_schedule(run.plant, order)).score.cost)
            if beam.is_whole:
                run.raise_bound(found)
                return
            width *= 1 if found < cost else 2


def _first_prices(plant: Plant, known: Sequences) -> tuple[Floats, Floats]:
    """With the covariance of their errors."""
    end, jobs = timing_of(plant, known).end, np.arange(plant.jobs)
    processing = plant.durations[machine_of_jobs(known, plant.jobs), jobs]
    tardiness, order = tardiness_of(plant, jobs, end), np.argsort(end)
    prices = marginal_costs(plant.weight, tardiness, processing, order, plant.machines)
    size, time_left = processing / max(processing.mean(), 1), 1.01 - end / max(end.max(), 1)
    covariance = shared_errors(size, time_left, _TUNING.shared_step)
    covariance += _TUNING.own_step**2 * np.eye(plant.jobs)
    return prices, covariance * max(prices.mean(), 1) ** 2
