"""One thread's plan and arrays around the kernel."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from duecourse.model.instance import Ints
from duecourse.model.moves import moved_jobs
from duecourse.model.plant import Plant, Sequences
from duecourse.search.general.data import PlantData
from duecourse.search.general.packing import new_plant_data
from duecourse.search.general.scales import Scales, scales_of
from duecourse.search.general.timed_plan import load, new_timed_plan, sequences_in
from duecourse.search.mending.anchors import NOWHERE, new_origins
from duecourse.search.mending.draws import OLD_PLACE, Pools, draw_kinds
from duecourse.search.mending.tuning import WALK
from duecourse.search.mending.walk import Terms, Walker, walk
from duecourse.search.randomness import Random


@dataclass(frozen=True)
class Baseline:
    """The plant, the old plan and what must be kept of it. All threads share it."""

    plant: Plant
    old: Sequences  # they lack the new jobs
    pinned: Ints  # by machine: how many of its first jobs must stay
    promised: Ints  # by job: the latest end, or NO_DEADLINE. The plant's deadlines include them.

    @cached_property
    def data(self) -> PlantData:
        return new_plant_data(self.plant)

    def fronts_of(self, sequences: Sequences) -> Sequences:
        return [jobs[:count] for jobs, count in zip(sequences, self.pinned, strict=True)]

    @cached_property
    def scales(self) -> Scales:
        return scales_of(self.plant)

    @property
    def mean_time(self) -> float:
        return max(self.scales.mean_time, self.scales.mean_setup)

    @property
    def mean_job_cost(self) -> float:
        """What it costs to make a job of mean weight later by a job's mean time."""
        return self.mean_time * self.scales.mean_weight


class Mender:
    """Walks from a plan, and remembers the best one that is within a limit on the moves."""

    def __init__(self, baseline: Baseline, random: Random, stop_flag: Ints) -> None:
        self._baseline, self._plan = baseline, new_timed_plan(baseline.data)
        jobs, machines = baseline.plant.jobs, baseline.plant.machines
        self._highest_overrun_price = 0.0
        self._batch = baseline.data.jobs["batch"][:-1]
        self._walker = Walker(
            origins=new_origins(baseline.old, jobs),
            pools=Pools(np.arange(jobs), np.arange(jobs), np.arange(jobs), baseline.pinned + 1),
            draws=draw_kinds(
                bool(baseline.data.traits["has_batches"]), len(baseline.data.choices) > jobs
            ),
            terms=Terms.of(),
            promised=baseline.promised.astype(np.float64),
            best=np.zeros(self._plan.job.shape, np.int64),
            best_lengths=np.zeros(machines, np.int64),
            best_rank=np.full(5, np.inf),
            first_changed=np.zeros(machines, np.int64),
            scratch=np.zeros(jobs, np.int64),
            random=random,
            stop_flag=stop_flag,
        )

    @property
    def moves(self) -> int:
        """Of the current plan. It may be too high until `recount`."""
        return int(self._walker.terms["moves"])

    @property
    def best(self) -> list[Ints]:
        return sequences_in(self._walker.best, self._walker.best_lengths)

    @property
    def has_strayed(self) -> bool:
        """Whether the current plan costs more than the best."""
        totals = self._plan.totals
        return bool((totals["overrun"], totals["cost"]) > tuple(self._walker.best_rank[1:3]))

    def begin(self, start: Sequences, limit: int, overrun_price: float, is_strict: bool) -> None:
        """Forgets the best plan. The start must keep the promises."""
        self._walker.terms["limit"], self._walker.terms["is_strict"] = limit, is_strict
        self._walker.best_rank[:] = np.inf
        self._plan.prices["overrun"] = self._highest_overrun_price = overrun_price
        self.go_to(start)

    def steer_overrun_price(self, factor: float | None = None) -> None:
        """It often takes a second move to make room, so a walk must miss deadlines at times."""
        if factor is None:
            factor = WALK.overrun_rise if self._plan.totals["overrun"] > 0 else WALK.overrun_fall
        highest, prices = self._highest_overrun_price, self._plan.prices
        prices["overrun"] = min(max(prices["overrun"] * factor, 1.0), highest)

    def go_to(self, sequences: Sequences) -> None:
        load(self._plan, sequences)
        self.recount()
        walk(self._baseline.data, self._plan, self._walker, 0.0)

    def recount(self) -> None:
        """Anchors as many jobs as can be."""
        origins = self._walker.origins
        current = sequences_in(self._plan.job, self._plan.sequences["length"])
        moved = moved_jobs(self._baseline.old, current)
        origins["is_anchored"] = origins["machine"] != NOWHERE
        origins["is_anchored"][moved] = False
        self._walker.terms["moves"] = len(moved)

    def walk(
        self, temperature: float, move_price: float, cap: int, work: float, only_back: bool = False
    ) -> None:
        """If `only_back`, it tries only to put moved jobs back."""
        terms, prices = self._walker.terms, self._plan.prices
        terms["temperature"], terms["move_price"], terms["cap"] = temperature, move_price, cap
        prices["setup"] = prices["processing"] = (
            WALK.time_price * temperature / self._baseline.mean_time
        )
        self._fill_pools()
        kinds = self._walker.draws
        walker = self._walker._replace(
            draws=kinds[kinds["target"] == OLD_PLACE] if only_back else kinds
        )
        walk(self._baseline.data, self._plan, walker, float(work))

    def sweep(self, move_price: float, work: float) -> None:
        """Puts each moved job back, if that costs less than the price of a move."""
        self._walker.terms["is_sweep"] = True
        self.walk(0.0, move_price, self.moves, work)
        self._walker.terms["is_sweep"] = False
        self.go_to(self.best)

    def _fill_pools(self) -> None:
        pools, where = self._walker.pools, self._plan.places[:-1]
        is_free = where["place"] >= pools.first_free[where["machine"]]
        loose = np.flatnonzero(is_free & (self._walker.origins["is_anchored"] == 0))
        every = np.arange(len(where))
        pools.loose[:] = loose[every % len(loose)] if len(loose) else every
        ends = self._plan.slots["end"][where["machine"], where["place"]]
        pools.relatives[:] = np.lexsort((ends, self._batch))
        pools.rank[pools.relatives] = every
