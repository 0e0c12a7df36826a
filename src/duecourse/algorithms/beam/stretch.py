"""Consecutive jobs of a plan, cut out to be put in a new order."""

from typing import NamedTuple

import numpy as np

from duecourse.algorithms.beam.arrays import Singles, singles
from duecourse.model.instance import Instance, Ints, timetable
from duecourse.search.line import Shop


class Stretch(NamedTuple):
    """Jobs are numbered in their present order, and scaled to fit floats of 32 bits.

    Time counts in cells: one is the mean time of a job with its setup. The mean weight is 1.
    """

    processing: Singles
    due: Singles
    weight: Singles
    family: Ints
    setup: Singles  # from row to column; the last row is the job before the stretch
    exit_setup: Singles  # to the job after it
    tail_weight: float  # what it costs to delay all later jobs by one cell
    direction: float = 1.0  # -1 if time runs backwards: a job is then tardy before its due date

    @property
    def present_setups(self) -> Singles:
        return np.append(self.setup[-1, 0], self.setup.diagonal(1))


def mirrored(stretch: Stretch, surcharge: float) -> Stretch:
    """The same jobs from last to first, with time running back from the stretch's present end.

    A setup then moves earlier jobs back. In truth it moves the later ones on, which comes to the
    same if all jobs are delayed as well. So they count towards the tail, whose weight is then
    scaled by `surcharge`.
    """
    ends = np.cumsum(stretch.processing + stretch.present_setups)
    tardy_weight = stretch.weight @ np.clip(ends - stretch.due + 0.5, 0, 1)
    end = ends[-1] + stretch.exit_setup[-1]
    return Stretch(
        processing=singles(stretch.processing[::-1]),
        due=singles((end + stretch.processing - stretch.due)[::-1]),
        weight=singles(stretch.weight[::-1]),
        family=np.append(stretch.family[-2::-1], -1),
        setup=singles(np.r_[stretch.setup[-2::-1, ::-1].T, stretch.exit_setup[None, ::-1]]),
        exit_setup=singles(stretch.setup[-1, ::-1]),
        tail_weight=surcharge * (stretch.tail_weight + float(tardy_weight)),
        direction=-1.0,
    )


def cut_stretch(instance: Instance, shop: Shop, sequence: Ints, first: int, stop: int) -> Stretch:
    end = timetable(instance, sequence)[1]
    start = end[first - 1] if first else 0
    marked = np.r_[len(sequence), sequence, len(sequence) + 1]
    jobs, before, after = (
        shop.jobs[each] for each in (sequence[first:stop], *marked[[first, stop + 1]])
    )
    cell = max(end[stop - 1] - start, 1) / len(jobs)
    mean_weight = max(jobs["weight"].sum(), 1) / len(jobs)
    # A later job that is only just late, or only just on time, counts in part.
    lateness = end[stop:] - instance.due[sequence[stop:]]
    tail_weight = instance.weight[sequence[stop:]] @ np.clip(lateness / cell + 0.5, 0, 1)
    rows = np.append(jobs["row"], before["row"])
    return Stretch(
        processing=singles(jobs["processing"] / cell),
        due=singles(np.clip((jobs["due"] - start) / cell, 0, 2 * len(jobs))),
        weight=singles(jobs["weight"] / mean_weight),
        family=np.append(jobs["family"], -1),
        setup=singles(shop.setups[rows[:, None] + jobs["column"]] / cell),
        exit_setup=singles(shop.setups[jobs["row"] + after["column"]] / cell),
        tail_weight=float(tail_weight / mean_weight),
    )
