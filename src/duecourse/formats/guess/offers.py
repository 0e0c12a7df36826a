"""Asks for a column that is needed. It offers one only where its heading or cells speak for it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from duecourse.formats.build.pieces import quantity_column
from duecourse.formats.findings import Finding, Fix, quoted, refusal_of
from duecourse.formats.guess.claims import cells_fit, claims, has_word, is_known, tells_of
from duecourse.formats.guess.columns import sample
from duecourse.formats.guess.sources import sheet_fixes
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.mapping.roles import WORK_ROLES
from duecourse.formats.tables.dates import looks_like_date
from duecourse.formats.tables.headings import is_money, parse_heading
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.units import unit_tokens

_MOST_OFFERED = 3
_EACH_A_MACHINE = "there is a column of times for each machine"


def require_columns(mapping: Mapping) -> None:
    orders, faults = mapping.orders, list[Finding]()
    work = [(t, c) for t in mapping.tables() for c in t.columns if c.role in WORK_ROLES]
    roles = {*(column.role for _, column in work), *mapping.formulas}
    is_timed = any(column.kind == "time" for column in orders.all("remaining"))
    has_quantity = quantity_column(orders) is not None or "quantity" in roles
    if not is_timed and roles.isdisjoint(WORK_ROLES):
        faults += _no_times(mapping, has_quantity)
    elif not has_quantity and "processing" not in roles and not is_timed:
        counted = (parse_heading(table.headings[c.at]).measure.counted for table, c in work)
        whole = Fix("columns", ("processing", "HEADING"), "a column has the whole time", True)
        if "batches" not in counted:
            paces = quoted((table.headings[column.at] for table, column in work), 3)
            source = paces or "the formula"
            reason = f"{source} is taken as a rate or a time per piece, but there is "
            faults.append(_missing(orders, "quantity", reason, whole))
    if not has_quantity and any(column.kind == "quantity" for column in orders.all("produced")):
        faults.append(_missing(orders, "quantity", "some is produced already, but there is "))
    if "due" not in orders and not orders.is_said("due"):
        none = Fix("columns", ("due", ""), "there are no due dates")
        faults.append(_missing(orders, "due", "", none))
    if faults:
        raise refusal_of(faults)


def _no_times(mapping: Mapping, has_quantity: bool) -> Iterator[Finding]:
    orders, products = mapping.orders, mapping.products
    paces = [
        fix
        for table in (mapping.tables() if has_quantity else ())
        for role in ("rate", "cycle")
        for fix in _offers(table, role)
        if table is not orders or role == "rate"
    ]
    if has_quantity and not _offers(orders, "processing"):
        where = f"{orders.label} has quantities, but no column for processing"
        if products:
            where += f", and {products.label} has none for rates or times per piece"
        fixes = [*paces, *sheet_fixes(mapping.others, "products")]
        if not products and not fixes:
            fixes.append(Fix("products", when="rates or times per piece are in another table"))
        headings = quoted((text for t in mapping.tables() for _, text in t.headed()), 40)
        example = Fix("columns", ("processing", "HEADING"), "one of them has the times", True)
        yield Finding("no-times", f"{where} among {headings}", orders.place(), (*fixes, example))
        return
    offered = [fix.value[1] for fix in _offers(orders, "processing", most=100)]
    timed, when = [each for each in offered if parse_heading(each).measure.unit], _EACH_A_MACHINE
    fault = _missing(orders, "processing", "", *paces)
    if len(offered) > 1 and len({re.sub(r"\d+", "", heading) for heading in offered}) == 1:
        fault = replace(fault, fixes=(Fix("machines", ",".join(offered), when), *fault.fixes))
    elif len(timed) > 1:
        words = [re.split(r"[(\[]", each)[0].split() for each in timed]
        shared = set.intersection(*map(set, words))
        names = ",".join(" ".join(word for word in each if word not in shared) for each in words)
        fault = replace(fault, fixes=(*fault.fixes, Fix("machines", names, when)))
    yield fault


def _missing(table: MappedTable, role: str, reason: str, *more: Fix) -> Finding:
    text = f"{table.label}, row {table.header + 1}: {reason}no column for {role}"
    if not (fixes := _offers(table, role)):
        text += f" among {quoted((heading for _, heading in table.headed()), 40) or 'no headings'}"
        fixes = [Fix("columns", (table.key(role), "HEADING"), is_example=True)]
    return Finding(f"no-{role}", text, table.place(), (*fixes, *more))


def _offers(table: MappedTable, role: str, most: int = _MOST_OFFERED) -> list[Fix]:
    """The likeliest first."""
    ranked = []
    for at in (at for at in table.unused() if at not in table.aside):
        heading, cells = table.headings[at], sample(table, at)
        if heading and not is_money(heading) and cells_fit(role, cells):
            ranked.append((-_EVIDENCE[role](heading, cells), at))
    if role == "quantity" and len(ranked) > 1:  # of several plain numbers, none stands out
        ranked = [each for each in ranked if each[0] < -1]
    names = [table.name_of(at) for against, at in sorted(ranked) if against < 0]
    return [Fix("columns", (table.key(role), name), f"it is {name!r}") for name in names[:most]]


def _for_due(heading: str, cells: list[Any]) -> int:
    is_past = tells_of(heading, "past") or tells_of(heading, "release")
    if any(map(looks_like_date, cells)):
        return 2 + 2 * tells_of(heading, "due") - 2 * is_past
    return tells_of(heading, "due") and not is_past and not tells_of(heading, "quantity")


def _for_quantity(heading: str, cells: list[Any]) -> int:
    measure = parse_heading(heading).measure
    if measure.unit or measure.ratio or has_word(heading, "component"):
        return 0
    return 2 if tells_of(heading, "quantity") or measure.counted else not is_known(heading)


def _for_time(heading: str, cells: list[Any]) -> int:
    measure = parse_heading(heading).measure
    is_other = any(tells_of(heading, kind) for kind in ("elapsed", "setup", "due", "past"))
    if is_other or "/" in unit_tokens(heading) or tells_of(heading, "rate") or measure.unit == "d":
        return 0
    has_units = all(re.search(r"\d ?[:hm]", cell_text(cell)) for cell in cells)
    return 2 * bool(measure.unit or has_units) + tells_of(heading, "duration")


def _for_rate(heading: str, cells: list[Any]) -> int:
    return "rate" in claims(heading) or tells_of(heading, "rate")


_EVIDENCE: dict[str, Callable[[str, list[Any]], int]] = {
    "due": _for_due,
    "quantity": _for_quantity,
    "processing": _for_time,
    "cycle": _for_time,
    "rate": _for_rate,
}
