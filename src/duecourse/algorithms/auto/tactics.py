"""Fits the search to what can be measured in the data."""

from dataclasses import dataclass

import numpy as np

from duecourse.model.instance import MAX_COST, Instance, Ints
from duecourse.search.candidates import cheapest_successors
from duecourse.search.line import Shop, new_shop
from duecourse.search.records import Record, new_record
from duecourse.search.searcher import SCOPE

X = {}
_CANDIDATES = 16
_MOST_JOBS_WITH_LISTS = 5_000  # building the lists takes n^2 steps
_FEW_JOBS = 24  # up to here no move is filtered out by its changeover


@dataclass(frozen=True)
class Tactics:
    shop: Shop
    scope: Record
    successors: Ints
    anneals: bool  # whether a round starts from one annealed plan, not from independent ones
    kicks: int  # per offspring


def choose_tactics(instance: Instance) -> Tactics:
    shop = new_shop(instance)
    jobs = len(instance.due)
    families = len(np.unique(shop.jobs["family"][:jobs]))
    has_arcs = len(instance.setup) > 1 and bool(shop.traits["has_setups"])
    batches = has_arcs and 3 * families <= 2 * jobs
    typical = _typical_setup(shop)
    successors = np.zeros((0, 0), np.int64)
    allowance, arc_allowance = X.get("wal", 1.5) * typical, X.get("al", 0.5) * typical
    # Among few families the cheap arcs all tie, and lists of them would mean nothing.
    if has_arcs and 3 * families > jobs and jobs <= _MOST_JOBS_WITH_LISTS:
        successors = cheapest_successors(shop, X.get("K", _CANDIDATES))
        if not batches:
            dearest = shop.jobs["row"][:-1] + shop.jobs["column"][successors[:, -1]]
            cheap = float(shop.setups[dearest].mean()) * 16 / X.get("K", 16)
            allowance, arc_allowance = X.get("wal", 2.2) * cheap, X.get("al", 1.8) * cheap

    processing = float(instance.processing.mean())
    unfiltered = (
        not has_arcs or jobs <= _FEW_JOBS or bool(shop.traits["has_rules"] and X.get("unf", 1))
    )
    scope = new_record(
        SCOPE,
        reach=X.get("reach", 1000),
        near=X.get("near", 60),
        allowance=MAX_COST if unfiltered else max(allowance, X.get("pal", 0.3) * processing),
        arc_allowance=max(arc_allowance, X.get("apal", 0) * processing),
        swaps=X.get("swaps", unfiltered or batches or typical < 0.15 * processing),
        batches=batches,
    )
    anneals = jobs > X.get("big", 150 if has_arcs else 2000)
    return Tactics(shop, scope, successors, anneals, kicks=X.get("kicks", 2 * (anneals or batches)))


def _typical_setup(shop: Shop) -> float:
    """The mean of the setups that are not 0, from a sample of job pairs."""
    earlier, later = np.random.default_rng(0).integers(len(shop.jobs) - 2, size=(2, 1000))
    setups = shop.setups[shop.jobs["row"][earlier] + shop.jobs["column"][later]]
    return float(setups[setups > 0].mean()) if setups.any() else 0.0
