"""Doubts an unused column whose heading says that it should change the plan."""

import re

import numpy as np

from duecourse.formats.build.layout import Mask
from duecourse.formats.findings import Finding, Fix, quoted, some
from duecourse.formats.guess.checks.unused import UnusedColumn
from duecourse.formats.guess.claims import (
    POSSIBLE,
    cells_confirm,
    cells_fit,
    claims,
    has_word,
    is_descriptive,
    is_machine_name,
    says_whole,
    tells_of,
)
from duecourse.formats.guess.columns import rivals_of
from duecourse.formats.guess.companions import labels_in, suggested_weights
from duecourse.formats.guess.statuses import status_means
from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.mapping.roles import LOT_ROLES, TABLE_ROLES
from duecourse.formats.tables.dates import is_no_date, looks_like_date
from duecourse.formats.tables.headings import is_money, is_one_of, parse_heading
from duecourse.formats.tables.moments import is_given
from duecourse.formats.tables.units import Measure, is_mass, is_measured, measure_in
from duecourse.formats.tables.values import is_amount, yes_or_no
from duecourse.formats.words.vocabulary import listed, meanings, phrase, words_in

_WEIGHTY = ("machine", "status", "setup", "cycle", "rate", "remaining", "quantity", "unit")


def ended(column: UnusedColumn) -> Finding | None:
    empty = [text for text in column.texts if is_no_date(text)]
    if not is_one_of(column.heading, "helping", "ended") or len(empty) == len(column.texts):
        return None
    return column.doubt(
        "ended",
        f"{column.heading!r} is filled for some orders, which are planned all the same",
        Fix("where", f"{column.heading}={','.join(['', *empty])}", "they are finished"),
    )


def held(column: UnusedColumn) -> Finding | None:
    if phrase(column.heading) not in listed("status", "held"):
        return None
    if not (ticked := [text for text in column.texts if yes_or_no(text)]):
        return None
    return column.doubt(
        "held",
        f"{column.heading!r} marks some orders, which are planned all the same",
        Fix("where", f"{column.heading}!={','.join(ticked)}", "they are to be left out"),
    )


def cancelled(column: UnusedColumn) -> Finding | None:
    stems = listed("telltale", "cancelled")
    texts = (text for text in column.texts if " " in text)
    if not (remarks := [t for t in texts if any(word.startswith(stems) for word in words_in(t))]):
        return None
    text = (
        f"{column.heading!r} says {quoted(remarks, 3)}, but such an order is planned all the same"
    )
    return column.doubt(
        "cancelled", text, Fix("where", f"{column.heading}!={','.join(remarks)}", "it is cancelled")
    )


def partly_made(column: UnusedColumn) -> Finding | None:
    is_made = is_one_of(column.heading, "helping", "made")
    if not is_made or "remaining" in column.table or column.table.is_said("produced"):
        return None
    if not all(is_amount(text.rstrip("% ")) for text in column.texts):
        return None
    return column.doubt(
        "partly-made",
        f"{column.heading!r} shows that some orders are partly made, but all are planned in full",
        column.as_role("produced", "only the rest is to be planned"),
    )


def rival(column: UnusedColumn) -> Finding | None:
    """Its heading claims a role as surely as that of the column which has it."""
    table = column.table
    for taken in table.columns:
        is_other = taken.at not in (column.at, table.at("product"))
        if (
            is_other
            and taken.role not in ("unit", "status")
            and rivals_of(table, taken, [column.at])
        ):
            return _instead(column, taken.role)
    return None


def sites(column: UnusedColumn) -> Finding | None:
    if len(column.texts) < 2 or not is_one_of(column.heading, "helping", "site"):
        return None
    return column.doubt(
        "sites",
        f"the orders of every {column.heading!r} are planned together",
        Fix("where", f"{column.heading}={column.texts[0]}", "one is to be planned"),
    )


def penalty(column: UnusedColumn) -> Finding | None:
    orders = column.table
    if not (tells_of(column.heading, "penalty") and cells_fit("late_fee", column.texts)):
        return None
    cases = {"late_fee": "a late order pays it once", "weight": "it grows with the lateness"}
    roles = [role for role in cases if role not in orders and not orders.is_said(role)]
    if not roles:
        return None
    names = " or the ".join(role.replace("_", " ") for role in reversed(roles))
    fixes = (column.as_role(role, cases[role]) for role in roles)
    return column.doubt("penalty", f"{column.heading!r} is not used as the {names}", *fixes)


def priority(column: UnusedColumn) -> Finding | None:
    orders, heading = column.table, column.heading
    if "weight" in orders or orders.is_said("weight"):
        return None
    if (parsed := parse_heading(heading)).key == "weight" and is_mass(parsed.measure.counted):
        return column.doubt("mass", f"{heading!r} is a mass, so it is not the weight")
    if not tells_of(heading, "priority"):
        return None
    texts = labels_in(orders.column(column.at))
    fixes = [suggested_weights(texts, "weights like these suit you")]
    if all(map(is_amount, texts)):
        ranks = [suggested_weights(texts, "a lower one is")] if len(texts) <= 10 else []
        fixes = [column.as_role("weight", "a higher number is more urgent"), *ranks]
    return column.doubt("priority", f"{heading!r} is not used as the weight", *fixes)


def release(column: UnusedColumn) -> Finding | None:
    heading, orders = column.heading, column.table
    if orders.is_said("release") or not cells_fit("release", column.texts):
        return None
    is_told = tells_of(heading, "release" if looks_like_date(column.texts[0]) else "arrival")
    if is_told or "release" in claims(heading):
        return column.unused(column.as_role("release", "no order can start before it"))
    return None


def other_due_date(column: UnusedColumn) -> Finding | None:
    orders, heading = column.table, column.heading
    dues, is_past = orders.all("due"), tells_of(heading, "past")
    if not (dues and looks_like_date(column.texts[0])):
        return None
    if not ("due" in claims(heading) or tells_of(heading, "due")):
        return None
    own = [orders.name_of(due.at) for due in dues]
    has_due = np.any([_is_dated(orders, due.at) for due in dues], 0)
    undated = np.array(orders.rows)[_is_dated(orders, column.at) & ~has_due].tolist()
    if undated and (not is_past or "due" in words_in(heading)):
        return column.doubt(
            "undated",
            f"{heading!r} is not used, so {some(orders.called(undated))} "
            f"{'is' if len(undated) == 1 else 'are'} never late",
            Fix(
                "columns",
                ("due", "+".join([*own, heading])),
                f"it counts where {own[0]!r} is empty",
            ),
        )
    is_vague = claims(own[0]).get("due", (None,))[0] == POSSIBLE and not dues[0].stated
    is_other = column.cells != orders.column(dues[0].at).texts()
    return (
        _instead(column, "due") if is_vague and len(own) == 1 and is_other and not is_past else None
    )


def factor(column: UnusedColumn) -> Finding | None:
    """An efficiency, a share of scrap or the size of a crew."""
    is_crew = tells_of(column.heading, "crew") and not parse_heading(column.heading).measure.unit
    work = column.built.work
    per_head = any(tells_of(each.heading, "crew") for each in work.used)
    # Any rate may be that of one person. A larger number than this is a person's, not a count.
    is_head_count = all(re.fullmatch(r"[12]?\d([.,]\d+)?", text) for text in column.texts)
    may_count = per_head or (bool(work.counted) and is_head_count)
    if not (tells_of(column.heading, "efficiency") or (is_crew and may_count)):
        return None
    if not cells_fit("remaining", column.texts):
        return None
    if not work.used:
        return None
    formula = _with_factor(column, is_crew)
    when = f"{work.used[0].heading!r} is for one person" if is_crew else "the times depend on it"
    fixes = [Fix("formulas", formula, when, True)] if formula else []
    return column.unused(*fixes)


def _with_factor(column: UnusedColumn, is_crew: bool) -> tuple[str, str] | None:
    """Only where a formula would lose no unit, no lot and no other column."""
    built, factor, orders = column.built, column.operand(), column.built.layout.orders
    if not is_crew and any(
        re.fullmatch(r"([2-9]|\d{2,})([.,]\d*)?", text) for text in column.texts
    ):
        factor = f"({factor} / 100)"
    if tells_of(column.heading, "scrap") and built.work.counted and "quantity" in orders:
        return "quantity", f"[{orders.name_of(orders.all('quantity')[0].at)}] * (1 + {factor})"
    (table, time, machine), *others = built.work.used
    is_plain = not (others or machine or table.all(*LOT_ROLES, "fixed_time", "unit"))
    is_plain &= time.measure.per == 1 and not is_measured(time.measure.counted)
    is_plain &= time.unit == built.layout.mapping.unit
    if not (is_plain and (is_crew or tells_of(column.heading, "utilisation"))):
        return None
    sign = "*" if time.role == "rate" else "/"
    return time.role, f"[{table.key(table.name_of(time.at))}] {sign} {factor}"


def weighty(column: UnusedColumn) -> Finding | None:
    """Its heading or its cells suggest a role that would change the plan."""
    table, is_dated = column.table, looks_like_date(column.texts[0])
    role = None if is_dated or is_money(column.heading) else _role_suggested(column)
    if role is None or role not in TABLE_ROLES[table.name] or table.is_said(role):
        return None
    if role == "unit" and not any((measure_in(text) or Measure()).unit for text in column.texts):
        table.findings.note(f"{column.heading!r} is not used, as no amount that is read needs it")
        return None
    taken = table.first(role)
    if role == "unit":
        return column.doubt(
            "unit-column", f"{column.heading!r} names units of time, but is not used"
        )
    if column.at not in table.unused():
        return None
    if role == "family":
        is_own = taken and taken.at != table.at("product")
        return None if is_own else column.unused(column.as_role(role))
    if role == "quantity" and (column.built.work.counted or table.is_said("processing")):
        return None
    if (
        role == "machine"
        and taken
        and not claims(column.heading)
        and cells_fit("remaining", column.texts)
    ):
        return None  # a number about the machine, such as its availability
    if taken is None:
        is_line = role == "machine" and "job" not in table and naming_fix(table, column.at)
        return None if is_line else column.unused(column.as_role(role))
    if role == "quantity":
        return None
    return (
        _instead(column, role)
        if role == "setup" or not column.follows_from(taken.at) or role == "rate"
        else None
    )


def further_time(column: UnusedColumn) -> Finding | None:
    """Like "Cooling (min)", for which the machine may be taken up as well."""
    heading, measure = column.heading, parse_heading(column.heading).measure
    if measure.unit not in ("min", "h") or measure.ratio or is_money(heading):
        return None
    is_other = any(tells_of(heading, kind) for kind in ("past", "elapsed", "due", "labour"))
    if is_other or says_whole(heading) or claims(heading):
        return None
    if not cells_fit("processing", column.texts) or "fixed_time" in column.table:
        return None
    return column.unused(column.as_role("fixed_time", "the machine needs that time too"))


def naming_fix(orders: MappedTable, ending: int | None = None) -> Fix | None:
    """For a column, or a pair of them, that tells all rows apart."""
    free = [at for at in orders.unused() if orders.headings[at]]
    named = [at for at in free if "job" in claims(orders.headings[at])]
    lines = [at for at in free if is_one_of(orders.headings[at], "helping", "position")]
    for columns in [*zip(named), *((a, b) for a in named for b in lines), *zip(free)]:
        rows = list(zip(*(orders.column(at).texts() for at in columns), strict=True))
        if len(set(rows)) == len(rows) > 1 and all(map(all, rows)):
            name = "+".join(map(orders.name_of, columns))
            fits = ending is None or columns[1:] == (ending,)
            return Fix("columns", ("job", name), f"{name!r} does") if fits else None
    return None


def _instead(column: UnusedColumn, role: str) -> Finding:
    table = column.table
    taken = table.all(role)[0].at
    fix = column.as_role(role, "that is wrong")
    text = f"{table.headings[taken]!r} is taken as {role}, not {column.heading!r}"
    if role == "setup" and has_word(column.heading, "inclusive"):
        return column.doubt("rival", text)  # to add it would count something twice
    if role == "setup":
        both = "+".join(map(table.name_of, [*(each.at for each in table.all(role)), column.at]))
        fix = Fix("columns", (table.key(role), both), "they add up")
    return column.doubt("rival", text, fix)


def _is_dated(orders: MappedTable, at: int) -> Mask:
    return np.array([is_given(cell) for cell in orders.column(at).values()])


def _role_suggested(column: UnusedColumn) -> str | None:
    heading, texts = column.heading, column.texts
    found, is_timed = claims(heading), parse_heading(heading).measure.unit
    for role in _WEIGHTY:
        # Lines 1 and 2 may be machines or lines of an order, which is just what is doubtful.
        is_borne_out = cells_confirm(role, texts) or (role == "machine" and len(texts) > 1)
        is_claimed = role in found and (found[role].sureness < POSSIBLE or is_borne_out)
        is_told = tells_of(heading, role) and not (is_timed and role in ("machine", "status"))
        if role == "rate" and is_told:  # many things have a rate, but few have one per time
            is_told = bool(is_timed) or _is_variant(column, role)
        if (is_claimed or is_told) and (role == "unit" or cells_fit(role, texts)):
            return role
    if tells_of(heading, "setup") and len(texts) > 1:
        return "family"
    return None if found or is_descriptive(heading) else _role_of_unknown(column)


def _is_variant(column: UnusedColumn, role: str) -> bool:
    """As "Real cadence" is of the "Cadence" that has the role. A "Scrap rate" is none."""
    taken, heading = column.table.cells(role), column.heading
    is_longer = taken is not None and {*words_in(taken.heading)} < {*words_in(heading)}
    return is_longer and (has_word(heading, "real") or has_word(heading, "qualifying"))


def _role_of_unknown(column: UnusedColumn) -> str | None:
    heading, texts, layout = column.heading, column.texts, column.built.layout
    if any(is_one_of(heading, "helping", kind) for kind in ("tool", "colour")):
        return "family" if len(texts) > 1 and column.built.pays_by_family() else None
    if len(texts) > 1 and all(map(is_machine_name, texts)):
        return "machine"
    if len(texts) > 1 and len(layout.fleet) == 1 and "machine" not in column.table:
        kinds = listed("words", "equipment")
        are_equipment = all(re.sub(r" ?\d+$| \w$", "", phrase(text)) in kinds for text in texts)
        if are_equipment or phrase(heading) in kinds or is_one_of(heading, "helping", "area"):
            return "machine"
    known = sum(phrase(text) in meanings("status") for text in texts)
    is_status = 2 * known >= len(texts) and any(status_means(text, "finished") for text in texts)
    return "status" if is_status else None
