"""Gives roles to the columns of orders and products, by their headings and a sample of cells."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

from duecourse.formats.findings import Fix, quoted, refusal
from duecourse.formats.guess.claims import (
    EXPORT,
    POSSIBLE,
    USUAL,
    Claim,
    cells_confirm,
    cells_fit,
    claims,
)
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.mapping.roles import MOMENT_ROLES, ROLES, TABLE_ROLES, WORK_ROLES, Holds
from duecourse.formats.tables.dates import is_time_of_day
from duecourse.formats.tables.headings import is_money, is_one_of, key_of, parse_heading
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.table import Table
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import known_exports, listed
from duecourse.model.errors import InputError

_SAMPLE_CELLS = 200
# A usual heading gives these whatever its cells hold, so that bad cells are reported.
_BY_HEADING_ALONE = TABLE_ROLES["orders"][: TABLE_ROLES["orders"].index("product") + 1]


def with_roles(table: MappedTable) -> MappedTable:
    for column in table.all(*WORK_ROLES, "setup"):
        if is_money(heading := table.headings[column.at]):
            raise InputError(f"{table.label}: {heading!r} is money, so it cannot be {column.role}")
    roles = [role for role in TABLE_ROLES[table.name] if not table.is_said(role)]
    if "due" in roles:
        table = table.adding(*(Column(at, "due") for at in _revised_and_original(table)))
    claimed = _claims_of(table)
    # Sure headings choose first, so that a vague one cannot take what another role needs.
    for sureness in (range(POSSIBLE), [POSSIBLE]):
        for role in (role for role in roles if role not in table):
            shared = [table.at("family")] if role == "product" else []
            free = {*table.free(), *shared} - table.closed
            found = _candidates(table, role, {at: claimed[at] for at in claimed if at in free})
            best = [at for claim, at in found if claim.sureness in sureness][:1]
            table = table.adding(*(Column(at, role) for at in best))
        deadline = table.first("deadline")
        if deadline and "due" not in table and {"due", "deadline"} <= {*roles}:
            table = table.changing(deadline, Column(deadline.at, "due"))
            roles.remove("deadline")
            table.findings.notice(
                "deadline-as-due",
                f"{table.headings[deadline.at]!r} is the due date, as there is no other: "
                "it may be missed at a cost",
            )
    return table


def rivals_of(table: MappedTable, column: Column, among: list[int]) -> list[int]:
    """The columns whose headings claim this one's role as surely, and whose cells differ."""
    claimed = _claims_of(table)
    if column.stated or column.machine or column.role not in claimed[column.at]:
        return []
    own, cells = claimed[column.at][column.role], sample(table, column.at)
    found = _candidates(table, column.role, {at: claimed[at] for at in among})
    return [
        at
        for claim, at in found
        if claim.sureness == own.sureness and sample(table, at) not in (cells, [])
    ]


def refuse_ties(table: MappedTable) -> None:
    for column in table.columns:
        if column.role in ("unit", "status") or not (
            rivals := rivals_of(table, column, table.free())
        ):
            continue
        role, both = column.role, [column.at, *rivals]
        first, *others = (parse_heading(table.headings[at])[:2] for at in both)
        claim = _claims_of(table)[column.at][role]
        is_vital = role in _BY_HEADING_ALONE and ROLES[role].holds is not Holds.LABEL
        if first in others or (is_vital and claim.sureness == USUAL and claim.place > 0):
            names = list(map(table.name_of, both))
            fixes = [Fix("columns", (table.key(role), name)) for name in names[:3]]
            if role == "setup":
                fixes.append(Fix("columns", (table.key(role), "+".join(names)), "they add up"))
            text = f"{table.label}: {quoted(names)} could each be {role}"
            raise refusal("tie", text, *fixes, place=table.place(*both))


def sample(table: Table, at: int) -> list[Any]:
    """The first cells of a column that hold something."""
    rows = table.sheet.rows
    cells = (rows[row][at] for row in table.rows if at < len(rows[row]))
    filled = (cell for cell in cells if cell != "" and not is_blank(cell_text(cell).strip("-")))
    return list(islice(filled, _SAMPLE_CELLS))


def headed(table: MappedTable, entry: str, among: list[int] | None = None) -> list[int]:
    """Of the free columns, those with one of the headings that help to read the others."""
    columns = table.free() if among is None else among
    return [at for at in columns if is_one_of(table.headings[at], "helping", entry)]


def export_of(table: Table) -> tuple[str | None, Mapping[str, list[str]]]:
    """The system that wrote the table if it can be told, and what it means by its headings."""
    present = {parse_heading(heading).key for heading in table.headings}
    for name, words in known_exports():
        if any(key_of(tuple(sign.split())) in present for sign in words["signs"]):
            return name, words
    return None, {}


def _claims_of(table: Table) -> dict[int, dict[str, Claim]]:
    words = export_of(table)[1]
    own = {
        key_of(tuple(name.split())): {role: Claim(EXPORT, place)}
        for role in reversed((*_BY_HEADING_ALONE, "cycle", "machine"))
        for place, name in enumerate(words.get(role, ()))
    }
    return {
        at: own.get(parse_heading(heading).key) or claims(heading)
        for at, heading in enumerate(table.headings)
    }


def _candidates(
    table: Table, role: str, claimed: Mapping[int, Mapping[str, Claim]]
) -> list[tuple[Claim, int]]:
    """The likeliest first."""
    samples = {at: sample(table, at) for at in claimed if role in claimed[at]}
    found = sorted(
        (claimed[at][role], at)
        for at in samples
        if _is_borne_out(role, claimed[at][role], samples[at])
    )
    found.sort(key=lambda each: (each[0].sureness == POSSIBLE, not samples[each[1]]))
    if role == "job":  # of "Order" and "Production order", the one that tells the rows apart
        vague = claims("reference")["job"]

        def rank(each: tuple[Claim, int]) -> tuple[bool, bool, int]:
            variety = len(set(map(cell_text, samples[each[1]]))) if each[0] < vague else 0
            return each[0].sureness != EXPORT, each[0] >= vague or not variety, -variety

        found.sort(key=rank)
    return found


def _is_borne_out(role: str, claim: Claim, cells: list[Any]) -> bool:
    if role in MOMENT_ROLES and cells and all(map(is_time_of_day, cells)):
        return claim == (USUAL, 0)
    if claim.sureness <= USUAL and role in _BY_HEADING_ALONE:
        return True
    return cells_fit(role, cells) and (claim.sureness < POSSIBLE or cells_confirm(role, cells))


def _revised_and_original(table: MappedTable) -> tuple[int, ...]:
    """The columns of a due date that was changed for some orders, if there are just two."""
    headings = {at: table.headings[at] for at in table.free()}

    def due_dates(kind: str) -> list[int]:
        found = []
        for at, heading in headings.items():
            words = parse_heading(heading).words
            rest = " ".join(word for word in words if word not in listed("words", kind))
            if rest != " ".join(words) and "due" in claims(rest):
                found.append(at)
        return found

    usual = [at for at, text in headings.items() if claims(text).get("due", (None,))[0] == USUAL]
    revised, original = due_dates("revised"), usual or due_dates("original")
    return (*revised, *original) if len(revised) == len(original) == 1 else ()
