"""Which row of a sheet is its header, and which column holds what."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

from duecourse.formats.findings import Findings, column_letters, quoted
from duecourse.formats.guess.claims import (
    EXPORT,
    LABEL_ROLES,
    POSSIBLE,
    ROLES,
    TIME_ROLES,
    USUAL,
    WORK_ROLES,
    Claim,
    cells_confirm,
    cells_fit,
    claims,
    is_amount,
)
from duecourse.formats.tables.dates import is_time_of_day, looks_like_date
from duecourse.formats.tables.headings import is_money, key_of, parse_heading
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.formats.tables.units import measure_in
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import known_exports, listed, words_in
from duecourse.model.errors import InputError

_HEADER_WITHIN_ROWS = 50
_SAMPLE_CELLS = 200
_MOST_COLUMNS = 1_000
# A usual heading gives these whatever its cells hold, so that bad cells are reported.
_BY_HEADING_ALONE = ROLES[: ROLES.index("product") + 1]
_COMPOSITE = ("job", "due", "setup", "machine")  # may be mapped to several columns, like "A+B"


class Rivalry(NamedTuple):
    """Another column could have had the role that this one was given."""

    column: int
    message: str
    is_tie: bool  # which must be refused


@dataclass(frozen=True)
class Header:
    row: int
    headings: list[str]
    columns: dict[str, int]  # by role
    has_units_row: bool = False  # under it; the headings then include those units
    parts: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # of a role like "A+B"
    export: str | None = None  # the system that wrote the sheet, if it can be told
    export_words: Mapping[str, list[str]] = field(default_factory=dict)
    rivalries: tuple[Rivalry, ...] = ()

    @property
    def name_parts(self) -> tuple[int, ...]:
        """The columns that together name an order, if it takes several."""
        return self.parts.get("job", ())

    def columns_of(self, role: str) -> tuple[int, ...]:
        """None, one, or all those of a role like "A+B"."""
        return (self.parts.get(role) or (self.columns[role],)) if role in self.columns else ()

    def settle(self, findings: Findings) -> None:
        """Refuses or doubts the choices between rival columns that still have their roles."""
        for column, message, is_tie in self.rivalries:
            if column in self.columns.values():
                if is_tie:
                    raise InputError(message)
                findings.doubts.append(message)


def header_score(sheet: Sheet, mapped: Mapping[str, str]) -> tuple[int, int]:
    """How many roles the likeliest header row names, and that row."""
    best = (0, 0, 0)
    for number, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        texts = {cell for cell in row[:_MOST_COLUMNS] if isinstance(cell, str) and cell}
        names = {text for text in texts if not is_amount(text) and not looks_like_date(text)}
        # A row of values may hold a word like "Hours" or "Press", and a header holds few values.
        roles = len(roles_named(names, mapped))
        if roles < 3 and len(names) < sum(cell != "" for cell in row) and best[0] + best[1] > 1:
            roles = 0
        best = max(best, (roles, 0 if roles else len(names), -number))
    return best[0], -best[2]


def roles_named(headings: Collection[str], mapped: Mapping[str, str]) -> set[str]:
    present = {parse_heading(heading).key for heading in headings}
    roles = {role for role, name in mapped.items() if name and parse_heading(name).key in present}
    return roles | {min(found, key=found.__getitem__) for found in map(claims, headings) if found}


def headings_of(sheet: Sheet, mapped: Mapping[str, str]) -> list[str]:
    """Of a header in two rows, the upper one stands in where the lower one is empty."""
    if not sheet.rows:
        return []
    row = header_score(sheet, mapped)[1]
    lower, upper = (
        list(map(cell_text, sheet.rows[at])) if at >= 0 else [] for at in (row, row - 1)
    )
    if sum(map(bool, upper)) < 2:
        return lower
    pairs = zip_longest(lower, upper[: len(lower)], fillvalue="")
    return [text or (above if claims(above) else "") for text, above in pairs]


def find_header(
    sheet: Sheet, mapped: Mapping[str, str], findings: Findings, roles: Collection[str] = ROLES
) -> Header:
    """`roles` are those that this kind of table can have."""
    if unknown := [role for role in mapped if role not in ROLES]:
        raise InputError(f"--column {unknown[0]}=...: the role must be one of {', '.join(ROLES)}")
    row = header_score(sheet, mapped)[1]
    plain_headings = headings_of(sheet, mapped)
    with_units = _with_units(plain_headings, sheet.rows[row + 1 : row + 2])
    headings = with_units or plain_headings
    export, words = _export(headings)

    @cache
    def sample(column: int) -> list[Any]:
        return filled_cells(sheet, row + 1 + bool(with_units), column)

    parts = {role: _parts(sheet, headings, role, mapped.get(role, "")) for role in _COMPOSITE}
    rivalries: list[Rivalry] = []
    columns = {
        role: parts[role][0] if parts.get(role) else column_named(sheet, headings, name, role)
        for role, name in mapped.items()
        if name
    }
    for role in (*WORK_ROLES, "setup"):
        if role in columns and is_money(headings[columns[role]]):
            raise InputError(f"{sheet.label}: {mapped[role]!r} is money, so it cannot be {role}")
    if "due" in roles and "due" not in mapped and (dues := _revised_and_original(headings)):
        columns["due"], parts["due"] = dues[0], dues
    claimed = [_claims_in_export(heading, words) for heading in headings]
    # Sure headings choose first, so that a vague one cannot take what another role needs.
    for sureness in (range(POSSIBLE), [POSSIBLE]):
        for role in (role for role in roles if role not in mapped and role not in columns):
            rivals = sorted(
                (found[role], column)
                for column, found in enumerate(claimed)
                if role in found
                and found[role].sureness in sureness
                and column not in parts["due"]
                and (column not in columns.values() or _may_share(role, column, columns))
                and _is_borne_out(role, found[role], sample(column))
            )
            if rivals:
                columns[role] = _choose(sheet, role, rivals, headings, sample, rivalries)
        if (
            "due" not in columns
            and "deadline" in columns
            and {"due", "deadline"}.isdisjoint(mapped)
        ):
            columns["due"] = columns.pop("deadline")
            findings.notes.append(
                f"{headings[columns['due']]!r} is the due date, as there is no other: "
                "it may be missed at a cost"
            )
            mapped = {**mapped, "deadline": ""}
    if "family" not in columns and "family" not in mapped and "product" in columns:
        columns["family"] = columns["product"]
    by_role = {role: columns[role] for role in ROLES if role in columns}
    return Header(row, headings, by_role, bool(with_units), parts, export, words, tuple(rivalries))


def filled_cells(sheet: Sheet, first_row: int, column: int) -> list[Any]:
    """The first cells of a column that hold something."""
    cells = []
    for number in range(first_row, len(sheet.rows)):
        row = sheet.rows[number]
        if column < len(row) and not is_blank(cell_text(row[column]).strip("-")):
            cells.append(row[column])
            if len(cells) == _SAMPLE_CELLS:
                break
    return cells


def columns_named(headings: list[str], name: str) -> list[int]:
    """The columns that a user may mean by this name, tried from the exact to the loose."""
    spellings: tuple[Callable[[str], object], ...] = (
        str.strip,
        words_in,
        lambda heading: parse_heading(heading).key or heading,
    )
    for spell in spellings:
        if found := [at for at, each in enumerate(headings) if each and spell(each) == spell(name)]:
            return found
    return []


def column_named(sheet: Sheet, headings: list[str], name: str, purpose: str) -> int:
    found = columns_named(headings, name)
    if len(found) > 1:
        raise InputError(
            f"{sheet.label}: columns {' and '.join(map(column_letters, found[:4]))} are headed "
            f"{name!r}: rename one"
        )
    if not found:
        from difflib import get_close_matches

        likely = dict.fromkeys([*get_close_matches(name, headings), *filter(None, headings)])
        raise InputError(
            f"{sheet.label}: no column {name!r} for {purpose} among {quoted(likely, 20)}"
        )
    return found[0]


def _parts(sheet: Sheet, headings: list[str], role: str, name: str) -> tuple[int, ...]:
    """Of a mapping like job="Order+Operation"."""
    if "+" not in name or name in headings:
        return ()
    return tuple(column_named(sheet, headings, part.strip(), role) for part in name.split("+"))


def _revised_and_original(headings: list[str]) -> tuple[int, ...]:
    """The columns of a due date that was changed for some orders, if there are just two."""

    def due_dates(kind: str) -> list[int]:
        found = []
        for column, heading in enumerate(headings):
            words = parse_heading(heading).words
            rest = " ".join(word for word in words if word not in listed("words", kind))
            if rest != " ".join(words) and "due" in claims(rest):
                found.append(column)
        return found

    usual = [
        column
        for column, heading in enumerate(headings)
        if "due" in claims(heading) and claims(heading)["due"].sureness == USUAL
    ]
    revised, original = due_dates("revised"), usual or due_dates("original")
    return (*revised, *original) if len(revised) == len(original) == 1 else ()


def _with_units(headings: list[str], below: list[list[Any]]) -> list[str] | None:
    """The headings with the units of the row below, if that is what it holds."""
    cells = [cell_text(cell) for row in below for cell in row][: len(headings)]
    said = {at: text for at, text in enumerate(cells) if text and text != headings[at]}
    units = {at: text.strip("()[] ") for at, text in said.items() if measure_in(text)}
    amounts = {*WORK_ROLES, "quantity"}
    if not any(amounts & claims(headings[at]).keys() for at in units) or any(
        is_amount(text) or looks_like_date(text) for text in said.values()
    ):
        return None
    return [f"{text} ({units[at]})" if at in units else text for at, text in enumerate(headings)]


def _export(headings: list[str]) -> tuple[str | None, Mapping[str, list[str]]]:
    present = {parse_heading(heading).key for heading in headings}
    for name, words in known_exports():
        if any(key_of(tuple(sign.split())) in present for sign in words["signs"]):
            return name, words
    return None, {}


def _claims_in_export(heading: str, words: Mapping[str, list[str]]) -> dict[str, Claim]:
    for role in ROLES:
        own = [key_of(tuple(name.split())) for name in words.get(role, ()) if role != "unit"]
        if parse_heading(heading).key in own:
            return {role: Claim(EXPORT, own.index(parse_heading(heading).key))}
    return claims(heading)


def _may_share(role: str, column: int, columns: Mapping[str, int]) -> bool:
    return role == "product" and columns.get("family") == column


def _is_borne_out(role: str, claim: Claim, cells: list[Any]) -> bool:
    if role in TIME_ROLES and cells and all(map(is_time_of_day, cells)):
        return claim == (USUAL, 0)
    if claim.sureness <= USUAL and role in _BY_HEADING_ALONE:
        return True
    return cells_fit(role, cells) and (claim.sureness < POSSIBLE or cells_confirm(role, cells))


def _choose(
    sheet: Sheet,
    role: str,
    rivals: list[tuple[Claim, int]],
    headings: list[str],
    sample: Callable[[int], list[Any]],
    rivalries: list[Rivalry],
) -> int:
    rivals = [rival for rival in rivals if sample(rival[1])] or rivals
    if role == "job":  # of "Order" and "Production order", the one that tells the rows apart
        variety = {column: len(set(map(cell_text, sample(column)))) for _, column in rivals}
        vague = claims("reference")["job"]
        rivals.sort(key=lambda rival: (rival[0] >= vague, -variety[rival[1]] * (rival[0] < vague)))
        rivals.sort(key=lambda rival: rival[0].sureness != EXPORT)
    (claim, column), *others = rivals
    peers = [
        other
        for other_claim, other in others
        if other_claim.sureness == claim.sureness and sample(other) != sample(column)
    ]
    if not peers or role in ("unit", "status"):
        return column
    names = [headings[each] for each in (column, *peers)]
    twins = parse_heading(names[0])[:2] in [parse_heading(name)[:2] for name in names[1:]]
    advice = f'choose with --column {role}="{names[1]}"'
    tied = role in _BY_HEADING_ALONE and role not in LABEL_ROLES and claim.sureness == USUAL
    if role == "setup":
        advice = f'to add them up, give --column setup="{"+".join(names)}"'
    if twins or (tied and claim.place > 0):
        advice = "rename one" if names[0] == names[1] else advice
        message = f"{sheet.label}: {quoted(names)} could each be {role}: {advice}"
        rivalries.append(Rivalry(column, message, is_tie=True))
    elif role != "product":
        message = f"{names[0]!r} is taken as {role}, not {names[1]!r}; or {advice}"
        rivalries.append(Rivalry(column, message, is_tie=False))
    return column
