"""Packs a plant into the arrays that the general kernels read."""

from typing import Any

import numpy as np

from duecourse.model.features import (
    ANY_MACHINES,
    CHANGEOVERS,
    ONE_MACHINE,
    PRICES,
    RESOURCES,
    Feature,
    features,
)
from duecourse.model.instance import NO_DEADLINE, Ints
from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.search.general.data import Charge, ClockPiece, Job, Machine, Pause, PlantData, Traits
from duecourse.search.general.scales import scales_of
from duecourse.search.general.tuning import STEERING
from duecourse.search.records import Records

# What the kernels on sequences time and cost, and what those on the list of jobs do.
SEQUENCED = features(ONE_MACHINE, ANY_MACHINES, PRICES, Feature.FORBIDDEN, Feature.LATENESS_CLOCK)
GENERAL = features(SEQUENCED, Feature.WAIT, RESOURCES)
# Under these, all the jobs behind a change grow later by the same time, and none can overrun.
_ONLY_SHIFTS = features(Feature.MACHINES, Feature.UNLIKE_MACHINES, CHANGEOVERS, PRICES)
_ONLY_TARDINESS = features(ONE_MACHINE, ANY_MACHINES, Feature.WAIT, RESOURCES)


def new_plant_data(plant: Plant) -> PlantData:
    can_run = plant.durations.T != CANNOT_RUN
    earlier, later = plant.precedence[np.argsort(plant.precedence[:, 1], kind="stable")].T
    jobs = Job.zeros(plant.jobs + 1)
    for name in ("family", "due", "weight", "release", "deadline"):
        jobs[name][:-1] = getattr(plant, name)
    jobs["batch"] = np.append(_batches(plant)[plant.family], -1)
    jobs["first_link"] = np.searchsorted(later, np.arange(plant.jobs + 1))
    jobs["first_choice"][1:] = can_run.sum(axis=1).cumsum()
    machines, pauses = _machines_and_pauses(plant)
    jobs["clock_due"][:-1] = plant.due if plant.clock_due is None else plant.clock_due
    jobs["wait"][:-1] = plant.waits
    jobs["late_fee"][:-1] = 0 if plant.late_fee is None else plant.late_fee
    charges, clock = _charges(plant), _clock(plant)
    machines["charges"] = np.arange(plant.machines) % len(charges) * charges.shape[1]
    processing, setup, first_setup = (
        table.astype(np.float64, order="C").ravel()
        for table in (plant.processing, plant.setup, plant.first_setup)
    )
    return PlantData(
        jobs=jobs,
        machines=machines,
        processing=processing,
        setup=setup,
        first_setup=first_setup,
        pauses=pauses,
        predecessors=earlier.copy(),
        choices=np.nonzero(can_run)[1].astype(np.int64),
        charges=charges.ravel(),
        clock=clock,
        traits=_traits(plant, batches=len(np.unique(jobs["batch"][:-1]))),
    )


def _traits(plant: Plant, batches: int) -> Traits:
    scales, clock, used = scales_of(plant), plant.clock, plant.features
    deadlines = np.count_nonzero(plant.deadline < NO_DEADLINE)
    return Traits.of(
        jobs=plant.jobs,
        families=plant.setup.shape[1],
        mean_time=scales.mean_time,
        has_batches=1 < batches < plant.jobs,
        has_links=Feature.AFTER in used,
        only_shifts=used <= _ONLY_SHIFTS,
        only_waits=used <= _ONLY_SHIFTS | {Feature.RELEASE, Feature.AFTER},
        only_tardiness=used <= _ONLY_TARDINESS,
        has_fees=Feature.LATE_FEE in used,
        has_charges=Feature.SETUP_COST in used or Feature.FORBIDDEN in used,
        has_clock=clock is not None,
        pieces_per_time=len(clock.start) / (clock.start[-1] + 1) if clock else 0,
        clock_rate=scales.clock_rate,
        forbidden_time=STEERING.forbidden_time * scales.mean_time * (1 + int(deadlines)),
        makespan_price=plant.makespan_price,
        makespan_paid=plant.makespan_paid,
    )


def _batches(plant: Plant) -> Ints:
    """For each row of the setup tables, the first that is free to reach and to come back from."""
    is_free = (plant.setup == 0).all(axis=0)
    for table in filter(None, (plant.setup_costs, plant.forbidden)):
        is_free &= (table.between == 0).all(axis=0)
    first: Ints = (is_free & is_free.T | np.eye(len(is_free), dtype=bool)).argmax(axis=1)
    return first


def _charges(plant: Plant) -> Any:
    """A row of them for each machine, or one that all share."""
    given = {"cost": plant.setup_costs, "overrun": plant.forbidden}
    tables = {name: table for name, table in given.items() if table}
    rows = max((len(part) for table in tables.values() for part in table), default=1)
    pairs = plant.setup.shape[1] ** 2
    charges = Charge.rows(rows, pairs + plant.jobs if tables else 1)
    for name, (between, first) in tables.items():
        charges[name][:, :pairs], charges[name][:, pairs:] = between.reshape(-1, pairs), first
    charges["overrun"][:] *= plant.forbidden_overrun
    return charges


def _clock(plant: Plant) -> Records[ClockPiece]:
    pieces = ClockPiece.zeros(len(plant.clock.start) if plant.clock else 1)
    if plant.clock:
        for name in ("start", "reading", "rate"):
            pieces[name] = getattr(plant.clock, name)
        pieces["stop"] = np.append(plant.clock.start[1:], np.inf)
    return pieces


def _machines_and_pauses(plant: Plant) -> tuple[Records[Machine], Records[Pause]]:
    machines, parts = Machine.zeros(plant.machines), list[Any]()
    for name in ("processing", "setup", "first_setup"):
        table = getattr(plant, name)
        machines[name] = np.arange(plant.machines) % len(table) * table[0].size
    machines["free_from"], machines["stretch"] = plant.free_from, 1.0
    for machine, (own, free_from) in enumerate(zip(plant.pauses, plant.free_from, strict=True)):
        part = Pause.zeros(len(own) + 1)
        part["start"], part["before"] = own.start, own.before
        part["length"][:-1] = np.diff(own.before)
        parts.append(part[part["start"] + part["length"] > free_from])
        if len(parts[-1]) > 1:
            machines["stretch"][machine] += own.before[-1] / max(own.own_start[-2], own.before[-1])
    machines["first_pause"][1:] = np.cumsum([len(part) for part in parts])[:-1]
    pauses: Any = np.concatenate(parts)
    return machines, pauses
