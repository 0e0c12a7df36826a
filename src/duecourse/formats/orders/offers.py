"""Asks for a column that is needed, and offers those whose cells would fit."""

import re
from typing import Any

from duecourse.formats.findings import quoted
from duecourse.formats.guess.claims import WORK_ROLES, cells_fit
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.dates import looks_like_date
from duecourse.formats.tables.headings import is_money, parse_heading, tells_of
from duecourse.formats.tables.units import unit_tokens
from duecourse.model.errors import InputError

_MOST_OFFERED = 12
_SAMPLE_ROWS = 200


def require_columns(orders: Table, options: BookOptions, is_timed: bool) -> None:
    """`is_timed` says that something other than the orders' own roles tells their times."""
    missing = []
    if not is_timed and not any(role in orders for role in (*WORK_ROLES, "remaining")):
        missing.append("processing")
    if "due" not in orders and "due" not in options.columns:
        missing.append("due")
    if missing:
        raise no_column(orders, *missing)


def no_column(table: Table, *roles: str, reason: str = "", either: bool = False) -> InputError:
    """With `either`, one of the roles would do."""
    sample = table.keeping(table.rows[:_SAMPLE_ROWS])
    fitting = {role: _fitting(sample, role) for role in roles}
    lines = [f"{table.sheet.label}, row {table.header.row + 1}: no column for {' or '.join(roles)}"]
    lines[0] += reason
    if either and any(fitting.values()):
        fitting = {role: headings for role, headings in fitting.items() if headings}
    if not all(fitting.values()):
        lines[0] += f" among {quoted(filter(None, table.header.headings), 40) or 'no headings'}"
    taken: list[str] = []
    for role, headings in fitting.items():
        taken.append(next((each for each in headings if either or each not in taken), "HEADING"))
        advice = f'Name it with --column {role}="{taken[-1]}"'
        if headings:
            advice = f"The cells of {quoted(headings, _MOST_OFFERED)} would fit {role}. {advice}"
        lines.append(advice)
    timed = [each for each in fitting.get("processing", ()) if parse_heading(each).measure.unit]
    if len(timed) > 1:
        words = [re.split(r"[(\[]", each)[0].split() for each in timed]
        shared = set.intersection(*map(set, words))
        names = ",".join(" ".join(word for word in each if word not in shared) for each in words)
        lines.append(f'If each of those is a machine to choose from, give --machines "{names}"')
    if "processing" in roles and "quantity" in table:
        lines.append("For rates or times per piece in a table of their own, give --products FILE")
    return InputError("\n  ".join(lines))


def _fitting(table: Table, role: str) -> list[str]:
    """The likeliest first."""
    ranked = []
    for column, heading in table.headings():
        cells = table.filled(column)
        is_free = heading and column not in (*table.header.columns.values(), *table.used)
        if is_free and not is_money(heading) and cells_fit(role, cells):
            ranked.append((-_likelihood(role, heading, cells), column, heading))
    if role == "due" and ranked and min(ranked)[0] < -1:  # beside dates, numbers are no offer
        ranked = [each for each in ranked if each[0] < 0]
    return [heading for unlikely, _, heading in sorted(ranked) if unlikely <= 0]


def _likelihood(role: str, heading: str, cells: list[Any]) -> int:
    measure = parse_heading(heading).measure
    if role == "due":
        is_dated = any(map(looks_like_date, cells))
        return max(4 * is_dated + tells_of(heading, "due") - 2 * tells_of(heading, "past"), 0)
    if role == "quantity":
        is_plain = not measure.unit and not parse_heading(heading).unknown_bracket
        return tells_of(heading, "quantity") + is_plain
    if role == "rate":  # with a unit that is known, a rate has its role already
        return -bool(measure.unit or measure.counted)
    if "/" in unit_tokens(heading) or tells_of(heading, "elapsed"):
        return -1
    return bool(measure.unit) - tells_of(heading, "setup") * bool(measure.unit)
