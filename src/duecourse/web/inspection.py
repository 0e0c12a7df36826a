"""How a book was understood, as far as it could be, and what is wrong with it."""

from collections.abc import Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from duecourse.formats import inspection as inspecting
from duecourse.formats.findings import Finding, Findings, Level
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.mapping.options import PRICES, BookOptions, RoleKey
from duecourse.formats.mapping.roles import ROLES, TABLE_ROLES
from duecourse.formats.order_book import Attempt, OrderBook, attempt
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.model.errors import BadCell, InputError, column_letters
from duecourse.report import words
from duecourse.report.understood import order_rows
from duecourse.web.boards import Boards
from duecourse.web.messages import error_words, field_of, fix_view, page_words, role_title
from duecourse.web.reading import files_of, loaded
from duecourse.web.requests import Book
from duecourse.web.views import View

_FIRST_ROWS, _MOST_BAD_CELLS, _MOST_COLUMNS = 8, 200, 60
_MOST_VALUES, _SAMPLE_ROWS = 40, 3_000
_INHERITED = ("shifts", "closed", "timezone", "weights", "initial_family", "default_setup")
_INHERITED_COSTS = ("lateness", *PRICES)


def inspection(book: Book, boards: Boards) -> View:
    tried, titles = _attempt(book, boards)
    found, mapping = inspecting.findings_of(tried), tried.mapping
    faults = [each for each in found if each.level == Level.FAULT]
    doubts = [each for each in found if each.level == Level.DOUBT]
    asked = [fix for fault in faults for fix in fault.fixes]
    view: View = {
        "error": tried.error and error_words(tried.error),
        "asks": list(
            dict.fromkeys([*map(field_of, asked), *filter(None, (f.place.option for f in faults))])
        ),
        "fixes": _buttons(faults),
        "doubts": list(map(page_words, doubts)),
        "doubt_fixes": [_buttons([doubt]) for doubt in doubts],
        "notes": [page_words(each) for each in found if each.level < Level.DOUBT],
        "bad_cell_count": len(tried.error.cells) if tried.error else 0,
        "roles": [(role, role_title(role)) for role in TABLE_ROLES["orders"]],
        "formula_roles": [(role.name, role.title) for role in ROLES.values() if role.formula],
        "sheet_names": titles.get("orders", []),
        "sheet_names_by_file": titles,
        "understood": tried.book and _understood(tried.book),
        "start": None,
        **{"headings": [], "values": [], "columns": {}, "inherited": {}, "sheets": []},
    }
    if tried.book and (calendar := tried.book.problem.calendar):
        view["start"] = calendar.start.isoformat(timespec="seconds").removesuffix(":00")
    if mapping:
        bad = tried.findings.bad_cell_faults() if tried.error and tried.error.cells else {}
        view |= _columns(mapping) | {"inherited": _inherited(mapping.options, book)}
        view["sheets"] = [
            _preview(name, sheet, tried, book, bad)
            for name, sheets in mapping.sheets().items()
            for sheet in sheets
        ]
    return view


def _attempt(book: Book, boards: Boards) -> tuple[Attempt, dict[str, list[str]]]:
    """Also gives the titles of the sheets, by file."""
    findings = Findings()
    try:
        sheets, options = loaded(book, boards.uploads, findings)
    except InputError as error:
        return Attempt(None, findings, error=error), {}
    files = {key: getattr(options, key, sheets) for key in files_of(book) if key != "settings"}
    titles = {key: [sheet.title for sheet in each] for key, each in files.items()}
    try:
        read = boards.order_book(book)
    except InputError as error:
        tried = attempt(sheets, options, findings)
        return Attempt(tried.mapping, tried.findings, error=error), titles
    return Attempt(read.mapping, findings, read), titles


def _buttons(found: Sequence[Finding]) -> list[View]:
    """Many bad cells share their fixes."""
    views = map(fix_view, dict.fromkeys(fix for each in found for fix in inspecting.answers(each)))
    buttons = list({view["label"]: view for view in views}.values())
    return buttons if len(found) == 1 else buttons[:8]


def _columns(mapping: Mapping) -> View:
    orders, tables = mapping.orders, inspecting.mapped_tables(mapping)
    sample = orders.keeping(orders.rows[:_SAMPLE_ROWS])

    def values(table: MappedTable, at: int) -> list[str]:
        return list(dict.fromkeys(table.keeping(table.rows[:_SAMPLE_ROWS]).column(at).texts()))[
            :_MOST_VALUES
        ]

    return {
        "headings": [heading for _, heading in orders.headed()],
        "product_headings": [text for _, text in mapping.products.headed()]
        if mapping.products
        else [],
        "values": [values(sample, at) for at, _ in orders.headed()],
        "other_values": {
            table.key(heading): values(table, at)
            for table in tables[1:]
            for at, heading in table.headed()
        },
        "columns": {
            column.role: table.headings[column.at]
            for table in filter(None, (mapping.products, orders))
            for column in reversed(table.columns)
            if column.machine is None
        },
    }


def _inherited(options: BookOptions, book: Book) -> dict[str, str]:
    """What a settings file or a calendar sheet says, for the fields that are empty."""

    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key}={each}" for key, each in value.items())
        return "\n".join(map(str, value)) if isinstance(value, tuple) else str(value)

    keys = [
        key
        for key in (*_INHERITED, *_INHERITED_COSTS)
        if key in options.given() and not getattr(book.options, key)
    ]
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
        "first": order_rows(inspecting.first_orders(book), book.unit),
    }


def _preview(
    name: str, sheet: Sheet, tried: Attempt, book: Book, faults: dict[BadCell, Finding]
) -> View:
    """The first rows, and those with bad cells."""
    assert tried.mapping
    mapping, uses = tried.mapping, tried.book.uses.get(name, {}) if tried.book else {}
    table = next(
        (t for t in inspecting.mapped_tables(mapping) if (t.name, t.label) == (name, sheet.label)),
        None,
    )
    bad = [c for c in faults if c.sheet == sheet.label and 0 < c.row <= len(sheet.rows)]
    bad = bad[:_MOST_BAD_CELLS]
    filled = (number for number, row in enumerate(sheet.rows, 1) if any(cell != "" for cell in row))
    numbers = {*islice(filled, 2 if bad else _FIRST_ROWS), *(cell.row for cell in bad)}
    numbers |= {table.header + 1} if table and table.header >= 0 and sheet.rows else set()
    width = min(max((len(sheet.rows[number - 1]) for number in numbers), default=0), _MOST_COLUMNS)
    width = max([width, *(cell.column + 1 for cell in bad)])
    roles = {column.at: column for column in reversed(table.columns)} if table else {}
    files = files_of(book).items()
    return {
        "label": sheet.label,
        "table": next(
            (key for key, file in files if file.name == (sheet.file or sheet.label)), "orders"
        ),
        "holds": name,
        "header": table and table.header + 1,
        "letters": list(map(column_letters, range(width))),
        "roles": [role_title(roles[at].role) if at in roles else "" for at in range(width)],
        "choices": [(role, role_title(role)) for role in TABLE_ROLES[name]],
        "columns": [
            {
                "name": table.name_of(at),
                "use": uses.get(at),
                "role": str(RoleKey(None, roles[at].role, roles[at].machine))
                if at in roles
                else "",
            }
            for at in range(min(width, len(table.headings)))
        ]
        if table
        else [],
        "rows": [
            {"number": number, "cells": list(map(cell_text, sheet.rows[number - 1][:width]))}
            for number in sorted(numbers)
        ],
        "bad_cells": [_bad_cell(cell, sheet, table) for cell in bad],
    }


def _bad_cell(cell: BadCell, sheet: Sheet, table: MappedTable | None) -> View:
    row = sheet.rows[cell.row - 1]
    return {
        "row": cell.row,
        "column": cell.column,
        "cause": cell.cause,
        "heading": cell.heading,
        "text": cell_text(row[cell.column]) if cell.column < len(row) else "",
        "order": table.order(cell.row - 1) if table else "",
    }
