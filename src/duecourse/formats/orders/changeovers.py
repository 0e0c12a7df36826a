"""A changeover table: a grid whose rows are from and whose columns are to, or a list."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from duecourse.formats.orders.findings import Findings, some
from duecourse.formats.orders.headings import split_heading, usual_names
from duecourse.formats.orders.rows import data_rows
from duecourse.formats.orders.sheets import Cells, Sheet, cell_text
from duecourse.formats.orders.values import is_blank
from duecourse.model.checks import MAX_SETUP_ROWS
from duecourse.model.errors import InputError
from duecourse.model.instance import Floats

_KINDS = "(family|job|order|product|material|item|sku|group)?"
_FROM = re.compile(f"(from|von|previous|predecessor){_KINDS}|{_KINDS}from")
_TO = re.compile(f"(to|nach|next|successor){_KINDS}|{_KINDS}to")
_TIME = re.compile(f"(setup|changeover)(time|duration)?|time|{'|'.join(usual_names('processing'))}")
_HEADER_WITHIN_ROWS = 30


@dataclass(frozen=True)
class ChangeoverTable:
    pairs: list[tuple[str, str]]  # from and to, for each of the cells
    cells: Cells
    unit: str | None  # if the table names one

    def labels(self) -> set[str]:
        return {label for pair in self.pairs for label in pair}

    def respelt(self, spell: Callable[[str], str]) -> "ChangeoverTable":
        return replace(
            self, pairs=[(spell(source), spell(target)) for source, target in self.pairs]
        )

    def only(self, sources: set[str], targets: set[str]) -> "ChangeoverTable":
        """Without the cells that this plan has no use for, such as a column of remarks."""
        used = [n for n, pair in enumerate(self.pairs) if pair[0] in sources and pair[1] in targets]
        cells = replace(self.cells, places=[self.cells.places[n] for n in used])
        return replace(self, pairs=[self.pairs[n] for n in used], cells=cells)


def folded(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())


def find_changeovers(sheet: Sheet, findings: Findings) -> ChangeoverTable:
    top = [list(map(cell_text, row)) for row in sheet.rows[:_HEADER_WITHIN_ROWS]]
    for number, headings in enumerate(top):
        keys = [split_heading(heading)[0] for heading in headings]
        sources, targets, times = (
            [column for column, key in enumerate(keys) if pattern.fullmatch(key)]
            for pattern in (_FROM, _TO, _TIME)
        )
        others = [
            column for column, key in enumerate(keys) if key and column not in sources + targets
        ]
        if len(sources) == len(targets) == 1 and others:
            if len(times or others) > 1:
                raise InputError(f"{sheet.label}, row {number + 1}: head one column 'time'")
            return _list(
                sheet, findings, top, number, (sources[0], targets[0], (times or others)[0])
            )
    return _grid(sheet, findings, top)


def setup_matrix(
    table: ChangeoverTable | None,
    times: list[float | None],
    labels: list[str],
    initial: str | None,
    default: float | None,
) -> Floats:
    """The setups between the labels, with one more row for the setups from `initial`."""
    if len(labels) > MAX_SETUP_ROWS:
        raise InputError(
            f"changeovers between {len(labels):,} kinds: the limit is {MAX_SETUP_ROWS:,}"
        )
    given: dict[tuple[str, str], float] = {}
    if table is not None:
        for cell, (pair, time) in enumerate(zip(table.pairs, times, strict=True)):
            if time is not None and given.setdefault(pair, time) != time:
                table.cells.reject(cell, f"{pair[0]} to {pair[1]} is given twice, differently")
        table.cells.findings.raise_bad_cells()
    index = {label: number for number, label in enumerate(labels)}
    matrix = np.full((len(labels) + 1, len(labels)), np.nan if default is None else default)
    np.fill_diagonal(matrix[:-1], 0)
    for (source, target), time in given.items():
        if target in index and source in index:
            matrix[index[source], index[target]] = time
        elif target in index and source == initial:
            matrix[-1, index[target]] = time
    if initial is None or initial in index:
        matrix[-1] = 0 if initial is None else matrix[index[initial]]
    if table is not None and len(missing := np.argwhere(np.isnan(matrix))):
        sources = [*labels, initial]
        pairs = ", ".join(f"{sources[row]} to {labels[column]}" for row, column in missing[:10])
        more = f" and {len(missing) - 10:,} more" * (len(missing) > 10)
        raise InputError(
            f"{table.cells.sheet.label}: no changeover from {pairs}{more}: "
            "add it, or give --default-setup"
        )
    return matrix


def _list(
    sheet: Sheet, findings: Findings, top: list[list[str]], header: int, columns: tuple[int, ...]
) -> ChangeoverTable:
    rows = data_rows(sheet, header, findings)
    sources, targets, times = (
        Cells(sheet, top[header][column], [(row, column) for row in rows], findings)
        for column in columns
    )
    for cells in (sources, targets):
        for index, text in enumerate(cells.texts()):
            if not text:
                cells.reject(index, "the cell is empty")
    pairs = list(zip(sources.texts(), targets.texts(), strict=True))
    return ChangeoverTable(pairs, times, split_heading(times.heading)[1] or _unit(top[:header]))


def _grid(sheet: Sheet, findings: Findings, top: list[list[str]]) -> ChangeoverTable:
    header, side = _grid_corner(sheet, top)
    headings = top[header]
    if re.match(r"to\b.*\bfrom\b", headings[side], re.I):
        raise InputError(
            f"{sheet.label}, row {header + 1}: the corner says {headings[side]!r}, "
            "but rows must be from and columns to"
        )
    pairs, places = [], []
    for row in data_rows(sheet, header, findings):
        cells = [*sheet.rows[row], *[""] * (side + 1)]
        source = cell_text(cells[side])
        if not source:
            Cells(sheet, "", [(row, side)], findings).reject(0, "the row has no label")
        for column in range(side + 1, min(len(headings), len(sheet.rows[row]))):
            text = cell_text(cells[column])
            crossed_out = source == headings[column] and text.lower() == "x"
            if headings[column] and not crossed_out:
                pairs.append((source, headings[column]))
                places.append((row, column))
            elif not (crossed_out or is_blank(text)):
                Cells(sheet, "", [(row, column)], findings).reject(0, "the column has no label")
    unit = _unit([headings[: side + 1], *top[:header], [sheet.title]])
    return ChangeoverTable(pairs, Cells(sheet, "", places, findings), unit)


def _grid_corner(sheet: Sheet, top: list[list[str]]) -> tuple[int, int]:
    """The row and column whose labels have the most in common."""
    best = (0, 0, 0)
    for side in range(4):
        labels = [cell_text(row[side]) if side < len(row) else "" for row in sheet.rows]
        for header, row in enumerate(top):
            across, down = (
                [text for text in each if text] for each in (row[side + 1 :], labels[header + 1 :])
            )
            shared = len({*map(folded, across)} & {*map(folded, down)})
            # Labels, unlike times, do not repeat.
            if (
                shared
                and 2 * shared >= min(len(across), len(down))
                and len(set(across)) == len(across)
            ):
                best = max(best, (shared, -header, -side))
    if best[0]:
        return -best[1], -best[2]
    first = next((number for number, row in enumerate(top) if any(row[1:])), None)
    if first is not None and top[first][0].lower()[:4] in ("", "from"):
        return first, 0
    raise InputError(
        f"{sheet.label}: this is neither a list headed from, to, time nor a grid with the same "
        f"labels across the top and down the side. It starts: {some(next(filter(any, top), []))}"
    )


def _unit(rows: list[list[str]]) -> str | None:
    units = (split_heading(text)[1] for row in rows for text in row if len(text) > 1)
    return next(filter(None, units), None)
