"""How a book was understood, as far as it could be, and what is wrong with it."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from duecourse.formats.findings import Findings
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.order_book import OrderBook
from duecourse.formats.orders.header import headings_of
from duecourse.formats.orders.layout import Outline, outline
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.model.errors import BadCell, InputError, column_letters
from duecourse.report import words
from duecourse.web.boards import Boards
from duecourse.web.messages import ROLE_TITLES, asked_fields, fixes, page_words
from duecourse.web.reading import files_of, loaded
from duecourse.web.requests import Book
from duecourse.web.views import View

_FIRST_ROWS, _MOST_BAD_CELLS, _MOST_COLUMNS = 8, 200, 60
_MOST_VALUES, _SAMPLE_ROWS = 40, 3_000
_INHERITED = ("shifts", "closed", "timezone", "weights", "initial_family", "default_setup")


def inspection(book: Book, boards: Boards) -> View:
    view: View = {
        **dict.fromkeys(("error", "understood", "start")),
        **{key: [] for key in ("headings", "values", "sheet_names", "sheets", "asks", "fixes")},
        **{"columns": {}, "inherited": {}, "roles": list(ROLE_TITLES.items())},
    }
    findings, found, bad = Findings(), None, tuple[BadCell, ...]()
    try:
        sheets, options = loaded(book, boards.uploads, Findings())
        view["sheet_names"] = [sheet.title for sheet in sheets]
        view["headings"] = list(filter(None, headings_of(sheets[0], {}))) if sheets else []
        found = outline(sheets, options, Findings())
        view |= _outline_view(found, book)
        read = boards.order_book(book, findings)
        findings = Findings(notes=list(read.notes), doubts=list(read.doubts))
        view["understood"] = _understood(read)
        if calendar := read.problem.calendar:
            view["start"] = calendar.start.isoformat(timespec="seconds").removesuffix(":00")
    except InputError as error:
        text, bad = str(error), error.cells
        view |= {"error": page_words(text), "asks": asked_fields(text), "fixes": fixes(text)}
    if found:
        view["sheets"] = [_preview(sheet, found, book, bad) for sheet in found.sources.sheets()]
    doubts = list(dict.fromkeys(findings.doubts))
    return view | {
        "notes": list(map(page_words, dict.fromkeys(findings.notes))),
        "doubts": list(map(page_words, doubts)),
        "doubt_fixes": list(map(fixes, doubts)),
    }


def _outline_view(found: Outline, book: Book) -> View:
    tables = list(filter(None, (found.products, found.orders)))
    sample = found.orders.keeping(found.orders.rows[:_SAMPLE_ROWS])
    own = [(column, heading) for column, heading in found.orders.headings() if heading]
    of_products = [heading for _, heading in found.products.headings()] if found.products else []
    return {
        "headings": [heading for _, heading in own],
        "product_headings": list(filter(None, of_products)),
        "values": [list(dict.fromkeys(sample.column(at).texts()))[:_MOST_VALUES] for at, _ in own],
        "columns": {
            role: table.header.headings[at]
            for table in tables
            for role, at in table.header.columns.items()
        },
        "inherited": _inherited(found.sources.options, book),
    }


def _inherited(options: BookOptions, book: Book) -> dict[str, str]:
    """What a settings file or a calendar sheet says, for the fields that are empty."""

    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key}={each}" for key, each in value.items())
        return "\n".join(map(str, value)) if isinstance(value, tuple) else str(value)

    keys = [key for key in _INHERITED if key in options.given() and not getattr(book.options, key)]
    return {key: text(getattr(options, key)) for key in keys}


def _understood(book: OrderBook) -> View:
    problem, calendar = book.problem, book.problem.calendar
    dues: Sequence[datetime | float] = list(filter(None, problem.due_dates or ())) or [
        due for due in problem.due.tolist() if due < float("inf")
    ]
    work = problem.processing.reshape(len(problem), -1).min(axis=1).sum().item()
    return {
        "orders": len(problem),
        "names": problem.names,
        "machines": problem.machines,
        "families": problem.family_names,
        "unit": book.unit,
        "start": calendar and words.shown("start", calendar.start),
        "shifts": calendar.shifts if calendar else [],
        "closed": calendar.closed if calendar else [],
        "work": f"{words.number(work)} {book.unit or ''}".strip(),
        "due": [words.shown("due", pick(dues)) for pick in (min, max) if dues],
    }


def _preview(sheet: Sheet, found: Outline, book: Book, cells: Sequence[BadCell]) -> View:
    """The first rows, and those with bad cells."""
    table = next((t for t in (found.orders, found.products) if t and t.sheet is sheet), None)
    bad = [c for c in cells if c.sheet == sheet.label and 0 < c.row <= len(sheet.rows)]
    bad = bad[:_MOST_BAD_CELLS]
    filled = (number for number, row in enumerate(sheet.rows, 1) if any(cell != "" for cell in row))
    numbers = {*islice(filled, 2 if bad else _FIRST_ROWS), *(cell.row for cell in bad)}
    numbers |= {table.header.row + 1} if table and sheet.rows else set()
    width = min(max((len(sheet.rows[number - 1]) for number in numbers), default=0), _MOST_COLUMNS)
    width = max([width, *(cell.column + 1 for cell in bad)])
    roles = {at: role for role, at in reversed(table.header.columns.items())} if table else {}
    return {
        "label": sheet.label,
        "table": _file_of(sheet, book),
        "header": table and table.header.row + 1,
        "letters": list(map(column_letters, range(width))),
        "roles": [ROLE_TITLES.get(roles.get(column, ""), "") for column in range(width)],
        "rows": [
            {"number": number, "cells": list(map(cell_text, sheet.rows[number - 1][:width]))}
            for number in sorted(numbers)
        ],
        "bad_cells": [_bad_cell(cell, sheet, table) for cell in bad],
    }


def _bad_cell(cell: BadCell, sheet: Sheet, table: Table | None) -> View:
    row = sheet.rows[cell.row - 1]
    return {
        "row": cell.row,
        "column": cell.column,
        "cause": page_words(cell.cause),
        "heading": cell.heading,
        "text": cell_text(row[cell.column]) if cell.column < len(row) else "",
        "order": table.name(cell.row - 1) if table else "",
    }


def _file_of(sheet: Sheet, book: Book) -> str:
    def holds(name: str) -> bool:
        return bool(re.match(rf"{re.escape(name)}(,|$)", sheet.label))

    return next((role for role, file in files_of(book).items() if holds(file.name)), "orders")
