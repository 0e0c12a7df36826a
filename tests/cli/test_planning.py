"""What a planner would check first."""

import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def plan(cli, file):
    def solve(orders, *options, setups=None, status=0):
        given = ["--setups", file("setups.csv", setups)] if setups else []
        done = cli("solve", file("orders.csv", orders), "--json", *given, *options)
        assert done.status == status, done.err
        return json.loads(done.out) | {"err": done.err}

    return solve


def test_the_cheap_direction_is_taken(plan):
    orders = "job,processing,due,family\nb,1,0,B\na,1,0,A"
    for setups in ("from,to,time\nA,B,10\nB,A,50", ",A,B\nA,0,10\nB,50,0"):
        assert [(job["job"], job["setup"]) for job in plan(orders, setups=setups)["jobs"]] == [
            ("a", 0),
            ("b", 10),
        ]


def test_loose_due_dates_need_one_changeover(plan):
    orders = "job,processing,due,family\n1,1,91,A\n2,1,92,B\n3,1,93,A\n4,1,94,B"
    assert plan(orders, "--default-setup", 5)["total_setup"] == 5


def test_a_missed_deadline_is_named(plan):
    result = plan("job,processing,due,deadline\na,5,5,6\nb,5,9,6", status=3)
    assert (result["status"], result["missed_deadlines"]) == ("deadlines_missed", ["b"])
    assert "missed: b by 4" in result["err"]


def test_work_pauses_over_a_weekend_and_a_closed_day(plan):
    calendar = [
        "--start",
        "2027-01-08 06:00",
        "--shifts",
        "Mon-Fri 06:00-14:00",
        "--closed",
        "2027-01-11",
    ]
    assert (
        plan("job,duration (h),due\na,10,2027-01-08", *calendar)["jobs"][0]["end"]
        == "2027-01-12T08:00:00"
    )


def test_a_setup_may_come_before_the_release(plan):
    orders = "job,processing,due,family,release\na,1,99,A,10"
    job = plan(orders, "--initial-family", "X", setups="from,to,time\nX,A,4")["jobs"][0]
    assert (job["setup"], job["start"]) == (4, 10)


def test_pinned_orders_stay_put_before_a_rush_order(plan):
    plan("job,processing,due\na,5,50\nb,5,40\nc,5,30\nold,1,9", "-o", "before.xlsx")
    orders = "job,processing,due,pinned\na,5,50,1\nb,5,40,2\nc,5,30,\nrush,1,1,"
    result = plan(orders, "--initial", "before.xlsx")
    assert result["sequence"] == ["a", "b", "rush", "c"]
    assert "1 orders are new, 1 are gone" in result["err"]


def test_an_urgent_order_pulls_its_predecessor_forward(plan):
    orders = "job,processing,due,weight,after\nx,5,10,1,\nrelaxed,2,99,1,\nurgent,2,4,9,relaxed"
    assert plan(orders)["sequence"] == ["relaxed", "urgent", "x"]


def test_the_example(cli):
    done = cli(
        "solve",
        EXAMPLES / "orders.csv",
        "--setups",
        EXAMPLES / "changeovers.csv",
        "--start",
        "2027-01-04 06:00",
        "--shifts",
        "Mon-Fri 06:00-22:00",
        "--closed",
        "2027-01-06",
        "--iterations",
        500,
        "-o",
        "plan.csv",
        "-o",
        "plan.html",
    )
    assert done.status == 0
    assert "Read 60 orders" in done.err and "Warning" not in done.err
    assert len(done.err.splitlines()) <= 3
    assert "Against earliest due date" in done.out
    assert Path("plan.csv").read_text().splitlines()[0].endswith("Customer,Litres")


def test_the_template_solves_and_is_never_overwritten(cli):
    assert cli("template").status == 0
    assert (
        json.loads(cli("solve", "orders.xlsx", "--json").out)["jobs"][0]["start"]
        == "2027-01-04T06:00:00"
    )
    assert cli("template").status == 2


def test_evaluate_scores_a_planners_order(cli, file):
    file("orders.csv", "job,processing,due\na,3,3\nb,1,1")
    orders = ([], ["--sequence", "b,a"], [file("mine.txt", "b\na\n")])
    assert [
        json.loads(cli("evaluate", "orders.csv", "--json", *o).out)["cost"] for o in orders
    ] == [3, 1, 1]
    assert "job b is missing" in cli("evaluate", "orders.csv", "--sequence", "a").err
