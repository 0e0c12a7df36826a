"""A change that one cell describes, such as "White -> Black", "Same family" or "Colour change"."""

import re
from typing import NamedTuple

from duecourse.formats.guess.changeovers.wording import known
from duecourse.formats.mapping.changeovers import ANY, SAME
from duecourse.formats.words.vocabulary import listed, words_in

_ARROW = re.compile(r"\s*(?:[-=\u2013]*>+|\u2192)\s*| (?:to|nach|auf|vers|a|para|naar) ", re.I)
_FROM = re.compile(r"^(?:from|von|de|da|van) ", re.I)


class Change(NamedTuple):
    source: str
    target: str
    attribute: str = ""


def change_in(text: str) -> Change | None:
    sides = _ARROW.split(_FROM.sub("", text[:200]))
    if len(sides) == 2 and all(sides):
        return Change(*sides)
    small = ("of", *listed("words", "linking"))
    words = [word for word in words_in(text[:200]) if word not in small]
    for entry, target in (("same", SAME), ("different", ANY)):
        rest = [_without(word, known(entry)) for word in words]
        if rest != words:
            subject = (_without(word, known("different")) for word in rest)
            return Change(ANY, target, " ".join(filter(None, subject)))
    return None


def _without(word: str, endings: frozenset[str]) -> str:
    """Farbwechsel is one word."""
    if word in endings:
        return ""
    return next((word[: -len(end)] for end in endings if len(end) > 5 and word.endswith(end)), word)
