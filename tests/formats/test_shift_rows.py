"""Shifts in columns of their own."""

import io
from datetime import time, timedelta

import openpyxl
import pytest

from duecourse import InputError
from duecourse.formats.io.files import File
from duecourse.formats.order_book import read_order_book
from tests.formats.books import START, book, options_of, said

ORDERS = "Order,Hours,Due\nA,1,2027-01-10"  # due at the end of the first week


def with_sheet(*rows, **options):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    shifts = workbook.create_sheet("Shifts")
    for sheet, own in ((workbook.active, ORDERS.splitlines()), (shifts, rows)):
        for row in own:
            sheet.append(row.split(",") if isinstance(row, str) else row)
    workbook.save(content)
    return read_order_book(File("b.xlsx", content.getvalue()), options_of(start=START, **options))


@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        (["Day,Start,End", ["Monday", time(6), time(14)], ["Tue", 0.25, 0.5], "Sat,off,"], 14),
        (["Shift,Days,From,To", "Early,Mon-Fri,6,14", ["Late", "Mon", 14, timedelta(1)]], 50),
        (["Tag,Beginn,Ende,Pause von,Pause bis", "Mo-Do,22:00,06:00,02:00,02:30"], 30),
        (["Weekday,Working,Start,End", "Mon,yes,6:00,14:00", "Sun,no,6:00,14:00"], 8),
    ],
)
def test_a_sheet_with_a_row_for_each_shift(rows, hours):
    found = with_sheet(*rows)
    assert (found.problem.due.tolist(), found.doubts) == ([hours], ())
    assert with_sheet(*rows, shifts="Mon 6-7").problem.due.tolist() == [1]


@pytest.mark.parametrize("row", ["2027-01-05,6:00,14:00", "1,6:00,14:00", ",6,14", "Mon,0:00,0:00"])
def test_a_sheet_that_is_not_wholly_understood_is_not_used(row):
    found = with_sheet("Day,Start,End", "Tue,6:00,14:00", row)
    assert said(found.doubts, "'Shifts' is not used")
    assert not found.problem.calendar.shifts


def test_the_other_columns_of_a_sheet_of_shifts_are_named():
    found = with_sheet("Machine,Day,Start,End,Break (min)", "B,Mon,6,14,30", machines="A,B")
    assert said(found.doubts, "'Break (min)' is not used")
    assert [each.shifts for each in found.problem.machine_calendars] == [(), ("Mon 6-14",)]


@pytest.mark.parametrize(
    ("table", "shifts", "hours", "is_doubted"),
    [
        ("Days\nL1,06:00,14:00,Mon-Fri\nL1,06:00,10:00,Sat", (), 44, False),
        ("\nL1,06:00,14:00", "Mon-Wed 6-22", 24, False),
        ("\nL1,06:00,14:00", (), 56, True),
    ],
)
def test_the_start_and_end_of_a_machines_shift(table, shifts, hours, is_doubted):
    machines = f"Machine,Shift start,Shift end,{table}"
    found = book(ORDERS, start=START, machines=machines, shifts=shifts)
    assert (found.problem.due.tolist(), bool(found.doubts)) == ([hours], is_doubted)


def test_a_machines_shift_needs_both_ends():
    with pytest.raises(InputError, match="row 2: a shift needs a start and an end"):
        book(ORDERS, start=START, machines="Machine,Shift start,Shift end\nL1,06:00,")
