"""Dispatch rules: each builds one plan by always running the most urgent job next."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from duecourse.algorithms.dispatch.machines import atcs_plan, mdd_plan
from duecourse.algorithms.dispatch.scales import atcs_scales
from duecourse.model.features import PRICES, RESOURCES, Feature, features
from duecourse.model.instance import TINY, Floats, Instance, Ints
from duecourse.model.list_scheduling import by_due_date, list_schedule
from duecourse.model.plant import Sequences
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.algorithm import Algorithm, NoParams
from duecourse.runtime.compiling import inlined, kernel
from duecourse.runtime.run import Run
from duecourse.search.stopping import is_raised


class _Waiting(NamedTuple):
    """The jobs that have not run, packed at the front of each array so that scans vectorise."""

    job: Ints
    family: Ints
    blockers: Ints  # predecessors that have not run
    processing: Floats
    due: Floats
    release: Floats
    merit: Floats  # ATCS: log(weight / processing). MDD: 1 / weight
    setup: Floats
    urgency: Floats


def edd(instance: Instance) -> Ints:
    """Earliest due date first."""
    return pull_predecessors_forward(np.argsort(instance.due, kind="stable"), instance.precedence)


def wspt(instance: Instance) -> Ints:
    """Least processing time per weight first; jobs without weight last."""
    ratio = np.full(len(instance.due), np.inf)
    np.divide(instance.processing, instance.weight, out=ratio, where=instance.weight > 0)
    return pull_predecessors_forward(np.argsort(ratio, kind="stable"), instance.precedence)


def mdd(instance: Instance, stop_flag: Ints) -> Ints:
    """Least (max(end if run now, due) - now) / weight first."""
    return _dispatch(instance, 1 / np.maximum(instance.weight, TINY), (0.0, 0.0), stop_flag)


def atcs(instance: Instance, stop_flag: Ints, scales: tuple[float, float] | None = None) -> Ints:
    """Greatest weight / processing * exp(-slack / scales[0]) * exp(-setup / scales[1]) first."""
    return _dispatch(instance, log_ratios(instance), scales or atcs_scales(instance), stop_flag)


def log_ratios(instance: Instance) -> Floats:
    """log(weight / processing) by job. It is finite, and least for the jobs without weight."""
    ratio = instance.weight / np.maximum(instance.processing, TINY)
    return np.log(np.where(instance.weight > 0, ratio, TINY**2))


def _dispatch(
    instance: Instance, merit: Floats, scales: tuple[float, float], stop_flag: Ints
) -> Ints:
    """Runs ATCS, or MDD if the scales are 0. If stopped, the remaining jobs go by due date."""
    count = len(instance.due)
    earlier, later = instance.precedence[np.argsort(instance.precedence[:, 0])].T
    waiting = _Waiting(
        job=np.arange(count),
        family=instance.family.copy(),
        blockers=np.bincount(later, minlength=count),
        processing=instance.processing.astype(np.float64),
        due=instance.due.astype(np.float64),
        release=instance.release.astype(np.float64),
        merit=merit,
        setup=instance.first_setup.astype(np.float64),
        urgency=np.empty(count),
    )
    followers = (np.searchsorted(earlier, np.arange(count + 1)), later.copy())
    sequence, slot_of = np.empty(count, np.int64), np.arange(count)
    done = _run_rule(instance.setup, waiting, followers, slot_of, scales, sequence, stop_flag)
    rest = waiting.job[: count - done]
    sequence[done:] = rest[np.argsort(instance.due[rest], kind="stable")]
    return pull_predecessors_forward(sequence, instance.precedence)


@kernel
def _run_rule(
    setup: Ints,
    waiting: _Waiting,
    followers: tuple[Ints, Ints],
    slot_of: Ints,
    scales: tuple[float, float],
    sequence: Ints,
    stop_flag: Ints,
) -> int:
    first_follower, follower = followers
    now = 0.0
    for done in range(len(sequence)):
        if is_raised(stop_flag):
            return done
        left = len(sequence) - done
        slot = _most_urgent(waiting, left, now, scales)
        job, family = waiting.job[slot], waiting.family[slot]
        sequence[done] = job
        now = max(now + waiting.setup[slot], waiting.release[slot]) + waiting.processing[slot]
        for index in range(first_follower[job], first_follower[job + 1]):
            waiting.blockers[slot_of[follower[index]]] -= 1
        for whole in (waiting.job, waiting.family, waiting.blockers):
            whole[slot] = whole[left - 1]
        for real in (waiting.processing, waiting.due, waiting.release, waiting.merit):
            real[slot] = real[left - 1]
        slot_of[waiting.job[slot]] = slot
        for other in range(left - 1):
            waiting.setup[other] = setup[family, np.uint64(waiting.family[other])]
    return len(sequence)


@inlined
def _most_urgent(waiting: _Waiting, left: int, now: float, scales: tuple[float, float]) -> int:
    """The slot of the job to run next. A wait for a release counts as setup."""
    per_slack, per_setup = 1 / scales[0], 1 / scales[1]
    for slot in range(left):
        delay = max(waiting.setup[slot], waiting.release[slot] - now)
        time_left = waiting.due[slot] - now
        if scales[0] > 0:
            slack = max(time_left - waiting.processing[slot], 0.0)
            urgency = waiting.merit[slot] - slack * per_slack - delay * per_setup
        else:
            urgency = -max(delay + waiting.processing[slot], time_left) * waiting.merit[slot]
        waiting.urgency[slot] = -np.inf if waiting.blockers[slot] else urgency
    best, most = 0, waiting.urgency[0]
    for slot in range(1, left):
        urgency = waiting.urgency[slot]
        if urgency >= most and (urgency > most or waiting.job[slot] < waiting.job[best]):
            best, most = slot, urgency
    return best


def _wspt_plan(run: Run) -> Sequences:
    plant = run.plant
    return list_schedule(plant, wspt(plant.on(0)._replace(processing=plant.shortest)))


def _rule(
    name: str, summary: str, build: Callable[[Run], Ints], plan: Callable[[Run], Sequences]
) -> Algorithm[NoParams]:
    def search(run: Run, _: NoParams) -> None:
        run.offer(build(run))

    def search_machines(run: Run, _: NoParams) -> None:
        run.offer_sequences(plan(run))

    rules = features(
        Feature.RELEASE, Feature.AFTER, Feature.WAIT, RESOURCES, PRICES
    )  # a rule looks at no cost
    return Algorithm(name, summary, search, NoParams(), rules, search_machines=search_machines)


EDD = _rule(
    "edd",
    "Earliest due date first.",
    lambda run: edd(run.instance),
    lambda run: by_due_date(run.plant),
)
WSPT = _rule(
    "wspt", "Weighted shortest processing time first.", lambda run: wspt(run.instance), _wspt_plan
)
MDD = _rule(
    "mdd",
    "Weighted modified due date.",
    lambda run: mdd(run.instance, run.stop_flag),
    lambda run: mdd_plan(run.plant, run.stop_flag),
)
ATCS = _rule(
    "atcs",
    "Apparent tardiness cost with setups.",
    lambda run: atcs(run.instance, run.stop_flag),
    lambda run: atcs_plan(run.plant, run.stop_flag),
)
