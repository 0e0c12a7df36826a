"""What `auto` measures in an instance, to choose its methods by."""

from dataclasses import dataclass

import numpy as np

from duecourse.algorithms.auto.single.tuning import SIZES
from duecourse.model.instance import NO_DEADLINE, Instance
from duecourse.search.single.timed_sequence import SearchData, has_few_families

_SAMPLED_PAIRS = 1_000  # so that a large table of setups need not be read


@dataclass(frozen=True)
class Measures:
    jobs: int
    families: int
    mean_processing: float
    typical_setup: float
    has_arcs: bool  # whether a setup depends on the job before
    has_batches: bool  # whether good plans run the jobs of a family together
    has_rules: bool
    has_limits: bool  # deadlines or `after`, which limit how far a job can be put off
    family_size: float  # the mean over the jobs, so that a few rare products do not lower it
    has_free_changes: bool  # whether large families mostly have a successor that is nearly free


def measure(instance: Instance, data: SearchData) -> Measures:
    has_arcs = len(instance.setup) > 1 and bool(data.traits["has_setups"])
    family, typical_setup = data.jobs["family"][:-2], _typical_setup(data)
    family_size = float(np.bincount(family)[family].mean()) if has_arcs else 0.0
    # Only then does it matter, and the table of families may be large otherwise.
    is_large = SIZES.large_family <= family_size < SIZES.very_large_family
    return Measures(
        jobs=len(instance.due),
        families=int(data.traits["families"]),
        mean_processing=float(instance.processing.mean()),
        typical_setup=typical_setup,
        has_arcs=has_arcs,
        has_batches=has_arcs and has_few_families(data),
        has_rules=bool(data.traits["has_rules"]),
        has_limits=len(instance.precedence) > 0 or bool((instance.deadline < NO_DEADLINE).any()),
        family_size=family_size,
        has_free_changes=(
            is_large and _cheapest_change(instance, data) < SIZES.nearly_free * typical_setup
        ),
    )


def _typical_setup(data: SearchData) -> float:
    """The mean of the setups that are not 0, from a sample of job pairs."""
    earlier, later = np.random.default_rng(0).integers(len(data.jobs) - 2, size=(2, _SAMPLED_PAIRS))
    setups = data.setups[data.jobs["row"][earlier] + data.jobs["column"][later]]
    return float(setups[setups > 0].mean()) if setups.any() else 0.0


def _cheapest_change(instance: Instance, data: SearchData) -> float:
    """A family's least setup to another, on average."""
    rows = instance.family[np.unique(data.jobs["family"][:-2], return_index=True)[1]]
    setups = instance.setup[np.ix_(rows, rows)].astype(float)
    np.fill_diagonal(setups, np.inf)
    return float(setups.min(axis=1).mean())
