"""Units: of time, of what is made, and of the one per the other."""

import re
from functools import lru_cache
from typing import NamedTuple

from duecourse.formats.findings import bad_option
from duecourse.formats.words.vocabulary import listed, meanings, phrase, plain

UNIT_WORDS = meanings("time")

# What can be converted: a dimension, and the size in its base unit.
_SIZES = {
    "g": ("mass", 0.001),
    "kg": ("mass", 1),
    "t": ("mass", 1000),
    "lb": ("mass", 0.45359237),
    "ml": ("volume", 0.001),
    "l": ("volume", 1),
    "hl": ("volume", 100),
    "m": ("length", 1),
    "km": ("length", 1000),
}
_ABBREVIATIONS = {
    "pph": "units per h",
    "uph": "units per h",
    "sph": "units per h",
    "cph": "units per h",
    "bph": "units per h",
    "tph": "t per h",
    "upm": "units per min",
    "bpm": "units per min",
    "ppm": "units per min",
    "hh:mm:ss": "h",
    "hh:mm": "h",
    "h:mm": "h",
    "hh.mm": "h",
    "mm:ss": "min",
}
_ABBREVIATED = re.compile(rf"\b(?:{'|'.join(map(re.escape, _ABBREVIATIONS))})\b")


class Measure(NamedTuple):
    """What numbers are in: h, 'min per 100 pieces' (a cycle) or 'kg per h' (a rate)."""

    unit: str | None = None  # of time
    ratio: str | None = None  # "cycle" or "rate"
    counted: str | None = None  # what is made, if the text says
    per: float = 1


def checked_unit(option: str, word: str | None) -> str | None:
    if word is not None and phrase(str(word)) not in UNIT_WORDS:
        raise bad_option(option, f"{word!r} is none of s, min, h, d")
    return word and UNIT_WORDS[phrase(word)]


def unit_tokens(text: str) -> list[str]:
    """Plain words and numbers, with every way of saying "per" as a slash."""
    text = _ABBREVIATED.sub(lambda match: _ABBREVIATIONS[match[0]], plain(text).replace("_", " "))
    text = re.sub(r"(?<=\d)[.,' ](?=000)", "", re.sub(r"\ba l['\u2019]", "/", text))
    tokens = re.findall(r"[^\W\d_]+|\d+|[/%$\u20ac\xa3\xa5]", text)
    if tokens[-1:] == ["each"] and "".join(tokens[-2:-1]) in UNIT_WORDS:
        tokens.insert(-1, "/")
    return ["/" if token in listed("words", "per") else token for token in tokens]


def ratio_in(tokens: list[str]) -> tuple[list[str], Measure] | None:
    """The words before a ratio such as min/pc or pcs/h, and that ratio."""
    if tokens.count("/") != 1:
        return None
    before, after = tokens[: tokens.index("/")], tokens[tokens.index("/") + 1 :]
    per = float(after.pop(0)) if after and after[0].isdecimal() else None
    last, first = "".join(before[-1:]), "".join(after[:1])
    if per == 0 or any(token.isdecimal() for token in before[-1:]):
        return None
    counted = meanings("counted")
    if first in UNIT_WORDS and first not in counted and (last not in UNIT_WORDS or last in counted):
        measure = Measure(UNIT_WORDS[first], "rate", counted.get(last), per or 1)
        return before[:-1] if last in counted else before, measure
    if first in counted or (per and not first):
        unit = UNIT_WORDS.get(last) or next(filter(None, map(UNIT_WORDS.get, after[1:])), None)
        measure = Measure(unit, "cycle", counted.get(first), per or 1)
        return before[:-1] if last in UNIT_WORDS else before, measure
    return None


@lru_cache(maxsize=4096)
def measure_in(text: str) -> Measure | None:
    """What a bracket or a cell of units says, or None unless all of it is understood."""
    tokens = unit_tokens(text)
    if "/" in tokens[:-1] and tokens[-1] in listed("usual", "job"):
        tokens = tokens[: tokens.index("/")]
    if ratio := ratio_in(tokens):
        return ratio[1]
    fillers = (*listed("words", "linking"), *listed("words", "qualifying"))
    words = [token for token in tokens if token not in (*fillers, *listed("words", "worked"))]
    if len(words := words or tokens) != 1:
        return None
    unit, counted = UNIT_WORDS.get(words[0]), meanings("counted").get(words[0])
    return Measure(unit, counted=counted) if unit or counted else None


def conversion(source: str | None, target: str | None) -> float:
    """How many of `target` one `source` is. What is not named is taken to be the same."""
    if source == target or {source, target} & {None, "any"}:
        return 1
    (kind, size), (other_kind, other_size) = (
        _SIZES.get(str(name), (name, 1)) for name in (source, target)
    )
    if kind != other_kind:
        raise ValueError(f"the quantity is in {source}, but the rate or cycle is for {target}")
    return size / other_size


def is_measured(counted: str | None) -> bool:
    """As a mass, a volume or a length."""
    return counted in _SIZES


def is_mass(counted: str | None) -> bool:
    return _SIZES.get(str(counted), "?")[0] == "mass"
