from dataclasses import replace
from datetime import datetime

import pytest

from duecourse import Calendar, InputError, Problem, evaluate, replan
from duecourse.model.ordering import completed_plan
from duecourse.planning.floor import Reported
from duecourse.planning.saved import Entry, SavedPlan
from duecourse.planning.today import carry_over

SHIFTS = ["Mon-Fri 08:00-16:00"]
ORDERS = {"A": (4, 0), "B": (6, 1), "C": (2, 1), "D": (3, 0), "N": (1, 0)}


def at(day, hour, minute=0):
    return datetime(2027, 1, 3 + day, hour, minute)


def book(names, start, closed=(), shifts=SHIFTS, **rules):
    return Problem(
        [ORDERS[name][0] for name in names],
        [40] * len(names),
        family=[ORDERS[name][1] for name in names],
        family_names=["White", "Red"],
        setup=[[0, 1], [2, 0]],
        names=list(names),
        calendar=Calendar(start, "h", shifts, closed),
        **rules,
    )


# A runs on Monday until 12:00, B from 13:00 to Tuesday 11:00, C until 13:00, and D from 15:00.
MONDAY = SavedPlan.of(evaluate(book("ABCD", at(1, 8)), range(4)))


def times(today):
    plan = evaluate(today.problem, completed_plan(today.problem, today.old))
    return {row.name: (row.setup, row.end) for row in plan}


@pytest.mark.parametrize(
    ("now", "names"),
    [(at(1, 9), "ABCD"), (at(1, 12), "BCD"), (at(1, 12, 30), "BCD"), (at(1, 20), "BCD"),
     (at(2, 11), "CD"), (at(2, 13), "D"), (at(2, 14), "D")],
)  # fmt: skip
def test_a_plan_that_was_followed_keeps_its_times(now, names):
    today = carry_over(book(names, now), MONDAY)
    plan = SavedPlan.of(evaluate(today.problem, today.old))
    assert [each.end for each in plan.entries] == [e.end for e in MONDAY.entries[-len(names) :]]
    assert today.unfinished == ()


def test_the_running_order_stays_first_with_what_is_left():
    today = carry_over(book("DNCB", at(2, 8)), MONDAY)
    assert (today.running, today.new, today.gone) == (("B",), ("N",), ("A",))
    assert today.problem.pinned == (3,)
    assert times(today)["B"] == (0, 3)


def test_a_stated_remaining_time_wins():
    assert times(carry_over(book("BCD", at(2, 8)), MONDAY, Reported(shortened=("B",))))["B"] == (
        0,
        6,
    )


def test_a_breakdown_or_overtime_does_not_change_the_work_that_is_left():
    broken = book("BCD", at(2, 8), closed=["2027-01-05 08:00..2027-01-05 10:00"])
    longer = book("BCD", at(2, 6), shifts=[*SHIFTS, "2027-01-05 06:00-08:00"])
    assert (
        times(carry_over(broken, MONDAY))["B"] == times(carry_over(longer, MONDAY))["B"] == (0, 3)
    )


def test_an_order_that_should_have_ended_is_planned_again_and_named():
    today = carry_over(book("ABCD", at(2, 8)), MONDAY)
    assert today.unfinished == ("A",)
    assert times(today)["A"] == (2, 9)
    assert "Still open, though planned to have ended: A" in today.notes


def test_a_reported_order_runs_in_place_of_the_planned_one():
    today = carry_over(book("ABCD", at(2, 8)), MONDAY, Reported(("A",)))
    assert (times(today)["A"], times(today)["B"]) == ((0, 4), (1, 11))


def test_a_running_order_waits_for_nothing():
    problem = book("BCN", at(2, 8), release=[5, 0, 0], after={0: [2]}, own_setup=[1, 1, 1])
    assert times(carry_over(problem, MONDAY))["B"] == (0, 3)


def test_without_a_calendar_nothing_is_planned_before_now():
    old = SavedPlan.of(evaluate(Problem([4, 4, 4], [9, 9, 9], names=list("ABC")), range(3)))
    today = carry_over(Problem([4, 4], [9, 9], names=list("BC")), old, now=5)
    plan = evaluate(today.problem, today.old)
    assert [(row.start, row.end) for row in plan] == [(5, 8), (8, 12)]


@pytest.mark.parametrize(
    "old", [MONDAY, SavedPlan(tuple(map(Entry, "ABCD")))], ids=["timed", "a bare list"]
)
def test_the_freeze_holds_what_starts_before_it(old):
    today = carry_over(book("DNCB", at(1, 13)), old, freeze_until=at(2, 12))
    assert today.outset.frozen == ("B", "C")
    assert today.problem.pinned == (3, 2)


def test_an_order_with_a_new_predecessor_leaves_the_freeze():
    problem = book("BCDN", at(1, 13), after={1: [3]})
    today = carry_over(problem, MONDAY, freeze_until=at(3, 8))
    assert today.outset.frozen == ("B", "D")
    assert today.notes[-1].endswith("forbids it: C")


def test_each_machine_goes_on_from_its_own_state():
    old = SavedPlan.of(evaluate(book("ABCD", at(1, 8), machines=2), [[1, 3], [2, 0]]))
    today = carry_over(book("ABD", at(1, 10), machines=2), old)
    assert today.running == ("B",)
    assert times(today) == {"B": (0, 4), "D": (2, 9), "A": (2, 6)}


def test_a_plan_for_other_machines_is_refused():
    problem = book("AB", at(1, 8), machines=2)
    old = SavedPlan.of(evaluate(replace(problem, machines=["X", "Y"]), [[0], [1]]))
    with pytest.raises(InputError, match="is for X and Y, but today's machines are M1 and M2"):
        carry_over(problem, old)


def test_a_machine_that_is_set_up_does_not_pay_an_own_setup_again():
    today = carry_over(book("CD", at(2, 11), own_setup=[1, 1]), MONDAY)
    assert evaluate(today.problem, [0, 1])[0].setup == 0
    assert evaluate(today.problem, [1, 0])[0].setup == 3


def test_a_running_order_that_has_jumped_the_queue_is_no_move():
    found = replan(book("ABCD", at(2, 8)), MONDAY, running={"C": 1.5}, max_moves=0, iterations=1)
    assert [row.name for row in found.schedule] == list("CABD")
    assert (found.moves, found.schedule[0].end) == (0, 1.5)


def test_a_breakdown_of_the_old_plan_need_not_be_stated_again():
    broken = book("B", at(1, 8), closed=["2027-01-04 10:00..2027-01-05 08:00"])
    old = SavedPlan.of(evaluate(broken, [0]))
    assert times(carry_over(book("B", at(2, 9)), old))["B"] == (0, 3)
