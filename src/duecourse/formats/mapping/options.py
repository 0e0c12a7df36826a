"""What a user may say about an order book."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, tzinfo
from typing import Any

from duecourse.model.errors import InputError

REPEATING = ("shifts", "closed", "where")
SWITCHES = ("include_hidden", "free_machines")
TABLES = ("setups", "products", "machines")
_CHOICES = {"date_order": ("dmy", "mdy"), "decimal": (".", ","), "combine_setups": ("max", "sum")}


@dataclass(frozen=True)
class BookOptions:
    setups: Any = None  # a path, a File, a DataFrame or loaded sheets
    start: str | date | None = None
    shifts: Sequence[str] = ()
    closed: Sequence[str | date] = ()
    unit: str | None = None
    setup_unit: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    default_setup: str | float | None = None
    initial_family: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    where: Sequence[str] = ()
    include_hidden: bool = False
    products: Any = None  # like `setups`
    weights: str | Mapping[Any, Any] | None = None
    combine_setups: str | None = None
    timezone: str | tzinfo | None = None
    machines: Any = None  # a count, names, or a table like `setups`
    free_machines: bool = False
    settings: Any = None  # a path or a File
    more_families: Sequence[str] = ()  # kept among the changeovers although no order has them
    # A planner's edits. Sheets, rows and columns are called as in a `BadCell`.
    corrections: Sequence[tuple[str, int, int, str]] = ()
    skipped: Sequence[tuple[str, int]] = ()
    changed: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by order and role
    added: Sequence[Mapping[str, str]] = ()  # by role

    def __post_init__(self) -> None:
        state = self.__dict__  # frozen, so set through here
        for name in (*REPEATING, "corrections", "skipped", "added", "more_families"):
            value = () if state[name] is None else state[name]
            is_one = isinstance(value, str) or not hasattr(value, "__iter__")
            state[name] = (value,) if is_one else tuple(value)
            state[name] = tuple(each for each in state[name] if each != "")
        if not isinstance(self.columns or {}, Mapping):
            raise InputError("columns must map roles to headings, like {'due': 'Ship by'}")
        state["columns"] = {
            role: "" if heading is None else str(heading)
            for role, heading in (self.columns or {}).items()
        }
        for name, choices in _CHOICES.items():
            if state[name] not in (None, *choices):
                either = " or ".join(map(repr, choices))
                raise InputError(f"{flag(name)} is {state[name]!r}: it must be {either}")
        if isinstance(self.machines, str) and self.machines.strip().lstrip("-").isdecimal():
            state["machines"] = int(self.machines)
        elif isinstance(self.machines, str) and _are_names(self.machines):
            state["machines"] = [name.strip() for name in self.machines.split(",")]
        if isinstance(self.machines, list | tuple):  # names, or loaded sheets
            items = (str(each) if isinstance(each, int) else each for each in self.machines)
            state["machines"] = tuple(each for each in items if each != "")

    def over(self, saved: Mapping[str, Any]) -> "BookOptions":
        """These options on top of saved ones, which they replace or add to.

        Closed times add up, and so do filters on other columns. Weekly shifts replace the weekly
        shifts of the same machines.
        """
        given, merged = self.given(), dict(saved)
        for name in (name for name in given if name in saved):
            own = merged[name] = getattr(self, name)
            if name == "columns":
                merged[name] = {**saved[name], **own}
            elif name in REPEATING:
                replaced = {_subject(name, entry) for entry in own} - {None}
                kept = [entry for entry in saved[name] if _subject(name, entry) not in replaced]
                merged[name] = tuple(dict.fromkeys([*kept, *own]))
        return replace(self, **merged)

    def given(self) -> list[str]:
        values = ((option.name, getattr(self, option.name)) for option in fields(self))
        return [
            name
            for name, value in values
            if value is not None and not (isinstance(value, tuple | dict | bool) and not value)
        ]

    def refuse_for(self, source: str) -> None:
        """Options that would be ignored are an error."""
        if given := [name for name in self.given() if name not in ("encoding", "more_families")]:
            raise InputError(
                f"{source} is not a table of orders, so {flag(given[0])} does not apply"
            )


def _are_names(text: str) -> bool:
    """Like "Saw,Kiln", and not like the path "C:/Smith, Jones/lines.csv"."""
    return "," in text and not re.search(r"(?i)\.(csv|tsv|txt|xls[xmb]?|ods)$", text)


def _subject(option: str, entry: object) -> str | None:
    """Entries about the same subject replace each other; those without one add up."""
    if option == "where":
        return re.split(r"!=|<>|=", str(entry))[0].strip().casefold()
    machines, _, text = str(entry).rpartition("=")
    is_weekly = option == "shifts" and not re.search(r"\d{4}[-/.]\d\d?[-/.]|\d[/.]\d{4}", text)
    return machines.strip().casefold() if is_weekly else None


def flag(option: str) -> str:
    """What the command line calls a field of `BookOptions`."""
    return "--column" if option == "columns" else "--" + option.replace("_", "-")
