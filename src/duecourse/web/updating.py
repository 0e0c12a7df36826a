"""A new export replaces only the tables that it brings."""

from typing import Any

from duecourse.model.errors import InputError
from duecourse.web.reading import TABLES, brought_by
from duecourse.web.requests import Book, Options, Upload
from duecourse.web.uploads import Uploads

_WORDS = {"setups": "changeovers", "setup_costs": "changeover costs"}


def with_export(book: Book, orders: Upload, uploads: Uploads) -> tuple[Book, list[str]]:
    """The book with these orders, and a sentence for each other table that is kept or replaced."""
    new = book.model_copy(update={"orders": orders}, deep=True)
    try:
        had, had_options = brought_by(book, uploads)
        titles = [each.title.casefold() for each in uploads.sheets(orders, book.options.encoding)]
        if len(titles) == 1 and (new.options.sheet or "").strip().casefold() not in titles:
            new.options.sheet = None
    except InputError:
        return new, []  # reading it will say what is wrong
    try:
        # A sheet that was chosen for a table, and that the export lacks, is in the old workbook.
        present = {
            key: title for key, title in new.options.sheets.items() if title.casefold() in titles
        }
        trial = new.options.model_copy(update={"sheets": present})
        has, has_options = brought_by(new.model_copy(update={"options": trial}), uploads)
    except InputError:
        has, has_options = {}, {}
    notes = []
    for key in TABLES:
        file, what = getattr(book, key), _WORDS.get(key, key)
        is_typed = key == "machines" and book.options.machines
        if key in had and key not in has and file is None and not is_typed:
            setattr(new, key, book.orders)
            notes.append(f"The {what} of {book.orders.name} are kept.")
            for correction in (each for each in new.corrections if each.sheet in had[key]):
                correction.table = key
        elif key in has and key not in had and file is not None:
            setattr(new, key, None)
            notes.append(f"The {what} of {orders.name} replace those of {file.name}.")
    kept = {key: value for key, value in had_options.items() if key not in has_options}
    if calendar := _as_options(kept, book.options):
        new.options = new.options.model_copy(update=calendar)
        notes.append(f"The calendar of {book.orders.name} is kept.")
    return new, notes


def _as_options(of_sheet: dict[str, Any], typed: Options) -> dict[str, Any]:
    """What a calendar sheet gave, beneath what the planner has typed."""
    values: dict[str, Any] = {}
    for key, value in of_sheet.items():
        own = getattr(typed, key, None)
        if isinstance(own, list):
            values[key] = list(dict.fromkeys([*map(str, value), *own]))
        elif key in Options.model_fields and own is None:
            values[key] = str(value)
    return values
