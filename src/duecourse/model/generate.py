"""Random problems by the two published recipes."""

import numpy as np

from duecourse.model.checks import MAX_JOBS, MAX_SETUP_ROWS
from duecourse.model.errors import InputError
from duecourse.model.problem import Problem

_MEAN_PROCESSING = 100
SETUP_SHARE = 0.3  # beta: the share of the mean setup that the makespan estimate counts per job


def potts_van_wassenhove(jobs: int, tf: float = 0.6, rdd: float = 0.6, seed: int = 0) -> Problem:
    """No setups, as in OR-Library: processing 1 to 100, weights 1 to 10.

    Due dates are uniform around (1 - tf) of the total processing time, over a range of rdd of it.
    """
    _check(jobs, MAX_JOBS, seed, tf=tf, rdd=rdd)
    random = np.random.default_rng(seed)
    processing = random.integers(1, 100, jobs, endpoint=True)
    earliest, latest = (round(processing.sum() * (1 - tf + side * rdd / 2)) for side in (-1, 1))
    return Problem(
        processing,
        due=np.maximum(random.integers(earliest, latest, jobs, endpoint=True), 0),
        weight=random.integers(1, 10, jobs, endpoint=True),
        name=f"n{jobs}_tf{tf:g}_rdd{rdd:g}_s{seed}",
    )


def lee_bhaskaran_pinedo(
    jobs: int,
    tau: float = 0.6,
    r: float = 0.25,
    eta: float = 0.25,
    seed: int = 0,
    families: int | None = None,
) -> Problem:
    """With setups, as in Cicirello's set: processing 50 to 150, weights 0 to 10.

    Setups are uniform with a mean of eta times the mean processing time; within a family they
    are 0. Due dates average (1 - tau) of the estimated makespan and range over r of it.
    """
    _check(jobs, MAX_SETUP_ROWS if families is None else MAX_JOBS, seed, tau=tau, r=r)
    if not 0 <= eta <= 1000:
        raise InputError(f"eta is {eta}: it must be from 0 to 1000")
    if families is not None and not 1 <= families <= MAX_SETUP_ROWS:
        raise InputError(f"families is {families}: it must be from 1 to {MAX_SETUP_ROWS:,}")
    random = np.random.default_rng(seed)
    rows, mean_setup = families or jobs, eta * _MEAN_PROCESSING
    setup = random.integers(0, round(2 * mean_setup), (rows + 1, rows), endpoint=True)
    np.fill_diagonal(setup, 0)
    makespan = jobs * (_MEAN_PROCESSING + SETUP_SHARE * mean_setup)
    mean_due = (1 - tau) * makespan
    side = np.where(random.random(jobs) < tau, -mean_due, makespan - mean_due)
    kind = "" if families is None else f"_f{families}"
    return Problem(
        processing=random.integers(50, 150, jobs, endpoint=True),
        due=np.rint(mean_due + r * side * random.random(jobs)).astype(np.int64),
        weight=random.integers(0, 10, jobs, endpoint=True),
        setup=setup[:rows],
        initial_setup=setup[rows],
        family=None if families is None else random.integers(0, families, jobs),
        name=f"n{jobs}{kind}_tau{tau:g}_r{r:g}_eta{eta:g}_s{seed}",
    )


def _check(jobs: int, most_jobs: int, seed: int, **fractions: float) -> None:
    if not 0 <= jobs <= most_jobs:
        raise InputError(f"jobs is {jobs}: it must be from 0 to {most_jobs:,} for this recipe")
    if seed < 0:
        raise InputError(f"seed is {seed}: it must not be negative")
    for name, value in fractions.items():
        if not 0 <= value <= 1:
            raise InputError(f"{name} is {value}: it must be from 0 to 1")
