"""The plan as a workbook."""

import io
from itertools import accumulate
from typing import Any

from duecourse.formats import decision_rows, outset_sheet
from duecourse.formats.findings import some
from duecourse.model.result import Result
from duecourse.planning.outcome import Replan
from duecourse.planning.saved import ResultWithOutset, decisions_of, outset_of
from duecourse.report.changes import (
    change_table,
    decision_phrases,
    option_table,
    replan_groups,
    replan_notes,
)
from duecourse.report.daily_load import daily_load_table
from duecourse.report.run_list import run_list, run_table
from duecourse.report.summary import figures, forbidden_changeovers, missed_deadlines
from duecourse.report.tables import Column, lateness_mark, load_table, plan_table
from duecourse.report.worksheet import Sheets, encodable

MOST_ORDERS_REPEATED = 20_000  # on the sheets that say again what the plan's sheet says
_MOST_NAMED = 50
_VALUE_WIDTH = 80


def plan_workbook(result: Result) -> bytes:
    from xlsxwriter import Workbook

    schedule, machines = result.schedule, result.problem.machines
    table, marks = plan_table(schedule), list(map(lateness_mark, schedule))
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        sheets = Sheets(book)
        sheets.add_table("Plan", table, marks)
        _write_summary(book, sheets.add("Summary"), result)
        _add_run_list(sheets, result)
        if isinstance(result, Replan):
            sheets.add_table("Changes", change_table(result))
            sheets.add_table("Options", option_table(result))
        if isinstance(result, ResultWithOutset):
            _add_rows(sheets, outset_sheet.TITLE, outset_sheet.rows(result))
        if decisions := list(decision_rows.rows(decisions_of(result))):
            _add_rows(sheets, decision_rows.TITLE, [decision_rows.HEADINGS, *decisions])
        if result.problem.calendar:
            sheets.add_table("Load by day", daily_load_table(schedule))
        if len(machines) > 1:
            sheets.add_table("Load", load_table(schedule))
            rows_by_machine: list[list[int]] = [[] for _ in machines]
            for row, job in enumerate(schedule.jobs[:MOST_ORDERS_REPEATED]):
                rows_by_machine[job.machine].append(row)
            for machine, rows in zip(machines, rows_by_machine, strict=True):
                own = [column.at(rows) for column in table]
                sheets.add_table(machine, own, [marks[row] for row in rows])
    return buffer.getvalue()


def _add_run_list(sheets: Sheets, result: Result) -> None:
    """A line parts the days, and each machine starts on a new page."""
    problem = result.problem
    runs = run_list(result.schedule, MOST_ORDERS_REPEATED, outset_of(result))
    days = [day for each in runs for day in each.days]
    steps = [step for day in days for step in day.steps]
    columns = run_table(problem, steps)
    if problem.calendar:
        columns.insert(0, Column("day", "Day", [day.date for day in days for _ in day.steps]))
    if len(runs) > 1:
        names = [each.machine for each in runs for _ in each.steps]
        columns.insert(0, Column("machine", "Machine", names))
    new_days = set(accumulate(len(day.steps) for day in days))
    new_machines = set(accumulate(len(each.steps) for each in runs)) - {0, len(steps)}
    marks = [step.mark for step in steps]
    sheets.add_table("Run list", columns, marks, new_days, sorted(new_machines))


def _add_rows(sheets: Sheets, title: str, rows: list[tuple[Any, ...]]) -> None:
    """The first row has the headings."""
    columns = zip(*rows, strict=True)
    sheets.add_table(title, [Column("", heading, cells) for heading, *cells in columns])


def _write_summary(book: Any, sheet: Any, result: Result) -> None:
    lines = figures(result)
    if missed := missed_deadlines(result.schedule):
        lines["Deadlines missed"] = some(missed, _MOST_NAMED)
    if forbidden := forbidden_changeovers(result.schedule):
        lines["Forbidden changeovers"] = some(forbidden, _MOST_NAMED)
    if phrases := decision_phrases(result):
        lines["Hours and decisions"] = "\n".join(phrases[:_MOST_NAMED])
    if isinstance(result, Replan):
        lines |= {label: f"{len(names):,}" for label, names in replan_groups(result).items()}
        lines["Notes"] = "\n".join(replan_notes(result))
    if len(result.schedule) > MOST_ORDERS_REPEATED:
        lines["Left out"] = (
            f"The sheet Plan holds all orders, and the others the first {MOST_ORDERS_REPEATED:,}."
        )
    sheet.set_column(0, 0, 28, book.add_format({"bold": True, "valign": "top"}))
    sheet.set_column(1, 1, _VALUE_WIDTH, book.add_format({"text_wrap": True, "valign": "top"}))
    for row, line in enumerate(lines.items()):
        for column, text in enumerate(line):
            sheet.write_string(row, column, encodable(text))
