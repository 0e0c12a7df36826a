"""Which column holds what."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from duecourse.formats.orders.findings import Findings, some
from duecourse.formats.orders.sheets import Sheet, cell_text
from duecourse.formats.orders.units import UNIT_WORDS
from duecourse.model.errors import InputError

# Per role, the usual headings. The first is the role's own, and beats the others.
_USUAL = {
    "job": "job, order, job id, order id, job no, order no, job number, order number, order nr, "
    "work order, production order, manufacturing order, process order, reference, ref, id, "
    "job name, name, task, auftrag, auftragsnummer",
    "processing": "processing, processing time, process time, duration, run time, "
    "production time, expected duration, machine time, hours, minutes, dauer",
    "due": "due, due date, due time, date due, due by, basic finish date, basic finish, "
    "delivery date, required date, promised date, need by, liefertermin, eckendtermin",
    "weight": "weight, tardiness weight, penalty, tardiness cost, cost of delay",
    "family": "family, product family, setup family, setup group, product group, "
    "material group, product, material, material number, item, sku, article, familie",
    "release": "release, release date, release time, earliest start, ready time, not before",
    "deadline": "deadline, hard deadline",
    "after": "after, predecessor, predecessors, depends on",
    "pinned": "pinned, pin, frozen",
}
ROLES = tuple(_USUAL)
_LABELS = ("job", "family")  # a wrong pick among these cannot go unnoticed
_HEADER_WITHIN_ROWS = 50


@dataclass(frozen=True)
class Header:
    row: int
    headings: list[str]
    columns: dict[str, int]  # by role


@cache
def usual_names(role: str) -> list[str]:
    return [split_heading(name)[0] for name in _USUAL[role].split(",")]


def split_heading(heading: str) -> tuple[str, str | None]:
    """The heading's letters and digits in lower case, and the time unit that it names."""
    name, remarks = re.sub(r"[(\[].*", "", heading, flags=re.S), re.findall(r"[(\[](.*)", heading)
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    unit = next((UNIT_WORDS[word] for word in _words(remarks) if word in UNIT_WORDS), None)
    if words and words[-1] in UNIT_WORDS:
        unit = unit or UNIT_WORDS[words[-1]]
        words = words[: -2 if words[-2:-1] == ["in"] else -1] or words
    return "".join(words), unit


def header_score(sheet: Sheet, mapped: Mapping[str, str]) -> tuple[int, int]:
    """How many roles the likeliest header row names, and that row."""
    wanted = [{split_heading(mapped.get(role, role))[0], *usual_names(role)} for role in ROLES]
    best = (0, 0, 0)
    for number, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        keys = {split_heading(cell[:200])[0] for cell in row if isinstance(cell, str)} - {""}
        roles = sum(bool(keys & names) for names in wanted)
        best = max(best, (roles, 0 if roles else len(keys), -number))
    return best[0], -best[2]


def find_header(sheet: Sheet, mapped: Mapping[str, str], findings: Findings) -> Header:
    if unknown := [role for role in mapped if role not in ROLES]:
        raise InputError(f"--column {unknown[0]}=...: the role must be one of {', '.join(ROLES)}")
    row = header_score(sheet, mapped)[1]
    headings = list(map(cell_text, sheet.rows[row])) if sheet.rows else []
    columns = {
        role: _mapped_column(sheet, headings, role, name) for role, name in mapped.items() if name
    }
    keys = [split_heading(heading)[0] for heading in headings]
    for role in (role for role in ROLES if role not in mapped):
        found = [
            column
            for name in usual_names(role)
            for column, key in enumerate(keys)
            if key == name and column not in columns.values()
        ]
        if role == "weight" and found and _is_mass(headings[found[0]]):
            findings.doubts.append(f"{headings[found[0]]!r} is a mass, so it is not the weight")
        elif found:
            columns[role] = _choose(
                sheet, role, [headings[each] for each in found], findings, found
            )
    if "weight" not in columns and "weight" not in mapped:
        findings.doubts += [
            f"{heading!r} is not used as the weight, since ERPs disagree on its direction. "
            f'If a higher number is more urgent, give --column weight="{heading}"'
            for heading, key in zip(headings, keys, strict=True)
            if "prio" in key
        ]
    return Header(row, headings, {role: columns[role] for role in ROLES if role in columns})


def require_columns(sheet: Sheet, header: Header) -> None:
    if missing := [role for role in ("processing", "due") if role not in header.columns]:
        seen = some([repr(heading[:30]) for heading in header.headings if heading], 20)
        options = " ".join(f'--column {role}="HEADING"' for role in missing)
        raise InputError(
            f"{sheet.label}, row {header.row + 1}: no column for {' or '.join(missing)} among "
            f"{seen or 'no headings'}: name it with {options}"
        )


def _choose(sheet: Sheet, role: str, names: list[str], findings: Findings, found: list[int]) -> int:
    first, *others = (split_heading(name)[0] for name in names)
    if others and (first in others or first != role):
        advice = f'choose with --column {role}="{names[1]}"'
        if role not in _LABELS or first in others:
            raise InputError(
                f"{sheet.label}: {some(list(map(repr, names)))} could each be {role}: {advice}"
            )
        findings.doubts.append(f"{names[0]!r} is taken as {role}, not {names[1]!r}; or {advice}")
    return found[0]


def _mapped_column(sheet: Sheet, headings: list[str], role: str, name: str) -> int:
    for tidy in (str.strip, str.casefold, lambda heading: split_heading(heading)[0]):
        found = [column for column, heading in enumerate(headings) if tidy(heading) == tidy(name)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{sheet.label}: {len(found)} columns are headed {name!r}: rename one")
    raise InputError(
        f"{sheet.label}: no column {name!r} for {role} among {some(list(map(repr, headings)), 20)}"
    )


def _is_mass(heading: str) -> bool:
    return bool({"kg", "g", "t", "lb", "lbs", "tons", "tonnes"} & set(_words([heading])))


def _words(texts: list[str]) -> list[str]:
    return re.findall(r"[a-z]+", " ".join(texts).lower())
