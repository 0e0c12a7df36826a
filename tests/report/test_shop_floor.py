"""What is printed for the people at the machines, and what a summary says."""

import re
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import openpyxl
import pytest

from duecourse import Calendar, Problem, evaluate, write
from duecourse.cli.display import plan_text
from duecourse.model.result import unsolved, verdict
from duecourse.report import page, workbook
from duecourse.report.carried import as_numbers
from duecourse.report.gantt import Gantt
from duecourse.report.run_list import run_list
from duecourse.report.summary import figures
from duecourse.report.timeline import machine_calendar

FRIDAY, MONDAY = date(2027, 1, 8), date(2027, 1, 11)


def in_file_order(problem):
    return unsolved(evaluate(problem, range(len(problem))))


def test_the_run_list_goes_by_machine_and_day(plant):
    listed = [
        (runs.machine, day.date, step.number, step.text, f"{step.start:%H:%M}", step.duration)
        for runs in run_list(plant.schedule)
        for day in runs.days
        for step in day.steps
    ]
    assert listed == [
        ("Long", FRIDAY, 1, "a", "06:00", 600),
        ("Long", MONDAY, None, "Finish a", "06:00", None),
        ("Long", MONDAY, None, "Changeover to blue", "08:00", 45),
        ("Long", MONDAY, 2, "d", "08:45", 60),
        ("Short [2]", FRIDAY, 1, "b", "06:00", 210),
        ("Short [2]", FRIDAY, None, "Changeover to blue", "09:30", 45),
        ("Short [2]", MONDAY, None, "Finish the changeover", "06:00", None),
        ("Short [2]", MONDAY, 2, "c", "06:15", 120),
    ]


def test_without_dates_the_run_list_keeps_the_problems_units():
    problem = Problem([2, 3], [9, 9], setup=[[0, 1.5], [1, 0]], release=[0, 5])
    (day,) = run_list(in_file_order(problem).schedule)[0].days
    assert [step[2:6] for step in day.steps] == [
        ("0", 0, 2, 2),
        ("Changeover", 3.5, 5, 1.5),
        ("1", 5, 8, 3),
    ]


def test_the_workbooks_run_list_prints_a_machine_to_a_page(plant, tmp_path):
    write(plant, tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Run list"]
    columns = {column[0].value: column for column in sheet.columns}
    assert [cell.value for cell in columns["Qty"][1:] if cell.value] == [1200, 40, 2.5]
    assert columns["End"][1].value == datetime(2027, 1, 11, 8)
    assert {cell.alignment.horizontal for cell in columns["Minutes"]} == {"right"}
    assert (sheet.page_setup.paperSize, [each.id for each in sheet.row_breaks.brk]) == (9, [5])


@pytest.mark.parametrize(
    ("heading", "cells", "values"),
    [
        ("Quantity", ["1,200", "2.5", "", "n/a"], [1200, 2.5, "", "n/a"]),
        ("Menge", ["1.200", "2,5"], [1200, 2.5]),
        ("Menge", ["1.200", "400"], ["1.200", "400"]),
        ("Width", ["12", "0.5", ""], [12, 0.5, ""]),
        ("Code", ["007", "8"], ["007", "8"]),
        ("Revision", ["1.10", "1.1"], ["1.10", "1.1"]),
        ("Barcode", ["4006381333931"], ["4006381333931"]),
    ],
)
def test_a_carried_column_becomes_numbers_only_where_that_is_safe(heading, cells, values):
    assert as_numbers(heading, cells) == values


def test_the_terminal_keeps_to_80_columns_and_to_whole_order_names(plant, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    names = [f"Production order 2027/{job}" for job in range(4)]
    problem = replace(plant.problem, names=names, family_names=["r" * 40, "b" * 40])
    text = plan_text(unsolved(evaluate(problem, plant.sequences)), brief=False)
    assert max(map(len, text.splitlines())) <= 80
    assert all(name in text for name in names)
    assert re.search(r"^Fri 2027-01-08\n.* 06:00 +Mon 08:00", text, re.MULTILINE)


def test_a_summary_speaks_plainly():
    result = in_file_order(Problem([5, 5, 5], [1, 2, 14], deadline=[4, 9, None]))
    assert figures(result)["Worst lateness"] == "8 (order 1)"
    assert verdict(result) == "this sequence misses 2 deadlines"
    searched = replace(result, algorithm="auto")
    assert "no plan" in verdict(searched)
    assert verdict(replace(searched, status="feasible", lower_bound=0.1)).startswith("not proven")


def test_a_long_plan_is_cut_short_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MOST_ORDERS", 20)
    monkeypatch.setattr(workbook, "MOST_ORDERS_REPEATED", 20)
    result = in_file_order(Problem(np.ones(50), np.full(50, 49), names=range(700, 750)))
    html = page.report_page(result).decode()
    assert (html.count('class="bar '), "after 20 of 50 orders" in html) == (20, True)
    assert "<td>749</td>" in html and "<td>720</td>" not in html  # the late order is still listed
    write(result, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert (book["Plan"].max_row, book["Run list"].max_row) == (51, 21)
    assert "Left out" in [cell.value for cell in book["Summary"]["A"]]


def test_columns_that_a_page_has_no_room_for_go_on_a_second_line():
    extra = {f"Field {k}": [f"value {k}"] for k in range(40)}
    html = page.report_page(in_file_order(Problem([1], [1], extra=extra))).decode()
    assert all(cells[0] in html for cells in extra.values())
    assert "<i>Field 39</i> value 39" in html


def test_a_workbook_shows_every_decimal_of_a_number(tmp_path):
    write(in_file_order(Problem([1234567.125, 1], [0, 0])), tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]
    assert (sheet["D1"].value, sheet["D2"].number_format) == ("End", "#,##0.000_)")
    widths = [each for each in sheet.column_dimensions.values() if each.min <= 4 <= each.max]
    assert widths[0].width > len("1,234,568.125")


def random_plan(seed):
    random = np.random.default_rng(seed)
    hours = ["Mon-Fri 06:00-14:00", "Mon-Fri 22:00-06:00", "Tue,Sat 16:00-24:00", "0-24"]
    start = datetime(2027, 1, 8, random.integers(24))
    problem = Problem(
        random.choice([0, 0.25, 2, 8, 30], 9),
        random.choice([None, -5, 8, 50], 9),
        setup=random.choice([0, 0.5, 8], (9, 9)),
        release=random.choice([0, 0, 8, 40], 9),
        after={8: [0]},
        machines=3,
        machine_calendars=[Calendar(start, "h", str(text)) for text in random.choice(hours, 3)],
    )
    machine_of = random.integers(3, size=9)
    return unsolved(evaluate(problem, [np.flatnonzero(machine_of == k) for k in range(3)]))


@pytest.mark.parametrize("seed", range(40))
def test_steps_follow_each_other_and_fill_their_machines_working_time(seed):
    result = random_plan(seed)
    for machine, runs in enumerate(run_list(result.schedule)):
        clock = machine_calendar(result.problem, machine).working_time
        steps = [step for step in runs.steps if step.kind != "rest"]
        moments = [moment for step in steps for moment in (step.start, step.end)]
        assert moments == sorted(moments)
        assert [60 * (clock(step.end) - clock(step.start)) for step in steps] == pytest.approx(
            [step.duration for step in steps]
        )
        days = [day.date for day in runs.days]
        assert days == sorted(set(days))
    assert all(bar.span[1] >= 0 for lane in Gantt(result.schedule).lanes for bar in lane.bars)


def test_the_terminal_writes_hours_and_minutes():
    calendar = Calendar(datetime(2027, 1, 4, 8), "h")
    problem = Problem([2.05], [1], own_setup=[0.05], calendar=calendar)
    assert {"3min", "1h06"} <= {*plan_text(in_file_order(problem), brief=False).split()}
