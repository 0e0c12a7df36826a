"""Rehearsals that call every kernel between them, to fill the cache ahead of time."""

from collections.abc import Iterator
from contextlib import AbstractContextManager

from duecourse.algorithms.auto.general.rehearsals import PLANT_REHEARSALS
from duecourse.algorithms.auto.single.rehearsals import (
    rehearse_batches,
    rehearse_beam,
    rehearse_descent,
    rehearse_population,
)
from duecourse.algorithms.mending.rehearsals import rehearse_mending
from duecourse.algorithms.registry import NAMES, find
from duecourse.bounds.single.rehearsals import BOUND_REHEARSALS
from duecourse.model.generate import lee_bhaskaran_pinedo
from duecourse.model.problem import Problem
from duecourse.runtime.limits import Limits, usable_cores
from duecourse.runtime.precompiling import Rehearsal, precompiling
from duecourse.runtime.request import Request


def rehearse_dispatch() -> None:
    for machines in (1, 2):
        _solve(lee_bhaskaran_pinedo(5, machines=machines), "atcs")


def rehearse_papers() -> None:
    for name in NAMES:
        if find(name).search_machines is None:
            _solve(lee_bhaskaran_pinedo(12, tau=0.9), name, iterations=20)


# Those that most users need come first.
ALL_REHEARSALS: tuple[Rehearsal, ...] = (
    rehearse_descent,
    rehearse_dispatch,
    rehearse_population,
    rehearse_batches,
    rehearse_beam,
    *BOUND_REHEARSALS,
    rehearse_mending,
    *PLANT_REHEARSALS,
    rehearse_papers,
)


def compile_all() -> Iterator[int]:
    """Fills the cache on all cores. Yields how many rehearsals are done, after each."""
    with precompiling(ALL_REHEARSALS, usable_cores() - 1):
        for done, rehearsal in enumerate(ALL_REHEARSALS, 1):
            rehearsal()
            yield done


def compiling_in_background() -> AbstractContextManager[None]:
    """Fills the cache in other processes, while the block lasts."""
    return precompiling(reversed(ALL_REHEARSALS), usable_cores())


def _solve(problem: Problem, name: str, iterations: int = 2) -> None:
    algorithm, limits = find(name), Limits(None, iterations, target=None, seed=0, threads=1)
    Request(problem, algorithm, algorithm.defaults, limits, None).search()
