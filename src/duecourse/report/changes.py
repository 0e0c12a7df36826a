"""What a replan has changed, for the terminal, the workbook and the report."""

from dataclasses import replace
from typing import Any

from duecourse.model.result import Result
from duecourse.planning.comparison import Changes
from duecourse.planning.locks import broken_promises
from duecourse.planning.outcome import Replan
from duecourse.planning.queues import is_before
from duecourse.planning.saved import decisions_of
from duecourse.planning.wording import TERMS
from duecourse.report.tables import Column, plan_table
from duecourse.report.timeline import end_moment
from duecourse.report.words import number

_OF_THE_PLAN = ("machine", "start", "end", "due", "tardiness")


def change_groups(changes: Changes) -> dict[str, tuple[str, ...]]:
    return {
        "New": changes.new,
        "Gone": changes.gone,
        "Moved": changes.moved,
        "Newly late": changes.newly_late,
        "Recovered": changes.recovered,
    }


def replan_groups(replan: Replan) -> dict[str, tuple[str, ...]]:
    frozen = {"Frozen": replan.outset.frozen} if replan.outset.frozen else {}
    return change_groups(replan.changes) | frozen


def replan_notes(replan: Replan) -> list[str]:
    old = f"The old sequence would now cost {number(replan.old_cost)}"
    return [*replan.notes, old + (", before the new orders." if replan.changes.new else ".")]


def decision_phrases(result: Result) -> list[str]:
    """The planner's decisions, and the hours that differ from the usual while the plan runs."""
    decisions, end = decisions_of(result), end_moment(result.problem, result.schedule.makespan)
    during = tuple(each for each in decisions.all_hours if is_before(each.start, end))
    return [phrase for _, phrase in replace(decisions, hours=during).in_words()]


def change_table(replan: Replan) -> list[Column]:
    """A row for each change to an order, with the order's new times."""
    groups = change_groups(replan.changes).items()
    pairs = [(label, name) for label, names in groups for name in names]
    row_of = {job.name: row for row, job in enumerate(replan.schedule)}
    rows = [row_of.get(name) for _, name in pairs]
    return [
        Column("change", "Change", [label for label, _ in pairs]),
        Column("job", "Order", [name for _, name in pairs]),
        *(
            column._replace(cells=[None if row is None else column.cells[row] for row in rows])
            for column in plan_table(replan.schedule)
            if column.key in _OF_THE_PLAN and not column.is_carried
        ),
    ]


def option_table(replan: Replan) -> list[Column]:
    """What each limit on the moves would gain."""
    options, plans = replan.options, [option.schedule for option in replan.options]
    columns: dict[str, list[Any]] = {
        "Limit": ["none" if each.limit is None else each.limit for each in options],
        "Moves": [each.moves for each in options],
        "Cost": [each.cost for each in plans],
        **{
            TERMS[term].removeprefix("the ").capitalize(): [each.costs[term] for each in plans]
            for term in (replan.schedule.costs if len(replan.schedule.costs) > 1 else ())
        },
        "Gain": [each.gain for each in options],
        "Late orders": [len(each.late_jobs) for each in plans],
    }
    if any(each.overrun for each in plans):
        columns["Missed deadlines"] = [len(each.missed_deadlines) for each in plans]
    if promised := replan.decisions.locks_in(replan.problem).promised:
        columns["Broken promises"] = [len(broken_promises(promised, each)) for each in plans]
    if any(each.forbidden_changeovers for each in plans):
        columns["Forbidden"] = [len(each.forbidden_changeovers) for each in plans]
    return [Column("", heading, cells) for heading, cells in columns.items()]
