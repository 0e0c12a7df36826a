"""Earlier plans, matched to today's orders."""

import json

import pytest

from duecourse import InputError, read, read_plan
from duecourse.formats.plans import match_plan
from tests.formats.books import book, csv

LINES = "Order,Hours,Due,Machine\n007,1,1,\nB,2,2,\nC,3,3,L2\nD,1,9,L1;L2"


@pytest.mark.parametrize(
    "plan",
    [
        "Job,Machine\nD,L1\nB,l2\n7,L1\nC,",
        "Plan for Monday\n\nWork center;Auftrag\nL1;D\nL1;007\nL2;B\nL2;C",
        "L2,L1\nB,D\nC,007",
        json.dumps({"sequence": [], "sequences": {"L2": ["B", "C"], "L1": ["D", "007"]}}),
    ],
)
def test_plans_with_machines(plan):
    assert match_plan(csv(plan), book(LINES).problem).exactly() == ([3, 0], [1, 2])


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("Job\n007\nB\nC\nD", "job 007 has no machine"),
        ("Job,Machine\n007,L1\nB,L1\nC,L1\nD,L1", "job C cannot run on L1"),
        ("Job,Machine\n007,L3\nB,L1\nC,L2\nD,L1", "no machine 'L3'"),
        ("Job,Machine\nZ,L1\nB,L1\nC,L2\nD,L1", "job Z is gone, and job 007 is new"),
    ],
)
def test_a_plan_that_cannot_be_scored_can_still_be_a_start(plan, message):
    problem = book(LINES).problem
    match = match_plan(csv(plan), problem)
    with pytest.raises(InputError, match=message):
        match.exactly()
    first, second = (jobs.tolist() for jobs in match.completed(problem))
    assert (sorted(first + second), 2 in second) == ([0, 1, 2, 3], True)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_our_own_plans_read_back(ending, cli, file):
    orders = file("orders.csv", LINES)
    file("mine.csv", "L1,L2\nD,B\n007,C")
    assert cli("evaluate", orders, "mine.csv", "-o", f"plan.{ending}").status == 0
    assert read_plan(f"plan.{ending}", read(orders)) == ((3, 0), (1, 2))


NUMBERED = "job,start,end,due,Zlecenie\n1,0,1,1,702\n2,1,4,8,703\n0,4,8,12,701"


@pytest.mark.parametrize("columns", [{}, {"job": "Zlecenie"}])
def test_rows_are_matched_by_what_names_them_never_by_number(columns):
    problem = book("Zlecenie,Hours,Due\n701,4,11\n703,3,7\n705,5,30", columns=columns).problem
    match = match_plan(csv(NUMBERED), problem)
    assert (match.known, len(match.gone), match.new) == ([1, 0], 1, [problem.names[2]])


def test_bare_numbers_serve_only_while_the_rows_are_the_same():
    assert match_plan(csv(NUMBERED), book("Hours,Due\n4,9\n1,1\n3,7").problem).known == [1, 2, 0]
    with pytest.raises(InputError, match="only numbered by row"):
        match_plan(csv(NUMBERED), book("Hours,Due\n4,11\n3,7\n5,30").problem)


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8", "utf-16"])
def test_a_plan_is_read_in_the_orders_encoding_or_in_unicode(encoding, cli, file):
    file("orders.csv", "Job,Processing,Due\nČep,1,2\nŠroub,2,2", "cp1250")
    file("plan.csv", "Job\nŠroub\nČep", encoding)
    done = cli("evaluate", "orders.csv", "plan.csv", "--encoding", "cp1250", "--json")
    assert json.loads(done.out)["sequence"] == ["Šroub", "Čep"]
