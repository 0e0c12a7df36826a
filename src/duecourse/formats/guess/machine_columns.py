"""Columns that are each about one machine: "Line 1 (h)", "Rate Line 2", or a column of ticks."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from duecourse.formats.findings import Fix, quoted, refusal
from duecourse.formats.guess.claims import cells_fit, claims, is_machine_name, is_machine_word
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.mapping.roles import WORK_ROLES
from duecourse.formats.tables.headings import is_money, parse_heading
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.table import Table
from duecourse.formats.tables.units import UNIT_WORDS
from duecourse.formats.words.vocabulary import listed, phrase, words_in

_LONGEST_HEADING = 10  # words


class MachineColumn(NamedTuple):
    column: int
    machine: str
    role: str | None  # one of WORK_ROLES, "machine" for ticks, or None if the heading does not say


def with_machine_columns(
    table: MappedTable, known: Sequence[str], may_be_rates: bool
) -> MappedTable:
    """Those columns lose any other role that their headings seemed to give them."""
    found = [] if "machine" in table.barred else _machine_columns(table, known)
    found = [each for each in found if (each.role or "processing") not in table.barred]
    taken = [each.column for each in found]
    table = table.without(column for column in table.columns if column.at in taken)
    table = table.adding(*(_with_role(table, each, may_be_rates) for each in found))
    unsure = [c for c in table.by_machine() if not (c.stated or is_machine_name(str(c.machine)))]
    if unsure and not known:
        columns = [column.at for column in table.by_machine()]
        table.findings.doubt(
            "machine-columns",
            f"{quoted(table.headings[at] for at in columns)} are read as a choice of machines: "
            "each order runs on one of them, not on all in turn",
            place=table.place(*columns),
        )
    return table


def _with_role(table: MappedTable, found: MachineColumn, may_be_rates: bool) -> Column:
    at, machine, role = found
    if role is None and may_be_rates and not parse_heading(table.headings[at]).measure.unit:
        if not any("/" in text for text in table.column(at).texts()):
            # The answer for one machine's column holds for the others.
            if len(said := {c.role for c in table.by_machine("rate", "cycle") if c.stated}) == 1:
                return Column(at, said.pop(), machine)
            name = table.name_of(at)
            raise refusal(
                "rates-or-times",
                f"{table.label}: does {name!r} hold rates or times?",
                Fix("columns", (table.key(f"rate:{machine}"), name), "it holds rates"),
                Fix("columns", (table.key(f"cycle:{machine}"), name), "it holds times per piece"),
            )
        role = "rate"
    return Column(at, role or "processing", machine)


def _machine_columns(table: MappedTable, known: Sequence[str]) -> list[MachineColumn]:
    """Of the machines that are known; or else of those that the headings plainly name."""
    fixed = {c.at for c in table.columns if c.stated or c.role in ("job", "due", "product")}
    free = [
        at for at, text in table.headed() if at not in fixed | table.closed and not is_money(text)
    ]
    by_phrase, unused = {phrase(name): name for name in known}, table.unused()
    found = [each for at in free if (each := _of_known(table, at, by_phrase))]

    def has_own_time(besides: list[MachineColumn]) -> bool:
        return any(
            column.at not in [each.column for each in besides] for column in table.all(*WORK_ROLES)
        )

    if known and (found or has_own_time(found)):
        # A machine that no order is given to yet may still have its column.
        free = [at for at in free if found and at not in {each.column for each in found}]
    more = [each for at in free if at in unused and (each := _of_unknown(table, at))]
    more += [
        each
        for column in table.all(*WORK_ROLES, "machine")
        if (more or found) and column.at in free and (each := _of_unknown(table, column.at))
    ]
    if not found and len({each.machine for each in more}) + len(table.by_machine()) < 2:
        return []
    if not found and has_own_time(more):
        more = [each for each in more if is_machine_name(each.machine)]
    if found:
        more = [each for each in more if _stem(each.machine) in map(_stem, known)]
    return sorted(found + more)


def _of_known(table: Table, column: int, known: dict[str, str]) -> MachineColumn | None:
    heading = table.headings[column]
    words = words_in(heading)[:_LONGEST_HEADING]
    spans = [(a, b) for b in range(len(words), 0, -1) for a in range(b)]
    for first, last in sorted(spans, key=lambda span: span[0] - span[1]):
        name = " ".join(words[first:last])
        machine = known.get(name) or known.get(name.replace(" ", ""))
        if machine and (not name.isdigit() or len(words) == 1 or first):
            pattern = r"[\W_]*".join(rf"\w{{{len(word)}}}" for word in words[first:last])
            rest = _without(heading, pattern, name)
            rest_words = [w for w in parse_heading(rest).words if not is_machine_word(w)]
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
    heading = table.headings[column]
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
            if role and is_name and not is_machine_word(phrase(said[-1])):
                return _column(table, column, " ".join(name), measure.ratio or role)
    return None


def _column(table: Table, column: int, machine: str, role: str | None) -> MachineColumn | None:
    cells = table.filled(column)
    ticks = {*listed("words", "yes"), *listed("words", "no"), ""}  # a check mark has no letters
    has_unit = parse_heading(table.headings[column]).measure.unit
    if cells and not role and not has_unit and {phrase(cell_text(c)) for c in cells} <= ticks:
        return MachineColumn(column, machine, "machine")
    fits = cells_fit("processing", cells) or bool(has_unit) or (not cells and bool(role))
    return MachineColumn(column, machine, role) if fits else None


def _role_named(text: str) -> str | None:
    found = claims(text) if text else {}
    return next((role for role in reversed(WORK_ROLES) if role in found), None)


def _stem(name: str) -> str:
    return re.sub(r" ?\d+$| ?\b[a-z]$", "", phrase(name))
