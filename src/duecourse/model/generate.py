"""Random problems: by two published recipes, and as a plant's order book."""

import math

import numpy as np

from duecourse.model.checks import MAX_JOBS, MAX_SETUP_ROWS
from duecourse.model.errors import InputError
from duecourse.model.machines import checked_machines
from duecourse.model.problem import Problem

_MEAN_PROCESSING = 100
SETUP_SHARE = 0.3  # beta: the share of the mean setup that the makespan estimate counts per job

_DAY = 16 * 60  # minutes in two shifts
_SPEEDS = (0.75, 1.0, 1.25)
_PRIORITIES = (1, 1, 2, 2, 3, 5, 10)
_ELIGIBLE_SHARE = 0.6


def potts_van_wassenhove(
    jobs: int, tf: float = 0.6, rdd: float = 0.6, seed: int = 0, machines: int = 1
) -> Problem:
    """No setups, as in OR-Library: processing 1 to 100, weights 1 to 10.

    Due dates are uniform around (1 - tf) of the total processing time, over a range of rdd of it.
    On identical machines they are divided by their number, as in Pessoa's set.
    """
    _check(jobs, MAX_JOBS, machines, seed, tf=tf, rdd=rdd)
    random = np.random.default_rng(seed)
    processing = random.integers(1, 100, jobs, endpoint=True)
    earliest, latest = (round(processing.sum() * (1 - tf + side * rdd / 2)) for side in (-1, 1))
    return Problem(
        processing,
        due=np.maximum(random.integers(earliest, latest, jobs, endpoint=True), 0) // machines,
        weight=random.integers(1, 10, jobs, endpoint=True),
        name=f"{_size(jobs, machines)}_tf{tf:g}_rdd{rdd:g}_s{seed}",
        machines=machines,
    )


def lee_bhaskaran_pinedo(
    jobs: int,
    tau: float = 0.6,
    r: float = 0.25,
    eta: float = 0.25,
    seed: int = 0,
    families: int | None = None,
    machines: int = 1,
) -> Problem:
    """With setups, as in Cicirello's set: processing 50 to 150, weights 0 to 10.

    Setups are uniform with a mean of eta times the mean processing time; within a family they
    are 0. Due dates average (1 - tau) of the estimated makespan and range over r of it.
    """
    _check(jobs, MAX_SETUP_ROWS if families is None else MAX_JOBS, machines, seed, tau=tau, r=r)
    if not 0 <= eta <= 1000:
        raise InputError(f"eta is {eta}: it must be from 0 to 1000")
    _check_families(families)
    random = np.random.default_rng(seed)
    rows, mean_setup = families or jobs, eta * _MEAN_PROCESSING
    setup = random.integers(0, round(2 * mean_setup), (rows + 1, rows), endpoint=True)
    np.fill_diagonal(setup, 0)
    makespan = jobs * (_MEAN_PROCESSING + SETUP_SHARE * mean_setup) / machines
    mean_due = (1 - tau) * makespan
    side = np.where(random.random(jobs) < tau, -mean_due, makespan - mean_due)
    return Problem(
        processing=random.integers(50, 150, jobs, endpoint=True),
        due=np.rint(mean_due + r * side * random.random(jobs)).astype(np.int64),
        weight=random.integers(0, 10, jobs, endpoint=True),
        setup=setup[:rows],
        initial_setup=setup[rows],
        family=None if families is None else random.integers(0, families, jobs),
        name=f"{_size(jobs, machines, families)}_tau{tau:g}_r{r:g}_eta{eta:g}_s{seed}",
        machines=machines,
    )


def random_plant(
    jobs: int, tau: float = 0.4, seed: int = 0, families: int | None = None, machines: int = 1
) -> Problem:
    """An order book in minutes, for machines of unlike speed that each run some of the families.

    A few families get most orders. Due dates are ends of working days, and average about (1 - tau)
    of the estimated makespan.
    """
    _check(jobs, MAX_JOBS, machines, seed, tau=tau)
    _check_families(families)
    random = np.random.default_rng(seed)
    families = families or math.isqrt(jobs) + 1
    popularity = 1 / np.arange(2, families + 2)
    family = random.choice(families, jobs, p=popularity / popularity.sum())
    can_run = random.random((families, machines)) < _ELIGIBLE_SHARE
    turns = np.arange(max(families, machines))  # so that no family and no machine is left out
    can_run[turns % families, turns % machines] = True
    work, speed = 15 * random.integers(1, 16, jobs, endpoint=True), random.choice(_SPEEDS, machines)
    setup = 5 * random.integers(3, 24, (families, families), endpoint=True)
    np.fill_diagonal(setup, 0)
    makespan = work.sum() / speed.sum() + jobs * SETUP_SHARE * setup.mean() / machines
    times = np.where(can_run[family], np.rint(work[:, None] / speed), np.inf)
    return Problem(
        processing=times if machines > 1 else times[:, 0],
        due=_DAY * np.rint(2 * (1 - tau) * makespan * random.random(jobs) / _DAY).astype(np.int64),
        weight=random.choice(_PRIORITIES, jobs),
        setup=setup,
        family=family,
        name=f"plant_{_size(jobs, machines, families)}_tau{tau:g}_s{seed}",
        machines=machines,
    )


def random_shop(
    orders: int, tau: float = 0.5, seed: int = 0, machines: int = 12, longest_route: int = 5
) -> Problem:
    """Orders in minutes whose family's route leads through work centres of about two machines.

    Due dates are as in `random_plant`, by the busiest work centre.
    """
    _check(orders, MAX_JOBS // longest_route, machines, seed, tau=tau)
    random, centres = np.random.default_rng(seed), max(machines // 2, min(machines, longest_route))
    centre_of = np.append(np.arange(centres), random.integers(centres, size=machines - centres))
    families, sizes = math.isqrt(orders) + 1, np.bincount(centre_of)
    lengths = random.integers(min(2, centres), min(longest_route, centres) + 1, families)
    routes = [random.choice(centres, each, replace=False, p=sizes / machines) for each in lengths]
    family = random.integers(families, size=orders)
    order = np.repeat(np.arange(orders), lengths[family])
    centre = np.concatenate([np.zeros(0, np.int64), *(routes[each] for each in family)])
    work = 5 * random.integers(3, 40, len(order))
    setup = 5 * random.integers(2, 12, (families, families))
    np.fill_diagonal(setup, 0)
    busiest = (np.bincount(centre, work + SETUP_SHARE * setup.mean(), centres) / sizes).max()
    day = np.ceil(2 * (1 - tau) * busiest * random.random(orders) / _DAY).astype(np.int64)
    is_last = np.diff(order, append=orders) > 0
    return Problem(
        processing=np.where(centre[:, None] == centre_of, work[:, None], np.inf),
        due=np.where(is_last, _DAY * day[order], np.inf),
        weight=random.choice(_PRIORITIES, orders)[order] * is_last,
        setup=setup,
        family=family[order],
        after={job + 1: [job] for job in np.flatnonzero(~is_last).tolist()},
        order=order.tolist(),
        name=f"shop_{_size(orders, machines, families)}_tau{tau:g}_s{seed}",
        machines=machines,
    )


def _size(jobs: int, machines: int, families: int | None = None) -> str:
    size = f"n{jobs}_m{machines}" if machines > 1 else f"n{jobs}"
    return size if families is None else f"{size}_f{families}"


def _check_families(families: int | None) -> None:
    if families is not None and not 1 <= families <= MAX_SETUP_ROWS:
        raise InputError(f"families is {families}: it must be from 1 to {MAX_SETUP_ROWS:,}")


def _check(jobs: int, most_jobs: int, machines: int, seed: int, **fractions: float) -> None:
    if not 0 <= jobs <= most_jobs:
        raise InputError(f"jobs is {jobs}: it must be from 0 to {most_jobs:,} for this recipe")
    checked_machines(machines, range(jobs))
    if seed < 0:
        raise InputError(f"seed is {seed}: it must not be negative")
    for name, value in fractions.items():
        if not 0 <= value <= 1:
            raise InputError(f"{name} is {value}: it must be from 0 to 1")
