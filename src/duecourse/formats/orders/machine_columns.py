"""Columns that are each about one machine: "Line 1 (h)", "Rate Line 2", or a column of ticks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from duecourse.formats.findings import quoted
from duecourse.formats.guess.claims import WORK_ROLES, cells_fit, claims
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import is_money, parse_heading
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.units import UNIT_WORDS
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import listed, phrase, words_in

_LONGEST_HEADING = 10  # words


class MachineColumn(NamedTuple):
    column: int
    machine: str
    role: str | None  # one of WORK_ROLES, "ticks", or None where the heading does not say


def machine_columns(
    table: Table, known: Sequence[str], mapped: Iterable[str]
) -> list[MachineColumn]:
    """Of the machines that are known; or else of those that the headings plainly name."""
    roles = table.header.columns
    fixed = {roles[role] for role in (*mapped, "job", "due", "product") if role in roles}
    free = [at for at, text in table.headings() if text and at not in fixed and not is_money(text)]
    by_phrase = {phrase(name): name for name in known}
    found = [each for at in free if (each := _of_known(table, at, by_phrase))]
    has_own_time = any(roles.get(role) not in (None, *(f[0] for f in found)) for role in WORK_ROLES)
    if known and (found or has_own_time):
        # A machine that no order is given to yet may still have its column.
        free = [at for at in free if found and at not in {each.column for each in found}]
    more = [each for at in free if at not in roles.values() and (each := _of_unknown(table, at))]
    more += [
        each
        for role in (*WORK_ROLES, "machine")
        if more and roles.get(role) in free and (each := _of_unknown(table, roles[role]))
    ]
    if not found and len({each.machine for each in more}) < 2:
        return []
    if not found and any(roles.get(r) not in (None, *(m[0] for m in more)) for r in WORK_ROLES):
        more = [each for each in more if is_machine_name(each.machine)]
    if found:
        more = [each for each in more if _stem(each.machine) in map(_stem, known)]
    return sorted(found + more)


def with_alternates(table: Table) -> Table:
    """With the names in columns like "Alternate machine" added to those of the machine column."""
    own, parts = table.header.columns.get("machine"), table.header.parts.get("machine")
    others = (
        parts[1:] if parts else [at for at in table.headed("helping", "alternate") if at != own]
    )
    if own is None or not others:
        return table
    rows = list(table.sheet.rows)
    for row in table.rows:
        names = [text for at in (own, *others) if not is_blank(text := table.text(row, at))]
        cells = rows[row] = [*rows[row], *[""] * (own + 1 - len(rows[row]))]
        cells[own] = "; ".join(names)
    table.used.update(dict.fromkeys(others, "machine"))
    return replace(table, sheet=replace(table.sheet, rows=rows))


def tell_of_machine_columns(table: Table, columns: list[MachineColumn], known: bool) -> None:
    headings = quoted(table.header.headings[each.column] for each in columns)
    if not known and not all(is_machine_name(each.machine) for each in columns):
        table.findings.doubts.append(
            f"{headings} are read as a choice of machines: each order runs on one of them, "
            "not on all in turn"
        )


def _of_known(table: Table, column: int, known: dict[str, str]) -> MachineColumn | None:
    heading = table.header.headings[column]
    words = words_in(heading)[:_LONGEST_HEADING]
    spans = [(a, b) for b in range(len(words), 0, -1) for a in range(b)]
    for first, last in sorted(spans, key=lambda span: span[0] - span[1]):
        name = " ".join(words[first:last])
        machine = known.get(name) or known.get(name.replace(" ", ""))
        if machine and (not name.isdigit() or len(words) == 1 or first):
            pattern = r"[\W_]*".join(rf"\w{{{len(word)}}}" for word in words[first:last])
            rest = _without(heading, pattern, name)
            rest_words = [w for w in parse_heading(rest).words if not _is_machine_word(w)]
            said = [w for w in rest_words if w not in (*listed("words", "on"), *UNIT_WORDS)]
            role = _role_named(" ".join(said))
            if role or not said or (parse_heading(rest).measure.ratio and len(said) == 1):
                return _column(table, column, machine, parse_heading(rest).measure.ratio or role)
    return None


def _without(heading: str, pattern: str, name: str) -> str:
    """The heading less the machine's name, whatever its accents and punctuation."""
    for match in re.finditer(rf"(?<![^\W_])(?=({pattern})(?![^\W_]))", heading):
        if phrase(match[1]) == name:
            return heading[: match.start()] + heading[match.end(1) :]
    return heading


def _of_unknown(table: Table, column: int) -> MachineColumn | None:
    heading = table.header.headings[column]
    measure = parse_heading(heading).measure
    words = re.findall(r"[^\s_:]+", re.split(r"[(\[]", heading)[0].replace(" - ", " "))
    words = words[:_LONGEST_HEADING]
    if is_machine_name(" ".join(words)):
        return _column(table, column, " ".join(words), measure.ratio)
    for bracket in re.findall(r"[(\[]([^)\]]*)", heading):
        if is_machine_name(bracket) and (role := _role_named(" ".join(words))):
            return _column(table, column, bracket.strip(), measure.ratio or role)
    for cut in range(1, len(words)):
        for said, name in ((words[:-cut], words[-cut:]), (words[cut:], words[:cut])):
            said = [word for word in said if phrase(word) not in listed("words", "on")]
            role = _role_named(" ".join(said))
            is_name = is_machine_name(" ".join(name)) or re.fullmatch(r"[A-Z]", " ".join(name))
            if role and is_name and not _is_machine_word(phrase(said[-1])):
                return _column(table, column, " ".join(name), measure.ratio or role)
    return None


def _column(table: Table, column: int, machine: str, role: str | None) -> MachineColumn | None:
    cells = table.filled(column)
    ticks = {*listed("words", "yes"), *listed("words", "no"), ""}  # a check mark has no letters
    has_unit = parse_heading(table.header.headings[column]).measure.unit
    if cells and not role and not has_unit and {phrase(cell_text(c)) for c in cells} <= ticks:
        return MachineColumn(column, machine, "ticks")
    fits = cells_fit("processing", cells) or bool(has_unit) or (not cells and bool(role))
    return MachineColumn(column, machine, role) if fits else None


def _role_named(text: str) -> str | None:
    found = claims(text) if text else {}
    return next((role for role in reversed(WORK_ROLES) if role in found), None)


def _is_machine_word(word: str) -> bool:
    return word in (*listed("usual", "machine"), *listed("possible", "machine"))


def is_machine_name(text: str) -> bool:
    """Like Line 2, Press B or M3."""
    match = re.fullmatch(r"(\D+?) ?(\d{1,4}[a-z]?|(?<= )[a-z])", phrase(text))
    return bool(match and (_is_machine_word(match[1]) or match[1] in ("m", "l", "mc", "wc")))


def _stem(name: str) -> str:
    return re.sub(r" ?\d+$| ?\b[a-z]$", "", phrase(name))
