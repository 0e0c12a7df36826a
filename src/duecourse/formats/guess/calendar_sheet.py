"""A sheet with rows of a setting and its value, such as Shifts and Mon-Fri 06:00-22:00."""

from typing import Any

from duecourse.formats.findings import Findings, some
from duecourse.formats.mapping.options import REPEATING
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text
from duecourse.formats.words.vocabulary import meanings, phrase

_HEADINGS = ("setting", "settings", "option", "parameter")


def holds_settings(sheet: Sheet) -> bool:
    """An ERP's own calendar does not, although its first heading may be Start or Shift."""
    rows = list(_rows(sheet).values())
    known = sum(
        _option(name) is not None and _option(value) is None and any(map(str.isalnum, value))
        for name, value, *_ in rows
    )
    is_wide = any(any(row[2:]) for row in rows)
    return 2 * known >= len(rows) + is_wide and (known > 0 or _has_heading(sheet))


def read_settings(sheets: list[Sheet], findings: Findings) -> dict[str, Any]:
    """By the field of `BookOptions`."""
    settings: dict[str, Any] = {}
    for sheet in sheets:
        for number, (name, value, *rest) in _rows(sheet).items():
            option = _option(name)
            if option in REPEATING:
                settings.setdefault(option, []).append(value)
            elif option and option not in settings:
                settings[option] = value
            else:
                options = [each.replace("_", " ") for each in meanings("settings").values()]
                cause = "is given twice" if option else f"is none of {some(sorted({*options}), 20)}"
                Cells(sheet, "", [(number, 0)], findings).reject(0, f"{name!r} {cause}")
            if beside := [text for text in rest if text]:
                has_times = any(character.isdigit() for character in "".join(beside))
                (findings.doubt if has_times else findings.notice)(
                    "second-value",
                    f"{sheet.label}, row {number + 1}: {beside[0][:40]!r} is not used, since a "
                    "row has one value",
                )
    findings.raise_bad_cells()
    return settings


def _rows(sheet: Sheet) -> dict[int, list[str]]:
    """Those with a value, by number. A row without a name goes on with the setting above."""
    rows, name = {}, ""
    for number, row in enumerate(sheet.rows):
        texts = [*map(cell_text, row), "", ""]
        name = texts[0] or name
        if texts[1] and phrase(name) not in _HEADINGS:
            rows[number] = [name, *texts[1:]]
    return rows


def _has_heading(sheet: Sheet) -> bool:
    return any(phrase(cell_text(row[0])) in _HEADINGS for row in sheet.rows[:10] if row)


def _option(name: str) -> str | None:
    letters = phrase(name.partition("(")[0]).replace(" ", "")
    settings = meanings("settings").items()
    return next((option for entry, option in settings if entry.replace(" ", "") == letters), None)
