from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from duecourse import Calendar, InputError, Problem, evaluate, solve
from duecourse.model.table import days_late
from tests.costs import costly_plant

FRIDAY, WEEK = datetime(2027, 1, 8, 6), "Mon-Fri 06:00-14:00"
SATURDAY, BREAKDOWN = "2027-01-09 06:00-14:00", "2027-01-11 06:00..2027-01-11 12:00"


def two_orders(first=(), second=(), closed=(), **more):
    """A takes 10 hours on M1 and B takes 2 on M2. Both are due on Friday night."""
    calendars = [Calendar(FRIDAY, "h", [WEEK, *own], closed) for own in (first, second)]
    problem = Problem(
        [[10, None], [None, 2]],
        [8, 8],
        due_dates=[datetime(2027, 1, 9)] * 2,
        machine_calendars=calendars,
        **more,
    )
    return evaluate(problem, [[0], [1]])


@pytest.mark.parametrize(
    ("hours", "costs"),
    [
        ({}, (2, 2, 56)),
        ({"second": [SATURDAY]}, (10, 2, 56)),
        ({"first": [SATURDAY]}, (2, 0, 8)),
        ({"closed": [BREAKDOWN]}, (2, 8, 62)),
        ({"closed": ["2027-01-11"]}, (2, 2, 80)),
    ],
)
def test_each_rule_counts_its_own_hours(hours, costs):
    rules = ("worked", "shifts", "calendar")
    assert tuple(two_orders(**hours, lateness=rule).cost for rule in rules) == costs


def test_an_order_that_ends_in_overtime_is_late_and_pays_its_fee():
    schedule = two_orders(first=[SATURDAY], lateness="shifts", late_fee=50)
    (late,) = schedule.late_jobs
    assert (late.tardiness, schedule.costs) == (0, {"tardiness": 0, "late_fee": 50})
    assert days_late(schedule.problem, late) == pytest.approx(8 / 24)


def test_a_due_date_inside_a_breakdown_is_late_from_that_moment():
    calendar, due = Calendar(FRIDAY, "h", [WEEK], [BREAKDOWN]), datetime(2027, 1, 11, 9)
    problem = Problem([10], [8], calendar=calendar, due_dates=[due], lateness="shifts")
    assert evaluate(problem, [0]).cost == 5


@pytest.mark.parametrize("lateness", ["shifts", "calendar"])
@pytest.mark.parametrize("seed", range(25))
def test_more_hours_never_raise_the_cost_and_fewer_never_lower_it(seed, lateness):
    random, machines = np.random.default_rng(seed), 1 + seed % 3
    plain = costly_plant(seed, 12, machines, ["late_fee", "makespan_price"], ["after"])
    sequences = solve(plain, "edd").sequences
    dates = [FRIDAY + timedelta(hours=int(hours)) for hours in random.integers(-30, 200, 12)]
    releases = [FRIDAY + timedelta(hours=int(hours)) for hours in random.integers(0, 90, 12)]
    usual = [[f"Mon-Fri 06:00-{random.integers(12, 22)}:00"] for _ in range(machines)]

    def cost(extra=(), closed=(), who=()):
        calendars = [
            Calendar(FRIDAY, "h", [*own, *extra], closed)
            if k in who
            else Calendar(FRIDAY, "h", own)
            for k, own in enumerate(usual)
        ]
        problem = replace(plain, machine_calendars=calendars, lateness=lateness)
        due, release = (
            list(map(problem.calendar.working_time, each)) for each in (dates, releases)
        )
        return evaluate(replace(problem, due=due, due_dates=dates, release=release), sequences).cost

    for who in ([0], range(machines)):
        day = f"2027-01-{random.integers(8, 15):02}"
        assert cost([f"{day} 09:00-23:00"], who=who) <= cost()
        assert cost(closed=[f"{day} 07:00..{day} 20:00"], who=who) >= cost()
    if machines > 1:
        assert cost(closed=["2027-01-11"], who=[0]) >= cost()


def test_the_terms_add_up_and_each_row_has_its_share():
    problem = Problem(
        [4, 2], [3, 9], [2, 1], [[0, 1], [5, 0]], family=[0, 1], initial_family=[1],
        late_fee=10, setup_price=0.5, setup_cost=[[0, 7], [20, 0]], makespan_price=3,
    )  # fmt: skip
    schedule = evaluate(problem, [0, 1])
    assert schedule.costs == {"tardiness": 15, "late_fee": 20, "setup": 30, "makespan": 36}
    assert [row.cost for row in schedule] == [12 + 10 + 22.5, 3 + 10 + 7.5 + 36]
    assert schedule[0].costs["setup"] == 22.5 and len(tuple(schedule[0])) == 9


def test_a_price_by_the_hour_stays_exact_in_minutes():
    problem = Problem([1, 1], [99, 99], setup=[[0, 90], [90, 0]], setup_price=50 / 60)
    assert evaluate(problem, [0, 1]).cost == 75


def test_a_job_without_a_due_date_pays_no_fee():
    result = solve(Problem([5, 5, 4, 3, 3], [None] * 5, machines=2, late_fee=9, makespan_price=1))
    assert (result.schedule.costs, result.status) == ({"makespan": 10}, "optimal")


def test_a_forbidden_changeover_is_avoided_or_named():
    setup = [[0, None, 1], [None, 0, None], [1, 1, 0]]
    names = {"family_names": ["Nut", "Plain", "Rinse"], "setup": setup}
    assert solve(Problem([1] * 3, [1, 0, 9], family=[0, 1, 2], **names)).sequence == (0, 2, 1)
    stuck = solve(Problem([1, 1], [1, 9], family=[0, 1], names=["A", "B"], **names))
    assert stuck.status == "forbidden_changeover"
    assert stuck.schedule.forbidden_changeovers == (("Nut", "Plain", "B"),)


def test_none_where_a_job_would_follow_itself_forbids_nothing():
    assert solve(Problem([1, 1], [1, 1], setup=[[None, 1], [2, None]]), "acs").cost == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"late_fee": -1}, "late_fee is -1: it must not be negative"),
        ({"late_fee": [1, -2]}, r"late_fee\[1\] is -2"),
        ({"late_fee": [1]}, "late_fee has 1 entries, but 2 are needed"),
        ({"setup_price": [1, 2]}, r"setup_price is \[1, 2\]: it must be one number"),
        ({"setup_price": float("nan")}, "setup_price is nan"),
        ({"makespan_price": "1"}, "makespan_price is '1'"),
        ({"setup_cost": [[0, 1, 2], [1, 0, 2]]}, r"setup_cost must have shape \(2, 2\)"),
        ({"setup_cost": [[0, -1], [1, 0]]}, r"setup_cost\[0\]\[1\] is -1"),
        ({"setup_cost": 5}, "setup_cost must be a list"),
        ({"setup": [[0, np.nan], [1, 0]]}, r"setup\[0\]\[1\] is nan"),
        ({"lateness": "days"}, "lateness is 'days'"),
        ({"makespan_price": 1e15, "release": [1e9, 0]}, "makespan_price adds up"),
    ],
)
def test_a_bad_price_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem([1, 2], [3, 4], **arguments)


def test_a_due_date_that_stands_for_never_is_never_late():
    calendar = Calendar(FRIDAY, "h", [WEEK], [BREAKDOWN])
    assert evaluate(Problem([10], [1e9], calendar=calendar, lateness="shifts"), [0]).cost == 0
