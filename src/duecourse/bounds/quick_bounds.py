"""Lower bounds that take a few sorts. Each job is lengthened by its cheapest setup."""

import math

import numpy as np

from duecourse.bounds.setups import cheapest_setups
from duecourse.model.instance import Floats, Instance
from duecourse.model.plant import one_machine_plant

_LEVELS = 24  # of weight per length; each is a layer, and takes one pass over the jobs
_MOST_SETUPS_READ = 2000**2  # a larger table takes too long for a quick bound
# Far more than the relative error of a sum of doubles over the most jobs that a problem may have.
_MARGIN = 1e-9


def quick_bound(instance: Instance) -> int:
    setup = cheapest_setups(one_machine_plant(instance), _MOST_SETUPS_READ)[0]
    # What a job costs even if it runs first is certain; the bounds below count the rest.
    earliest_end = np.maximum(setup, instance.release) + instance.processing
    due = np.maximum(instance.due, earliest_end)
    certain = int(instance.weight @ (due - instance.due))
    counts = (instance.weight > 0) & (instance.processing + setup > 0)
    if not counts.any():
        return certain
    length, due_at, weight = (
        column[counts].astype(np.float64)
        for column in (instance.processing + setup, due, instance.weight)
    )
    bound = max(_linear(length, due_at, weight), _layered(length, due_at, weight))
    return certain + max(math.ceil(bound), 0)


def _linear(length: Floats, due: Floats, weight: Floats) -> float:
    """Tardiness is at least lateness, whose weighted sum is least in WSPT order."""
    order = np.argsort(length / weight)
    ends, dues = weight[order] @ np.cumsum(length[order]), weight @ due
    return float(ends * (1 - _MARGIN) - dues * (1 + _MARGIN))


def _layered(length: Floats, due: Floats, weight: Floats) -> float:
    """Cuts weight per length into layers, and lets each layer's jobs have the machine alone.

    Within a layer every moment of work costs the same, so earliest due date is best there.
    """
    order = np.argsort(due)
    length, due, ratio = length[order], due[order], (weight / length)[order]
    levels = np.unique(np.quantile(ratio, np.linspace(0, 1, _LEVELS), method="lower"))
    bound = 0.0
    for level, thickness in zip(levels, np.diff(levels, prepend=0), strict=True):
        work = length * (ratio >= level)
        lateness = np.maximum(np.cumsum(work) * (1 - _MARGIN) - due, 0)
        late_work = np.minimum(work, lateness)
        bound += thickness * float(late_work @ (lateness - late_work / 2))
    return bound * (1 - _MARGIN)
