"""The default algorithm, and its choice of method."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from duecourse.algorithms.auto.general.search import search_any
from duecourse.algorithms.auto.params import AutoParams
from duecourse.algorithms.auto.parts import SEPARABLE, falls_apart, search_parts
from duecourse.algorithms.auto.relaxed import fast_path_first, is_easier_unshared, unshared_first
from duecourse.algorithms.auto.single.search import search_one_machine
from duecourse.bounds.general.relaxing import RELAXABLE
from duecourse.bounds.general.small import is_small
from duecourse.model.features import ONE_MACHINE, Features
from duecourse.model.plant import Plant
from duecourse.runtime.algorithm import Algorithm
from duecourse.runtime.request import try_every_machine
from duecourse.runtime.run import Run
from duecourse.search.general.packing import GENERAL


class Method(NamedTuple):
    supports: Features
    suits: Callable[[Plant], bool]
    search: Callable[[Run], None]


def search(run: Run, params: AutoParams, proof_first: bool) -> None:
    """Uses the first method that supports the plant's features, and suits the plant."""
    again = partial(search, params=params, proof_first=proof_first)
    fast_path = partial(search_one_machine, params=params, proof_first=proof_first)
    anneal = partial(search_any, megabytes=params.memory, proof_first=proof_first)
    parts = partial(search_parts, search_part=again)
    alone = partial(fast_path_first, search=fast_path, go_on=anneal, proof_first=proof_first)
    unshared = partial(unshared_first, search=again, go_on=anneal)
    methods = (
        Method(GENERAL, lambda plant: plant.jobs == 1, try_every_machine),
        Method(ONE_MACHINE, lambda plant: True, fast_path),
        Method(SEPARABLE, falls_apart, parts),
        Method(RELAXABLE, lambda plant: plant.machines == 1 and not is_small(plant), alone),
        Method(RELAXABLE, is_easier_unshared, unshared),
        Method(GENERAL, lambda plant: True, anneal),
    )
    plant = run.plant
    next(m for m in methods if plant.features <= m.supports and m.suits(plant)).search(run)


def proving_algorithm(
    name: str, summary: str, time_limit: float, proof_first: bool
) -> Algorithm[AutoParams]:
    chosen = partial(search, proof_first=proof_first)
    return Algorithm(name, summary, chosen, AutoParams(), GENERAL, time_limit, chosen)


AUTO = proving_algorithm(
    "auto",
    "A population-based ant colony with beam search and local search, on all cores.",
    time_limit=5.0,
    proof_first=False,
)
