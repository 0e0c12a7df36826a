"""The report: one HTML page with nothing outside it, and no script."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from duecourse.formats.findings import some
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.problem import Problem
from duecourse.model.result import Result, verdict
from duecourse.model.schedule import Schedule
from duecourse.model.table import days_late
from duecourse.planning.outcome import Replan
from duecourse.planning.saved import Outset, outset_of
from duecourse.planning.wording import calendar_days, end_time, listed, span, tardiness
from duecourse.report import summary, words
from duecourse.report.changes import decision_phrases, option_table, replan_groups, replan_notes
from duecourse.report.columns import text_width
from duecourse.report.convergence import convergence
from duecourse.report.gantt import Gantt
from duecourse.report.run_list import Day, run_list, run_table
from duecourse.report.tables import Column, lateness_mark, load_table, plan_table

MOST_ORDERS = 2_000  # a browser takes seconds to lay out more
_SPANS = ("setup", "work", "tardiness", "past_deadline")  # the keys of columns of working time
_MOST_LATE, _MOST_NAMED = 500, 50
_PAGE_WIDTH, _WRAPS_AT = 170, 24  # in characters, on A4 landscape


class Table(NamedTuple):
    columns: list[Column]
    folded: list[Column]  # what a page has no room for goes on a second line of each row
    marks: list[str]


def report_page(result: Result) -> bytes:
    schedule = result.schedule
    columns = [_in_words(column, result.problem) for column in plan_table(schedule)]
    late = [row for row, job in enumerate(schedule) if job.is_late or job.overrun]
    late.sort(key=lambda row: -schedule[row].cost)
    latest = summary.latest_order(schedule)
    days = days_late(result.problem, latest) if latest else None
    loads = [_in_words(column, result.problem) for column in load_table(schedule)]
    return render(
        "report.html",
        result=result,
        problem=result.problem,
        verdict=verdict(result),
        missed=some(summary.missed_deadlines(schedule), _MOST_NAMED),
        changes=_changes(result) if isinstance(result, Replan) else None,
        forbidden=some(summary.forbidden_changeovers(schedule), _MOST_NAMED),
        latest=latest,
        days=None if days is None else calendar_days(days),
        ends=end_time(schedule.makespan, result.problem),
        runs=_runs(schedule, MOST_ORDERS, outset_of(result)),
        decisions=decision_phrases(result),
        baselines=summary.baselines(result),
        loads=Table(loads, [], ["on-time"] * len(schedule.sequences)),
        gantt=Gantt(schedule, MOST_ORDERS),
        convergence=convergence(result),
        plan=_table(schedule, columns, range(min(len(schedule), MOST_ORDERS))),
        late=_table(schedule, columns, late[:_MOST_LATE]),
        late_count=len(late),
    ).encode(errors="replace")


def gantt_fragment(schedule: Schedule) -> str:
    return render("gantt.html", gantt=Gantt(schedule))


def run_list_fragment(schedule: Schedule, most: int | None, outset: Outset) -> str:
    return render("run_list.html", runs=_runs(schedule, most, outset))


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def _in_words(column: Column, problem: Problem) -> Column:
    """People read 5 min more easily than 0.083 h."""
    if problem.calendar is None or column.is_carried:
        return column
    if column.key == "calendar_lateness":
        per_day = UNIT_SECONDS["d"] / UNIT_SECONDS[problem.calendar.unit]
        days = [max(round(cell / per_day, 1), 0.1) if cell else 0 for cell in column.cells]
        return Column(column.key, "Calendar days late", days)
    if column.key not in _SPANS:
        return column
    heading = column.heading.removesuffix(words.unit_suffix(problem))
    return Column(
        column.key, heading, [span(cell, problem) if cell else "" for cell in column.cells]
    )


def _changes(replan: Replan) -> dict[str, Any]:
    groups = replan_groups(replan).items()
    return {
        "groups": [(label, len(names), listed(names, _MOST_LATE)) for label, names in groups],
        "notes": replan_notes(replan),
        "options": Table(option_table(replan), [], ["on-time"] * len(replan.options)),
    }


def _runs(
    schedule: Schedule, most: int | None, outset: Outset | None
) -> list[tuple[str, list[Day], list[Column]]]:
    """Each machine's title, days and table."""
    problem, runs = schedule.problem, run_list(schedule, most, outset)
    plan_name = f" for {problem.name}" if problem.name else ""
    titles = [f"Run list{plan_name}"]
    if len(runs) > 1:
        titles = [
            f"{'Machine ' if name.isdigit() else ''}{name}: run list{plan_name}" for name, _ in runs
        ]
    return [
        (title, each.days, run_table(problem, each.steps))
        for title, each in zip(titles, runs, strict=True)
    ]


def _table(schedule: Schedule, columns: list[Column], rows: Sequence[int]) -> Table:
    table = Table([], [], [lateness_mark(schedule[row]) for row in rows])
    width = 0
    for column in (column.at(rows) for column in columns):
        widest = max(map(text_width, [*column.texts(), *column.heading.split(), ""]))
        width += min(widest, _WRAPS_AT) + 2
        (table.folded if width > _PAGE_WIDTH else table.columns).append(column)
    return table


def _cell_class(column: Column) -> str:
    is_long = any(isinstance(cell, str) and text_width(cell) > _WRAPS_AT for cell in column.cells)
    return "prose" if is_long else "number" if column.holds_numbers or column.key in _SPANS else ""


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("duecourse.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "words": words,
        "span": span,
        "tardiness": tardiness,
        "summary": summary,
    }
    environment.filters["cell_class"] = _cell_class
    environment.filters["percent"] = lambda fraction: f"{100 * fraction:.4f}%"
    return environment
