"""The words that order books use. They are data: one file for each language."""

import re
import tomllib
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_FILES = ("en", "de", "fr", "es", "pt", "it", "nl", "erp", "changeovers")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In lower case and without accents, even if these were once read in the wrong encoding."""
    if text.isascii():
        return text.lower()
    with suppress(UnicodeError):
        text = text.encode("cp1252").decode()
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


def phrase(text: str) -> str:
    """Plain words with one space between, as `listed` gives them."""
    return " ".join(words_in(text))


@cache
def listed(section: str, key: str) -> tuple[str, ...]:
    """The entries of all languages, the preferred first."""
    texts = (language.get(section, {}).get(key, "") for language in _languages())
    return tuple(dict.fromkeys(entry for text in texts for entry in _phrases(text)))


@cache
def meanings(section: str) -> dict[str, str]:
    """For each entry of a section, the key that it stands under."""
    return {entry: key for key in reversed(entries(section)) for entry in listed(section, key)}


@cache
def entries(section: str) -> tuple[str, ...]:
    """The keys of a section."""
    return tuple(dict.fromkeys(key for each in _languages() for key in each.get(section, {})))


@cache
def month_names() -> dict[str, int]:
    return {
        phrase(name): number
        for language in _languages()
        for number, names in enumerate(language.get("months", "").split(","), 1)
        for name in names.split("/")
        if name
    }


@cache
def known_exports() -> list[tuple[str, dict[str, list[str]]]]:
    """Each system's name, with the signs of its exports and what it means by their headings."""
    return [
        (export["name"], {key: _phrases(text) for key, text in export.items() if key != "name"})
        for language in _languages()
        for export in language.get("exports", ())
    ]


def _phrases(text: str) -> list[str]:
    return list(filter(None, map(phrase, text.split(","))))


@cache
def _languages() -> list[dict[str, Any]]:
    folder = files(__package__)
    return [tomllib.loads((folder / f"{name}.toml").read_text("utf-8")) for name in _FILES]
