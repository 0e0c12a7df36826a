"""One machine with more than the fast path knows: that path goes first, on a relaxation."""

from collections.abc import Callable
from typing import NamedTuple

from duecourse.algorithms.auto.general.starts import offer_first_plans
from duecourse.bounds.general.relaxing import other_terms_floor, tardiness_only
from duecourse.model.features import Feature
from duecourse.model.plant import one_machine_plant
from duecourse.runtime.nesting import follow, inner_run
from duecourse.runtime.run import Run


class _Shares(NamedTuple):
    """Of the time, for the relaxation."""

    usual: float = 0.4
    misleading: float = 0.1  # with fees or changeover costs, its plans have another outline
    proof_first: float = 0.7


_SHARES = _Shares()


def search_relaxed(
    run: Run, fast_path: Callable[[Run], None], go_on: Callable[[Run], None], proof_first: bool
) -> None:
    """The relaxation gives a plan to start from, and a far better bound than the general one."""
    start, floor = offer_first_plans(run), other_terms_floor(run.plant)
    plant = one_machine_plant(tardiness_only(run.plant).alone(0))
    misleads = run.plant.features & {Feature.LATE_FEE, Feature.SETUP_COST}
    share = (
        _SHARES.proof_first if proof_first else _SHARES.misleading if misleads else _SHARES.usual
    )
    relaxed = inner_run(run, plant, share, run.threads)
    taken = relaxed.offer_sequences(start.sequences)

    def take_over() -> None:
        nonlocal taken
        run.raise_bound(relaxed.lower_bound + floor)
        if relaxed.best and relaxed.best is not taken:
            taken = relaxed.best
            run.offer_sequences(taken.sequences)

    follow(run, relaxed, fast_path, take_over)
    if not run.stopped:
        go_on(run)
