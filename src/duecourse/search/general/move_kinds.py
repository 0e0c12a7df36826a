"""The kinds of exchange that annealing tries, and how often it draws each."""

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
    MOVE_KIND,
    SAME_FAMILY,
    SAME_MACHINE,
    TAIL,
    THREE_JOBS,
    TWO_BATCHES,
    TWO_JOBS,
)
from duecourse.search.loose_records import Records

_OF_JOBS = [(JOB, GAP), (JOB, JOB), (TWO_JOBS, GAP), (THREE_JOBS, GAP), (JOB, TWO_JOBS)]
_ACROSS_MACHINES = [(TWO_JOBS, TWO_JOBS), (TWO_JOBS, THREE_JOBS), (TAIL, TAIL)]
_OF_BATCHES = [
    *((shape, GAP_BETWEEN_BATCHES) for shape in (JOB, BATCH, BATCH_HEAD, BATCH_TAIL, TWO_BATCHES)),
    *((shape, BATCH) for shape in (BATCH, BATCH_HEAD, BATCH_TAIL, TWO_BATCHES)),
]
_WITHIN_A_FAMILY = [*_OF_JOBS, (BATCH, GAP), (BATCH_HEAD, GAP), (BATCH_TAIL, GAP), (BATCH, BATCH)]

_MEMORY = 0.8  # the share of a kind's record that lasts from one temperature to the next
_GREED = 0.75  # 0 would draw all kinds alike
_EVEN_SHARE = 0.1  # of the trials, so that a kind that fails now may be found useful later


def move_kinds(has_batches: bool, has_choices: bool) -> Records:
    shapes = _OF_JOBS + _OF_BATCHES * has_batches
    groups = [
        (shapes, SAME_MACHINE, (2, 8, 40)),
        ((shapes + _ACROSS_MACHINES) * has_choices, ANY_MACHINE, (1, 5, 25)),
        (_WITHIN_A_FAMILY * has_batches, SAME_FAMILY, (3, 12)),
    ]
    rows = [
        (*pair, partner, reach, 0, 0)
        for pairs, partner, reaches in groups
        for pair in pairs
        for reach in reaches
    ]
    return np.array(rows, MOVE_KIND)


def refill_lottery(lottery: Ints, kinds: Records) -> None:
    """Favours the kinds that have lately moved the most energy for their work."""
    merit = (kinds["effect"] / (kinds["work"] + 1)) ** _GREED + 1e-100
    odds = (1 - _EVEN_SHARE) * merit / merit.sum() + _EVEN_SHARE / len(kinds)
    lottery[:] = odds.cumsum().searchsorted((np.arange(len(lottery)) + 0.5) / len(lottery))
    kinds["effect"] *= _MEMORY
    kinds["work"] *= _MEMORY
