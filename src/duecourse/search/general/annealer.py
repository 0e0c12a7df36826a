"""Simulated annealing for any number of machines: the temperatures and prices around the kernel."""

import numpy as np

from duecourse.model.instance import Ints, Score
from duecourse.model.plant import Plant, Sequences
from duecourse.search.general.data import PlantData
from duecourse.search.general.metropolis import metropolis
from duecourse.search.general.move_kinds import move_kinds, renew_roulette
from duecourse.search.general.recreate import ruin_and_recreate
from duecourse.search.general.scales import scales_of
from duecourse.search.general.timed_plan import load, new_timed_plan, sequences_in
from duecourse.search.general.tuning import STEERING
from duecourse.search.general.workspace import new_workspace
from duecourse.search.randomness import Random


class Annealer:
    """Walks from a plan at the heat that it is given, and remembers the best plan on the way."""

    def __init__(self, plant: Plant, data: PlantData, random: Random) -> None:
        self._data, self._plan = data, new_timed_plan(data)
        self._batch = data.jobs["batch"][:-1]
        kinds = move_kinds(
            bool(data.traits["has_batches"]), has_choices=len(data.choices) > plant.jobs
        )
        self._space = new_workspace(self._plan, kinds, random)
        self.scales = scales_of(plant)
        self._mean_setup = max(self.scales.mean_setup, plant.first_setup.mean(), 1.0)
        self._overrun_price = self.scales.mean_weight

    @property
    def current(self) -> list[Ints]:
        return sequences_in(self._plan.job, self._plan.sequences["length"])

    @property
    def best(self) -> list[Ints]:
        return sequences_in(self._space.best, self._space.best_lengths)

    @property
    def has_walked(self) -> bool:
        return bool(self._space.best_score[0] < np.inf)

    @property
    def best_score(self) -> Score:
        """Summed in floats, so a cost above 2^53 may be a little off."""
        return Score(*map(int, self._space.best_score))

    @property
    def pressure(self) -> float:
        """The price of a machine's first moment now, in late jobs of mean weight."""
        plan = self._plan
        is_held = np.arange(plan.job.shape[1]) <= plan.sequences["length"][:, None]
        late_weight = plan.weight.sum(where=is_held & (plan.lateness > 0))
        return self.scales.pressure(late_weight / len(plan.sequences))

    def start_from(self, sequences: Sequences) -> None:
        load(self._plan, sequences)
        self._space.best_score[:] = np.inf
        self._overrun_price = STEERING.first_overrun_price * self.scales.mean_weight

    def walk(self, heat: float, work: float, ruin_share: float) -> None:
        """Spends that share of the work on ruin and recreate, and the rest on exchanges."""
        temperature = heat * self.scales.mean_time * self.scales.mean_weight
        time_price = STEERING.time_price * temperature / self.scales.mean_time
        self._plan.prices["setup"] = self._plan.prices["processing"] = time_price
        self._plan.prices["overrun"] = self._overrun_price
        self.try_exchanges(temperature, work * (1 - ruin_share))
        room_price = self.scales.mean_weight * (
            STEERING.room_price + STEERING.room_price_per_late_job * self.pressure
        )
        self.ruin_and_recreate(temperature, work * ruin_share, room_price)
        is_overrun = self._plan.totals["overrun"] > 0
        self._overrun_price = self.scales.next_overrun_price(self._overrun_price, is_overrun, heat)

    def trim_changeover(self, heat: float, work: float) -> None:
        """Walks among plans of the same cost. A heat of 1 readily adds a mean setup."""
        prices = self._plan.prices
        prices["setup"], prices["processing"] = STEERING.trimming_price / self._mean_setup, 0.0
        prices["overrun"] = 100 * self.scales.total_weight
        self.try_exchanges(STEERING.trimming_price * heat, work / 2)
        self.ruin_and_recreate(STEERING.trimming_price * heat, work / 2, 0.0)

    def ruin_and_recreate(self, temperature: float, work: float, room_price: float) -> None:
        ruin_and_recreate(
            self._data, self._plan, self._space, float(temperature), float(work), float(room_price)
        )

    def try_exchanges(self, temperature: float, work: float) -> None:
        plan, space = self._plan, self._space
        where = plan.places[:-1]
        ends = plan.slots["end"][where["machine"], where["place"]]
        space.relatives[:] = np.lexsort((ends, self._batch))
        metropolis(self._data, plan, space, float(temperature), float(work))
        renew_roulette(space.roulette, space.kinds)
