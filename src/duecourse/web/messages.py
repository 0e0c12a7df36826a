"""The reader's messages in the page's words: fields for flags, and advice as buttons."""

import re
from typing import Any

from duecourse.formats.guess.claims import ROLES
from duecourse.formats.orders.advice import Advice, advice_in, without_flags
from duecourse.model.errors import InputError
from duecourse.web.requests import Options

_OWN_TITLES = {"job": "Order", "processing": "Duration", "cycle": "Time per piece"}
ROLE_TITLES = {role: _OWN_TITLES.get(role, role.capitalize()) for role in ROLES}
# What messages suggest for these is an example, and not an answer.
_BY_EXAMPLE = ("start", "timezone", "weights")
_FIX_WORDS = {
    "s": "Seconds",
    "min": "Minutes",
    "h": "Hours",
    "d": "Days",
    "dmy": "The day comes first",
    "mdy": "The month comes first",
    ".": "The decimal mark is a point",
    ",": "The decimal mark is a comma",
    "sum": "They add up",
    "max": "The longest counts",
}


def page_words(text: str) -> str:
    text = re.sub(r"\blike \u201c[^\u201d]+\u201d \(([^)]*)\)", r"like \1", without_flags(text))
    for role, title in _OWN_TITLES.items():
        text = text.replace(f"\u201c{role.capitalize()} column", f"\u201c{title} column")
    return text


def error_words(error: Exception) -> str:
    """A value that was typed is called by its order and its field, since it is in no row."""
    cells = error.cells if isinstance(error, InputError) else ()
    if not cells or any(cell.row for cell in cells):
        return page_words(str(error))
    lines = (
        f"{ROLE_TITLES.get(cell.heading, cell.heading)} of {cell.sheet}: {cell.cause}"
        for cell in cells
    )
    return page_words("\n".join(lines))


def asked_fields(message: str) -> list[str]:
    """The names of the form's fields that a message asks to be set."""
    options = [option for option, _ in advice_in(message) if option != "columns"]
    return [
        *dict.fromkeys(options),
        *(f"column-{r}" for r in re.findall(r"--column (\w+)=", message)),
    ]


def fixes(message: str) -> list[dict[str, Any]]:
    """The advice that one click can follow."""
    message = message.replace("--unit h, min, s or d", "--unit h or --unit min or --unit s")
    return [
        {"label": _label(advice), **advice._asdict()}
        for advice in advice_in(message)
        if advice.value is not None
        and advice.option in Options.model_fields
        and advice.option not in _BY_EXAMPLE
    ]


def _label(advice: Advice) -> str:
    option, value = advice
    if option == "columns":
        title = ROLE_TITLES.get(value[0], value[0])
        return f"{title} is \u201c{value[1]}\u201d" if value[1] else f"No {title} column"
    if option == "where":
        heading, excludes, text = value.partition("!=")
        return f"Leave out \u201c{text}\u201d" if excludes else f"Keep only {heading}"
    if value is True:
        return {"include_hidden": "Include hidden rows"}.get(option, "Free the machines")
    return _FIX_WORDS.get(value, f"Use {value}")
