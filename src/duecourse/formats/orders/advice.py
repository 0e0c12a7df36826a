"""The advice within a message, as data: so that it can be followed, or worded without flags."""

import re
from dataclasses import fields, replace
from typing import Any, NamedTuple

from duecourse.formats.mapping.options import REPEATING, SWITCHES, BookOptions, flag

_OPTIONS = {flag(option.name): option.name for option in fields(BookOptions)}
_TITLES = {
    "setups": "Changeovers",
    "setup_unit": "Changeover unit",
    "default_setup": "Default changeover",
    "initial_family": "Current family",
    "combine_setups": "Combine changeovers",
    "where": "Row filter",
    "weights": "Priorities",
    "timezone": "Time zone",
    "decimal": "Decimal mark",
    "include_hidden": "Include hidden rows",
}
# A value is quoted, or is one of the few that need no quotes.
_VALUE = r'"[^"\n]*"|FILE|now|[dm][dm]y|max|sum|min|[shd]|[A-Z]\w+/\w+|\d+|[.,](?= |$)'
_ADVICE = re.compile(
    rf"(?P<verb>\b(?:[Gg]ive|with|like) )?(?P<flag>--[a-z]+(?:-[a-z]+)*)"
    rf'(?: (?P<role>[a-z]+)=(?P<heading>"[^"\n]*")?| (?P<value>{_VALUE})(?!\w))?',
    re.M,
)


class Advice(NamedTuple):
    option: str  # a field of `BookOptions`
    value: Any  # None where the user must supply it; for "columns", a role and its heading


def advice_in(message: str) -> list[Advice]:
    """In the order of the message. Two for the same option are alternatives."""
    found = (_advice(match) for match in _ADVICE.finditer(message) if _is_advice(match))
    return [each for each in dict.fromkeys(found) if each]


def followed(options: BookOptions, advice: Advice) -> BookOptions:
    option, value = advice
    if option == "columns":
        value = {**options.columns, value[0]: value[1]}
    elif option in REPEATING:
        value = (*getattr(options, option), value)
    return replace(options, **{option: value})


def without_flags(message: str) -> str:
    """For a form, whose fields have titles."""

    def worded(match: re.Match[str]) -> str:
        advice, verb = _advice(match), match["verb"] or ""
        if advice is None:
            return match[0]
        option, value = advice
        title = _TITLES.get(option, option.replace("_", " ").capitalize())
        if match["role"]:
            title, value = f"{match['role'].capitalize()} column", value and (value[1] or "none")
        elif option == "columns":
            title = "Columns"
        field = f"\u201c{title}\u201d"
        if verb.lower() != "give ":
            shown = "" if value in (None, True) else f" ({value})"
            return f"{verb}{field}{shown}"
        if value is True:
            action = f"tick {field}"
        else:
            action = f"set {field}" + f" to {value}" * (value is not None)
        return action[0].upper() + action[1:] if verb[0] == "G" else action

    return _ADVICE.sub(worded, message)


def _is_advice(match: re.Match[str]) -> bool:
    """A message also quotes the options that were given."""
    before = match.string[: match.start()]
    return bool(match["verb"]) or (before.endswith(" or ") and "--" in before)


def _advice(match: re.Match[str]) -> Advice | None:
    option = _OPTIONS.get(match["flag"])
    if option is None:
        return None
    if option in SWITCHES:
        return Advice(option, True)
    value = match["heading"] or match["value"] or ""
    if value in ("FILE", '"HEADING"') or not (value or match["role"]):
        return Advice(option, None)
    value = value.strip('"')
    return Advice(option, (match["role"], value) if match["role"] else value)
