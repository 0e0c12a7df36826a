"""A plant's ways of reading its order books, kept in a TOML file for next week."""

import json
import os
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, tzinfo
from pathlib import Path
from typing import Any

from duecourse.formats.findings import Findings, some
from duecourse.formats.io.files import File, check_destination, load, save
from duecourse.formats.io.text import decode
from duecourse.formats.mapping.options import REPEATING, SWITCHES, TABLES, BookOptions, flag
from duecourse.formats.tables.sheets import cell_text
from duecourse.model.errors import InputError

FORMAT = 1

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
    "columns": "The heading of each role. An empty one leaves the role unused.",
}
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
                findings.doubts.append(f"{name} names {table.name}: give that with {flag(key)}")
    taken = [key.replace("_", " ") for key in saved if key not in given]
    findings.notes.append(f"Settings from {name}: {some(taken, 30) or 'none that are not given'}")
    for key in _SOON_STALE:
        if key not in given and saved.get(key, "now") != "now":
            findings.doubts.append(
                f"the {key.replace('_', ' ')}, {saved[key]}, is the one saved in {name}. "
                f"If that is out of date, give {flag(key)}"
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


def settings_text(options: BookOptions, folder: Path = Path()) -> str:
    options = with_settings(options, Findings())
    lines = ["# Use this file with: duecourse solve ORDERS --settings FILE", f"format = {FORMAT}"]
    for key in (key for key in _MEANINGS if key in options.given()):
        value = getattr(options, key)
        lines += ["", f"# {_MEANINGS[key]}"]
        if key == "columns":
            lines += ["[columns]", *(f"{role} = {_toml(text)}" for role, text in value.items())]
        else:
            lines.append(f"{key} = {_toml(_place(key, value, folder) if key in TABLES else value)}")
    return "\n".join(lines) + "\n"


def _read(source: File | str | os.PathLike[str]) -> tuple[str, dict[str, Any]]:
    file = source if isinstance(source, File) else load(source)
    try:
        found = tomllib.loads(decode(file).content)
    except tomllib.TOMLDecodeError as error:
        hint = ". Write a path with / between folders" * (b"\\" in file.data)
        raise InputError(f"{file.name}: this is not TOML: {error}{hint}") from None
    if str(found.pop("format", FORMAT)) != str(FORMAT):
        raise InputError(f"{file.name}: these settings are of a later version of duecourse")
    saved = {}
    for spelling, value in found.items():
        key = {"column": "columns"}.get(spelling, spelling.replace("-", "_"))
        if key not in _MEANINGS:
            raise InputError(f"{file.name}: {spelling!r} is none of {', '.join(_MEANINGS)}")
        if not _is_fit(key, value):
            raise InputError(f"{file.name}: {key} cannot be {value!r}. {_MEANINGS[key]}")
        if value == "":
            continue
        is_path = key in TABLES and isinstance(value, str) and not value.isdecimal()
        saved[key] = Path(file.name).parent / value if is_path else value
    try:
        checked = BookOptions(**saved)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    return file.name, {key: getattr(checked, key) for key in checked.given()}


def _is_fit(key: str, value: Any) -> bool:
    if key in SWITCHES or isinstance(value, bool):
        return key in SWITCHES and isinstance(value, bool)
    if isinstance(value, dict):
        kind = str if key == "columns" else int | float
        return key in ("columns", "weights") and all(isinstance(v, kind) for v in value.values())
    if isinstance(value, list):
        kind = str | date if key == "closed" else str
        return key in (*REPEATING, "machines") and all(isinstance(each, kind) for each in value)
    others = {
        "start": date,
        "closed": date,
        "default_setup": int | float,
        "initial_family": int,
        "machines": int,
    }
    return key != "columns" and isinstance(value, str | others.get(key, str))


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
