"""The two scaling factors of the ATCS rule (Lee, Bhaskaran and Pinedo), estimated from the data."""

import math

import numpy as np

from duecourse.model.generate import SETUP_SHARE
from duecourse.model.instance import TINY, Instance

_SMALLEST_FACTOR = 0.05  # the formulas fall to 0 or below where due dates are loose or far apart


def mean_setup(instance: Instance) -> float:
    """The mean setup over all ordered pairs of different jobs."""
    count = len(instance.due)
    sizes = np.bincount(instance.family, minlength=len(instance.setup))
    into_all = np.einsum("ij,j->i", instance.setup, sizes, dtype=np.float64)
    total = float(sizes @ (into_all - instance.setup.diagonal()))
    return total / max(count * (count - 1), 1)


def due_date_factors(instance: Instance, setup: float) -> tuple[float, float]:
    """How tight (tau) and how spread (R) the due dates are, given the mean setup."""
    makespan = float(instance.processing.sum()) + len(instance.due) * SETUP_SHARE * setup or TINY
    tau = min(1 - float(instance.due.mean()) / makespan, 1.0)
    return tau, float(np.ptp(instance.due)) / makespan


def atcs_scales(instance: Instance, k1: float = 0, k2: float = 0) -> tuple[float, float]:
    """k1 times the mean processing time, and k2 times the mean setup. A k of 0 is estimated."""
    processing = max(float(instance.processing.mean()), TINY)
    setup = mean_setup(instance)
    tau, spread = due_date_factors(instance, setup)
    k1 = k1 or max(4.5 + spread if spread <= 0.5 else 6 - 2 * spread, _SMALLEST_FACTOR)
    if setup == 0:
        return k1 * processing, processing
    k2 = k2 or max(tau / (2 * math.sqrt(setup / processing)), _SMALLEST_FACTOR)
    return k1 * processing, k2 * setup
