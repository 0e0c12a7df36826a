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

    @property
    def present_setups(self) -> Singles:
        return np.append(self.setup[-1, 0], self.setup.diagonal(1))


def cut_stretch(instance: Instance, shop: Shop, sequence: Ints, first: int, stop: int) -> Stretch:
    end = timetable(instance, sequence)[1]
    start = end[first - 1] if first else 0
    marked = np.r_[len(sequence), sequence, len(sequence) + 1]
    jobs, before, after = (shop.jobs[each] for each in (sequence[first:stop], *marked[[first, stop + 1]]))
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
