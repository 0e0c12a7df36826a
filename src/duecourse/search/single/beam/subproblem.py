"""Consecutive jobs of a plan, cut out to be put in a new order."""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Floats, Instance, Ints
from duecourse.search.single.beam.arrays import Singles, singles
from duecourse.search.single.beam.tuning import PENALTIES
from duecourse.search.single.timed_sequence import SearchData
from duecourse.search.single.views import sequence_timing


class Subproblem(NamedTuple):
    """Jobs are numbered in their present order, and scaled to fit floats of 32 bits.

    Time counts in cells: one is the mean time of a job with its setup. The mean weight is 1.
    Shop rules are only a window for each job's end, and a penalty for each cell outside it.
    """

    processing: Singles
    due: Singles
    weight: Singles
    earliest: Singles
    latest: Singles
    family: Ints  # with -1 for the job before the first
    setup: Singles  # from row to column; the last row is the job before the first
    exit_setup: Singles  # to the job after the last
    tail_weight: float  # what it costs to delay all later jobs by one cell
    window_penalty: float  # 0 without shop rules
    direction: float = 1.0  # -1 if time runs backwards: a job is then tardy before its due date

    @property
    def present_setups(self) -> Singles:
        return np.append(self.setup[-1, 0], self.setup.diagonal(1))

    @property
    def present_ends(self) -> Singles:
        return np.cumsum(self.processing + self.present_setups)


def cut_subproblem(
    instance: Instance, data: SearchData, sequence: Ints, first: int, stop: int
) -> Subproblem:
    """The places from `first` up to `stop`. Later jobs are timed too, for the tail weight."""
    setup, _, end = sequence_timing(instance, sequence)
    jobs = data.jobs[sequence[first:stop]]
    before = data.jobs[sequence[first - 1] if first > 0 else -2]  # or else the markers
    after = data.jobs[sequence[stop] if stop < len(sequence) else -1]
    busy_end = np.cumsum(setup[first:stop] + jobs["processing"])
    cell = max(busy_end[-1], 1) / len(jobs)
    mean_weight = max(jobs["weight"].sum(), 1) / len(jobs)

    def in_cells(times: Ints | Floats) -> Singles:
        return singles(np.clip(times / cell, 0, 2 * len(jobs)))

    def without_waits(dates: Ints) -> Singles:
        """The beam knows no waiting, so the present plan's waits are cut out of time."""
        return in_cells(dates - np.interp(dates, end[first:stop], end[first:stop] - busy_end))

    # A job that is only just late, or only just on time, counts in part.
    rest = sequence[first:]
    tardiness = np.clip((end[first:] - instance.due[rest]) / cell + 0.5, 0, 1)
    tardy_weight = instance.weight[rest] / mean_weight * tardiness
    earliest, latest = np.zeros((2, len(jobs)), np.float32)
    window_penalty = 0.0
    if data.traits["has_rules"]:
        windows = _windows(instance, sequence, end)
        earliest, latest = (without_waits(dates[first:stop]) for dates in windows)
        # About what a wait for a release would cost.
        window_penalty = max(float(tardy_weight.sum()), PENALTIES.least_for_windows)
    rows = np.append(jobs["row"], before["row"])
    return Subproblem(
        processing=in_cells(jobs["processing"]),
        due=without_waits(jobs["due"]),
        weight=singles(jobs["weight"] / mean_weight),
        earliest=earliest,
        latest=latest,
        family=np.append(jobs["family"], -1),
        setup=in_cells(data.setups[rows[:, None] + jobs["column"]]),
        exit_setup=in_cells(data.setups[jobs["row"] + after["column"]]),
        tail_weight=float(tardy_weight[len(jobs) :].sum()),
        window_penalty=window_penalty,
    )


def _windows(instance: Instance, sequence: Ints, end: Ints) -> tuple[Ints, Ints]:
    """By place. Two jobs under an `after` rule each keep to their side of a time between them."""
    earliest, latest = instance.release + instance.processing, instance.deadline.copy()
    end_of = np.empty_like(end)
    end_of[sequence] = end
    earlier, later = instance.precedence.T
    between = (end_of[earlier] + end_of[later] - instance.processing[later]) // 2
    np.minimum.at(latest, earlier, between)
    np.maximum.at(earliest, later, between + instance.processing[later])
    return earliest[sequence], latest[sequence]


def mirrored(problem: Subproblem, tail_factor: float) -> Subproblem:
    """The same jobs from last to first, with time running back from their present end.

    A setup then moves earlier jobs back. In truth it moves the later ones on, which comes to the
    same if all jobs are delayed as well. So they count towards the tail, whose weight is then
    scaled by `tail_factor`.
    """
    ends = problem.present_ends
    tardy_weight = (problem.weight * np.clip(ends - problem.due + 0.5, 0, 1)).sum()

    def mirror(dates: Singles) -> Singles:
        return singles((ends[-1] + problem.exit_setup[-1] + problem.processing - dates)[::-1])

    return Subproblem(
        processing=singles(problem.processing[::-1]),
        due=mirror(problem.due),
        weight=singles(problem.weight[::-1]),
        earliest=mirror(problem.latest),
        latest=mirror(problem.earliest),
        family=np.append(problem.family[-2::-1], -1),
        setup=singles(np.r_[problem.setup[-2::-1, ::-1].T, problem.exit_setup[None, ::-1]]),
        exit_setup=singles(problem.setup[-1, ::-1]),
        tail_weight=tail_factor * (problem.tail_weight + float(tardy_weight)),
        window_penalty=problem.window_penalty,
        direction=-1.0,
    )
