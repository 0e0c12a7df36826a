"""Doubts the unused columns that look as if they should change the plan."""

import re
from itertools import filterfalse, islice

import numpy as np
from numpy.typing import NDArray

from duecourse.formats.findings import quoted, some
from duecourse.formats.guess.claims import POSSIBLE, cells_confirm, cells_fit, claims, is_amount
from duecourse.formats.orders.layout import Layout
from duecourse.formats.orders.machine_columns import is_machine_name
from duecourse.formats.orders.moments import is_given
from duecourse.formats.orders.statuses import says
from duecourse.formats.orders.table import Table
from duecourse.formats.orders.work_columns import says_whole
from duecourse.formats.tables.dates import is_no_date, looks_like_date
from duecourse.formats.tables.headings import is_money, is_one_of, parse_heading, tells_of
from duecourse.formats.tables.units import Measure, measure_in
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import listed, meanings, phrase, words_in

_WEIGHTY = ("machine", "status", "setup", "cycle", "rate", "remaining", "quantity", "unit")
_SAMPLE_TEXTS = 200


def doubt_unused_columns(layout: Layout) -> None:
    for table in layout.tables():
        for column, heading in table.headings():
            if heading and column not in table.used and not is_money(heading):
                layout.findings.doubts += filter(None, [_doubt(layout, table, column)])
    _doubt_language(layout)


def naming_columns(orders: Table) -> list[str]:
    """The headings of columns, or of pairs of them, that tell all rows apart."""
    headings, taken = orders.header.headings, {*orders.header.columns.values(), *orders.used}
    free = [at for at, heading in orders.headings() if heading and at not in taken]
    named = [at for at in free if "job" in claims(headings[at])]
    lines = [at for at in orders.headed("helping", "position") if at in free]
    found = []
    for columns in [*((at,) for at in named), *((a, b) for a in named for b in lines), *zip(free)]:
        rows = list(zip(*(orders.column(at).texts() for at in columns), strict=True))
        if len(set(rows)) == len(rows) > 1 and all(map(all, rows)):
            found.append("+".join(headings[at] for at in columns))
            break
    return found


def _doubt(layout: Layout, table: Table, column: int) -> str | None:
    heading, roles, mapped = (
        table.header.headings[column],
        table.header.columns,
        layout.options.columns,
    )
    distinct = dict.fromkeys(table.column(column).texts())
    texts = list(islice(filterfalse(is_blank, distinct), _SAMPLE_TEXTS))
    if not any(text.strip("0.,:% ") for text in texts):
        return None
    if table is layout.orders and (doubt := _doubt_progress(layout, heading, texts)) is not None:
        return doubt
    if table is layout.orders and (doubt := _doubt_scope(table, column, texts)):
        return doubt
    if table is layout.orders and looks_like_date(texts[0]):
        return _doubt_dates(layout, column)
    if tells_of(heading, "efficiency"):
        return f"{heading!r} is not used: work it into the times or rates"
    role = _role_by_heading(heading, texts) or _role_of_unknown(layout, table, column, texts)
    if role is None:
        return _doubt_time(table, column, texts)
    if role in mapped or (role == "family" and roles.get(role) != roles.get("product")):
        return None
    if role == "unit" and not any((measure_in(text) or Measure()).unit for text in texts):
        layout.findings.notes.append(f"{heading!r} is not used, as no amount that is read needs it")
        return None
    if (
        role == "machine"
        and "job" not in roles
        and "".join(naming_columns(table)).endswith(f"+{heading}")
    ):
        return None
    if roles.get(role, column) == column or role == "family":
        advice = f'If it gives the {role}, give --column {role}="{heading}"'
        return f"{heading!r} is not used. {advice}"
    if role in ("quantity", "unit") or (role != "setup" and _is_alias(table, column, roles[role])):
        return None
    return _doubt_rival(table, column, role)


def _doubt_progress(layout: Layout, heading: str, texts: list[str]) -> str | None:
    """Nothing but an empty text where the heading is understood and calls for no warning."""
    if is_one_of(heading, "helping", "ended"):
        empty = [text for text in texts if is_no_date(text)]
        listing = ",".join(["", *empty])
        return (len(empty) < len(texts)) * (
            f"{heading!r} is filled for some orders, which are planned all the same. If they are "
            f'finished, give --where "{heading}={listing}"'
        )
    ticked = [text for text in texts if phrase(text) in listed("words", "yes")]
    if ticked and phrase(heading) in listed("status", "held"):
        listing = ",".join(ticked)
        return (
            f"{heading!r} marks some orders, which are planned all the same. To leave them out, "
            f'give --where "{heading}!={listing}"'
        )
    if remarks := [text for text in texts if " " in text and tells_of(text, "cancelled")]:
        return f"{heading!r} says {quoted(remarks, 3)}, but such an order is planned all the same"
    if is_one_of(heading, "helping", "made") and all(is_amount(t.rstrip("% ")) for t in texts):
        is_settled = "remaining" in layout.orders or "produced" in layout.options.columns
        return (not is_settled) * (
            f"{heading!r} shows that some orders are partly made, but all are planned in full. "
            f'To plan only the rest, give --column produced="{heading}"'
        )
    return None


def _doubt_scope(orders: Table, column: int, texts: list[str]) -> str | None:
    heading = orders.header.headings[column]
    if len(texts) > 1 and is_one_of(heading, "helping", "site"):
        return (
            f"the orders of every {heading!r} are planned together. To plan one, give "
            f'--where "{heading}={texts[0]}"'
        )
    return None


def _doubt_dates(layout: Layout, column: int) -> str | None:
    """Of dates that may be an order's release, or a due date of another kind."""
    orders, mapped = layout.orders, layout.options.columns
    heading, due = orders.header.headings[column], orders.header.columns.get("due")
    if tells_of(heading, "release") or "release" in claims(heading):
        if "release" in mapped:
            return None
        advice = f'If no order can start before it, give --column release="{heading}"'
        return f"{heading!r} is not used. {advice}"
    if due is None or not ("due" in claims(heading) or tells_of(heading, "due")):
        return None
    own = [orders.header.headings[at] for at in orders.header.columns_of("due")]
    has_due = np.any([_is_dated(orders, at) for at in orders.header.columns_of("due")], 0)
    is_past = tells_of(heading, "past") and "due" not in words_in(heading)
    undated = np.array(orders.rows)[_is_dated(orders, column) & ~has_due].tolist()
    if undated and not is_past:
        return (
            f"{heading!r} is not used, so {some(orders.called(undated))} is never late. To take it "
            f'where {own[0]!r} is empty, give --column due="{"+".join([*own, heading])}"'
        )
    is_sure = "due" in mapped or len(own) > 1 or "due" not in claims(own[0])
    is_sure = is_sure or claims(own[0])["due"].sureness < POSSIBLE
    if (
        is_sure
        or tells_of(heading, "past")
        or orders.column(column).texts() == orders.column(due).texts()
    ):
        return None
    return _doubt_rival(orders, column, "due")


def _is_dated(orders: Table, column: int) -> NDArray[np.bool_]:
    return np.array([is_given(cell) for cell in orders.column(column).values()])


def _role_by_heading(heading: str, texts: list[str]) -> str | None:
    found, is_timed = claims(heading), parse_heading(heading).measure.unit
    for role in _WEIGHTY:
        # Lines 1 and 2 may be machines or lines of an order, which is just what is doubtful.
        is_borne_out = cells_confirm(role, texts) or (role == "machine" and len(texts) > 1)
        is_claimed = role in found and (found[role].sureness < POSSIBLE or is_borne_out)
        is_told = tells_of(heading, role) and not (is_timed and role in ("machine", "status"))
        if (is_claimed or is_told) and (role == "unit" or cells_fit(role, texts)):
            return role
    return "family" if tells_of(heading, "setup") and len(texts) > 1 else None


def _role_of_unknown(layout: Layout, table: Table, column: int, texts: list[str]) -> str | None:
    heading, orders = table.header.headings[column], layout.orders
    if claims(heading):
        return None
    if is_one_of(heading, "helping", "tooling"):
        has_setups = "setup" in orders or layout.options.default_setup is not None
        return "family" if has_setups and len(texts) > 1 and not layout.family() else None
    if len(texts) > 1 and all(map(is_machine_name, texts)):
        return "machine"
    if len(texts) > 1 and len(layout.fleet) == 1 and "machine" not in table:
        kinds = listed("words", "equipment")
        are_equipment = all(re.sub(r" ?\d+$| \w$", "", phrase(text)) in kinds for text in texts)
        if are_equipment or phrase(heading) in kinds or is_one_of(heading, "helping", "area"):
            return "machine"
    known = sum(phrase(text) in meanings("status") for text in texts)
    is_status = 2 * known >= len(texts) and any(says(text, "finished") for text in texts)
    return "status" if is_status else None


def _doubt_time(table: Table, column: int, texts: list[str]) -> str | None:
    """Of a time like "Cooling (min)", for which the machine may be taken up as well."""
    heading = table.header.headings[column]
    measure = parse_heading(heading).measure
    if measure.unit not in ("min", "h") or measure.ratio or not cells_fit("processing", texts):
        return None
    is_other = any(tells_of(heading, kind) for kind in ("past", "elapsed", "due", "labour"))
    if is_other or says_whole(heading) or column in table.header.columns.values():
        return None
    return f"{heading!r} is not used. If the machine needs it too, add it to the processing time"


def _doubt_language(layout: Layout) -> None:
    """Where no heading is known, those of the machine and the status would not be either."""
    orders, mapped = layout.orders, layout.options.columns
    if any(claims(orders.header.headings[at]) for at in orders.header.columns.values()):
        return
    roles = [role for role in ("machine", "status") if role not in mapped]
    groupings = [
        heading
        for column, heading in orders.headings()
        if heading and column not in orders.used
        if 1 < len(set(orders.column(column).texts())) <= len(orders.rows) / 2
    ]
    if roles and groupings:
        layout.findings.doubts.append(
            f"no heading is a known one, so check {quoted(groupings)}: if one of them gives the "
            f'{" or the ".join(roles)}, name it, as with --column {roles[0]}="HEADING"'
        )


def _is_alias(table: Table, column: int, other: int) -> bool:
    """Whether one column follows from the other, as a description does from a code."""
    pairs = set(zip(table.column(column).texts(), table.column(other).texts(), strict=True))
    return len(pairs) == len({second for _, second in pairs})


def _doubt_rival(table: Table, column: int, role: str) -> str | None:
    heading, taken = (table.header.headings[at] for at in (column, table.header.columns[role]))
    if any(f"taken as {role}, not {heading!r}" in doubt for doubt in table.findings.doubts):
        return None
    advice = f'choose with --column {role}="{heading}"'
    if role == "setup":
        advice = f'to add them up, give --column setup="{taken}+{heading}"'
    return f"{taken!r} is taken as {role}, not {heading!r}; or {advice}"
