"""Several tables on one sheet, below or beside each other."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby, pairwise

from duecourse.formats.guess.changeovers.table import texts_of
from duecourse.formats.guess.changeovers.wording import could_be_time, is_time_heading, sides_in
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Sheet

Block = list[list[str]]

_MOST_TABLES = 300


def tables_on(sheet: Sheet) -> list[Sheet]:
    """Each keeps its place, with the rest of the sheet blank, and adds its caption to the title."""
    filled_rows = [row for row in sheet.rows if any(cell != "" for cell in row)]
    if len(filled_rows) == len(sheet.rows) and any("" not in row for row in sheet.rows[1:2]):
        return [sheet]
    texts = [texts_of(sheet, row) for row in range(len(sheet.rows))]
    width = max(map(len, texts), default=0)
    texts = [row + [""] * (width - len(row)) for row in texts]
    places = []
    for rows in _cut([any(row) for row in texts], lambda run: texts[run]):
        band = texts[rows]
        filled = [any(column) for column in zip(*band, strict=True)]
        places += [(rows, columns) for columns in _cut(filled, _columns_of(band))]
    if not 1 < len(places) <= _MOST_TABLES:
        return [sheet]
    tables = []
    for rows, columns in places:
        kept = [[""] * columns.start + row[columns] for row in sheet.rows[rows]]
        block = _columns_of(texts[rows])(columns)
        header = _header(block) or 0
        caption = " ".join(next(filter(None, row), "") for row in block[: header + 1]).strip()
        title = f"{sheet.title} {caption}".strip()
        tables.append(replace(sheet, rows=[*([] for _ in range(rows.start)), *kept], title=title))
    return tables


def _columns_of(band: Block) -> Callable[[slice], Block]:
    return lambda columns: [row[columns] for row in band]


def _cut(filled: list[bool], block_of: Callable[[slice], Block]) -> list[slice]:
    """At the empty lines between tables. A title goes with the table after it."""
    runs = [list(run) for full, run in groupby(range(len(filled)), filled.__getitem__) if full]
    starts, title = [], None
    for run in runs if len(runs) > 1 else ():
        block = block_of(slice(run[0], run[-1] + 1))
        if _header(block) is not None:
            starts.append(run[0] if title is None else title)
        title = run[0] if sum(text != "" for row in block for text in row) == 1 else None
    return [slice(a, b) for a, b in pairwise([0, *starts[1:], len(filled)])]


def _header(block: Block) -> int | None:
    """The row of a list's headings, or of a grid's labels."""
    for number, row in enumerate(block[:4]):
        headings = [text for text in row if text]
        if len(headings) < 2:
            continue
        sides = {side for text in headings[:20] for side, _ in sides_in(text)}
        if len(sides) == 2 and any(map(is_time_heading, headings[:20])):
            return None if any(map(could_be_time, headings)) else number
        body = [texts for each in block[number + 1 :] if (texts := [*filter(None, each)])]
        across = [label_key(text) for text in headings[-len(body) :]]
        if len(body) > 1 and sorted(across) == sorted(label_key(texts[0]) for texts in body):
            return number
    return None
