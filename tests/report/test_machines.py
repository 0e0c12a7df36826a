"""Every output has a place for each machine."""

import csv

import openpyxl
import pytest

from duecourse import Problem, evaluate, write
from duecourse.cli.display import plan_text
from duecourse.model.result import unsolved
from duecourse.report.gantt import Gantt
from duecourse.report.summary import baselines


def test_a_lane_is_cut_by_its_own_machines_hours(plant):
    long, short, idle = Gantt(plant.schedule).lanes
    hours = 75.75  # from Friday 06:00 to Monday 09:45
    assert [(bar.kind, *(round(x * hours, 6) for x in bar.span)) for bar in short.bars] == [
        ("on-time", 0, 3.5),
        ("setup", 3.5, 0.5),
        ("setup", 72, 0.25),
        ("late", 72.25, 2),
    ]
    assert [width * hours for _, width in short.breaks] == pytest.approx([68])
    assert (long.name, long.load, short.load, idle.load) == ("Long", "100%", "81%", "0%")


def test_each_machine_has_a_sheet_and_a_load(plant, tmp_path):
    write(plant, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames[-3:] == ["Long", "Short  2", "Plan (2)"]
    assert [cell.value for cell in book["Short  2"]["A"]] == ["Order", "b", "c"]
    assert [cell.value for cell in book["Load"]["F"][1:]] == pytest.approx([1, 6.25 / 7.75, 0])


def test_every_table_names_the_machine_and_leaves_no_due_date_blank(plant, tmp_path):
    for ending in ("csv", "html", "svg"):
        write(plant, tmp_path / f"plan.{ending}")
        assert "Short [2]" in (tmp_path / f"plan.{ending}").read_text()
    rows = {
        row["job"]: row for row in csv.DictReader((tmp_path / "plan.csv").read_text().splitlines())
    }
    assert (rows["b"]["machine"], rows["b"]["due"]) == ("Short [2]", "")
    assert "None" not in (tmp_path / "plan.html").read_text()
    assert "81%" in plan_text(plant, brief=False)


def test_baselines_give_each_order_to_the_machine_that_ends_it_soonest():
    problem = Problem([[4, 4], [1, 2], [3, None]], [9, None, 1], machines=2)
    as_filed, by_due_date = baselines(unsolved(evaluate(problem, [[2, 1], [0]])))
    assert as_filed.schedule.sequences == ((0, 2), (1,))
    assert by_due_date.schedule.sequences == ((2, 1), (0,))
    assert (as_filed.saving, by_due_date.saving) == ("66.7% less", "the same")


@pytest.mark.parametrize("ending", ["xlsx", "html", "svg"])
def test_machines_without_orders_are_written(ending, tmp_path):
    problem = Problem([], [], machines=["'", "x" * 40, "x" * 41, "History"])
    write(unsolved(evaluate(problem, [[]] * 4)), tmp_path / f"plan.{ending}")
    assert (tmp_path / f"plan.{ending}").stat().st_size > 0
