"""Whether a grid says that it runs the other way, with rows that are to."""

import re
from dataclasses import replace

from duecourse.formats.findings import Findings
from duecourse.formats.guess.changeovers.table import column_texts, texts_of, titles_above
from duecourse.formats.guess.changeovers.wording import known, sides_in
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.formats.words.vocabulary import words_in
from duecourse.model.errors import InputError

_ARROWS = {0x2193: " rows ", 0x25BC: " rows ", 0x2192: " columns ", 0x25BA: " columns "}
_PREFIXED = re.compile(r"([^\W\d_]+)[ _:]+(.+)")
_ADVICE = "transpose the grid if they are not, and write 'From \\ To' in its corner"


def check_direction(sheet: Sheet, header: int, side: int, findings: Findings) -> None:
    corner, where = texts_of(sheet, header)[side], f"{sheet.label}, row {header + 1}"
    above = " ".join(texts_of(sheet, header - 1)[side + 1 :]).strip() if header else ""
    beside = {text for at in range(side) for text in column_texts(sheet, at, header + 1) if text}
    texts = [corner, *titles_above(sheet, header)]
    said = _sides(corner) or (_sides(*beside) if len(beside) == 1 else [])
    if explicit := next(((text, rows) for text in texts if (rows := _said_of_rows(text))), None):
        text, is_reversed = explicit[0], explicit[1] == "to"
    else:
        if said[:1] != ["from"]:
            said = (said or (["to"] if _sides(above) == ["from"] else [])) + _sides(above)
        text = corner if len(_sides(corner)) > 1 else f"{corner} \\ {above}"
        is_reversed = said[:2] == ["to", "from"] and "to" not in said[2:]
    if is_reversed:
        raise InputError(
            f"{where}: the grid says {text!r}, but rows must be from and columns to: {_ADVICE}"
        )
    if not explicit and said == ["to"] and _sides(corner):
        findings.doubt(
            "grid-direction", f"{where}: the corner says {corner!r}. Rows are from: {_ADVICE}"
        )


def without_side_words(sheet: Sheet) -> Sheet:
    """Labels like "to Oak" and "from Ash" give their first word to the corner."""
    for header, row in enumerate(sheet.rows[:5]):
        across = [_PREFIXED.fullmatch(cell_text(cell)) for cell in row[1:] if cell != ""]
        words = {match[1].lower() if match else "" for match in across}
        if len(across) < 2 or len(words) > 1 or not (side := _sides(*words)):
            continue
        body = [[_bare(each[0]), *each[1:]] if each else [] for each in sheet.rows[header + 1 :]]
        labels = list(map(_bare, row[1:]))
        if {label_key(each[0]) for each in body if each} >= set(map(label_key, labels)) - {""}:
            corner = f"{side[0]} columns; {cell_text(row[0])}"
            return replace(sheet, rows=[*sheet.rows[:header], [corner, *labels], *body])
    return sheet


def _bare(cell: object) -> str:
    match = _PREFIXED.fullmatch(text := cell_text(cell))
    return match[2] if match and _sides(match[1]) else text


def _sides(text: str) -> list[str]:
    return [side for part in re.split(r"[/\\]", text) for side, _ in sides_in(part)]


def _said_of_rows(text: str) -> str | None:
    """By a text like "Rows: next product", or by an arrow beside each side."""
    for part in re.split(r"[/\\;,|\n]", text[:300].translate(_ARROWS)):
        words, sides = set(words_in(part)), _sides(part)
        about = [axis for axis in ("rows", "columns") if words & known(axis)]
        if len(about) == len(sides) == 1:
            return "from" if (about[0] == "rows") == (sides[0] == "from") else "to"
    return None
