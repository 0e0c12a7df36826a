"""Lets a stronger method go first, on a relaxation, for a bound and a plan to start from."""

from collections.abc import Callable
from typing import NamedTuple

from duecourse.algorithms.auto.general.starts import offer_first_plans
from duecourse.bounds.general.relaxing import other_terms_floor, tardiness_only
from duecourse.bounds.general.small import is_small
from duecourse.model.features import Feature
from duecourse.model.plant import Plant, one_machine_plant
from duecourse.runtime.nesting import follow, inner_run
from duecourse.runtime.run import Plan, Run
from duecourse.search.general.listed.annealer import needs_list

Search = Callable[[Run], None]
SearchFrom = Callable[[Run, Plan | None], None]


class _Shares(NamedTuple):
    """Of the time, for the relaxation."""

    usual: float = 0.4
    misleading: float = 0.1  # with fees or changeover costs, its plans have another outline
    proof_first: float = 0.7


_SHARES = _Shares()


def fast_path_first(run: Run, search: Search, go_on: SearchFrom, proof_first: bool) -> None:
    """For one machine with more than the fast path knows."""
    share = _SHARES.proof_first if proof_first else _SHARES.usual
    if not proof_first and run.plant.features & {Feature.LATE_FEE, Feature.SETUP_COST}:
        share = _SHARES.misleading
    plant = one_machine_plant(tardiness_only(run.plant).alone(0))
    _search_relaxation(run, plant, other_terms_floor(run.plant), share, search)
    if not run.stopped:
        go_on(run, None)


def is_easier_unshared(plant: Plant) -> bool:
    """Whether a proof, or ruin and recreate, could take it if tools and crews were plenty."""
    unshared = plant._replace(resources=None)
    return plant.resources is not None and (is_small(unshared) or not needs_list(unshared))


def unshared_first(run: Run, search: Search, go_on: SearchFrom) -> None:
    """Its plan may cost much for a few clashes, which are soon mended. So it is the start."""
    found = _search_relaxation(run, run.plant._replace(resources=None), 0, _SHARES.usual, search)
    if not run.stopped:
        go_on(run, run.offer_sequences(found.sequences))


def _search_relaxation(run: Run, plant: Plant, floor: int, share: float, search: Search) -> Plan:
    relaxed = inner_run(run, plant, share, run.threads)
    taken = relaxed.offer_sequences(offer_first_plans(run).sequences)

    def take_over() -> None:
        nonlocal taken
        run.raise_bound(relaxed.lower_bound + floor)
        if relaxed.best and relaxed.best is not taken:
            taken = relaxed.best
            if not run.is_repeatable:  # in which the plans seen on the way must play no part
                run.offer_sequences(taken.sequences)

    follow(run, relaxed, search, take_over)
    run.offer_sequences(taken.sequences)
    return taken
