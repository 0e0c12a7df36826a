"""Fees, prices and forbidden changeovers, through the week's questions and the outputs."""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import duecourse
from duecourse import Calendar, InputError, Problem, compare, evaluate, explain, promise, replan
from duecourse.model.ordering import assigned
from duecourse.model.result import unsolved
from duecourse.planning.locks import LockedProblem, Locks
from tests.costs import TERMS, costly_plant
from tests.oracle import all_plans
from tests.planning.plans import insertions

FRIDAY = Calendar(datetime(2027, 1, 8, 8), "h", ["Mon-Fri 08:00-16:00", "2027-01-09 08:00-12:00"])
SAVED = Path(__file__).parents[1] / "formats/saved/result-3.json"


def paint_shop(**changes):
    """In this sequence B ends on Saturday, in overtime, and C on Monday."""
    data = {
        "processing": [6, 3, 4],
        "due": [8, 8, 8],
        "family": [0, 1, 1],
        "family_names": ["White", "Red"],
        "setup": [[0, 1], [None, 0]],
        "setup_cost": [[0, 7], [9, 0]],
        "late_fee": 10,
        "names": list("ABC"),
        "calendar": FRIDAY,
        "lateness": "shifts",
    }
    return Problem(**data | changes)


def valid_plans(problem, plans):
    for plan in plans:
        with suppress(InputError):
            yield evaluate(problem, plan)


@pytest.mark.parametrize("seed", range(40))
def test_a_quote_has_the_price_of_the_cheapest_place_in_time(seed):
    problem = costly_plant(seed, 5, 1 + seed % 2, TERMS)
    plan, by = evaluate(problem, assigned(problem, range(5))), 10 + seed
    answer = promise(plan, 3, family=seed % 3, by=by)
    wider = answer.safe.schedule.problem
    trials = list(valid_plans(wider, insertions(plan.sequences, 5)))
    fewest = min(each.rank[0] for each in trials)
    in_time = [t for t in trials if t.rank[0] == fewest and t[t.sequence.index(5)].end <= by]
    assert (answer.requested is None) == (not in_time)
    if in_time:
        assert answer.requested.schedule.cost == min(each.cost for each in in_time)
    for offer in (answer.safe, answer.earliest):
        assert offer.schedule.rank[0] == fewest
        if not plan.forbidden_changeovers:
            assert offer.price == pytest.approx(offer.schedule.cost - plan.cost)


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_that_keeps_its_locks_costs_the_search_what_it_truly_costs(seed):
    problem = costly_plant(seed, 4, 1 + seed % 2, TERMS[:5])
    locked = LockedProblem(problem, Locks(behind={2: 0}), assigned(problem, range(4)))
    for searched in valid_plans(locked.for_search, all_plans(problem)):
        true = evaluate(problem, searched.sequences)
        is_kept = any((0, 2) in pairwise(jobs) for jobs in true.sequences)
        if is_kept and not true.forbidden_changeovers:
            assert searched.rank[:3] == true.rank[:3]
        elif is_kept:
            assert searched.forbidden_changeovers


def test_a_lock_holds_where_only_changeovers_cost():
    problem = Problem([1] * 4, [None] * 4, family=[0, 1, 0, 1], setup_cost=[[0, 5], [5, 0]])
    locked = LockedProblem(problem, Locks(behind={1: 0, 2: 1}), [np.arange(4)])
    found = duecourse.solve(locked.for_search, threads=1)
    assert found.cost == locked.obeying(found.sequences).cost == 15


def test_an_order_that_ends_in_overtime_is_late_and_pays_its_fee():
    plan = evaluate(paint_shop(), [0, 1, 2])
    assert (
        "under 1 calendar day late, which costs 10 (0 for tardiness and 10 for late fees)"
        in str(explain(plan, "B"))
    )
    assert "2 h late in working time (2.8 calendar days)" in explain(plan, "C").headline
    assert explain(plan, "C").on_time is None  # running first, Red would come before White


def test_a_replan_pays_for_the_changeover_from_what_ran_last():
    today = paint_shop(processing=[3, 4], due=[8, 8], family=[1, 1], names=list("BC"))
    found = replan(
        today, evaluate(paint_shop(), [0, 1, 2]), now=datetime(2027, 1, 8, 14), iterations=5
    )
    assert found.schedule.costs["setup"] == 7


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_saved_plans_are_compared_by_term(tmp_path, kind):
    plans = [evaluate(paint_shop(due=dues), [0, 1, 2]) for dues in ([8, 8, 8], [8, 20, 8])]
    for number, plan in enumerate(plans):
        duecourse.write(unsolved(plan), tmp_path / f"{number}.{kind}")
    found = compare(*(duecourse.read_saved_plan(tmp_path / f"{n}.{kind}") for n in (0, 1)))
    assert (found.before.late, found.recovered) == (2, ("B",))
    assert found.costs == (("tardiness", 2, 2), ("late_fee", 20, 10), ("setup", 7, 7))


def test_the_outputs_name_the_terms_and_a_forbidden_changeover(cli):
    duecourse.write(paint_shop(), "shop.json")
    done = cli("evaluate", "shop.json", "--sequence", "B,A,C", "-o", "plan.html", "-o", "plan.json")
    assert done.status == 3 and "from Red to White (order A)" in done.err
    for text in (done.out, Path("plan.html").read_text("utf-8")):
        assert "Cost of late fees" in text and "weighted tardiness" not in text
    page = Path("plan.html").read_text("utf-8")
    assert "FORBIDDEN changeover" in page and "The changeover is forbidden" in page
    assert "Misses deadline" not in page
    saved = json.loads(Path("plan.json").read_text())
    assert (saved["format"], saved["costs"]["setup"]) == (3, 16)


def test_without_due_dates_the_summary_says_when_the_plan_ends(cli):
    duecourse.write(Problem([2, 3], [None, None], makespan_price=1), "shop.json")
    text = " ".join(cli("evaluate", "shop.json").out.split())
    assert "Last order ends 5" in text and "Late orders" not in text


def test_results_open_under_the_lateness_that_they_were_saved_with(tmp_path):
    assert duecourse.read_result(SAVED, paint_shop()).schedule.costs["late_fee"] == 20
    plain = paint_shop(setup=None, setup_cost=None, late_fee=None, lateness="worked")
    duecourse.write(unsolved(evaluate(plain, [0, 1, 2])), tmp_path / "old.json")
    assert duecourse.read_result(tmp_path / "old.json", replace(plain, lateness="shifts")).cost == 6


def test_the_terminal_explains_lateness_in_overtime_and_the_last_orders_cost(cli):
    duecourse.write(paint_shop(due=[8, 8, 99], makespan_price=1), "shop.json")
    text = " ".join(cli("evaluate", "shop.json").out.split())
    assert "Worst lateness in overtime (order B)" in text and " late 17 " in text
    assert "The cost of C, which ends last, includes" in text
