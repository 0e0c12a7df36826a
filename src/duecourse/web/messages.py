"""The reader's findings in the page's words: fields for options, and fixes as buttons."""

from typing import Any

from duecourse.formats.findings import Finding, Fix, faults_of
from duecourse.formats.mapping.options import RoleKey
from duecourse.formats.mapping.roles import CARRIED, ROLES, TABLES
from duecourse.model.errors import InputError

_TITLES = {
    "setups": "Changeovers",
    "setup_unit": "Changeover unit",
    "default_setup": "Default changeover",
    "initial_family": "Current family",
    "combine_setups": "Combine changeovers",
    "setup_costs": "Changeover costs",
    "setup_price": "Changeover price",
    "makespan_price": "Price of time",
    "blank_family": "Empty family",
    "where": "Row filter",
    "weights": "Priorities",
    "timezone": "Time zone",
    "decimal": "Decimal mark",
}
_VALUES = {
    "s": "Seconds",
    "min": "Minutes",
    "h": "Hours",
    "d": "Days",
    "dmy": "The day comes first",
    "mdy": "The month comes first",
    ".": "The decimal mark is a point",
    ",": "The decimal mark is a comma",
}


def page_words(finding: Finding) -> str:
    option = finding.place.option
    return f"\u201c{_title(option)}\u201d: {finding.text}" if option else finding.text


def error_words(error: Exception) -> str:
    """A value that was typed is called by its order and its field, since it is in no row."""
    faults, cells = faults_of(error), error.cells if isinstance(error, InputError) else ()
    if not cells or any(cell.row for cell in cells):
        return "\n  ".join(map(page_words, faults))
    return "\n".join(f"{role_title(cell.heading)} of {cell.sheet}: {cell.cause}" for cell in cells)


def role_title(role: str) -> str:
    return ROLES[role].title if role in ROLES else role


def field_of(fix: Fix) -> str:
    """The name of the form's field that it sets."""
    if fix.option == "columns":
        return f"column-{fix.value[0]}"
    return f"{fix.option}-upload" if _needs_upload(fix) else fix.option


def _needs_upload(fix: Fix) -> bool:
    """A page cannot open a file by its path."""
    return fix.option in TABLES and fix.option != "machines"


def fix_view(fix: Fix) -> dict[str, Any]:
    """Without a value, its button leads to the field."""
    is_whole = fix.value is not None and not fix.is_example and not _needs_upload(fix)
    label = _label(fix) if is_whole else _prompt(fix)
    return {
        "label": label or fix.when[0].upper() + fix.when[1:],
        "when": f"if {fix.when}" if label and fix.when else None,
        "option": fix.option,
        "value": fix.value if is_whole else None,
        "example": fix.value if fix.is_example else None,
        "field": field_of(fix),
    }


def _title(option: str) -> str:
    return _TITLES.get(option, option.replace("_", " ").capitalize())


def _prompt(fix: Fix) -> str:
    if fix.option == "columns":
        return f"Choose the {role_title(RoleKey.of(fix.value[0]).role)} column\u2026"
    if fix.option == "formulas":
        return f"Write a formula for {role_title(fix.value[0])}\u2026"
    return f"Set \u201c{_title(fix.option)}\u201d\u2026"


def _label(fix: Fix) -> str | None:
    """None where the case in which it is right says it best."""
    option, value = fix.option, fix.value
    if option == "accepted":
        return "It is right as it is"
    if option == "columns":
        key, heading = RoleKey.of(value[0]), f"\u201c{value[1]}\u201d"
        if key.role == CARRIED:
            return f"Only carry {heading}"
        return (
            f"{role_title(key.role)} is {heading}"
            if value[1]
            else f"No {role_title(key.role)} column"
        )
    if option == "weights":
        return f"Priorities: {value}"
    if option == "sheet":
        return f"The orders are on \u201c{value}\u201d"
    if option in ("unit", "setup_unit", "date_order", "decimal") and value in _VALUES:
        return _VALUES[value]
    if fix.when:
        return None
    if value is True:
        return _title(option)
    return f"{_title(option)}: {value[1] if isinstance(value, tuple) else value}"
