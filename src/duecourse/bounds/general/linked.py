"""Branch and bound for small plants whose jobs wait for jobs on other machines.

It tries each assignment of jobs to machines that the subsets' scores do not rule out, and within
it lets the machine that is free first choose its next job.
"""

import math
from typing import NamedTuple

import numpy as np

from duecourse.bounds.general.subsets import SubsetScores, job_score, plus, score_at
from duecourse.bounds.setups import cheapest_setups
from duecourse.bounds.wspt import wspt_order
from duecourse.model.instance import NO_JOB, Ints, Score, Triple
from duecourse.model.plant import Plant, split_by_machine
from duecourse.runtime.compiling import inlined, kernel, spliced
from duecourse.search.general.costs import changeover_charges
from duecourse.search.general.data import PlantData, finish, processing_time, setup_time
from duecourse.search.records import Record, Records
from duecourse.search.stopping import is_raised


class _Job(Record):
    machine: int
    previous: int
    waits_for: int  # as a subset
    pause: int
    end: float


class _Machine(Record):
    jobs: int  # its own subset
    left: int  # the subset of it and the later machines
    last: int


class _Tree(NamedTuple):
    jobs: Records[_Job]
    machines: Records[_Machine]
    cheapest_setup: Ints  # by machine and job
    by_ratio: Ints  # by machine: the jobs in WSPT order
    order: Ints  # the jobs as they were chosen
    best: Ints  # the best plan's order, and its machine by job
    to_beat: Ints  # one row
    latest: float  # end of any job


def better_linked_plan(
    plant: Plant,
    data: PlantData,
    scores: SubsetScores,
    to_beat: Score,
    latest: float,
    stop_flag: Ints,
) -> list[Ints] | None:
    """The best plan that scores below `to_beat`, if there is one. Unless stopped, it is exact."""
    jobs = _Job.zeros(plant.jobs)
    np.bitwise_or.at(jobs["waits_for"], plant.precedence[:, 1], 1 << plant.precedence[:, 0])
    cheapest = np.broadcast_to(cheapest_setups(plant), plant.durations.shape).copy()
    by_ratio = [wspt_order(row, plant.weight) for row in plant.durations + cheapest]
    tree = _Tree(
        jobs,
        _Machine.zeros(plant.machines),
        cheapest,
        np.array(by_ratio),
        order=np.zeros(plant.jobs + 1, np.int64),
        best=np.full((2, plant.jobs), NO_JOB),
        to_beat=np.array([to_beat], np.int64),
        latest=latest,
    )
    _try_assignments(data, scores, tree, stop_flag)
    order, machine_of = tree.best
    return None if order[0] == NO_JOB else split_by_machine(order, machine_of, plant.machines)


@kernel
def _try_assignments(data: PlantData, scores: SubsetScores, tree: _Tree, stop_flag: Ints) -> None:
    machines, machine = tree.machines, 0
    machines[0].left, machines[0].jobs = (1 << len(tree.jobs)) - 1, -1
    while machine >= 0 and not is_raised(stop_flag):
        own, is_last = machines[machine], machine == len(machines) - 1
        if own.jobs == 0 or (is_last and own.jobs > 0):
            machine -= 1
            continue
        own.jobs = own.left if own.jobs < 0 else (own.jobs - 1) & own.left
        bound = score_at(scores.onward[machine + 1], own.left ^ own.jobs)
        for earlier in range(machine + 1):
            bound = plus(bound, score_at(scores.alone[earlier], machines[earlier].jobs))
        if bound >= score_at(tree.to_beat, 0):
            continue
        if is_last:
            _try_sequences(data, scores, tree, stop_flag)
        else:
            machine += 1
            machines[machine].left, machines[machine].jobs = own.left ^ own.jobs, -1


@spliced
def _try_sequences(data: PlantData, scores: SubsetScores, tree: _Tree, stop_flag: Ints) -> None:
    jobs, machines, order = tree.jobs, tree.machines, tree.order
    for machine in range(len(machines)):
        machines[machine].last = NO_JOB
        for job in range(len(jobs)):
            if machines[machine].jobs >> job & 1:
                jobs[job].machine = machine
    depth, waiting = 0, (1 << len(jobs)) - 1
    while not is_raised(stop_flag):
        choices = 0
        if _time_all(data, tree, waiting):
            bound, machine = _bound(data, scores, tree, waiting)
            if bound < score_at(tree.to_beat, 0):
                choices = machines[machine].jobs & waiting
                if not waiting:
                    tree.to_beat[0, 0], tree.to_beat[0, 1] = bound[0], bound[1]
                    for job in range(len(jobs)):
                        tree.best[0, job], tree.best[1, job] = order[job], jobs[job].machine
        while not choices and depth:
            depth -= 1
            job = order[depth]
            own = machines[jobs[job].machine]
            own.last, waiting = jobs[job].previous, waiting | 1 << job
            choices = own.jobs & waiting & -(2 << job)
        if not choices:
            break
        job = 0
        while not choices >> job & 1:
            job += 1
        own = machines[jobs[job].machine]
        jobs[job].previous, own.last = own.last, job
        order[depth], depth, waiting = job, depth + 1, waiting ^ 1 << job


@inlined
def _time_all(data: PlantData, tree: _Tree, waiting: int) -> bool:
    """Gives each job its earliest end, a waiting one as if it ran next. False if one has none."""
    jobs, untimed, before = tree.jobs, (1 << len(tree.jobs)) - 1, 0
    while untimed != before:
        before = untimed
        for job in range(len(jobs)):
            own, is_waiting = jobs[job], waiting >> job & 1
            machine = own.machine
            last = tree.machines[machine].last if is_waiting else own.previous
            needed = own.waits_for | (0 if last == NO_JOB else 1 << last)
            if not untimed >> job & 1 or untimed & needed:
                continue
            ready = data.jobs[job].release
            for link in range(data.jobs[job].first_link, data.jobs[job + 1].first_link):
                earlier = data.predecessors[link]
                ready = max(ready, jobs[earlier].end + data.jobs[earlier].wait)
            setup = float(tree.cheapest_setup[machine, job])
            if not is_waiting:
                setup = setup_time(data, machine, last, job)
            now, pause = _state_after(data, tree, machine, last)
            processing = processing_time(data, machine, job)
            own.end, own.pause = finish(data, now, pause, setup, ready, processing)
            if own.end > tree.latest:
                return False
            untimed ^= 1 << job
    return untimed == 0


@inlined
def _bound(data: PlantData, scores: SubsetScores, tree: _Tree, waiting: int) -> tuple[Triple, int]:
    """No completion scores less. Also the machine with a waiting job that is free first."""
    total, first_free, soonest = (0, 0, 0), 0, math.inf
    for machine in range(len(tree.machines)):
        own = tree.machines[machine]
        now = _state_after(data, tree, machine, own.last)[0]
        if own.jobs & waiting and now < soonest:
            first_free, soonest = machine, now
        score, queueing = (0, 0, 0), 0
        for job in tree.by_ratio[machine]:
            if own.jobs >> job & 1:
                alone = _score_alone(data, tree, job, waiting >> job & 1)
                score = plus(score, alone)
                if waiting >> job & 1 and not data.traits.has_clock:
                    # Any of them together cost at least their lateness in WSPT order.
                    end = (
                        now
                        + tree.cheapest_setup[machine, job]
                        + processing_time(data, machine, job)
                    )
                    queued = int(data.jobs[job].weight) * int(end - data.jobs[job].due)
                    if queued >= alone[1]:
                        now, queueing = end, queueing + queued - alone[1]
        score = score[0], score[1] + queueing, 0
        relaxed = score_at(scores.alone[machine], own.jobs)
        total = plus(total, relaxed if relaxed > score else score)
    return total, first_free


@inlined
def _score_alone(data: PlantData, tree: _Tree, job: int, is_waiting: int) -> Triple:
    """The changeover to a waiting job is not known yet, and is taken off again."""
    own = tree.jobs[job]
    last = NO_JOB if is_waiting else own.previous
    overrun, cost, _ = job_score(data, own.machine, last, job, own.end)
    unknown = changeover_charges(data, own.machine, last, job) if is_waiting else (0, 0)
    return overrun - unknown[1], cost - unknown[0], 0


@inlined
def _state_after(data: PlantData, tree: _Tree, machine: int, last: int) -> tuple[float, int]:
    if last == NO_JOB:
        return data.machines[machine].free_from, data.machines[machine].first_pause
    return tree.jobs[last].end, tree.jobs[last].pause
