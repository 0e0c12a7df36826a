"""Finds the columns that formulas name, and takes away the roles that formulas replace."""

from dataclasses import replace

from duecourse.formats.findings import bad_option, quoted
from duecourse.formats.mapping.formulas import Formula, Operand, parse_formula
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.mapping.roles import WORK_ROLES

_APPLIED_AFTER = ("setup", "speed", "remaining", "produced")  # to a time, once it is known


def with_formulas(mapping: Mapping) -> Mapping:
    formulas = {}
    for role, text in mapping.options.formulas.items():
        if text.strip():  # an empty one takes a saved one back
            formula = parse_formula(role, text)
            operands = {k: _found(each, formula, mapping) for k, each in formula.operands.items()}
            formulas[role] = replace(formula, operands=operands)
    if len(work := [role for role in WORK_ROLES if role in formulas]) > 1:
        raise bad_option("formulas", f"{' and '.join(work)} each give the time: keep one")
    mapping = replace(mapping, formulas=formulas)
    for table in mapping.tables() if formulas else ():
        mapping = mapping.having(_yielding(table, mapping))
    return mapping


def _found(operand: Operand, formula: Formula, mapping: Mapping) -> Operand:
    """Without a table's name, it is the first table's that has the heading."""
    name, heading = operand.table, operand.heading
    if name and f"{name}.{heading}".casefold() in map(str.casefold, mapping.orders.headings):
        name, heading = "orders", f"{name}.{heading}"
    tables = [table for table in mapping.tables() if name in (None, table.name)]
    exact = [table for table in tables if heading in table.headings]
    for table in exact or [table for table in tables if table.columns_named(heading)]:
        return Operand(table.name, heading, table.column_named(heading, "the formula"))
    headings = [table.key(text) for table in tables for _, text in table.headed()]
    cause = f"there is no column {heading!r} among {quoted(headings, 30)}"
    if name in ("setups", "setup_costs"):
        cause = "a formula can use only the columns of the orders, the products and the machines"
    elif not tables:
        cause = f"[{name}.{heading}] needs a table of {name}"
    raise bad_option("formulas", f"{formula.role}={formula.text}: {cause}")


def _yielding(table: MappedTable, mapping: Mapping) -> MappedTable:
    """A formula of the time stands for all that was guessed of it, and counts its operands once."""
    formulas, replaced = mapping.formulas.values(), set(mapping.formulas) - {"quantity"}
    operands = {
        each.at for f in formulas for each in f.operands.values() if each.table == table.name
    }
    counted = set[int]()
    for formula in (formula for formula in formulas if formula.role in WORK_ROLES):
        replaced |= {*WORK_ROLES, "fixed_time"}
        counted |= {each.at for each in formula.operands.values() if each.table == table.name}
    gone = [
        column
        for column in table.columns
        if column.role in replaced or (column.at in counted and column.role in _APPLIED_AFTER)
    ]
    aside = {column.at for column in gone}
    return replace(
        table.without(gone),
        barred=table.barred | replaced,
        closed=table.closed | aside | operands,
        aside=table.aside | aside,
    )
