"""When two cells name the same thing."""

import re
from functools import lru_cache

from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import listed, phrase, plain

_WHOLE_NUMBER = re.compile(r"0*([0-9]+?)(?:[.,]0{1,2})?")


@lru_cache(maxsize=65_536)
def label_key(text: str) -> str:
    """Case, accents, spacing, leading zeros and a trailing .0 make no difference."""
    number = _WHOLE_NUMBER.fullmatch(text[:100].strip())
    return number[1] if number else " ".join(plain(text).split())


def unbracketed(text: str) -> str:
    """A list as a program prints it, such as ['A', 'B'], without its brackets and quotes."""
    is_list = re.fullmatch(r"\[[^][]*\]|\{[^{}]*\}", text)
    return re.sub("['\"]", "", text[1:-1]) if is_list else text


def split_labels(text: str, known: set[str]) -> list[str]:
    """Labels typed in one cell or option. `known` holds the keys of those that exist."""
    if label_key(text) in known:
        return [text.strip()]
    parts = [part.strip() for part in re.split(r"[;,|\n]", unbracketed(text))]
    return [label for part in parts if part for label in _split_further(part, known)]


def expanded_range(text: str) -> list[str]:
    """M1-M3 or 1-3 as the labels that it may stand for, or else none."""
    match = re.fullmatch(r"(\D{0,20})(\d{1,3}) ?(?:-|\.\.) ?(?:\1)?(\d{1,3})", text)
    numbers = range(int(match[2]), int(match[3]) + 1) if match else ()
    return [f"{match[1]}{number:0{len(match[2])}}" for number in numbers] if match else []


def _split_further(text: str, known: set[str]) -> list[str]:
    """Slashes, spaces and "or" occur within names too, so they part only what is known."""
    if label_key(text) not in known:
        if (labels := expanded_range(text)) and all(label_key(each) in known for each in labels):
            return labels
        for mark in (r"\s*[/+&]\s*", r" (?:or|oder|ou|o|of|and) ", r"\s+"):
            parts = re.split(mark, text)
            if all(label_key(part) in known for part in parts):
                return parts
    return [text]


def split_names(text: str, known: set[str]) -> list[str]:
    """Names typed in one cell or option, with commas, semicolons or spaces between."""
    if text in known:
        return [text]
    parts = [part.strip() for part in re.split(r"[;,|\n]", unbracketed(text))]
    return [name for part in parts for name in ([part] if part in known else part.split())]


def is_any(text: str) -> bool:
    """Whether a cell that could list things leaves the choice open."""
    words = (*listed("words", "any"), *listed("words", "undecided"))
    return is_blank(text) or (not phrase(text) and text != '"') or phrase(text) in words


def is_ditto(text: str) -> bool:
    return text == '"' or phrase(text) in listed("words", "ditto")


def excepted(text: str) -> str:
    """What follows "not" or "all except"."""
    words = text.split()
    words = words[bool(words) and phrase(words[0]) in listed("words", "any") :]
    return " ".join(words[1:]) if words and phrase(words[0]) in listed("words", "except") else ""
