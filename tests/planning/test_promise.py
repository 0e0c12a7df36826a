from datetime import datetime

import pytest

from duecourse import Calendar, InputError, Problem, evaluate, promise
from tests.oracle import walk_plant
from tests.planning.plans import insertions, random_schedule


def by_job(schedule):
    return {row.job: row for row in schedule}


@pytest.mark.parametrize("seed", range(150))
def test_both_ends_equal_brute_force(seed):
    plan = random_schedule(seed)
    answer = promise(plan, 1 + seed % 7, family=seed % 3, release=seed % 4 * 3)
    problem, new, was = answer.safe.schedule.problem, len(plan), by_job(plan)
    allowed = [each for each in insertions(plan.sequences, new) if walk_plant(problem, each)]
    trials = [evaluate(problem, each) for each in allowed]

    def is_harmless(trial):
        return all(
            row.tardiness <= was[job].tardiness and row.overrun <= was[job].overrun
            for job, row in by_job(trial).items()
            if job != new
        )

    assert answer.safe.end == min(by_job(each)[new].end for each in trials if is_harmless(each))
    assert answer.earliest.end == min(by_job(each)[new].end for each in trials)
    assert is_harmless(answer.safe.schedule)
    assert answer.safe.payers == ()
    assert answer.earliest.price == answer.earliest.schedule.cost - plan.cost
    now = by_job(answer.earliest.schedule)
    assert {payer.name for payer in answer.earliest.payers} == {
        row.name for job, row in was.items() if now[job].tardiness > row.tardiness
    }


def paint_shop(**changes):
    data = {
        "processing": [2, 2, 3],
        "due": [2, 8, 9],
        "family": [0, 0, 1],
        "family_names": ["White", "Red"],
        "setup": [[0, 1], [2, 0]],
        "names": ["A", "B", "C"],
    }
    return Problem(**data | changes)


def test_the_answer_in_words():
    calendar = Calendar(datetime(2027, 1, 4, 8), "h", ["Mon-Fri 08:00-16:00"])
    answer = promise(evaluate(paint_shop(calendar=calendar), [0, 1, 2]), 1, "white")
    assert answer.safe.date == datetime(2027, 1, 4, 11)
    assert answer.lines == (
        "It can end at Mon 2027-01-04 11:00, if it runs behind A. "
        "That makes no order late, and no late order later.",
        "At the earliest it could end at Mon 2027-01-04 09:00, if it runs first.",
        "That would add 1 to the plan's cost.",
        "1 order would become late: A by 1 h.",
    )


def test_it_runs_only_where_its_family_can():
    problem = paint_shop(processing=[[2, 2], [2, 2], [3, None]], machines=["Old", "New"])
    plan = evaluate(problem, [[0, 1, 2], []])
    assert promise(plan, 5, "White").safe.machine == 1
    assert promise(plan, 5, "Red").safe.machine == 0
    assert promise(plan, 5, "Red", machines=["New"]).safe.end == 5


def test_a_finer_duration_than_the_problems_stays_exact():
    assert promise(evaluate(paint_shop(), [0, 1, 2]), 0.25, "White").safe.end == 2.25


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"duration": 1}, "name its family, of White and Red"),
        ({"duration": 1, "family": "Wite"}, "Did you mean 'White'"),
        ({"duration": -1, "family": "Red"}, "must not be negative"),
        ({"duration": 1, "family": "Red", "machines": ["Kiln"]}, "no machine 'Kiln'"),
    ],
)
def test_a_bad_order_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        promise(evaluate(paint_shop(), [0, 1, 2]), **arguments)


def test_an_offer_that_misses_the_date_asked_for_pays_for_that():
    answer = promise(evaluate(Problem([4], [4], [9]), [0]), 2, by=3)
    assert (answer.safe.end, answer.safe.price, answer.safe.payers) == (6, 3, ())
    assert (answer.requested.end, answer.requested.price) == (2, 18)
