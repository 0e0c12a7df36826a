"""The names of time units."""

from duecourse.model.errors import InputError

_SPELLINGS = {
    "s": "s sec secs second seconds sek",
    "min": "m min mins minute minutes minuten",
    "h": "h hh hr hrs hour hours std stunden",
    "d": "d day days tage",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def checked_unit(option: str, word: str | None) -> str | None:
    if word is not None and word.strip().lower() not in UNIT_WORDS:
        raise InputError(f"{option} is {word!r}: it must be one of {', '.join(_SPELLINGS)}")
    return word and UNIT_WORDS[word.strip().lower()]
