"""The settings file: a Mapping and its options, kept as TOML for next week."""

import json
import os
import re
import reprlib
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, tzinfo
from pathlib import Path
from typing import Any

from duecourse.formats.findings import Finding, Findings, Fix, Level, some
from duecourse.formats.io.files import File, check_destination, load, save
from duecourse.formats.io.text import decode
from duecourse.formats.mapping.mapping import MappedTable, list_table
from duecourse.formats.mapping.mapping import Mapping as BookMapping
from duecourse.formats.mapping.options import (
    MAPPINGS,
    PRICES,
    REPEATING,
    SWITCHES,
    BookOptions,
    RoleKey,
)
from duecourse.formats.mapping.roles import TABLE_ROLES, TABLES, table_and_rest
from duecourse.formats.mapping.stated import role_keys, saved_roles
from duecourse.formats.tables.sheets import cell_text
from duecourse.model.errors import InputError

FORMATS = (1, 3)

_MEANINGS = {
    "start": 'When the plan begins. It may be "now".',
    "timezone": "The plant's time zone.",
    "shifts": "When the plant works. 'Line 2=...' is for one machine.",
    "closed": "Holidays and downtime.",
    "sheet": "The workbook's sheet of orders.",
    "where": "Only rows that meet all of these are planned.",
    "include_hidden": "Whether rows that a workbook hides are planned.",
    "weights": "The weight of each priority.",
    "unit": "The unit of durations: s, min, h or d.",
    "products": "The table of products, from the folder of this file.",
    "machines": "A count, a list of names, or the table of machines.",
    "free_machines": "Whether an order may leave the machine that the export names.",
    "setups": "The changeovers, from the folder of this file.",
    "setup_unit": "The unit of changeovers.",
    "default_setup": "The changeover for pairs that are not in the table.",
    "combine_setups": 'How changeovers by several attributes combine: "max" or "sum".',
    "initial_family": "What is on the machine at the start.",
    "date_order": 'How to read 03/04/2027: "dmy" or "mdy".',
    "decimal": "The decimal mark.",
    "encoding": "The encoding of text files.",
    "blank_family": 'The name of an empty family. With "none", it needs no changeover.',
    "lateness": 'Which hours count as late: "shifts", "calendar" or "worked".',
    "late_fee": "What an order costs if it is late at all.",
    "setup_price": "The cost of an hour of changeover.",
    "setup_costs": "The costs of changeovers, from the folder of this file.",
    "makespan_price": "The cost of each hour until the last order ends.",
    "accepted": "The doubts that need no change.",
    "sheets": "The sheet of each table.",
    "columns": "The heading of each role. An empty one leaves the role unused.",
    "formulas": "The roles that are computed.",
    "tables": "Every column, with its role. A ? marks one that may still be asked about.",
}
_OF_FORMAT_3 = {*PRICES, "blank_family", "lateness", "setup_costs", "accepted"}
_OF_FORMAT_3 |= {"sheets", "formulas", "tables"}
_ROLES_OF_FORMAT_1 = TABLE_ROLES["orders"][: TABLE_ROLES["orders"].index("late_fee")]
_SOON_STALE = ("start", "initial_family")


def with_settings(options: BookOptions, findings: Findings) -> BookOptions:
    """Adds what the settings file says. Options that are given as well win."""
    if options.settings is None:
        return options
    name, saved = _read(options.settings)
    given = options.given()
    if isinstance(options.settings, File):  # an upload must not reach for files of its own accord
        for key in (key for key in TABLES if isinstance(saved.get(key), Path)):
            table = saved.pop(key)
            if key not in given:
                findings.doubt(f"missing-{key}", f"{name} names {table.name}", Fix(key))
    taken = [key.replace("_", " ") for key in saved if key not in given]
    findings.note(f"Settings from {name}: {some(taken, 30) or 'none that are not given'}")
    for key in _SOON_STALE:
        if key not in given and saved.get(key, "now") != "now":
            findings.doubt(
                f"saved-{key.replace('_', '-')}",
                f"the {key.replace('_', ' ')}, {saved[key]}, is the one saved in {name}",
                Fix(key, when="that is out of date"),
            )
    return replace(options.over(saved), settings=None)


def table_paths(options: BookOptions) -> list[Path]:
    """The files that these options make the reader open."""
    tables = [getattr(with_settings(options, Findings()), key) for key in TABLES]
    return [
        Path(each) for each in (options.settings, *tables) if isinstance(each, str | os.PathLike)
    ]


def save_settings(path: Path, options: BookOptions, inputs: Iterable[Path]) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"--save-settings {path}: the name must end in .toml")
    check_destination(path, [*inputs, *table_paths(options)])
    save(path, settings_text(options, path.parent).encode())


def with_mapping(
    options: BookOptions, mapping: BookMapping, findings: Iterable[Finding]
) -> BookOptions:
    """The user's options, and all that was guessed for them."""
    options, tables = with_settings(options, Findings()), dict[str, dict[str, Any]]()
    doubts = [finding for finding in findings if finding.level == Level.DOUBT]
    for table in [*mapping.tables(), *_plain_lists(mapping)]:
        tables[table.name] = {"sheet": table.sheet.title, "columns": saved_roles(table, doubts)}
    # Stated roles are among the tables' now, but not one that is left unused, nor that a
    # speed may be of any size.
    columns = {
        key: text
        for key, text in options.columns.items()
        if not text or key == "machines.speed" or (RoleKey.of(key).table or "orders") not in tables
    }
    # A sheet of the orders' own workbook is taken from next week's too.
    own = {
        name: None
        for name, sheets in mapping.sheets().items()
        if name in options.sheets and sheets[0].file == mapping.orders.sheet.file
    }
    return replace(options, columns=columns, tables=tables, **own)  # type: ignore[arg-type]


def settings_text(options: BookOptions, folder: Path = Path()) -> str:
    options = with_settings(options, Findings())
    given = [key for key in _MEANINGS if key in options.given()]
    is_old = _OF_FORMAT_3.isdisjoint(given) and {*options.columns} <= {*_ROLES_OF_FORMAT_1}
    is_old &= not any(table_and_rest(text)[0] for text in options.where)
    lines = ["# Use this file with: duecourse solve ORDERS --settings FILE"]
    lines.append(f"format = {1 if is_old else 3}")
    for key in given:
        value = getattr(options, key)
        lines += ["", f"# {_MEANINGS[key]}"]
        if key == "tables":
            for name, table in value.items():
                if table.get("sheet"):
                    lines += _section(f"tables.{name}", {"sheet": table["sheet"]})
                lines += [*_section(f"tables.{name}.columns", table.get("columns", {})), ""]
        elif key in MAPPINGS:
            lines += _section(key, value)
        else:
            lines.append(f"{key} = {_toml(_place(key, value, folder) if key in TABLES else value)}")
    return "\n".join(lines).rstrip() + "\n"


def _plain_lists(mapping: BookMapping) -> Iterator[MappedTable]:
    """A grid has no roles, and several tables of changeovers are told apart by their content."""
    for name, sheets in mapping.changeover_sheets.items():
        lists = [each for each in mapping.changeovers if each.name == name]
        is_plain = (
            len(sheets) == 1 and lists and all(each.roles == lists[0].roles for each in lists)
        )
        if is_plain and (table := list_table(lists[0])):
            yield table


def _section(title: str, values: Mapping[str, str]) -> list[str]:
    keys = (key if re.fullmatch(r"[A-Za-z_]+", key) else _toml(key) for key in values)
    pairs = zip(keys, values.values(), strict=True)
    return [f"[{title}]", *(f"{key} = {_toml(text)}" for key, text in pairs)]


def _read(source: File | str | os.PathLike[str]) -> tuple[str, dict[str, Any]]:
    file = source if isinstance(source, File) else load(source)
    content = decode(file).content
    try:
        found = tomllib.loads(content)
    except tomllib.TOMLDecodeError as error:
        hint = ". Write a path with / between folders" if b"\\" in file.data else ""
        raise InputError(f"{file.name}: this is not TOML: {error}{hint}") from None
    except RecursionError:
        raise InputError(f"{file.name}: its lists or tables are nested too deeply") from None
    except ValueError:
        raise InputError(f"{file.name}: a number in it has too many digits") from None
    if found.pop("format", 1) not in (*FORMATS, *map(str, FORMATS)):
        raise InputError(f"{file.name}: these settings are of a later version of duecourse")
    saved = {}
    for spelling, value in found.items():
        key = {"column": "columns", "formula": "formulas"}.get(spelling, spelling.replace("-", "_"))
        if key not in _MEANINGS:
            raise InputError(f"{file.name}: {spelling!r} is none of {', '.join(_MEANINGS)}")
        if not _is_fit(key, value):
            raise InputError(
                f"{file.name}: {key} cannot be {reprlib.repr(value)}. {_MEANINGS[key]}"
            )
        if value == "":
            continue
        is_path = key in TABLES and isinstance(value, str) and not value.isdecimal()
        saved[key] = Path(file.name).parent / value if is_path and value[0] != "#" else value
    try:
        checked = BookOptions(**saved)
        for name, table in checked.tables.items():
            for text in table.get("columns", {}).values():
                for role in role_keys(text):
                    role._replace(table=name).check()
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    return file.name, {key: getattr(checked, key) for key in checked.given()}


def _is_fit(key: str, value: Any) -> bool:
    if key in SWITCHES or isinstance(value, bool):
        return key in SWITCHES and isinstance(value, bool)
    if isinstance(value, dict):
        if key == "tables":
            return all(name in TABLE_ROLES and _is_table(each) for name, each in value.items())
        kind = str if key in MAPPINGS else int | float
        return key in (*MAPPINGS, "weights") and all(isinstance(v, kind) for v in value.values())
    if isinstance(value, list):
        kind = str | date if key == "closed" else str
        return key in (*REPEATING, "machines") and all(isinstance(each, kind) for each in value)
    others = {
        "start": date,
        "closed": date,
        "default_setup": int | float,
        "initial_family": int,
        "machines": int,
        **dict.fromkeys(PRICES, int | float),
    }
    return key not in MAPPINGS and isinstance(value, str | others.get(key, str))


def _is_table(saved: Any) -> bool:
    if not isinstance(saved, dict) or not saved.keys() <= {"sheet", "columns"}:
        return False
    columns = saved.get("columns", {})
    return isinstance(columns, dict) and all(
        isinstance(text, str) for text in (saved.get("sheet", ""), *columns.values())
    )


def _place(key: str, table: Any, folder: Path) -> Any:
    """Where a table is, as seen from the settings file."""
    if isinstance(table, File):
        return Path(table.name).name
    if isinstance(table, str | os.PathLike):
        try:
            return Path(os.path.relpath(Path(table).resolve(), folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return Path(table).resolve().as_posix()
    if isinstance(table, int | tuple):
        return table
    raise InputError(
        f"a settings file cannot hold a frame: save {key} as a file, and give its path"
    )


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_toml(cell_text(key))} = {_toml(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, date | tzinfo):
        value = str(value)
    # TOML writes these as JSON does.
    return json.dumps(value, ensure_ascii=False, default=float).replace("\x7f", "\\u007f")
