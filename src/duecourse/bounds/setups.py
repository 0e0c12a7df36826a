"""The setup that each job cannot escape."""

import numpy as np

from duecourse.model.instance import Ints
from duecourse.model.plant import Plant


def cheapest_setups(plant: Plant, most_read: int = 10_000_000) -> Ints:
    """By machine and job, or in one row for all. They count as 0 if the tables are too large."""
    if plant.setup.size > most_read:
        return np.zeros((1, plant.jobs), np.int64)
    families = plant.setup.shape[1]
    members = np.bincount(plant.family, minlength=families)
    possible = members[:, None] > np.eye(families, dtype=bool)
    cheapest = plant.setup.min(axis=1, where=possible, initial=np.iinfo(np.int64).max)
    return np.asarray(np.minimum(cheapest[:, plant.family], plant.first_setup))
