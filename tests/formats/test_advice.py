"""Whoever does as the messages say gets the right plan."""

import pytest

from tests.formats.books import START, obediently, times


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Order,Notes,Czas (h),Termin realizacji\nA,x,3,2027-01-05", {"start": START}, {"A": 3}),
        ("Order,Qty,Run time (min),Due\nA,300,2,1", {}, {"A": 600}),
        ("Order,Ilość,Rate (pcs/h),Due\nA,300,100,1", {}, {"A": 3}),
        ("Order,Duration,Due\nA,3,2027-01-05", {"start": START}, {"A": 3}),
        ("Order,Hours,Due,Status\nA,1,1,Open\nB,1,1,On hold", {}, {"A": 1}),
        ("Order,Hours,Due,Stan\nA,1,1,Open\nB,1,1,Done", {}, {"A": 1}),
        ("Order,Hours,Due,Actual finish\nA,1,1,\nB,1,1,2026-12-30", {}, {"A": 1}),
        ("Order,Qty,Built,Duration (h),Due\nA,10,5,4,1\nB,10,10,4,1", {}, {"A": 2}),
        ("Order,Lot,Hours,Due\nA,x,1,1\nA,y,1,1", {}, {"A/x": 1, "A/y": 1}),
        ("Order,Machine,Hours,Due\nA,X,1,1\nA,Y,2,1", {}, {"A": [1, 2]}),
        ("Order,Hours,Due,On hold\nA,1,1,no\nB,1,1,yes", {}, {"A": 1}),
        ("Order,Operation,Hours,Due\nA,10,1,1\nA,20,2,1", {}, {"A/10": 1, "A/20": 2}),
        ("Order,Hours,Due,Line\nA,1,1,1\nB,2,1,2", {}, {"A": [1, None], "B": [None, 2]}),
        (
            "Order,Hours,Due,Machine\nA,1,1,X\nB,2,1,Y\nC,2,1,Z",
            {"machines": 1},
            {"A": 1, "B": 2, "C": 2},
        ),
        ("Order,Hours,Due,Machine\nA,1,1,X\nB,2,1,Z", {"machines": "X,Y"}, {"A": [1, None]}),
        ("Order,Item,Qty,Due\nA,P,30,1", {"products": "Item,Takt netto (min)\nP,2"}, {"A": 60}),
    ],
)
def test_advice_leads_to_the_right_times(text, options, expected):
    assert times(obediently(text, **options)) == expected


@pytest.mark.parametrize("options", [{}, {"columns": {"weight": "Priority"}}])
def test_advice_on_priority_words(options):
    found = obediently("Order,Hours,Due,Priority\nA,3,3,Low\nB,3,3,High", **options)
    assert (found.problem.weight.tolist(), found.doubts) == ([1, 5], ())


def test_advice_on_setups():
    found = obediently("Order,Hours,Due,Setup,Cleaning time\nA,3,3,20,40")
    assert (found.problem.own_setup.tolist(), found.doubts) == ([1], ())


def test_advice_on_a_clock_change():
    text = "Order,Hours,Due\nA,3,2027-03-29T10:00:00+02:00"
    found = obediently(text, start="2027-03-26 13:00+01:00")
    assert (found.problem.due_dates[0].hour, found.doubts) == (10, ())
