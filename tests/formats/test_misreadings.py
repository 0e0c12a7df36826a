"""Exports that could give a wrong plan without a word: each is read right, or says why not."""

from datetime import date, datetime, timedelta

import pandas as pd
import pytest

from duecourse import InputError, InputWarning, read
from tests.formats.books import START, book, obediently, said, times


def with_column(heading, *cells, **options):
    rows = (f"{name},1,2027-01-05,{cell}" for name, cell in zip("ABCDEF", cells, strict=False))
    return book("\n".join([f"Order,Hours,Due date,{heading}", *rows]), start=START, **options)


@pytest.mark.parametrize(
    ("statuses", "ending"),
    [
        (("running", "open", "done"), None),
        (("Released", "Planned", "In progress"), None),
        (("REL PRT", "CRTD MSPT"), None),
        (("running", "On hold"), '--where "Status!=On hold"'),
        (("REL", "REL LKD"), '--where "Status!=REL LKD"'),
        (("running", "open", "90"), '--where "Status!=90"'),
    ],
)
def test_mixed_statuses_get_advice_only_where_some_may_not_be_open(statuses, ending):
    doubts = with_column("Status", *statuses).doubts
    assert [doubt.endswith(ending) for doubt in doubts] == [True] * bool(ending)


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("Due date,Revised due date", {}),
        ("Original due date,Revised due date", {}),
        ("Liefertermin,Neuer Liefertermin", {}),
        ("Requested date,Confirmed date", {"due": "Confirmed date+Requested date"}),
    ],
)
def test_a_revised_due_date_counts_where_it_is_filled(headings, columns):
    text = f"Order,Hours,{headings}\nA,1,2027-01-05,\nB,1,2027-01-05,2027-01-08"
    found = book(text, start=START, columns=columns)
    assert (found.problem.due.tolist(), found.doubts) == ([42, 114], ())


def test_advice_fills_an_empty_due_date_from_another_column():
    text = "Order,Hours,Original due date,Agreed\nA,1,2027-01-05,\nB,1,2027-01-05,2027-01-08"
    found = obediently(text, start=START, columns={"due": "Agreed"})
    assert (found.problem.due.tolist(), found.doubts) == ([42, 114], ())


def test_a_day_and_its_time_may_be_mapped_together():
    found = with_column("Due time", "10:00", columns={"due": "Due date+Due time"})
    assert found.problem.due.tolist() == [28]


def test_a_vague_due_date_is_doubted_beside_another():
    found = book("Order,Hours,End date,Customer needs\nA,1,2027-01-05,2027-01-08", start=START)
    assert said(found.doubts, '--column due="Customer needs"')


@pytest.mark.parametrize("heading", ["Material ETA", "Steel available", "Arrivée matière"])
def test_advice_makes_the_arrival_of_material_the_release(heading):
    text = f"Order,Hours,Due,{heading}\nA,1,2027-01-09,2027-01-05\nB,1,2027-01-09,"
    assert obediently(text, start=START).problem.release.tolist() == [18, 0]


@pytest.mark.parametrize("headings", ["p_j,w_j,d_j,r_j", "p_i,w_i,d_i,r_i", "pj,wj,dj,rj"])
def test_the_symbols_of_the_literature(headings):
    found = book(f"Job,{headings}\nA,3,2,9,4")
    problem = found.problem
    assert [*problem.processing, *problem.weight, *problem.due, *problem.release] == [3, 2, 9, 4]
    assert found.unit is None


@pytest.mark.parametrize("heading", ["Penalty ($/day)", "Late cost per hour", "Penalty/day"])
def test_a_penalty_per_time_is_the_weight(heading):
    assert with_column(heading, '"$1,200.50"', "$30").problem.weight.tolist() == [1200.5, 30]


def test_another_penalty_is_doubted():
    assert said(with_column("Contract penalty", 500, 30).doubts, "not used as the weight")


@pytest.mark.parametrize(
    ("heading", "cells", "advice"),
    [
        ("Assigned to", ("CNC-1", "Lathe 2"), '--column machine="Assigned to"'),
        ("Department", ("Paint", "Weld"), '--column machine="Department"'),
        ("Extruder", ("Big", "Small"), '--column machine="Extruder"'),
        ("Mould", ("M1", "M2"), '--column family="Mould"'),
        ("Cooling (min)", (20, 30), '--column fixed_time="Cooling (min)"'),
        ("Assigned to", ("Ann", "Bob"), None),
        ("Labour hours", (2, 3), None),
    ],
)
def test_a_column_that_may_change_the_plan_is_doubted(heading, cells, advice):
    doubts = with_column(heading, *cells, default_setup="1 h").doubts
    assert [advice in doubt for doubt in doubts] == [True] * bool(advice)


def test_in_an_unknown_language_the_columns_that_group_orders_are_named():
    text = "Zlecenie,Czas,Do,Gniazdo\nA,1,5,Duża\nB,1,5,Duża\nC,1,5,Mała\nD,1,5,Mała"
    columns = {"job": "Zlecenie", "processing": "Czas", "due": "Do"}
    assert said(book(text, columns=columns).doubts, '--column machine="Gniazdo"')
    assert not book(text, columns=columns | {"machine": "Gniazdo"}).doubts


def test_two_plants_do_not_share_a_machine_unasked():
    text = "Order,Plant,Work center,Hours,Due\nA,1000,L1,1,5\nB,2000,L1,2,5"
    with pytest.raises(InputError, match="'L1' occurs with 'Plant' 1000 and 2000"):
        book(text)
    assert times(obediently(text)) == {"A": 1}
    assert times(book(text, where="Plant=1000,2000")) == {"A": 1, "B": 2}


def with_families(ours, theirs):
    setups = f"from,to,time (h)\n*,*,1\n*,{theirs},6\nRot,*,2"
    return book(f"Order,Family,Hours,Due\nA,Rot,1,5\nB,{ours},1,5", setups=setups)


def test_a_family_that_was_once_read_in_the_wrong_encoding_is_matched():
    assert with_families("Grün".encode().decode("cp1252"), "Grün").problem.setup[0, 1] == 6


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("?l", "Öl"), ("\ufffdl", "Öl"), ("Синий".encode("cp1251").decode("cp1252"), "Синий")],
)
def test_a_garbled_family_does_not_fall_to_a_wildcard_unnoticed(ours, theirs):
    found = with_families(ours, theirs)
    assert said(found.doubts, theirs, "--encoding")
    assert said(found.notes, "Only the * rows", ours)
    assert not with_families("Белый", "Синий").doubts


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("L1 + L3", [1, None, 1]),
        ("L2 & L3", [None, 1, 1]),
        ("not L1", [None, 1, 1]),
        ("all except L2", [1, None, 1]),
    ],
)
def test_a_cell_about_several_machines_makes_no_new_one(cell, expected):
    assert times(with_column("Machine", cell, "L1", "L2", "L3"))["A"] == expected


def test_what_is_no_machine_gives_no_capacity_unnoticed():
    assert said(with_column("Machine", "L1", "Subcontract", "").doubts, "Machine!=Subcontract")
    assert with_column("Machine", "Cut & Sew", "Pack").problem.machines == ("Cut & Sew", "Pack")
    with pytest.raises(InputError, match="is a route"):
        with_column("Machine", "Cut > Bend", "Cut")


def test_the_steps_of_a_route_are_no_choice_of_machines():
    orders, route = "Order,Item,Qty,Due\nA,X,10,5", "Item,Op,Machine,Cycle (min)\nX,10,Saw,1\n"
    with pytest.raises(InputError, match="another operation in row 2"):
        book(orders, products=route + "X,20,Mill,2")
    assert times(book(orders, products=route + "X,10,Mill,2")) == {"A": [20, 10]}


@pytest.mark.parametrize(
    ("dates", "doubt"),
    [
        ([1799150400, 1799236800], "over ten years ahead"),
        ([127005, 127006], "over ten years ahead"),
        ([datetime(2027, 5, 1), "13/01/2027"], "swapped day and month"),
    ],
)
def test_dates_that_another_program_has_spoilt_are_doubted(dates, doubt):
    with pytest.warns(InputWarning, match=doubt):
        read(pd.DataFrame({"Order": ["A", "B"], "Hours": 1, "Due": dates}), start=START)


@pytest.mark.parametrize(
    ("headings", "cells", "doubt"),
    [
        ("Hours", "0", "a duration of 0 is planned for A"),
        ("Qty,Rate (kg/h)", "200,100", "'Qty' names no unit, and is taken to be in kg"),
        ("Setup (h),Total hours", "1,6", "If that includes it already"),
    ],
)
def test_a_time_that_rests_on_a_guess_is_doubted(headings, cells, doubt):
    assert said(book(f"Order,{headings},Due\nA,{cells},9").doubts, doubt)


def test_pieces_per_minute():
    assert times(book("Order,Qty,Speed (ppm),Due\nA,6000,100,9")) == {"A": 60}


def test_a_polars_frame():
    polars = pytest.importorskip("polars")
    orders = polars.DataFrame(
        {
            "Order": [7, 8],
            "Duration": [timedelta(minutes=90), timedelta(hours=26)],
            "Due": [date(2027, 1, 5), None],
            "Release": [float("nan"), 2.0],
        }
    )
    for frame in (orders, orders.lazy()):
        problem = read(frame, start=START)
        assert (problem.names, problem.processing.tolist()) == (("7", "8"), [1.5, 26])
        assert (problem.due.tolist(), problem.release.tolist()) == ([42, float("inf")], [0, 2])
