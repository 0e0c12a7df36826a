"""Machines in order books."""

import io
from datetime import datetime

import openpyxl
import pytest

from duecourse import InputError, evaluate
from duecourse.formats.io.files import File
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.order_book import read_order_book
from duecourse.formats.template import template_workbook
from duecourse.model.table import plan_columns
from tests.formats.books import START, book, said, times

ASSIGNED = "Order,Hours,Due,Machine\nA,1,1,Line 10\nB,2,1,line 2; Line 10\nC,3,1,\nD,4,1,Line 3"


def test_a_cell_names_one_machine_several_or_none():
    found = book(ASSIGNED)
    assert found.problem.machines == ("line 2", "Line 3", "Line 10")
    assert list(times(found).values()) == [[None, None, 1], [2, None, 2], [3] * 3, [None, 4, None]]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Machines", ("\"['Line 1', 'Line 2']\"", "['Line 2']")),
        ("Machine", ("Line 1-2", "Line 2")),
        ("Machine", ("Line 1 or Line 2", "LINE-2")),
        ("Primary machine,Alternate machine", ("Line 1,Line 2", "Line 2,")),
        ("Line A,Line B", ("x,x", ",x")),
    ],
)
def test_ways_to_list_machines(headings, cells):
    found = book("Order,Hours,Due,{}\nA,1,1,{}\nB,2,1,{}".format(headings, *cells))
    assert times(found) == {"A": [1, 1], "B": [None, 2]}


def test_no_capacity_comes_from_nowhere():
    orders = "Order,Hours,Due,Machine\nA,1,1,L1\nB,1,1,TBD\nC,1,1,?"
    assert times(book(orders)) == {"A": 1, "B": 1, "C": 1}
    assert times(book(orders, machines="Machine,Status\nL1,Active\nL2,Down"))["B"] == [1, None]


def test_freed_orders_keep_their_lists_and_the_running_one_stays():
    found = book(ASSIGNED, free_machines=True, changed={"D": {"status": "running"}})
    assert list(times(found).values()) == [[1] * 3, [2, None, 2], [3] * 3, [None, 4, None]]


def test_one_machine_is_a_problem_as_ever():
    problem = book("Order,Hours,Due,Machine\nA,1,1,Saw").problem
    assert problem.is_classic
    assert problem.extra == (("Machine", ("Saw",)),)


BARE = "Order,Product,Qty,Due\nA,X,100,1\nB,Y,50,1"


@pytest.mark.parametrize(
    ("orders", "options"),
    [
        ("Order,L1 (h),L2 (h),Due\nA,2,4,1\nB,-,2,1", {}),
        ("Order,Duration (L1),Duration (L2),Due\nA,2,4,1\nB,0,2,1", {}),
        ("Order,Hours on L1,Hours on L2,Due\nA,2,4,1\nB,,2,1", {"machines": "L1,L2"}),
        ("Order,Hours,Due,L1,L2\nA,2,1,x,x\nB,1,1,,x", {"machines": "Name,Speed\nL1,1\nL2,50%"}),
        ("Order,Machine,Hours,Due\nA,L1,2,1\nB,L2,2,1\nA,L2,4,1", {"free_machines": True}),
        (BARE, {"machines": "Line,Rate (pcs/h),Families\nL1,50,X\nL2,25,"}),
        (BARE, {"products": "Product,Rate L1 (pcs/h),Rate L2 (pcs/h)\nX,50,25\nY,,25"}),
        (BARE, {"products": "Product,Line,Pieces per hour\nX,L1,50\nX,L2,25\nY,L2,25"}),
        (
            BARE,
            {
                "products": "Product,Cycle (h/pc),Machines\nX,0.02,\nY,0.02,L2",
                "machines": "Machine,Speed\nL1,1\nL2,0.5",
            },
        ),
    ],
)
def test_ways_to_give_times_by_machine(orders, options):
    found = book(orders, **options)
    assert (found.problem.machines, found.doubts) == (("L1", "L2"), ())
    assert times(found) == {"A": [2, 4], "B": [None, 2]}


def test_each_machine_has_its_hours_its_family_and_its_front():
    problem = book(
        "Order,Family,Hours,Due,Machine,Pinned\nA,Red,4,2027-01-09,L1,1\nB,Red,4,2027-01-09,L2,1\n"
        "C,Red,4,2027-01-09,L3,",
        machines="Machine,Shifts,Closed,Current family,Free from\nL1,,,Blue,2027-01-04 08:00\n"
        "L2,Mon-Fri 06:00-08:00,2027-01-05,Red,\nL3,,,Red,",
        setups="From,To,Time (h)\nBlue,Red,1",
        start=START,
        shifts=["Mon-Fri 06:00-22:00", "L3=Mon-Fri 14:00-22:00"],
        closed="L3=2027-01-04 15:00..2027-01-04 17:00",
    ).problem
    assert problem.fronts == ((0,), (1,), ())
    plan = plan_columns(evaluate(problem, [[0], [1], [2]]))
    assert dict(zip(plan["job"], plan["end"], strict=True)) == {
        "A": datetime(2027, 1, 4, 13),
        "B": datetime(2027, 1, 6, 8),
        "C": datetime(2027, 1, 4, 20),
    }


def test_changeovers_and_current_families_by_machine():
    problem = book(
        "Order,Hours,Due,Family\nA,1,1,X\nB,1,1,Y",
        setups="Machine,From,To,Time (h)\nL1,X,Y,1\nL1,Y,X,2\nL2,X,Y,3\nL2,Y,X,4",
        machines=["L1", "L2"],
        initial_family="L1=X, L2=Y",
    ).problem
    assert problem.setup.tolist() == [[[0, 1], [2, 0]], [[0, 3], [4, 0]]]
    assert problem.initial_setup.tolist() == [[0, 1], [4, 0]]


@pytest.mark.parametrize(
    ("orders", "options", "message"),
    [
        (ASSIGNED, {"machines": "Line 2,Line 10"}, "row 5.*no machine 'Line 3'"),
        (ASSIGNED, {"machines": 2}, "--free-machines"),
        (ASSIGNED, {"machines": 100_000}, "there must be 1 to"),
        (ASSIGNED, {"start": START, "closed": "Line 9=2027-01-05"}, "no machine 'Line 9'"),
        (BARE, {"machines": "Line,Rate (pcs/h),Families\nL1,5,X\nL2,5,X"}, "can run order B"),
        ("Order,L1 (h),L2 (h),Due\nA,soon,1,1", {"machines": "L1,L2"}, "'soon' is not a number"),
        ("Order,Hours,Due,Pinned\nA,1,1,1", {"machines": 2}, "needs one machine"),
        ("Order,Hours,Due\nA,1,1", {"machines": "Machine,Speed\nL1,400"}, "no relative speed"),
        ("Order,Hours,Due\nA,1,1", {"machines": "Machine,Shifts\nL1,6-14"}, "needs a start"),
    ],
)
def test_machines_that_do_not_fit(orders, options, message):
    with pytest.raises(InputError, match=message):
        book(orders, **options)


def test_a_column_of_the_machine_table_that_is_not_read_is_named():
    found = book("Order,Hours,Due\nA,1,1", machines="Machine,Max width\nL1,3\nL2,4")
    assert said(found.doubts, "'Max width' is not used")


def template(*without):
    workbook, saved = openpyxl.load_workbook(io.BytesIO(template_workbook())), io.BytesIO()
    for title in without:
        del workbook[title]
    return workbook, lambda: (workbook.save(saved), File("book.xlsx", saved.getvalue()))[1]


def test_the_template_holds_everything_and_each_sheet_fits_a_page():
    workbook, saved = template()
    found = read_order_book(saved(), BookOptions())
    assert (times(found)["A-101"], found.doubts) == ([3.5, 4.375], ())
    assert all(
        s.sheet_properties.pageSetUpPr.fitToPage and s.page_setup.paperSize == 9 for s in workbook
    )


def test_a_sheet_that_only_has_a_likely_title_is_passed_over():
    workbook, saved = template("Products", "Machines", "Changeovers")
    workbook["Orders"].delete_rows(5)
    workbook["Orders"].delete_rows(2, 2)
    for title, rows in {"Items": [["Item", "Price"], ["Nut", 1]], "Lines": [["a", "b"]]}.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    found = read_order_book(saved(), BookOptions())
    assert times(found) == {"A-102": 8, "A-104": 4}
    assert said(found.doubts, "Items", "not used")
    assert said(found.doubts, "Lines", "not used")
