"""How one ant builds a sequence."""

import math
from typing import NamedTuple

import numpy as np

from duecourse.algorithms.colony.parts import Heuristic, Settings
from duecourse.algorithms.colony.trails import Trails
from duecourse.algorithms.dispatch.rules import log_ratios
from duecourse.model.instance import TINY, Floats, Instance, Ints
from duecourse.runtime.compiling import inlined, kernel, spliced
from duecourse.search.randomness import Random, below, uniform

_LEAST_EXPONENT = -200.0  # of an appeal: no job's chance underflows to 0


class Ant(NamedTuple):
    # By job.
    processing: Floats
    due: Floats
    weight: Floats
    log_ratio: Floats  # of weight to processing time
    summed: Floats  # the position trail up to the position in hand
    # By waiting job, in the order of their indices.
    waiting: Ints
    setup: Floats
    appeal: Floats


def new_ant(instance: Instance) -> Ant:
    jobs = len(instance.due)
    processing, weight = instance.processing.astype(float), np.maximum(instance.weight, TINY)
    summed, setup, appeal = np.zeros((3, jobs))
    due = instance.due.astype(float)
    return Ant(
        processing, due, weight, log_ratios(instance), summed, np.arange(jobs), setup, appeal
    )


@kernel
def walk(
    instance: Instance, ant: Ant, trails: Trails, settings: Settings, random: Random, sequence: Ints
) -> int:
    """Fills the sequence, and returns its cost."""
    jobs, waiting = len(sequence), ant.waiting
    for job in range(jobs):
        waiting[job], ant.summed[job], ant.setup[job] = job, 0.0, instance.first_setup[job]
    now, cost, previous = 0, 0, jobs
    for position in range(jobs):
        left = jobs - position
        if settings.summation and len(trails.position):
            for job in range(jobs):
                ant.summed[job] += trails.position[position, job]
        pick = _overdue_job(ant, left, now) if settings.overdue_first else -1
        if position == 0 and settings.random_first:
            pick = below(random, left)
        if pick < 0:
            _apply_heuristic(ant, settings, left, now)
            _apply_trails(ant, trails, settings, left, (position, previous))
            pick = _choose(ant.appeal[:left], settings.greed, random)
        sequence[position] = previous = waiting[pick]
        now += int(ant.setup[pick]) + instance.processing[previous]
        cost += instance.weight[previous] * max(now - instance.due[previous], 0)
        for index in range(np.uint64(pick), np.uint64(left - 1)):
            waiting[index] = waiting[index + np.uint64(1)]
        setups = instance.setup[instance.family[previous]]
        if len(setups) == 1:
            ant.setup[: left - 1] = setups[0]
        else:
            for index in range(left - 1):
                ant.setup[index] = setups[np.uint64(instance.family[np.uint64(waiting[index])])]
    return cost


@spliced
def _apply_heuristic(ant: Ant, settings: Settings, left: int, now: int) -> None:
    """Sets each waiting job's appeal to the heuristic value, raised to its power."""
    appeal, kind, power = ant.appeal, settings.heuristic, settings.heuristic_power
    if kind == Heuristic.ATCS:
        # In logarithms and relative to the greatest, so that nothing underflows to all zeros.
        greatest = -math.inf
        for index in range(left):
            job, setup = np.uint64(ant.waiting[index]), ant.setup[index]
            slack = max(
                ant.due[job] - ant.processing[job] - now - setup * settings.setup_in_slack, 0.0
            )
            appeal[index] = (
                ant.log_ratio[job] - slack / settings.slack_scale - setup / settings.setup_scale
            )
            greatest = max(greatest, appeal[index])
        for index in range(left):
            appeal[index] = math.exp(max(power * (appeal[index] - greatest), _LEAST_EXPONENT))
        return
    for index in range(left):
        job = np.uint64(ant.waiting[index])
        modified_due = max(now + ant.setup[index] + ant.processing[job], ant.due[job])
        if kind == Heuristic.MODIFIED_MDD:  # Merkle and Middendorf's (4), times the weight
            appeal[index] = ant.weight[job] / max(modified_due - now, TINY)
        elif kind == Heuristic.MDD:  # their (1)
            appeal[index] = 1 / max(modified_due, TINY)
        else:
            appeal[index] = 1 / max(ant.due[job], 1.0) if kind == Heuristic.EDD else 1.0
    if power != 1:
        for index in range(left):
            appeal[index] **= power


@spliced
def _apply_trails(
    ant: Ant, trails: Trails, settings: Settings, left: int, rows: tuple[int, int]
) -> None:
    """Multiplies each waiting job's appeal by the trails, raised to their power."""
    if len(trails.position):
        row = ant.summed if settings.summation else trails.position[rows[0]]
        _multiply(ant, row, settings.trail_power, left)
    if len(trails.arc):
        _multiply(ant, trails.arc[rows[1]], settings.trail_power, left)


@inlined
def _multiply(ant: Ant, row: Floats, power: float, left: int) -> None:
    if power == 1:
        for index in range(left):
            ant.appeal[index] *= row[np.uint64(ant.waiting[index])]
    else:
        for index in range(left):
            ant.appeal[index] *= row[np.uint64(ant.waiting[index])] ** power


@spliced
def _choose(appeal: Floats, greed: float, random: Random) -> int:
    """The most appealing with chance `greed`, and otherwise any, in proportion to its appeal."""
    pick = 0
    if uniform(random) < greed:
        most = appeal[0]
        for index, value in enumerate(appeal):
            if value > most:
                pick, most = index, value
        return pick
    total = 0.0
    for value in appeal:
        total += value
    rest = uniform(random) * total - appeal[0]
    while rest > 0 and pick < len(appeal) - 1:
        pick += 1
        rest -= appeal[pick]
    return pick


@spliced
def _overdue_job(ant: Ant, left: int, now: int) -> int:
    """The shortest overdue job, if it ends by the next due date (Merkle and Middendorf, 5.2)."""
    pick, shortest, next_due = -1, math.inf, math.inf
    for index in range(left):
        job = ant.waiting[index]
        if ant.due[job] > now:
            next_due = min(next_due, ant.due[job])
        elif ant.setup[index] + ant.processing[job] < shortest:
            pick, shortest = index, ant.setup[index] + ant.processing[job]
    return pick if now + shortest <= next_due else -1
