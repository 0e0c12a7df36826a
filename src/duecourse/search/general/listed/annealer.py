"""Simulated annealing on the list: the temperatures and prices around the kernel."""

from itertools import product

import numpy as np

from duecourse.model.instance import Score
from duecourse.model.plant import Plant, Sequences, machine_of_jobs
from duecourse.model.turn_taking import TurnTaking
from duecourse.search.general.data import PlantData
from duecourse.search.general.listed import moves
from duecourse.search.general.listed.job_list import new_job_list
from duecourse.search.general.listed.metropolis import Counts, ListSpace, metropolis
from duecourse.search.general.listed.moves import ListMove
from duecourse.search.general.listed.old_plan import OldPlan, new_old_plan
from duecourse.search.general.listed.shifts import Extent, ListChange
from duecourse.search.general.move_kinds import new_roulette, renew_roulette
from duecourse.search.general.packing import SEQUENCED
from duecourse.search.general.scales import scales_of
from duecourse.search.general.tuning import LISTED, STEERING
from duecourse.search.randomness import Random
from duecourse.search.records import Records


def needs_list(plant: Plant) -> bool:
    """The kernels on sequences are blind to the jobs that wait on other machines."""
    is_linked = plant.machines > 1 and len(plant.precedence) > LISTED.least_links * plant.jobs
    return is_linked or not plant.features <= SEQUENCED


class ListAnnealer:
    """Like `Annealer`, for plans in which many jobs wait for others, or for tools and crews."""

    def __init__(
        self, plant: Plant, data: PlantData, random: Random, old: OldPlan | None = None
    ) -> None:
        self._plant, self._data, self.scales = plant, data, scales_of(plant)
        self.jobs, self.old = new_job_list(plant, data), old or new_old_plan()
        kinds = _move_kinds(plant, data)
        self._space = ListSpace(
            kinds=kinds,
            roulette=new_roulette(len(kinds)),
            change=ListChange(
                Extent.of(),
                scratch=np.zeros(plant.jobs, np.int64),
                machine_marks=np.zeros(plant.machines, np.int64),
                route=np.zeros(LISTED.longest_route, np.int64),
                route_begins=np.zeros(LISTED.longest_route),
            ),
            late=np.zeros(plant.jobs + 2, np.int64),
            critical=np.zeros(plant.jobs + 1, np.int64),
            counts=Counts.of(),
            best=np.zeros((2, plant.jobs), np.int64),
            best_rank=np.full(5, np.inf),
            random=random,
        )

    @property
    def current(self) -> Sequences:
        return self._plant.plan_of(self.jobs.order.copy(), self.jobs.entries["machine"])

    @property
    def best(self) -> Sequences:
        return self._plant.plan_of(*self._space.best.copy())

    @property
    def has_walked(self) -> bool:
        return bool(self._space.best_rank[0] < np.inf)

    @property
    def best_score(self) -> Score:
        return Score(*map(int, self._space.best_rank[[1, 2, 4]]))

    @property
    def score(self) -> Score:
        totals = self.jobs.sums[-1]
        cost = totals["cost"] + self.jobs.state["makespan_cost"]
        return Score(int(totals["overrun"]), int(cost), int(totals["changeover"]))

    @property
    def pressure(self) -> float:
        """As in `Annealer`."""
        plant = self._plant
        late_weight = plant.weight.sum(where=self.jobs.entries["end"] > plant.due)
        return self.scales.pressure(float(late_weight) / plant.machines)

    def start_from(self, sequences: Sequences) -> None:
        self.go_to(sequences)
        self._space.best_rank[:] = np.inf
        self.jobs.state["overrun_price"] = STEERING.first_overrun_price * self.scales.mean_weight

    def go_to(self, sequences: Sequences, pinned: Sequences = ()) -> None:
        """It keeps its best plan. The pinned jobs come first in the list, and stay there."""
        order = np.array(TurnTaking(self._plant, sequences).order)
        is_free = ~np.isin(order, np.concatenate([order[:0], *pinned]))
        self.jobs.order[:] = order[np.argsort(is_free, kind="stable")]
        self.jobs.state["first_free"] = np.count_nonzero(~is_free)
        self.jobs.entries["machine"] = machine_of_jobs(sequences, len(order))

    def walk(self, heat: float, work: float, _ruin_share: float = 0) -> None:
        scales, state = self.scales, self.jobs.state
        temperature = heat * scales.mean_time * scales.mean_weight
        self.try_moves(temperature, LISTED.time_price * temperature / scales.mean_time, work)
        is_broken = self.score.overrun > 0
        state["overrun_price"] = scales.next_overrun_price(state["overrun_price"], is_broken, heat)

    def trim_changeover(self, heat: float, work: float) -> None:
        """As in `Annealer`. The price is on processing too, which favours faster machines."""
        self.jobs.state["overrun_price"] = 100 * self.scales.total_weight
        price = STEERING.trimming_price
        self.try_moves(price * heat, price / max(self.scales.mean_setup, 1.0), work)

    def try_moves(self, temperature: float, time_price: float, work: float) -> None:
        self.jobs.state["time_price"] = time_price
        metropolis(self._data, self.jobs, self._space, self.old, float(temperature), float(work))
        renew_roulette(self._space.roulette, self._space.kinds)


def _move_kinds(plant: Plant, data: PlantData) -> Records[ListMove]:
    has_batches = bool(data.traits["has_batches"])
    reaches = {moves.AHEAD: (1, 3, 10), moves.BEHIND: (1, 3, 10)}
    if len(data.choices) > plant.jobs:
        reaches |= {moves.OTHER_MACHINE: (1, 3, 10), moves.EXCHANGE: (1, 3, 10)}
    if has_batches:
        reaches[moves.RELATIVE] = (1, 3, 10)
    batches = (False, True) if has_batches else (False,)
    rows = [
        (target, is_critical, takes_batch, reach, 0, 0)
        for target in reaches
        for is_critical, takes_batch, reach in product((False, True), batches, reaches[target])
    ]
    if len(plant.precedence):
        routes = product((moves.ROUTE_AHEAD, moves.ROUTE_BEHIND), (False, True), (2, 8, 30))
        rows += [(target, is_critical, False, reach, 0, 0) for target, is_critical, reach in routes]
    return ListMove.array(rows)
