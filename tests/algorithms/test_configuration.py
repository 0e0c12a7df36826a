from dataclasses import replace

import pytest

from duecourse.algorithms.auto.single.configuration import configure
from duecourse.model.generate import lee_bhaskaran_pinedo, potts_van_wassenhove


def methods(problem):
    config = configure(problem.instance)
    return {name for name in ("anneals", "anneals_batches", "uses_beams") if getattr(config, name)}


@pytest.mark.parametrize(
    ("jobs", "families", "expected"),
    [
        (24, None, set()),
        (25, None, {"uses_beams"}),
        (600, None, {"uses_beams"}),
        (601, None, {"uses_beams", "anneals"}),
        (99, 4, set()),
        (300, 4, {"anneals_batches"}),
    ],
)
def test_the_size_and_the_families_choose_the_methods(jobs, families, expected):
    assert methods(lee_bhaskaran_pinedo(jobs, families=families)) == expected


@pytest.mark.parametrize(("jobs", "expected"), [(2000, set()), (2001, {"anneals"})])
def test_without_setups_only_a_very_long_plan_is_annealed(jobs, expected):
    assert methods(potts_van_wassenhove(jobs)) == expected


@pytest.mark.parametrize(("jobs", "anneals_batches"), [(400, False), (401, True)])
def test_under_after_rules_batches_are_annealed_only_on_a_long_plan(jobs, anneals_batches):
    problem = replace(lee_bhaskaran_pinedo(jobs, families=4), after={1: [0]})
    assert configure(problem.instance).anneals_batches == anneals_batches
