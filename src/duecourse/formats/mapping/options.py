"""What a user may say about an order book."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, tzinfo
from pathlib import Path
from typing import Any, NamedTuple

from duecourse.formats.findings import Fix, bad_option, flag
from duecourse.formats.mapping.roles import CARRIED, ROLES, TABLE_ROLES, TABLES, table_and_rest
from duecourse.model.errors import InputError

REPEATING = ("shifts", "closed", "where", "accepted")
SWITCHES = ("include_hidden", "free_machines")
MAPPINGS = ("columns", "formulas", "sheets", "tables")
PRICES = ("late_fee", "setup_price", "makespan_price")
_CHOICES = {
    "date_order": ("dmy", "mdy"),
    "decimal": (".", ","),
    "combine_setups": ("max", "sum"),
    "lateness": ("shifts", "calendar", "worked"),
}


class RoleKey(NamedTuple):
    """What stands before the = of a column, as in "due", "machines.rate" or "rate:Line 1"."""

    table: str | None
    role: str
    machine: str | None = None

    @classmethod
    def of(cls, text: str) -> "RoleKey":
        table, rest = table_and_rest(text)
        role, _, machine = map(str.strip, rest.partition(":"))
        return cls(table, role.lower(), machine or None)

    def __str__(self) -> str:
        role = f"{self.role}:{self.machine}" if self.machine else self.role
        return f"{self.table}.{role}" if self.table else role

    def check(self) -> None:
        roles = (*TABLE_ROLES[self.table or "orders"], CARRIED)
        if self.role not in roles:
            tables = [name for name, theirs in TABLE_ROLES.items() if self.role in theirs]
            hint = f", or a table's like {tables[0]}.{self.role}" if tables else ""
            raise bad_option("columns", f"{self}: the role must be one of {', '.join(roles)}{hint}")
        if self.machine and (self.role == CARRIED or not ROLES[self.role].by_machine):
            raise bad_option("columns", f"{self}: {self.role} cannot differ by machine")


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
    formulas: Mapping[str, str] = field(default_factory=dict)  # by role
    sheets: Mapping[str, str] = field(default_factory=dict)  # by table; "book.xlsx#Sheet" sets it
    blank_family: str | None = None  # the name of an empty one
    accepted: Sequence[str] = ()  # the keys of doubts that need no change
    lateness: str | None = None
    late_fee: str | float | None = None
    setup_price: str | float | None = None
    setup_costs: Any = None  # like `setups`
    makespan_price: str | float | None = None
    strict: bool = False  # an open doubt is an error
    # A saved mapping: for each table its "sheet", and its "columns" with the role of each heading.
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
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
        for name, example in (("columns", "'Ship by'"), ("formulas", "'[Days] * 8'")):
            if not isinstance(state[name] or {}, Mapping):
                raise InputError(f"{name} must be a mapping by role, like {{'due': {example}}}")
            state[name] = {str(key): _text(text) for key, text in (state[name] or {}).items()}
        for key in self.columns:
            RoleKey.of(key).check()
        for name, choices in _CHOICES.items():
            if state[name] not in (None, *choices):
                either = " or ".join(map(repr, choices))
                raise bad_option(name, f"it must be {either}, not {state[name]!r}")
        for table in TABLES:
            state[table], title = _file_and_sheet(state[table])
            if title:
                state["sheets"] = {**state["sheets"], table: title}
        if isinstance(self.machines, str) and self.machines.strip().lstrip("-").isdecimal():
            state["machines"] = int(self.machines)
        elif isinstance(self.machines, str) and _are_names(self.machines):
            state["machines"] = [name.strip() for name in self.machines.split(",")]
        if isinstance(self.machines, list | tuple):  # names, or loaded sheets
            items = (str(each) if isinstance(each, int) else each for each in self.machines)
            state["machines"] = tuple(each for each in items if each != "")

    def over(self, saved: Mapping[str, Any]) -> "BookOptions":
        """These options on top of saved ones, which they replace or add to.

        Closed times add up, and so do filters on other columns or that leave rows out.
        Weekly shifts replace the weekly
        shifts of the same machines.
        """
        given, merged = self.given(), dict(saved)
        for name in (name for name in given if name in saved):
            own = merged[name] = getattr(self, name)
            if name in MAPPINGS:
                merged[name] = _merged(saved[name], own)
            elif name in REPEATING:
                replaced = {_subject(name, entry) for entry in own} - {None}
                kept = [entry for entry in saved[name] if _subject(name, entry) not in replaced]
                merged[name] = tuple(dict.fromkeys([*kept, *own]))
        # A column that is given now replaces a saved formula, and a file replaces a saved sheet.
        for name, newer in (("formulas", self.columns), ("sheets", given)):
            own = getattr(self, name)
            pairs = merged.get(name, own).items()
            merged[name] = {key: text for key, text in pairs if key in own or key not in newer}
        return replace(self, **merged)

    def fixed(self, fix: Fix) -> "BookOptions":
        option, value = fix.option, fix.value
        if option in MAPPINGS:
            value = _merged(getattr(self, option), {value[0]: value[1]})
        elif option in REPEATING:
            value = (*getattr(self, option), value)
        return replace(self, **{option: value})

    def given(self) -> list[str]:
        values = ((option.name, getattr(self, option.name)) for option in fields(self))
        return [
            name
            for name, value in values
            if value is not None and not (isinstance(value, tuple | dict | bool) and not value)
        ]

    def refuse_for(self, source: str) -> None:
        """Options that would be ignored are an error."""
        if given := [
            name for name in self.given() if name not in ("encoding", "more_families", "strict")
        ]:
            raise InputError(
                f"{source} is not a table of orders, so {flag(given[0])} does not apply"
            )


def _are_names(text: str) -> bool:
    """Like "Saw,Kiln", and not like the path "C:/Smith, Jones/lines.csv"."""
    return "," in text and not re.search(r"(?i)\.(csv|tsv|txt|xls[xmb]?|ods)$", text)


def _subject(option: str, entry: object) -> str | None:
    """Entries about the same subject replace each other; those without one add up."""
    if option == "where":
        heading, test, *_ = *re.split(r"(!=|<>|=)", str(entry)), ""
        return heading.strip().casefold() if test == "=" else None
    machines, _, text = str(entry).rpartition("=")
    is_weekly = option == "shifts" and not re.search(r"\d{4}[-/.]\d\d?[-/.]|\d[/.]\d{4}", text)
    return machines.strip().casefold() if is_weekly else None


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return "+".join(map(str, value))
    return "" if value is None else str(value)


def _merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """Columns that are set aside add up."""
    both = (key for key in new if old.get(key) and new[key] and RoleKey.of(key).role == CARRIED)
    return {**old, **new, **{key: f"{old[key]}+{new[key]}" for key in both}}


def _file_and_sheet(table: Any) -> tuple[Any, str]:
    """Parts "book.xlsx#Rates". Without a file, the sheet is in the workbook of the orders."""
    if isinstance(table, str | os.PathLike) and "#" in (text := str(table)):
        match = re.fullmatch(r"(?i)(|.*?\.(?:xls[xmb]?|ods))#(.+)", text)
        if match and not Path(text).exists():
            return Path(match[1]) if match[1] else None, match[2]
    return table, ""
