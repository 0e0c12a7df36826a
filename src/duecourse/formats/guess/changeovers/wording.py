"""What the headings, labels and cells of a changeover table say."""

import math
import re
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

from duecourse.formats.mapping.changeovers import ANY, SAME
from duecourse.formats.tables.headings import is_money, parse_heading
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.units import UNIT_WORDS
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import listed, phrase, words_in

KINDS = ("family", "job", "product")
_AMOUNT = re.compile(r"(?:pt)?([-+]?[\d.,:' ]*\d[\d.,:' ]*)([^\W\d]*)\.?(?: ?\d[\w ]*)?")


@cache
def known(entry: str) -> frozenset[str]:
    return frozenset(listed("changeovers", entry))


def says(text: str, entry: str) -> bool:
    return phrase(text[:100]) in known(entry)


def mentions(text: str, entry: str) -> bool:
    """Also within a longer word, such as Rüstzeit."""
    letters = "".join(words_in(text[:200]))
    return any(word in letters for word in known(entry))


def sides_in(heading: str) -> list[tuple[str, str]]:
    """Each "from" and "to" in a heading, in order, with what is left of its word."""
    words = _heading_words(heading)
    if not known("validity").isdisjoint(words):
        return []
    found = list(filter(None, map(_side, words)))
    for side in ("from", "to"):
        if not found and words and words[0] in known(f"leading_{side}"):
            found = [(side, "")]
    return found


def subject_of(heading: str) -> str:
    """What a heading such as "From colour" is about."""
    words = _heading_words(heading)
    small = known("leading_from") | known("leading_to") | {*listed("words", "linking")}
    rests = (side[1] if (side := _side(word)) else word for word in words if word not in small)
    return " ".join(dict.fromkeys(filter(None, rests)))


def is_time_heading(heading: str) -> bool:
    """S and M are more often sizes than units, so a unit alone must be spelt out."""
    words, measure, _ = parse_heading(heading)
    has_unit = measure.unit is not None and (len(words) > 1 or len(heading) > 1)
    return not is_money(heading) and (mentions(heading, "time") or has_unit)


def unit_in(text: str) -> str | None:
    """The unit that a heading, a title or a remark names."""
    words = words_in(text[:300])
    spelt_out = (
        UNIT_WORDS[word]
        for before, word in pairwise(words)
        if word in UNIT_WORDS and before in ("in", "en", "em", "are")
    )
    return (parse_heading(text).measure.unit if len(text) > 1 else None) or next(spelt_out, None)


def is_any(label: str) -> bool:
    return label.strip("()<>[] ") in (ANY, ".*", "%") or says(label, "any")


def is_same(label: str) -> bool:
    return label == SAME or says(label, "same")


def is_total(label: str) -> bool:
    return phrase(label[:100]) in listed("words", "total")


def is_forbidden(cell: Any) -> bool:
    return _forbids(cell) if isinstance(cell, str) else isinstance(cell, float) and cell == math.inf


def could_be_time(cell: Any) -> bool:
    text = cell_text(cell)[:60].lower()
    if not isinstance(cell, str) or is_blank(text) or is_forbidden(text):
        return True
    amount = _AMOUNT.fullmatch(text)
    return amount is not None and (not amount[2] or phrase(amount[2]) in UNIT_WORDS)


@lru_cache(maxsize=4096)
def _forbids(text: str) -> bool:
    return text in ("\u221e", "\xd7", "\u2717", "\u2718") or says(text, "forbidden")


def _heading_words(heading: str) -> list[str]:
    return words_in(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]))


def _side(word: str) -> tuple[str, str] | None:
    """Also of one word made of two, such as Folgeprodukt or TOFAMILY."""
    for cut in range(len(word), 1, -1):
        start, rest = word[:cut], word[cut:]
        for side in ("from", "to"):
            is_kind = any(rest in known(kind) for kind in KINDS)
            if start in known(side) and (not rest or is_kind):
                return side, rest
            if is_kind and start in known(f"leading_{side}"):
                return side, rest
    return None
