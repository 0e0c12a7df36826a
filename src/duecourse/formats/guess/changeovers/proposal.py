"""Proposes the tables of changeovers, what they go by, and what each machine is set up for."""

from collections.abc import Iterator
from dataclasses import replace

from duecourse.formats.build.changeovers.traits import (
    Criterion,
    Trait,
    deciding_criteria,
    loose_key,
    traits_of,
)
from duecourse.formats.build.filters import conditions, where
from duecourse.formats.build.hours import current_families
from duecourse.formats.build.layout import Layout
from duecourse.formats.findings import Fix, refusal
from duecourse.formats.guess.changeovers.current import current_labels, spare_kinds
from duecourse.formats.guess.changeovers.layouts import read_tables
from duecourse.formats.guess.changeovers.list_columns import (
    Known,
    ListColumns,
    side_roles,
    time_columns,
)
from duecourse.formats.guess.changeovers.machines import by_titled_machine
from duecourse.formats.guess.changeovers.matching import matched
from duecourse.formats.guess.changeovers.table import NoChangeoverTable
from duecourse.formats.guess.changeovers.times import Units
from duecourse.formats.guess.changeovers.wording import mentions
from duecourse.formats.guess.header import find_table
from duecourse.formats.mapping.changeovers import ChangeoverTable, labels_of
from duecourse.formats.mapping.mapping import Column, Mapping
from duecourse.formats.mapping.options import RoleKey
from duecourse.formats.mapping.roles import CARRIED, CHANGEOVERS
from duecourse.formats.mapping.stated import as_stated, headings_stated
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Sheet
from duecourse.formats.words.vocabulary import phrase


def with_changeovers(layout: Layout) -> Mapping:
    mapping, findings, now = layout.mapping, layout.findings, current_families(layout)
    if not any(mapping.changeover_sheets.values()) and mapping.options.default_setup is None:
        has_setups = (
            any("setup" in table for table in layout.tables()) or "setup" in mapping.formulas
        )
        if any(now) and not (has_setups and layout.family()):
            text = "the current family is not used, as there are no changeovers"
            findings.doubt("no-changeovers", text, Fix("setups"), Fix("default_setup"))
        return mapping
    traits, units = traits_of(layout), Units.of(layout)
    found = [table for name in mapping.changeover_sheets for table in _tables(layout, name, traits)]
    likely = _likely(layout, traits)
    tables = [part for table in found for part in matched(units.given_to(table), traits, likely)]
    if "job" not in layout.orders and not layout.orders.is_said("job"):
        _doubt_row_numbers([table for table in tables if table.by == ("job",)], layout, likely)
    groups = deciding_criteria(layout, tables, traits)
    criteria = list(
        {each.trait.name: each for group in reversed(groups.values()) for each in group}.values()
    )
    handles = [Criterion(trait) for trait in traits if trait.kind != "attribute"]
    current = {
        text: current_labels(text, criteria, handles, findings) if text and criteria else {}
        for text in dict.fromkeys(now)
    }
    if not all(now) and (starts := [table.start for table in tables if table.start]):
        findings.note(f"A first order takes the changeover from {starts[0]}")
    return replace(
        _with_deciding_columns(mapping, criteria),
        changeovers=tuple(tables),
        current=tuple(current[text] for text in now),
        spare=spare_kinds(mapping.options.more_families, criteria, handles) if criteria else {},
        default_setup_unit=units.of_default(tables),
    )


def _with_deciding_columns(mapping: Mapping, criteria: list[Criterion]) -> Mapping:
    """They get a role, so that settings keep them. One that is only carried must not decide."""
    traits = (part for each in criteria for part in each.trait.parts or [each.trait])
    operands = {
        (o.table, o.at) for each in mapping.formulas.values() for o in each.operands.values()
    }
    for name, at in (trait.place for trait in traits if trait.place):
        table = mapping.table(name)
        if table is None or at not in table.unused():
            continue
        if at in table.closed and (name, at) not in operands:
            heading = table.name_of(at)
            both = "+".join([*(table.name_of(c.at) for c in table.all(CHANGEOVERS)), heading])
            fixes = [Fix("columns", (table.key(CHANGEOVERS), both), "it is to decide them")]
            if at not in table.aside:
                fixes.append(Fix("columns", (table.key(CARRIED), heading), "it is not"))
            text = f"the changeovers seem to go by {heading!r}, which is only carried"
            raise refusal("carried-decides", text, *fixes, place=table.place(at))
        mapping = mapping.having(table.adding(Column(at, CHANGEOVERS)))
    return mapping


def _doubt_row_numbers(tables: list[ChangeoverTable], layout: Layout, traits: list[Trait]) -> None:
    """Labels like 0, 1 and 2 fit the rows of any book without names."""
    keys = set(map(loose_key, labels_of(tables)))
    others = [
        t.cells
        for t in traits
        if t.cells and t.cells.heading and 2 * len(t.keys & keys) > len(t.keys) > 1
    ]
    if tables and others:
        layout.findings.doubt(
            "by-row-number",
            f"the labels of {tables[0].sheet.label} are taken as the orders' row numbers from 0",
            *(
                Fix("columns", ("family", c.heading), f"they are the {c.heading!r}")
                for c in others[:3]
            ),
        )


def _likely(layout: Layout, traits: list[Trait]) -> list[Trait]:
    """Those that labels alone may match. Row numbers are no names beside a stated family."""
    orders, options = layout.orders, layout.options
    is_by_family = "job" not in orders and (
        "family" in options.formulas or (orders.is_said("family") and "family" in orders)
    )
    aside = {
        (table.name, at)
        for table in layout.tables()
        for at in table.unused()
        if at in table.aside or CHANGEOVERS in table.barred
    }
    return [
        trait
        for trait in traits
        if not (trait.kind == "job" and is_by_family) and trait.place not in aside
    ]


def _tables(layout: Layout, name: str, traits: list[Trait]) -> list[ChangeoverTable]:
    mapping, tables = layout.mapping, list[ChangeoverTable]()
    labels = {label_key(text) for trait in traits for text in set(trait.texts) if text}
    machines = {*map(label_key, mapping.fleet.names), *mapping.fleet.centres}
    given = Known(labels, machines, of_costs=name == "setup_costs")
    for sheet in mapping.changeover_sheets[name]:
        try:
            tables += _read(sheet, name, layout, given)
        except NoChangeoverTable as error:
            is_named = getattr(mapping.options, name) is not None or name in mapping.options.sheets
            if is_named or "changeover" in phrase(sheet.title):
                raise
            layout.findings.doubt("unused-sheet", f"{error.findings[0].text}. So it is not used")
    return by_titled_machine([replace(table, name=name) for table in tables], machines)


def _read(sheet: Sheet, name: str, layout: Layout, given: Known) -> Iterator[ChangeoverTable]:
    """With its rows filtered and its columns set aside or given roles, as the user says."""
    options, findings, tests = layout.options, layout.findings, conditions(layout.mapping, name)
    machines = layout.mapping.machines
    if machines and machines.sheet.rows == sheet.rows and name not in options.tables:
        times = [at for at in machines.unused() if mentions(machines.headings[at], "changeover")]
        if len(times) == 1:  # each machine's own changeover, between any two orders
            own = ListColumns(machines.header, times, {"machine": machines.all("machine")[0].at})
            yield from read_tables(sheet, given, findings, own)
            return
    stated = headings_stated(name, options) | {each.text: each.heading for each in tests}
    if not stated and not any(RoleKey.of(key).table == name for key in options.columns):
        yield from read_tables(sheet, given, findings)
        return
    whole = as_stated(find_table(sheet, stated, findings), name, options)
    dropped = {*whole.rows} - {*where(whole, tests)[0].rows}
    blank = {*whole.aside, *(whole.closed - {column.at for column in whole.columns})}
    rows = [
        []
        if number in dropped
        else ["" if at in blank else cell for at, cell in enumerate(row)]
        if number >= whole.header
        else row
        for number, row in enumerate(sheet.rows)
    ]
    sheet, columns = replace(sheet, rows=rows), None
    roles = {column.role: column.at for column in whole.columns}
    if roles or whole.barred:
        taken = [
            ["" if at in roles.values() else cell for at, cell in enumerate(row)] for row in rows
        ]
        guessed = side_roles(replace(sheet, rows=taken), whole.header, given)
        roles = {role: at for role, at in guessed.items() if role not in whole.barred} | roles
        times = [roles.pop(role) for role in ("time", "cost") if role in roles]
        columns = ListColumns(whole.header, times, roles)
        columns = replace(columns, times=times or time_columns(sheet, columns, given, findings))
    yield from read_tables(sheet, given, findings, columns)
