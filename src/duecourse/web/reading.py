"""A request's book and edits, as the reader's options."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from duecourse.formats.findings import Findings
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.settings import with_settings
from duecourse.formats.order_book import OrderBook, read_order_book
from duecourse.formats.orders.sources import find_sources
from duecourse.formats.tables.sheets import Sheet
from duecourse.model.errors import InputError
from duecourse.web.requests import MAX_ORDERS, Book, Change, Edits, Hours, NewOrder, Upload
from duecourse.web.uploads import Uploads

TABLES = ("setups", "products", "machines")
_LONGEST_HOURS = timedelta(days=366)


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
    options = BookOptions(sheet=stated.sheet, columns=stated.columns, start=stated.start)
    found = find_sources(uploads.sheets(book.orders, stated.encoding), options, Findings())
    tables = zip(TABLES, (found.changeovers, [found.products], [found.machines]), strict=True)
    labels = {key: [each.label for each in sheets if each] for key, sheets in tables}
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
    book: Book, edits: Edits, families: Sequence[str], uploads: Uploads, findings: Findings
) -> OrderBook:
    """`families` are those that machines ran last, which no open order may have."""
    sheets, options = loaded(book, uploads, findings)
    options = replace(
        options,
        added=list(map(_new_row, edits.added)),
        changed=typed_values(edits.changed),
        shifts=[*options.shifts, *(text for each in edits.overtime for text in _shifts(each))],
        closed=[*options.closed, *map(_closure, edits.breakdowns)],
        more_families=families,
    )
    read = read_order_book(sheets, options, findings)
    if (count := len(read.problem) - len(edits.added)) > MAX_ORDERS:
        raise InputError(
            f"{book.orders.name} has {count:,} open orders, and the page takes {MAX_ORDERS:,}. "
            "Pick some with a row filter, or plan them all on the command line"
        )
    return read


def typed_values(changes: Sequence[Change]) -> dict[str, dict[str, str]]:
    """Whether an order runs is left out: that is no matter for the reader."""
    typed: dict[str, dict[str, str]] = {}
    for change in changes:
        left_out = {"job", "status"} if change.status in ("open", "running") else {"job"}
        if values := change.model_dump(exclude=left_out, exclude_none=True):
            typed.setdefault(change.job.strip(), {}).update(values)
    return typed


def _new_row(order: NewOrder) -> dict[str, str]:
    values = {role: text for role, text in order.model_dump(exclude={"cells"}).items() if text}
    return values | {f"cell:{heading}": text for heading, text in order.cells.items()}


def _count_or_names(text: str | None) -> int | list[str] | None:
    """Never text, which the reader would take for a path."""
    names = [name for name in map(str.strip, (text or "").split(",")) if name]
    return int(names[0]) if len(names) == 1 and names[0].isdecimal() else names or None


def _closure(hours: Hours) -> str:
    return f"{_for_machine(hours)}{hours.start:%Y-%m-%d %H:%M}..{hours.end:%Y-%m-%d %H:%M}"


def _shifts(hours: Hours) -> Iterator[str]:
    """A dated shift for each day that the hours touch."""
    machine, start = _for_machine(hours), hours.start
    while start < hours.end:
        midnight = datetime.combine(start.date(), time()) + timedelta(days=1)
        until = f"{hours.end:%H:%M}" if hours.end < midnight else "24:00"
        yield f"{machine}{start:%Y-%m-%d %H:%M}-{until}"
        start = midnight


def _for_machine(hours: Hours) -> str:
    if not timedelta() < hours.end - hours.start <= _LONGEST_HOURS:
        raise InputError("the hours must end after they begin, and within a year")
    return f"{hours.machine}=" if hours.machine else ""
