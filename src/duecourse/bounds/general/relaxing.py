"""Splits any problem's cost for the bounds: its tardiness, and a floor under the other terms."""

import numpy as np

from duecourse.bounds.general.heads import earliest_ends, with_heads
from duecourse.model.changeovers import Changeovers
from duecourse.model.evaluation import makespan_cost
from duecourse.model.features import ANY_MACHINES, ONE_MACHINE, PRICES, RESOURCES, Feature, features
from duecourse.model.instance import MAX_COST, Ints
from duecourse.model.plant import Plant

# What `tardiness_only` keeps, or leaves out in the plan's favour.
RELAXABLE = features(
    ONE_MACHINE,
    ANY_MACHINES,
    PRICES,
    Feature.FORBIDDEN,
    Feature.LATENESS_CLOCK,
    Feature.WAIT,
    RESOURCES,
)
_NEVER = 2**61
_MOST_CHANGEOVERS_READ = 10_000_000
_FORBIDDEN_LENGTH = 3  # times the longest job and setup, so that a search keeps clear of it


def tardiness_only(plant: Plant) -> Plant:
    """A plant in which no plan that keeps the rules costs more than its tardiness does in truth.

    Such a plan makes no forbidden changeover, so those may take any time here.
    """
    setup, first_setup = plant.setup_times
    if plant.forbidden:
        long = _FORBIDDEN_LENGTH * int(plant.processing.max() + setup.max())
        long = min(long, MAX_COST // (plant.jobs * (int(plant.weight.sum()) + plant.jobs)))
        setup = np.where(plant.forbidden.between, long, setup)
        first_setup = np.where(plant.forbidden.first, long, first_setup)
    return Plant(
        processing=plant.processing,
        due=due_by_work(plant),
        weight=plant.weight,
        family=plant.family,
        setup=setup,
        first_setup=first_setup,
        release=plant.release if plant.wait is None else with_heads(plant).release,
        deadline=plant.deadline,
        precedence=plant.precedence,
        free_from=plant.free_from,
        pauses=plant.pauses,
    )


def due_by_work(plant: Plant) -> Ints:
    """The earliest due dates on the plant's clock that make no job later than it truly is."""
    if plant.clock is None or plant.clock_due is None:
        return plant.due
    earliest = earliest_ends(plant)
    due: Ints = plant.clock_due + plant.clock.most_behind(np.maximum(plant.due + 1, earliest))
    return np.where(earliest <= plant.due, np.maximum(due, plant.due), due)


def other_terms_floor(plant: Plant) -> int:
    """No plan pays less for its late fees, its changeovers and its makespan together."""
    floor, plant = 0, with_heads(plant)
    if plant.late_fee is not None:
        floor += int(plant.late_fee @ (earliest_ends(plant) > plant.due))
    if plant.setup_costs:
        floor += _least_changeovers(plant, plant.setup_costs)
    return floor + makespan_floor(plant)


def makespan_floor(plant: Plant) -> int:
    """The cost of the longest job, or of all the work if the machines shared it evenly."""
    if not plant.makespan_price:
        return 0
    work = int(plant.shortest.sum()) + _least_changeovers(plant, plant.setup_times)
    shared = int(plant.free_from.min()) - (-work // plant.machines)
    return int(makespan_cost(plant, max(shared, int(earliest_ends(plant).max()))))


def _least_changeovers(plant: Plant, table: Changeovers) -> int:
    """Each family is entered from another, but for one on each machine that may come first."""
    if table.between.size > _MOST_CHANGEOVERS_READ:
        return 0
    used, family = np.unique(plant.family, return_inverse=True)
    first = np.full(len(used), _NEVER)
    np.minimum.at(first, family, table.first.min(axis=0))
    between = table.between.min(axis=0)[np.ix_(used, used)]
    entered = between.min(axis=0, where=~np.eye(len(used), dtype=bool), initial=_NEVER)
    savings = np.sort(np.maximum(entered - first, 0))[::-1]
    return int(entered.sum() - savings[: plant.machines].sum())
