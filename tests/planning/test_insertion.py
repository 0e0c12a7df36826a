import numpy as np
import pytest

from duecourse.model.evaluation import score_of
from duecourse.model.instance import NO_DEADLINE
from duecourse.model.list_scheduling import by_due_date
from duecourse.planning.insertion import Insertion
from tests.costs import EVERY_SET_OF_TERMS, SHOP_TERMS, costly_plant


@pytest.mark.parametrize("seed", range(len(EVERY_SET_OF_TERMS)))
def test_every_place_is_scored_as_the_evaluator_scores_it(seed):
    rules = ["release", "deadline", "after"][: seed % 4]
    problem = costly_plant(
        seed, 9, 1 + seed % 3, [*EVERY_SET_OF_TERMS[seed], *SHOP_TERMS[: seed % 5]], rules
    )
    insertion = Insertion(problem, [jobs[jobs != 4] for jobs in by_due_date(problem.plant)], 4)
    choices = np.arange(len(insertion.places))
    found = np.transpose(insertion.outcomes(choices, np.full(9, NO_DEADLINE))[:3]).tolist()
    assert found == [list(score_of(problem.plant, insertion.plan(at))) for at in choices] != []
