"""The walk of `Mender` on the list of jobs, for shops with routings, tools or crews."""

import numpy as np

from duecourse.model.plant import Sequences
from duecourse.search.general.listed.annealer import ListAnnealer
from duecourse.search.general.listed.old_plan import new_old_plan
from duecourse.search.mending.mender import Baseline
from duecourse.search.mending.tuning import WALK
from duecourse.search.randomness import Random


class ListMender:
    """Its kernel counts the moves exactly, and its best plan always keeps the promises."""

    def __init__(self, baseline: Baseline, random: Random) -> None:
        self._baseline, old = baseline, new_old_plan(baseline.old, baseline.promised)
        self._annealer = ListAnnealer(baseline.plant, baseline.data, random, old)
        self._terms, self._state = old.terms, self._annealer.jobs.state
        self._highest_overrun_price = 0.0

    @property
    def moves(self) -> int:
        return int(self._terms["moves"])

    @property
    def best(self) -> Sequences:
        return self._annealer.best

    @property
    def has_strayed(self) -> bool:
        return self._annealer.score[:2] > self._annealer.best_score[:2]

    def begin(self, start: Sequences, limit: int, overrun_price: float, is_strict: bool) -> None:
        self._annealer.start_from(start)
        self._terms["limit"], self._terms["is_strict"] = limit, is_strict
        self._state["overrun_price"] = self._highest_overrun_price = overrun_price
        self.go_to(start)

    def steer_overrun_price(self, factor: float | None = None) -> None:
        if factor is None:
            factor = WALK.overrun_rise if self._annealer.score.overrun else WALK.overrun_fall
        price = self._state["overrun_price"] * factor
        self._state["overrun_price"] = np.clip(price, 1.0, self._highest_overrun_price)

    def go_to(self, sequences: Sequences) -> None:
        self._annealer.go_to(sequences, self._baseline.fronts_of(sequences))
        self._annealer.try_moves(0.0, 0.0, 0.0)

    def recount(self) -> None:
        """The count is always right."""

    def walk(
        self, temperature: float, move_price: float, cap: int, work: float, only_back: bool = False
    ) -> None:
        terms = self._terms
        terms["move_price"], terms["cap"] = move_price, cap
        terms["back_share"] = 1.0 if only_back else WALK.back_share
        time_price = WALK.time_price * temperature / self._baseline.mean_time
        self._annealer.try_moves(temperature, time_price, work)

    def sweep(self, move_price: float, work: float) -> None:
        tries = WALK.tries_per_move * self.moves * self._baseline.plant.jobs * WALK.timing_work
        self.walk(0.0, move_price, self.moves, min(work, tries), only_back=True)
        self.go_to(self.best)
