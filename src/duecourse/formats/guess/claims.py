"""How well a heading and its cells suit each role."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from duecourse.formats.mapping.roles import MOMENT_ROLES, ROLES, TABLE_ROLES, Holds
from duecourse.formats.tables.dates import looks_like_date
from duecourse.formats.tables.headings import (
    CURRENCIES,
    Heading,
    is_money,
    is_one_of,
    keys,
    parse_heading,
)
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.units import UNIT_WORDS, is_mass, measure_in
from duecourse.formats.tables.values import is_amount
from duecourse.formats.words.vocabulary import entries, listed, meanings, phrase, words_in

_AMOUNT_ROLES = [name for name, role in ROLES.items() if role.holds in (Holds.TIME, Holds.AMOUNT)]
_LABEL_ROLES = [name for name, role in ROLES.items() if role.holds is Holds.LABEL]
EXPORT, USUAL, VARIED, POSSIBLE = range(4)  # how sure a heading is, from most to least


class Claim(NamedTuple):
    """A heading's claim to a role. The least wins."""

    sureness: int
    place: float


@lru_cache(maxsize=4096)
def claims(text: str) -> dict[str, Claim]:
    heading = parse_heading(text)
    if penalty_period(text):
        return {"weight": Claim(USUAL, 99)}
    if heading.measure.ratio:
        return {} if is_money(text) else _ratio_claims(heading)
    found = {role: claim for role in TABLE_ROLES["orders"] if (claim := _claim(heading, role))}
    if not found and "/" in text:  # a field of a linked record: "Operations/Work Center"
        inner = claims(text.rpartition("/")[2])
        found = {role: Claim(POSSIBLE, 99) for role in inner if role not in ("job", "weight")}
    if heading.measure.unit and not heading.measure.counted:
        found = {role: claim for role, claim in found.items() if role not in _LABEL_ROLES}
        if not found and (sureness := _sureness_of_bare_time(heading)) is not None:
            found["processing"] = Claim(sureness, 99)
    elif not found and len(heading.words) == 1 and heading.words[0] in meanings("counted"):
        found["quantity"] = Claim(POSSIBLE, 99)
    if is_money(text):
        found = {role: claim for role, claim in found.items() if role not in _AMOUNT_ROLES}
    if is_mass(heading.measure.counted):
        found.pop("weight", None)
    return found


def tells_of(heading: str, subject: str) -> bool:
    """Whether a telltale word occurs anywhere in the heading, even within a longer word."""
    letters = "".join(words_in(heading))
    return any(word.replace(" ", "") in letters for word in listed("telltale", subject))


def has_word(heading: str, entry: str) -> bool:
    """Whether a whole word of the heading is in this list."""
    return not set(words_in(heading)).isdisjoint(listed("words", entry))


def is_known(heading: str) -> bool:
    """Whether the vocabulary has any meaning for it."""
    is_helping = any(is_one_of(heading, "helping", entry) for entry in entries("helping"))
    is_telling = any(tells_of(heading, entry) for entry in entries("telltale"))
    return bool(claims(heading)) or is_helping or is_telling or is_descriptive(heading)


def is_descriptive(heading: str) -> bool:
    """Like "Customer name" or "Remarks", which do not bear on a plan."""
    return not set(parse_heading(heading).words).isdisjoint(listed("words", "descriptive"))


def says_whole(heading: str) -> bool:
    """Whether a time so headed is plainly that of the whole order."""
    words = set(words_in(heading))
    return not words.isdisjoint((*listed("words", "whole"), *listed("usual", "job")))


def is_machine_name(text: str) -> bool:
    """Like Line 2, Press B or M3."""
    match = re.fullmatch(r"(\D+?) ?(\d{1,4}[a-z]?|(?<= )[a-z])", phrase(text))
    return bool(match and (is_machine_word(match[1]) or match[1] in ("m", "l", "mc", "wc")))


def is_machine_word(word: str) -> bool:
    return word in (*listed("usual", "machine"), *listed("possible", "machine"))


def cells_fit(role: str, cells: list[Any]) -> bool:
    """Whether most of these filled cells could have the role."""
    fits: Callable[[Any], bool]
    if role == "late_fee":
        cells = [cell.strip(CURRENCIES + " ") if isinstance(cell, str) else cell for cell in cells]
    if role == "remaining":
        cells = [cell_text(cell).rstrip("% ") for cell in cells]
    if role in (*_AMOUNT_ROLES, "late_fee"):
        fits = is_amount
    elif role in MOMENT_ROLES:
        fits = _is_time
    elif role == "unit":
        return any(measure_in(cell_text(cell)) for cell in cells)
    else:
        return bool(cells)
    return 2 * sum(map(fits, cells)) >= len(cells) > 0


def cells_confirm(role: str, cells: list[Any]) -> bool:
    """Whether the cells bear out a heading that may also mean something else."""
    texts = list(map(cell_text, cells))
    if role == "job":  # neither a batch that orders share nor a running number
        return len(set(texts)) == len(texts) and texts != [str(n + 1) for n in range(len(texts))]
    if role == "machine":  # "Line" may be a line of the order
        return not all(text.isdigit() for text in texts)
    if role == "status":  # "State" may be part of an address
        return any(phrase(text) in meanings("status") for text in texts)
    return True


def penalty_period(text: str) -> str | None:
    """The unit of time in a heading like "Penalty ($/day)"."""
    name, _, time = re.split(r"(?i)([(\[/]| per )|$", text, maxsplit=1)
    names = {*listed("usual", "weight"), *listed("usual", "late_fee")} - {"weight"}
    units = (UNIT_WORDS[word] for word in words_in(time) if word in UNIT_WORDS)
    return next(units, None) if phrase(name) in names else None


def _is_time(cell: Any) -> bool:
    return looks_like_date(cell) or is_amount(cell)


def _claim(heading: Heading, role: str) -> Claim | None:
    bare, last = None, "".join(heading.words[1:][-1:])
    if role == "machine" and len(last) == 1 and last not in listed("words", "identifying"):
        return None  # "Line A" is a machine's name, although it spells the Italian "linea"
    if role in _LABEL_ROLES:
        bare = heading.bare_key("identifying")
    elif role in (*_AMOUNT_ROLES, "due"):
        bare = heading.bare_key("qualifying")
    usual, possible = keys("usual", role), keys("possible", role)
    if heading.key in usual:
        return Claim(USUAL, usual[heading.key])
    if bare in usual:
        return Claim(USUAL if role in _LABEL_ROLES else VARIED, usual[bare] + 0.5)
    place = possible.get(heading.key, possible.get(bare or ""))
    return None if place is None else Claim(POSSIBLE, place)


def _sureness_of_bare_time(heading: Heading) -> int | None:
    """Of headings like "Hours", "Est. minutes" and "Machine (h)"."""
    key = heading.bare_key("qualifying")
    if heading.measure.unit == "d":
        return None
    if key in UNIT_WORDS or (heading.words and heading.words[0] in UNIT_WORDS):
        return USUAL if heading.words in (("hours",), ("minutes",)) else VARIED
    if not key or key in keys("words", "worked"):
        return VARIED
    return None


def _ratio_claims(heading: Heading) -> dict[str, Claim]:
    role, key = str(heading.measure.ratio), heading.bare_key("qualifying")
    if key in keys("usual", "setup") and heading.measure.counted == "batches":
        return {"setup": Claim(VARIED, 99)}
    kin = (role, "quantity" if role == "rate" else "processing")
    named = any(key in keys(section, each) for section in ("usual", "possible") for each in kin)
    if not key or named or key in keys("words", "worked"):
        return {role: Claim(USUAL, 99)}
    if set(heading.words) & {*listed("telltale", "efficiency"), *listed("telltale", "setup")}:
        return {}
    return {role: Claim(POSSIBLE, 99)} if heading.measure.unit else {}
