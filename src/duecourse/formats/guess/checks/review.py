"""Runs the checks on a book that was built, and says how it was understood."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from duecourse.formats.build.book import Built
from duecourse.formats.findings import Finding, Fix, Level, counted, quoted, some
from duecourse.formats.guess.checks import by_cells, by_heading, costs, result
from duecourse.formats.guess.checks.formulas import formula_units
from duecourse.formats.guess.checks.unused import UnusedColumn, unused_columns
from duecourse.formats.guess.claims import is_descriptive, tells_of
from duecourse.formats.guess.machine_table import role_fixes
from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.tables.headings import is_money
from duecourse.model.calendar import UNIT_SECONDS


class Check(NamedTuple):
    doubt: Callable[[UnusedColumn], Finding | None]
    tables: tuple[str, ...] = ("orders",)
    is_about_rows: bool = False  # so it holds even of a column that is known to be only carried


def _unknown_property(column: UnusedColumn) -> Finding | None:
    """All that a table of machines says may matter."""
    if is_descriptive(column.heading) or is_money(column.heading):
        return None
    is_shared = any(
        each.rows == column.table.sheet.rows
        for each in column.built.layout.mapping.changeover_sheets["setups"]
    )
    if column.at not in column.table.unused() or (is_shared and tells_of(column.heading, "setup")):
        return None
    text = f"{column.table.label}: {column.heading!r} is not used"
    fixes = role_fixes(column.table, column.at, column.built.layout.tables())
    return column.doubt("unused", text, *fixes)


_JOINED = ("orders", "products")
# Of each unused column, the first that has a doubt raises it.
COLUMN_CHECKS = (
    Check(by_heading.ended, is_about_rows=True),
    Check(by_heading.held, is_about_rows=True),
    Check(by_heading.cancelled, is_about_rows=True),
    Check(by_heading.partly_made),
    Check(by_heading.rival, _JOINED),
    Check(by_heading.sites),
    Check(by_heading.penalty),
    Check(by_heading.priority),
    Check(by_heading.release),
    Check(by_heading.other_due_date),
    Check(by_heading.factor, (*_JOINED, "machines")),
    Check(by_cells.repeated_rows),
    Check(by_heading.weighty, _JOINED),
    Check(by_heading.further_time, _JOINED),
    Check(by_cells.later_dates),
    Check(by_cells.earlier_numbers),
    Check(by_cells.few_labels, _JOINED),
    Check(_unknown_property, ("machines",)),
)
RESULT_CHECKS: tuple[Callable[[Built], Iterator[Finding]], ...] = (
    formula_units,
    result.far_end,
    result.join_on_numbers,
    result.whole_or_piece,
    result.shadowed_times,
    result.short_clocks,
    result.unit_of_quantity,
    result.setup_twice,
    result.weight_or_mass,
    result.numbers_or_dates,
    result.mixed_statuses,
    result.lines_in_any_order,
    result.machine_cells,
    result.idle_machines,
    result.shared_tools,
    result.idle_changeover_columns,
    costs.idle_prices,
    costs.weight_period,
    costs.unstated_makespan_price,
    result.no_time_or_due_date,
)
_MOST_MERGED = 3  # columns with their fixes, in one doubt
_WAYS = {"processing": "", "cycle": "the quantity times ", "rate": "the quantity divided by "}


def review(built: Built) -> None:
    findings = built.layout.findings
    for check in RESULT_CHECKS:
        for finding in check(built):
            findings.add(finding)
    alike: dict[object, list[Finding]] = defaultdict(list)
    for column in unused_columns(built):
        checks = (
            check
            for check in COLUMN_CHECKS
            if column.table.name in check.tables
            and (check.is_about_rows or column.at not in column.table.aside)
        )
        if doubt := next(filter(None, (check.doubt(column) for check in checks)), None):
            if any(_is_about(key, doubt) for key in built.layout.options.accepted):
                findings.add(replace(doubt, level=Level.NOTE, fixes=()))
                continue
            first = next(iter(doubt.fixes), Fix(""))
            role = first.value[0] if isinstance(first.value, tuple) else column.at
            alike[doubt.code, doubt.place.sheet, role].append(doubt)
    for doubts in alike.values():
        for finding in _merged(doubts):
            findings.add(finding)
    _describe(built)


def _is_about(key: str, doubt: Finding) -> bool:
    """A key of several columns accepts each of them."""
    return key.startswith(f"{doubt.code}:") and f":{doubt.place.headings[0]}:" in f"{key}:"


def _merged(doubts: list[Finding]) -> list[Finding]:
    """Unused columns that might each have the same role are one question."""
    if len(doubts) == 1 or doubts[0].code != "unused":
        return doubts
    headings = tuple(heading for each in doubts for heading in each.place.headings)
    fixes = [
        fix._replace(when=f"that is so of {each.place.headings[0]!r}")
        if each is not doubts[0]
        else fix
        for each in doubts[:_MOST_MERGED]
        for fix in (each.fixes if each is doubts[0] else each.fixes[:1])
    ]
    text = f"{doubts[0].text}; nor {'is' if len(doubts) == 2 else 'are'} {quoted(headings[1:])}"
    return [
        replace(
            doubts[0],
            text=text,
            place=doubts[0].place._replace(headings=headings),
            fixes=tuple(fixes),
        )
    ]


def summary(built: Built) -> str:
    """One line, by which a planner sees at a glance that the right book was read."""
    problem, layout, unit = built.problem, built.layout, built.layout.mapping.unit
    said = f"Read {counted(len(problem), 'order')} from {layout.orders.label}"
    if len(layout.fleet) > 1:
        said += f", for {len(layout.fleet):,} machines"
    formulas, ways = layout.mapping.formulas, []
    for role, way in _WAYS.items():
        if headings := dict.fromkeys(e.heading for e in built.work.used if e.column.role == role):
            ways.append(way + quoted(headings, 2))
        if role in formulas:
            ways.append(f"{role} = {formulas[role].text}")
    said += f". Times in {unit}: " if unit else ". Times: "
    said += "; ".join(ways) or "as typed"
    dues = [layout.orders.headings[column.at] for column in layout.orders.all("due")]
    return f"{said}. Due: {quoted(dues)}" if dues else said


def _describe(built: Built) -> None:
    layout, problem, times = built.layout, built.problem, built.work.times
    findings, orders = layout.findings, layout.orders
    for table in layout.all_tables():
        title = "Columns" if table is orders else f"Columns of {table.label}"
        findings.note(f"{title}: {some(_uses(table, built.uses[table.name]), 24)}")
        if hidden := [text for at, text in table.headed() if at in table.sheet.hidden_columns]:
            findings.note(f"Hidden in {table.label}, but read: {quoted(hidden)}")
    if "job" not in orders:
        fixes: list[Fix] = list(filter(None, [by_heading.naming_fix(orders)]))
        findings.notice(
            "unnamed", "No column names the orders, so they are numbered from 0", *fixes
        )
    if len(layout.fleet) > 1:
        free = int((np.isfinite(times).sum(axis=1) > 1).sum())
        names = some(list(layout.fleet.names))
        findings.note(f"Machines: {names}; {free:,} of {len(times):,} orders have a choice")
    if problem.own_setup is not None and problem.own_setup.any():
        when = "by every order" if problem.family is None else "whenever the family changes"
        findings.note(f"An order's own setup time is paid {when}")
    elif (
        not layout.mapping.changeovers
        and layout.options.default_setup is None
        and len(problem.family_names) > 1
    ):
        findings.note("Changeovers: none given, so all take no time")
    if problem.calendar:
        seconds = times[np.isfinite(times)] * UNIT_SECONDS[problem.calendar.unit]
        if np.abs(seconds - seconds.round()).max() > 0.05:
            findings.note("Durations are rounded to whole seconds")
    if problem.extra:
        findings.note(f"Carried into the output: {some([name for name, _ in problem.extra], 60)}")


def _uses(table: MappedTable, uses: dict[int, str]) -> list[str]:
    return [f"{uses[at]} = {table.headings[at]}" for at in sorted(uses)]
