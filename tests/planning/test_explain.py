from datetime import datetime

import pytest

from duecourse import Calendar, InputError, Problem, evaluate, explain
from tests.oracle import walk_plant
from tests.planning.plans import insertions, random_schedule


def end_of(job, schedule):
    return next(row.end for row in schedule if row.job == job)


@pytest.mark.parametrize("seed", range(150))
def test_every_figure_holds_against_brute_force(seed):
    plan, job = random_schedule(seed), seed % 7
    problem, answer = plan.problem, explain(plan, job)
    allowed = [each for each in insertions(plan.sequences, job) if walk_plant(problem, each)]
    trials = [evaluate(problem, each) for each in allowed]
    on_time = [(t.overrun, t.cost) for t in trials if end_of(job, t) <= problem.due[job]]
    earliest = min(end_of(job, trial) for trial in trials)

    assert sum(answer.timeline) == answer.job.end == end_of(job, plan)
    assert min(answer.timeline) >= 0
    assert answer.earliest.end <= earliest
    assert answer.earliest.end == earliest or problem.after[job]
    if answer.job.tardiness and on_time:
        found = answer.on_time.schedule
        assert (found.overrun, found.cost) <= min(on_time)
    for offer in filter(None, [answer.earliest, answer.on_time]):
        assert offer.price == walk_plant(problem, offer.schedule.sequences)[1] - plan.cost
        assert offer.end == end_of(job, offer.schedule)
    assert answer.on_time is None or answer.on_time.end <= problem.due[job]
    assert str(answer).startswith(f"{job} ends at")


def kinds(explanation):
    return [reason.kind for reason in explanation.reasons]


def test_the_work_ahead_and_the_price_of_passing_it():
    problem = Problem(
        [4, 2, 3], [4, 9, 6], [5, 1, 2], [[0, 1, 1]] * 3, [0, 0, 0], names=list("ABC")
    )
    assert explain(evaluate(problem, [0, 1, 2]), "C").lines == (
        "C ends at 11, 5 late, which costs 10. It is due at 6.",
        "2 orders run ahead of it, with 6 of work.",
        "Changeovers take 2 until it starts.",
        "It takes 3 itself.",
        "At the earliest it could end at 3, if it runs first.",
        "That is also its cheapest place that is on time.",
        "That would add 6 to the plan's cost.",
        "2 orders would become late: A by 3 and B by 1.",
    )


@pytest.mark.parametrize(
    ("rule", "kind"),
    [
        ({"due": [9, -1]}, "overdue"),
        ({"release": [0, 7]}, "release"),
        ({"after": {1: [0]}}, "predecessor"),
        ({"pinned": [0]}, "freeze"),
    ],
)
def test_a_cause_that_no_move_can_mend_is_named(rule, kind):
    answer = explain(evaluate(Problem(**{"processing": [4, 2], "due": [9, 3]} | rule), [0, 1]), 1)
    assert kinds(answer)[0] == kind
    assert answer.on_time is None


def test_a_predecessor_comes_forward_only_as_far_as_needed():
    problem = Problem([1, 5, 1, 1], [1, 6, 20, 3], after={3: [2]})
    answer = explain(evaluate(problem, [0, 1, 2, 3]), 3)
    assert answer.earliest.end == 2
    assert answer.on_time.schedule.sequence == (0, 2, 3, 1)


def test_an_unknown_order_is_refused():
    plan = evaluate(Problem([1], [1], names=["MO-17"]), [0])
    with pytest.raises(InputError, match="Did you mean 'MO-17'"):
        explain(plan, "MO17")


def test_a_breakdown_of_the_only_machine_is_named():
    closed = ["2027-01-04 14:00..2027-01-05 11:00"]
    calendar = Calendar(datetime(2027, 1, 4, 8), "h", ["Mon-Fri 08:00-16:00"], closed)
    plan = evaluate(Problem([4, 4], [4, 4], pinned=[0], calendar=calendar), [0, 1])
    assert explain(plan, 1).lines[2:4] == (
        "In all, 1 order runs ahead of it, with 4 h of work.",
        "Closed times take 5 h of the shifts before it ends.",
    )
    assert "Closed" not in str(explain(plan, 0))


def test_a_forbidden_changeover_that_bars_a_sooner_place_is_named():
    problem = Problem([5, 5, 5], [5, 5, 15], setup=[[0, 0, None], [0, 0, 0], [0, 0, 0]])
    assert explain(evaluate(problem, [0, 1, 2]), 1).prospects == (
        "It could end at 5, if it runs first, but the plan would then have a forbidden changeover "
        "from 0 to 2 (order 2).",
    )


@pytest.mark.parametrize(
    ("rule", "kind", "wait"),
    [
        ({"tool": [0, 0]}, "tool", "6 in all, for tools"),
        ({"setup_crews": 1}, "crew", "2 in all, for setup crews"),
        (
            {"tool": [0, 0], "release": [0, 20]},
            "release",
            "18 in all, for releases or predecessors",
        ),
    ],
)
def test_a_wait_is_put_down_to_its_cause(rule, kind, wait):
    problem = Problem([4, 3], [9, 99], own_setup=[2, 2], machines=2, **rule)
    answer = explain(evaluate(problem, [[0], [1]]), 1)
    assert kinds(answer)[0] == kind
    assert [line for line in answer.lines if "in all" in line] == [f"The machine waits {wait}."]
