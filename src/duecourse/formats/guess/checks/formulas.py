"""A formula counts cells as they stand, so what their headings say may be lost."""

import ast
from collections.abc import Iterator

from duecourse.formats.build.book import Built
from duecourse.formats.findings import Finding, Level, Place
from duecourse.formats.guess.columns import headed
from duecourse.formats.mapping.formulas import Formula
from duecourse.formats.mapping.mapping import Mapping
from duecourse.formats.mapping.roles import WORK_ROLES
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.units import checked_unit, is_measured

_CONVERSIONS = {24, 60, 1_000, 1_440, 3_600}  # a formula with one of these minds its units


def formula_units(built: Built) -> Iterator[Finding]:
    mapping = built.layout.mapping
    for role, formula in mapping.formulas.items():
        causes = list(_lost_units(formula, mapping)) if role in (*WORK_ROLES, "setup") else []
        if role == "quantity" and not built.work.counted:
            causes.append("is not used, as no time needs a quantity")
        for cause in causes:
            text = f"the formula for {role} {cause}"
            yield Finding("formula", text, Place(headings=(role,)), level=Level.DOUBT)


def _lost_units(formula: Formula, mapping: Mapping) -> Iterator[str]:
    tables, unit = {table.name: table for table in mapping.tables()}, mapping.unit
    if formula.role == "setup":
        unit = checked_unit("setup_unit", mapping.options.setup_unit) or unit
    places = {(each.table, each.at) for each in formula.operands.values()}
    headings = sorted(tables[str(name)].headings[at] for name, at in places)
    if formula.role in ("rate", "cycle"):
        for table in tables.values():
            columns = [at for at, _ in table.headed() if (table.name, at) not in places]
            for entry in ("base_quantity", "cavities"):
                for at in headed(table, entry, columns):
                    yield f"does not use {table.headings[at]!r}"
        headings += [mapping.orders.headings[each.at] for each in mapping.orders.all("quantity")]
    numbers = {node.value for node in ast.walk(formula.tree) if isinstance(node, ast.Constant)}
    if numbers.isdisjoint(_CONVERSIONS):
        measures = {heading: parse_heading(heading).measure for heading in headings}
        for heading, measure in measures.items():
            if unit and measure.unit not in (None, unit):
                yield f"is in {unit}, but takes {heading!r} as it stands, in {measure.unit}"
        if (
            len(counted := {str(m.counted) for m in measures.values() if is_measured(m.counted)})
            > 1
        ):
            yield f"does not convert between {' and '.join(sorted(counted))}"
