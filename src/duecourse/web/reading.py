"""A request's book and edits, as the reader's options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from duecourse.formats.findings import Findings
from duecourse.formats.guess.sources import find_sources
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.roles import TABLES as TABLES
from duecourse.formats.mapping.settings import with_settings
from duecourse.formats.order_book import OrderBook, read_order_book
from duecourse.formats.tables.sheets import Sheet
from duecourse.model.errors import InputError
from duecourse.planning.decisions import Decisions
from duecourse.web.requests import MAX_ORDERS, Book, Upload
from duecourse.web.uploads import Uploads


def files_of(book: Book) -> dict[str, Upload]:
    return {key: file for key in ("orders", *TABLES, "settings") if (file := getattr(book, key))}


def loaded(book: Book, uploads: Uploads, findings: Findings) -> tuple[Sequence[Sheet], BookOptions]:
    """The sheets of the orders, and options that hold those of the other tables."""
    options = with_settings(stated_options(book, uploads), findings)
    tables: dict[str, Any] = {
        key: uploads.sheets(file, options.encoding)
        for key, file in files_of(book).items()
        if key in TABLES
    }
    return uploads.sheets(book.orders, options.encoding), replace(options, **tables)


def brought_by(book: Book, uploads: Uploads) -> tuple[dict[str, list[str]], dict[str, Any]]:
    """What the file of the orders holds besides them: its sheets' labels by table, and the options
    that its calendar gives."""
    stated = book.options
    options = BookOptions(
        sheet=stated.sheet, sheets=stated.sheets, columns=stated.columns, start=stated.start
    )
    found = find_sources(uploads.sheets(book.orders, stated.encoding), options, Findings())
    labels = {key: [each.label for each in found.tables[key]] for key in TABLES}
    given = set(found.options.given()) - set(options.given())
    return (
        {key: each for key, each in labels.items() if each},
        {key: getattr(found.options, key) for key in given},
    )


def stated_options(book: Book, uploads: Uploads) -> BookOptions:
    uploads.require(files_of(book).values())
    values = book.options.model_dump()
    values["machines"] = _count_or_names(book.options.machines)
    values |= {key: uploads.file(file) for key, file in files_of(book).items() if key != "orders"}
    return BookOptions(
        **values,
        corrections=[
            (c.sheet, c.row, c.column, c.text) for c in book.corrections if c.text is not None
        ],
        skipped=[(c.sheet, c.row) for c in book.corrections if c.text is None],
    )


def read_edited(
    book: Book, decisions: Decisions, families: Sequence[str], uploads: Uploads, findings: Findings
) -> OrderBook:
    """`families` are those that machines ran last, which no open order may have."""
    sheets, options = loaded(book, uploads, findings)
    options = replace(
        options,
        **decisions.for_reader,
        shifts=[*options.shifts, *decisions.shifts],
        closed=[*options.closed, *decisions.closed],
        more_families=families,
    )
    read = read_order_book(sheets, options, findings)
    if (count := len(read.problem) - len(decisions.added)) > MAX_ORDERS:
        raise InputError(
            f"{book.orders.name} has {count:,} open orders, and the page takes {MAX_ORDERS:,}. "
            "Pick some with a row filter, or plan them all on the command line"
        )
    return read


def _count_or_names(text: str | None) -> int | list[str] | None:
    """Never text, which the reader would take for a path."""
    names = [name for name in map(str.strip, (text or "").split(",")) if name]
    return int(names[0]) if len(names) == 1 and names[0].isdecimal() else names or None
