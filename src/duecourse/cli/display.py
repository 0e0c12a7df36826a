"""A plan on the terminal."""

import sys
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from duecourse.model.problem import Problem
from duecourse.model.result import Result
from duecourse.model.schedule import Schedule
from duecourse.model.table import plan_columns
from duecourse.planning.wording import span
from duecourse.report.columns import aligned, shortened, table_width, terminal_width, wrapped
from duecourse.report.planning import prose
from duecourse.report.summary import figures
from duecourse.report.tables import load_table
from duecourse.report.timeline import sequence_numbers
from duecourse.report.words import number, shown

_COLUMNS = ("job", "machine", "family", "setup", "start", "end", "due", "tardiness", "cost")
_NAMES = ("job", "machine", "family")
_MOST_ROWS_ON_SCREEN = 200
_ROWS_BESIDE_FILES = 10
_MACHINES_BESIDE_FILES = 20
_SHORT_FAMILY, _SHORT_MACHINE = 10, 20

_Texts = dict[str, list[str]]  # the cells under each heading


def plan_text(result: Result, brief: bool) -> str:
    """The schedule, then the machines and the summary, which thus stay in sight."""
    schedule = result.schedule
    count = len(schedule)
    most = _ROWS_BESIDE_FILES if brief else _MOST_ROWS_ON_SCREEN if sys.stdout.isatty() else count
    parts = [_orders_text(schedule, most)]
    if count > most:
        advice = "" if brief else ": -o plan.csv writes them all"
        parts[0] += f"\n... and {count - most:,} more{advice}"
    if len(schedule.costs) > 1 and (price := schedule.costs.get("makespan")):
        last = max(schedule, key=lambda job: job.costs["makespan"])
        remark = (
            f"The cost of {last.name}, which ends last, includes {number(price)} for the makespan."
        )
        parts.append(prose([remark]))
    if (machines := len(schedule.sequences)) > 1:
        parts.append(_loads_text(schedule, _MACHINES_BESIDE_FILES if brief else machines))
    return "\n\n".join([*parts, wrapped(list(figures(result).items()))])


def _orders_text(schedule: Schedule, most: int) -> str:
    columns, numbers = plan_columns(schedule), sequence_numbers(schedule)
    columns = {key: columns[key][:most] for key in _COLUMNS if key in columns}
    texts = {"#": [str(numbers[job]) for job in schedule.sequence[:most]]}
    texts |= {key: [shown(key, cell) for cell in cells] for key, cells in columns.items()}
    if schedule.problem.calendar:
        for key in ("setup", "tardiness"):
            texts[key] = [_short_span(cell, schedule.problem) for cell in columns[key]]
        for place, job in enumerate(schedule.jobs[:most]):
            if job.is_late and texts["tardiness"][place] == "0":
                texts["tardiness"][place] = "late"
    days: list[str] = []
    if schedule.problem.calendar and not _fits(texts):
        days = [text[:-6] for text in texts["start"]]
        texts |= _short_dates(columns)
    for narrower in _ever_narrower(texts):
        texts = narrower
        if _fits(texts):
            break
    left = {place for place, key in enumerate(texts) if key in _NAMES}
    top, *rows = aligned(_rows(texts), left).split("\n")
    for place, day in enumerate(days):
        if place == 0 or day != days[place - 1]:
            rows[place] = f"{day}\n{rows[place]}"
    return "\n".join([top, *rows])


def _short_span(time: float, problem: Problem) -> str:
    """2min, 8h or 1h05, which read more easily than decimals and take no more room."""
    match span(time, problem).split():
        case [hours, "h", minutes, "min"]:
            return f"{hours}h{minutes:0>2}"
        case words:
            return "".join(words) if time else "0"


def _short_dates(columns: dict[str, list[Any]]) -> _Texts:
    """For rows that stand under the day on which they start."""

    def end_text(start: datetime, end: datetime) -> str:
        text = shown("end", end)
        if text[:-6] == shown("start", start)[:-6]:
            return text[-5:]
        return text[:4] + text[-5:] if end.date() - start.date() < timedelta(7) else text[-11:]

    return {
        "start": [f"{start:%H:%M}" for start in columns["start"]],
        "end": list(map(end_text, columns["start"], columns["end"])),
        "due": [shown("due", due)[-11:].removesuffix(" 24:00") for due in columns["due"]],
    }


def _ever_narrower(texts: _Texts) -> Iterator[_Texts]:
    """Gives up what a planner misses least. An order's name is never cut."""
    yield texts
    texts = {"late" if key == "tardiness" else key: cells for key, cells in texts.items()}
    yield texts
    if "family" in texts:
        yield (texts := texts | {"family": [shortened(x, _SHORT_FAMILY) for x in texts["family"]]})
    for dropped in ("cost", "setup", "family", "due"):
        yield (texts := {key: cells for key, cells in texts.items() if key != dropped})
    if "machine" in texts:
        yield texts | {"machine": [shortened(name, _SHORT_MACHINE) for name in texts["machine"]]}


def _loads_text(schedule: Schedule, most: int) -> str:
    texts = {column.heading.lower(): column.texts()[:most] for column in load_table(schedule)}
    if not _fits(texts):
        spare = terminal_width() - table_width([row[1:] for row in _rows(texts)]) - 2
        texts["machine"] = [shortened(name, max(spare, 12)) for name in texts["machine"]]
    more = len(schedule.sequences) - most
    return aligned(_rows(texts), left={0}) + (f"\n... and {more:,} more" if more > 0 else "")


def _rows(texts: _Texts) -> list[tuple[str, ...]]:
    return [tuple(texts), *zip(*texts.values(), strict=True)]


def _fits(texts: _Texts) -> bool:
    return table_width(_rows(texts)) <= terminal_width()
