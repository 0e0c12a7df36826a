"""The unit of each column of amounts, and that of the plan."""

import ast
from dataclasses import replace

from duecourse.formats.build.layout import Layout
from duecourse.formats.build.timebase import value_reader
from duecourse.formats.build.work import TimeSource, sources_of
from duecourse.formats.findings import Fix, refusal
from duecourse.formats.guess.claims import has_word
from duecourse.formats.guess.columns import export_of
from duecourse.formats.guess.unit_columns import units_beside
from duecourse.formats.mapping.mapping import Column, MappedTable, Mapping
from duecourse.formats.mapping.roles import ROLES, WORK_ROLES, Holds
from duecourse.formats.tables.durations import CLOCK
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.units import checked_unit, unit_tokens
from duecourse.formats.tables.values import ValueReader, unit_fixes
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError


def with_measures(table: MappedTable, chosen: str | None) -> MappedTable:
    """As each heading says, or a column of units, or the user, or the system that exported it."""
    for column in table.columns:
        if ROLES[column.role].holds not in (Holds.TIME, Holds.AMOUNT) or column.kind == "share":
            continue
        heading = parse_heading(table.headings[column.at])
        is_time = ROLES[column.role].holds is Holds.TIME or column.kind == "time"
        measure, units = heading.measure, units_beside(table, column.at, of_time=is_time)
        if not is_time:
            in_thousands = phrase(heading.unknown_bracket or "") in listed("words", "thousands")
            measure = measure._replace(per=1000 if in_thousands else 1)
        unit = measure.unit or (
            None if column.role == "setup" else chosen or _usual_unit(table, column)
        )
        table = table.changing(column, replace(column, measure=measure, units=units, unit=unit))
        if units is not None and units in table.unused():
            table = table.adding(Column(units, "unit"))
        if is_time:
            _refuse_periods(table, column)
    return table


def plan_unit(layout: Layout) -> str | None:
    """The one that the user gives, or else the one that the work is first stated in."""
    chosen, sources = checked_unit("unit", layout.options.unit), sources_of(layout)
    if not sources:
        chosen = chosen or _unit_of_formula(layout.mapping)
        if not chosen and layout.options.start is not None:
            raise refusal("no-unit", "which unit of time is the formula in?", *unit_fixes())
        return chosen
    first = next((each for each in sources if each.table.filled(each.column.at)), sources[0])
    stated, label = first.column.measure.unit, first.table.label
    if chosen and stated not in (None, chosen) and first.column.role == "processing":
        raise refusal(
            "two-units",
            f"{label}: {first.heading!r} is in {stated}, but the unit is said to be {chosen}",
            Fix("unit", stated),
            Fix("setup_unit", chosen, "that is the unit of the changeovers"),
        )
    reader = value_reader(layout.mapping)
    if chosen and first.column.role == "rate" and not stated:
        _tell_of_rate(first, chosen, reader)
    return chosen or stated or _unit_of_cells(first, layout, reader)


def with_setup_units(table: MappedTable, mapping: Mapping) -> MappedTable:
    chosen, findings = checked_unit("setup_unit", mapping.options.setup_unit), table.findings
    for column in table.all("setup"):
        heading = table.headings[column.at]
        if unit := column.measure.unit or chosen or _usual_unit(table, column):
            findings.note(f"{heading!r} is in {unit}")
        elif mapping.unit and None in table.amounts(column, value_reader(mapping)).time_units():
            if parse_heading(heading).unknown_bracket or mapping.unit in ("s", "d"):
                text = f"{table.label}: which unit is {heading!r} in?"
                raise refusal("no-setup-unit", text, *unit_fixes("setup_unit"))
            unit, other = mapping.unit, "h" if mapping.unit == "min" else "min"
            findings.doubt(
                "setup-unit",
                f"{heading!r} names no unit, and is read in {unit}",
                Fix("setup_unit", other, f"it is in {other}"),
                place=table.place(column.at),
            )
        table = table.changing(column, replace(column, unit=unit))
    return table


def _unit_of_formula(mapping: Mapping) -> str | None:
    """The one that its columns name, unless it has a number that might convert it."""
    formula = next((mapping.formulas[r] for r in WORK_ROLES if r in mapping.formulas), None)
    if formula is None:
        return None
    numbers = {node.value for node in ast.walk(formula.tree) if isinstance(node, ast.Constant)}
    tables = {table.name: table for table in mapping.tables()}
    headings = (tables[str(each.table)].headings[each.at] for each in formula.operands.values())
    units = {parse_heading(heading).measure.unit for heading in headings} - {None}
    # Days may be multiplied by a column of the hours in each.
    return units.pop() if len(units) == 1 and units != {"d"} and numbers <= {1, 100} else None


def _unit_of_cells(first: TimeSource, layout: Layout, reader: ValueReader) -> str | None:
    table, heading = first.table, first.heading
    in_rows, place = table.amounts(first.column, reader).time_units(), table.place(first.column.at)
    if (usual := first.column.unit) and None in in_rows:
        table.findings.doubt(
            "usual-unit",
            f"{heading!r} is taken to be in {usual}, as {export_of(table)[0]} exports it",
            *(
                fix._replace(when=f"it is in {fix.value}")
                for fix in unit_fixes()
                if fix.value != usual
            ),
            place=place,
        )
        return usual
    if in_rows - {None} and None in in_rows:
        text = f"{table.label}: some cells of {heading!r} have a unit and some have none"
        raise refusal("no-unit", text, *unit_fixes(), place=place)
    if in_rows - {None}:
        return str(next(iter(in_rows))) if len(in_rows) == 1 and CLOCK not in in_rows else "h"
    bracket = parse_heading(heading).unknown_bracket
    if layout.options.start is not None:
        text = f"{table.label}: which unit of time is {heading!r} in?"
        if bracket:
            text += f" {bracket!r} is none that is known"
        raise refusal("no-unit", text, *unit_fixes(), place=place)
    if bracket and not first.machine:
        table.findings.doubt(
            "unknown-unit",
            f"{bracket!r} in {heading!r} is no unit that is known, so all times are plain numbers "
            "in one unit",
            Fix("unit", when="it is a unit of time"),
            place=place,
        )
    return None


def _tell_of_rate(rate: TimeSource, unit: str, reader: ValueReader) -> None:
    if None not in rate.table.amounts(rate.column, reader).time_units():
        return
    said = f"{rate.heading!r} is taken as pieces per {unit}"
    if rate.column.stated:
        rate.table.findings.note(said)
    elif not has_word(rate.heading, "tariff"):
        rate.table.findings.doubt("rate-unit", said, place=rate.table.place(rate.column.at))
    else:
        fix = Fix("columns", (rate.table.key("rate"), ""), "it is a price")
        rate.table.findings.doubt(
            "rate-or-price", said, fix, place=rate.table.place(rate.column.at)
        )


def _usual_unit(table: MappedTable, column: Column) -> str | None:
    # A bracket that other headings have too names their part of the export, not a unit.
    bracket = parse_heading(table.headings[column.at]).unknown_bracket
    others = (parse_heading(text) for at, text in table.headed() if at != column.at)
    is_plain = not bracket or any(each.unknown_bracket == bracket for each in others)
    return next(iter(export_of(table)[1].get("unit", ())), None) if is_plain else None


def _refuse_periods(table: MappedTable, column: Column) -> None:
    """A heading like "Output per shift" must not pass for so much per hour."""
    heading = table.headings[column.at]
    tokens, measure = unit_tokens(heading), parse_heading(heading).measure
    if "/" in tokens[:-1] and tokens[-1] in listed("words", "period") and not measure.unit:
        text = f"{table.label}: {heading!r} does not say how many hours that is"
        if column.role not in WORK_ROLES:
            raise InputError(text)
        formula = ("rate", f"[{table.key(heading)}] / 8")
        fix = Fix("formulas", formula, "it is 8 hours, and the unit is h", is_example=True)
        raise refusal("rate-per-period", text, fix)
