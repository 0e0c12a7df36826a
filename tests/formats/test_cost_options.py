"""What an order book and its options say of costs."""

import json

import pytest

from duecourse import InputError, InputWarning, evaluate, solve
from tests.formats.books import START, book, obediently, said

ORDERS = "Order,Minutes,Due,Family,Late fee\nA,60,30,Oak,€ 90\nB,60,500,Ash,"


def test_fees_and_prices_by_the_hour():
    found = book(ORDERS, late_fee="7,5", setup_price=120, makespan_price=6, default_setup=30)
    assert (found.problem.late_fee.tolist(), found.doubts) == ([90, 7.5], ())
    costs = evaluate(found.problem, [0, 1]).costs
    assert costs == pytest.approx({"tardiness": 30, "late_fee": 90, "setup": 60, "makespan": 15})


@pytest.mark.parametrize(
    "costs",
    [
        "From \\ To (EUR),Oak,Ash\nOak,0,$10\nAsh,250,0",
        "From,To,Time (min),Cost\n*,*,5,10\nAsh,Oak,5,250",
        "Family,Cost\nAsh,10\nOak,250",
    ],
)
@pytest.mark.parametrize("times", [{}, {"default_setup": 5}])
def test_a_table_of_costs(costs, times):
    problem = book(ORDERS, setup_costs=costs, initial_family="Ash", **times).problem
    assert problem.setup_cost.tolist() == [[0, 10], [250, 0]]
    assert evaluate(problem, [0, 1]).costs["setup"] == 260


def test_times_and_costs_may_go_by_different_columns():
    text = "Order,Hours,Due,Family,Colour\nA,1,9,Oak,red\nB,1,9,Oak,blue\nC,1,9,Ash,blue"
    costs = "From colour,To colour,Cost\n*,*,40"
    problem = book(text, setups="from,to,time (h)\n*,*,2", setup_costs=costs).problem
    assert problem.setup.tolist() == [[0, 0, 2], [0, 0, 2], [2, 2, 0]]
    assert problem.setup_cost.tolist() == [[0, 40, 40], [40, 0, 0], [40, 0, 0]]


def test_a_table_of_costs_may_forbid_a_changeover():
    problem = book(ORDERS, setup_costs="From,To,Cost\n,,EUR\n*,*,4\nAsh,Oak,x").problem
    assert problem.setup.tolist() == [[0, 0], [float("inf"), 0]]
    assert problem.setup_cost[0, 1] == 4


def test_costs_by_machine():
    costs = "Machine,From,To,Cost\n,*,*,1\nM2,*,*,5"
    problem = book(ORDERS, setup_costs=costs, machines=2, default_setup=1).problem
    assert problem.setup_cost[:, 0, 1].tolist() == [1, 5]


@pytest.mark.parametrize(("lateness", "cost"), [(None, 2), ("calendar", 56), ("worked", 10)])
def test_overtime_on_another_machine_makes_nothing_later(lateness, cost):
    problem = book(
        "Order,Machine,Hours,Due\nA,P,10,2027-01-08\nB,Q,1,2027-01-08",
        start="2027-01-08 06:00",
        shifts=["Mon-Fri 06:00-14:00", "Q=2027-01-09 06:00-14:00"],
        lateness=lateness,
    ).problem
    assert evaluate(problem, [[0], [1]]).cost == cost


@pytest.mark.parametrize(
    ("text", "columns"),
    [("Order,Hours\nA,3\nB,3\nC,6", {"due": ""}), ("Order,Hours,Due\nA,3,\nB,3,\nC,6,", {})],
)
def test_without_due_dates_the_plan_ends_soonest(text, columns):
    found = book(text, columns=columns, machines=2)
    assert (solve(found.problem).cost, found.doubts) == (6, ())
    assert said(found.notices, "ends soonest")


def test_a_price_without_changeovers_is_doubted():
    assert said(book(ORDERS, setup_price=5).doubts, "have a price")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"late_fee": -1}, "--late-fee: -1 is negative"),
        ({"setup_price": "much"}, "--setup-price: 'much' is not a number"),
        ({"makespan_price": float("nan")}, "--makespan-price"),
        ({"lateness": "days", "start": START}, "--lateness: it must be"),
        ({"setup_costs": "From,To,Cost\nOak,Ash,-4\nAsh,Oak,1"}, "row 2, column C .*negative"),
        ({"setup_costs": "From,To,Cost\nOak,Ash,4"}, "no changeover from Ash to Oak"),
    ],
)
def test_a_bad_value_is_named(options, message):
    with pytest.raises(InputError, match=message):
        book(ORDERS, **options)


def test_the_commands_take_the_costs_and_keep_them(cli, file):
    file("orders.csv", ORDERS)
    file("costs.csv", "From,To,Cost\n*,*,11")
    options = ["--late-fee", 3, "--setup-costs", "costs.csv", "--makespan-price", 60]
    first = cli("evaluate", "orders.csv", "--json", *options, "--save-settings", "plant.toml")
    again = cli("evaluate", "orders.csv", "--json", "--settings", "plant.toml")
    assert json.loads(first.out)["cost"] == json.loads(again.out)["cost"] == 30 + 90 + 11 + 120


def test_without_due_dates_ends_in_overtime_do_not_tie():
    text = "Order,Hours\nA,8\nB,8\nC,3\nD,3\nE,2\nF,2\nG,2"
    shifts = ["Mon-Fri 06:00-14:00", "2027-01-09 06:00-22:00"]
    options = {"columns": {"due": ""}, "machines": 2, "start": "2027-01-08 06:00", "shifts": shifts}
    problem = book(text, **options).problem
    even, uneven = [[0, 2, 3], [1, 4, 5, 6]], [[0, 2, 4, 5], [1, 3, 6]]
    assert [evaluate(problem, plan).cost for plan in (even, uneven)] == [30, 31]
    assert book(text, lateness="shifts", **options).problem.lateness == "shifts"


def test_an_unstated_price_of_time_beside_another_price_is_doubted():
    options = {"columns": {"due": ""}, "default_setup": 30, "setup_price": 5}
    assert said(book(ORDERS, **options).doubts, "each hour", "cost 60", "--makespan-price")
    assert not book(ORDERS, makespan_price=9, **options).doubts


def test_a_penalty_by_the_day_is_converted_by_its_advice():
    problem = obediently("Order,Minutes,Due,Penalty (EUR/day)\nA,2880,1440,720").problem
    assert evaluate(problem, [0]).cost == 720


def test_weights_by_the_minute_are_named_beside_prices_by_the_hour():
    assert said(book(ORDERS).notices, "an hour late costs 60 x", "weight=1 / 60")
    with pytest.warns(InputWarning, match="rounded to 6 decimals"):
        found = book(ORDERS, formulas={"weight": "1 / 60"})
    assert evaluate(found.problem, [0, 1]).costs["tardiness"] == pytest.approx(0.5, rel=1e-3)
    assert not said(found.notices, "an hour late")


@pytest.mark.parametrize("heading", ["Vertragsstrafe (EUR)", "Contract penalty"])
def test_a_penalty_is_offered_as_the_late_fee(heading):
    found = obediently(f"Order,Hours,Due,{heading}\nA,4,4,1000\nB,1,1,10")
    assert found.problem.late_fee.tolist() == [1000, 10]


def test_a_grid_of_minutes_is_no_table_of_costs():
    with pytest.raises(InputError, match="says that it holds times"):
        book(ORDERS, setup_costs="From \\ To (min),Oak,Ash\nOak,0,10\nAsh,25,0")


def test_one_list_may_forbid_a_changeover_in_times_and_costs():
    both = "From,To,Time (min),Cost (EUR)\n*,*,30,10\nAsh,Oak,x,x"
    problem = book(ORDERS, setups=both, setup_costs=both).problem
    assert problem.setup.tolist() == [[0, 30], [float("inf"), 0]]
