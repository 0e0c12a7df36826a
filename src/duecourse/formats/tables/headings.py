"""What one heading says: its name, and the unit of the cells under it."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from duecourse.formats.tables.units import (
    UNIT_WORDS,
    Measure,
    is_measured,
    measure_in,
    ratio_in,
    unit_tokens,
)
from duecourse.formats.words.vocabulary import listed, meanings, words_in

_LONGEST = 200
CURRENCIES = "$\u20ac\xa3\xa5"
_NUMBER_ENDING = re.compile(r"(?<=\w{3})s?(?:nummer|nr)$")  # Auftragsnummer, Artikelnr


class Heading(NamedTuple):
    words: tuple[str, ...]  # of the name, without the unit
    measure: Measure
    unknown_bracket: str | None

    @property
    def key(self) -> str:
        return key_of(self.words)

    def bare_key(self, without: str) -> str:
        """The key without the "identifying" words (Order no.) or the "qualifying" ones."""
        words = [word for word in self.words if word not in listed("words", without)]
        key = key_of(tuple(words))
        return _NUMBER_ENDING.sub("", key) if without == "identifying" else key


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)|(?<=[a-z]{2})(?=[A-Z])", " ", text[:_LONGEST])
    # The s of "Predecessor(s)" is a plural, but that of "Time(s)" is not.
    text = re.sub(r"(?i)(or|er|ine|our|ute|day|uct)\(s\)", r"\1s", text)
    name, *brackets = (part.strip() for part in re.split(r"[(\[]", text))
    brackets = [re.sub(r"[)\]]", " ", bracket).strip() for bracket in brackets]
    words, measure = _name_and_measure(name)
    unknown = None
    for bracket in filter(None, brackets):
        if (said := measure_in(bracket)) is None:
            unknown = unknown or bracket
        elif said.ratio:
            measure = said._replace(unit=said.unit or measure.unit)
        else:
            counted = measure.counted if measure.ratio else said.counted
            measure = measure._replace(unit=said.unit or measure.unit, counted=counted)
    return Heading(tuple(words), measure, None if measure.unit else unknown)


def is_money(heading: str) -> bool:
    return any(token in (*CURRENCIES, *listed("words", "money")) for token in unit_tokens(heading))


def key_of(words: tuple[str, ...]) -> str:
    """What headings are compared by: Rüstzeit is Ruestzeit, and "data di fine" is "Data fine"."""
    # A last word links nothing: "Line D" is a name.
    telling = [word for word in words[:-1] if word not in listed("words", "linking")]
    return re.sub(r"(?<=[aou])e(?=.)", "", "".join([*telling, *words[-1:]]))


@cache
def keys(section: str, entry: str) -> dict[str, int]:
    """The keys of a list of headings, each with its place in the list."""
    names = dict.fromkeys(parse_heading(name).key for name in listed(section, entry))
    return {key: place for place, key in enumerate(names)}


def is_one_of(heading: str, section: str, entry: str) -> bool:
    parsed = parse_heading(heading)
    return not keys(section, entry).keys().isdisjoint((parsed.key, parsed.bare_key("identifying")))


def _name_and_measure(name: str) -> tuple[list[str], Measure]:
    tokens = unit_tokens(name)
    if (ratio := ratio_in(tokens)) and (ratio[1].unit or "/" not in name or _is_time(ratio[0])):
        return ratio[0], ratio[1]
    if "/" in tokens[:-1] and tokens[-1] in listed("usual", "job"):  # Hours per order
        before = tokens[: tokens.index("/")]
        if _is_time(before):
            name = " ".join(before)
    words = words_in(name)
    counted, unit = meanings("counted").get("".join(words[-2:-1])), "".join(words[-1:])
    if len(words) > 2 and is_measured(counted) and unit in ("h", "hr", "hour", "min"):
        return words[:-2], Measure(UNIT_WORDS[unit], "rate", counted)  # mix_rate_kg_hr
    if re.fullmatch(r"d|[pdwr] [ij]", " ".join(words)):  # the literature's symbols, and no days
        return words[:1], Measure()
    if len(words) == 1:
        return words, Measure(UNIT_WORDS.get(words[0]), counted=meanings("counted").get(words[0]))
    if words and words[-1] in UNIT_WORDS and "/" not in tokens[-2:]:
        linked = len(words) > 2 and words[-2] in listed("words", "linking")
        return words[: -1 - linked], Measure(UNIT_WORDS[words[-1]])
    if words[:1] in (["quantity"], ["qty"]) and " ".join(words[1:]) in meanings("counted"):
        return words[:1], Measure(counted=meanings("counted")[words[1]])
    # "Hours needed" names a unit, but "Min. duration" and "Std. time" do not.
    if words and words[0] in UNIT_WORDS and (len(words[0]) > 3 or words[0] in ("hrs", "ore")):
        return words[1:], Measure(UNIT_WORDS[words[0]])
    return words, Measure()


def _is_time(words: list[str]) -> bool:
    times = (*listed("usual", "processing"), *listed("possible", "processing"))
    return bool(words) and (words[-1] in UNIT_WORDS or not set(words).isdisjoint(times))
