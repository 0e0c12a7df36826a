"""The kinds of exchange that annealing tries, and how often it draws each."""

from typing import Any

import numpy as np

from duecourse.model.instance import Ints
from duecourse.search.general.moves import (
    ANY_MACHINE,
    BATCH,
    BATCH_HEAD,
    BATCH_TAIL,
    GAP,
    GAP_BETWEEN_BATCHES,
    JOB,
    SAME_FAMILY,
    SAME_MACHINE,
    TAIL,
    THREE_JOBS,
    TWO_BATCHES,
    TWO_JOBS,
    MoveKind,
)
from duecourse.search.general.tuning import EXCHANGES
from duecourse.search.records import Records

_ROULETTE_SLOTS = 1024  # some ten for each kind of move
_OF_JOBS = [(JOB, GAP), (JOB, JOB), (TWO_JOBS, GAP), (THREE_JOBS, GAP), (JOB, TWO_JOBS)]
_ACROSS_MACHINES = [(TWO_JOBS, TWO_JOBS), (TWO_JOBS, THREE_JOBS), (TAIL, TAIL)]
_OF_BATCHES = [
    *((shape, GAP_BETWEEN_BATCHES) for shape in (JOB, BATCH, BATCH_HEAD, BATCH_TAIL, TWO_BATCHES)),
    *((shape, BATCH) for shape in (BATCH, BATCH_HEAD, BATCH_TAIL, TWO_BATCHES)),
]
_WITHIN_A_FAMILY = [*_OF_JOBS, (BATCH, GAP), (BATCH_HEAD, GAP), (BATCH_TAIL, GAP), (BATCH, BATCH)]


def move_kinds(has_batches: bool, has_choices: bool) -> Records[MoveKind]:
    shapes = _OF_JOBS + _OF_BATCHES if has_batches else _OF_JOBS
    groups: list[tuple[list[tuple[int, int]], int, tuple[int, ...]]] = [
        (shapes, SAME_MACHINE, (2, 8, 40))
    ]
    if has_choices:
        groups.append((shapes + _ACROSS_MACHINES, ANY_MACHINE, (1, 5, 25)))
    if has_batches:
        groups.append((_WITHIN_A_FAMILY, SAME_FAMILY, (3, 12)))
    rows = [
        (*pair, partner, reach, 0, 0)
        for pairs, partner, reaches in groups
        for pair in pairs
        for reach in reaches
    ]
    return MoveKind.array(rows)


def new_roulette(kinds: int) -> Ints:
    return np.arange(_ROULETTE_SLOTS) % kinds


def renew_roulette(roulette: Ints, kinds: Records[Any]) -> None:
    """Favours the kinds that have lately moved the most energy for their work."""
    merit = (kinds["effect"] / (kinds["work"] + 1)) ** EXCHANGES.greed + 1e-100
    odds = (1 - EXCHANGES.even_share) * merit / merit.sum() + EXCHANGES.even_share / len(kinds)
    roulette[:] = odds.cumsum().searchsorted((np.arange(len(roulette)) + 0.5) / len(roulette))
    kinds["effect"] *= EXCHANGES.memory
    kinds["work"] *= EXCHANGES.memory
