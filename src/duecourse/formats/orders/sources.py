"""Finds the orders and the tables that go with them, among the sheets and the options."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from duecourse.formats.findings import Findings, quoted, some
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.calendar_sheet import holds_settings, read_settings
from duecourse.formats.orders.changeovers.wording import says
from duecourse.formats.orders.header import header_score
from duecourse.formats.orders.shift_rows import read_shift_sheet
from duecourse.formats.tables.sheets import Sheet, load_sheets
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError

# "Order lines" holds no machines, so these purposes need the whole title.
_BY_WHOLE_TITLE = ("products", "machines")
_PURPOSES = (*_BY_WHOLE_TITLE, "changeovers", "calendar", "help", "orders")
_ROLES_OF_ORDERS = 3


@dataclass(frozen=True)
class Sources:
    orders: Sheet
    changeovers: tuple[Sheet, ...]
    options: BookOptions  # with what the calendar sheet adds
    products: Sheet | None = None
    machines: Sheet | None = None

    def sheets(self) -> list[Sheet]:
        return list(filter(None, (self.orders, *self.changeovers, self.products, self.machines)))

    def may_be_something_else(self, sheet: Sheet) -> bool:
        """Whether only a vague title, such as Setup, made this a sheet of changeovers."""
        return self.options.setups is None and "changeover" not in phrase(sheet.title)


def find_sources(source: Any, options: BookOptions, findings: Findings) -> Sources:
    book = load_sheets(source, options.encoding, "the orders frame")
    orders = _orders_sheet(book, options)
    others = [sheet for sheet in _filled(book) if sheet is not orders]
    calendars = [
        sheet
        for sheet in (*_titled(others, "calendar"), *_titled(others, "changeovers"))
        if holds_settings(sheet)
    ]
    options = options.over(read_settings(calendars, findings)) if calendars else options
    if options.start is not None:
        for sheet in _titled(others, "calendar"):
            if shifts := read_shift_sheet(sheet, findings):
                options = options.over({"shifts": shifts})
                kept = some([shift for shift in shifts if shift in options.shifts], 21)
                findings.notes.append(
                    f"Shifts from {sheet.label}: {kept or 'none, as others are given'}"
                )
                calendars.append(sheet)
                break
    others = [sheet for sheet in others if not any(sheet is each for each in calendars)]
    seen = [*others, orders]

    def tables(purpose: str, option: Any) -> list[Sheet]:
        if option is None:
            return _titled(others, purpose)
        sheets = load_sheets(option, options.encoding, f"the {purpose} frame")
        if len(sheets) > 1:  # it may be the workbook of the orders
            sheets = [sheet for sheet in sheets if sheet.label != orders.label]
        seen.extend(_filled(sheets))
        return _given_tables(sheets, purpose)

    changeovers = tuple(tables("changeovers", options.setups))
    products = _only(tables("products", options.products))
    machines = _only(tables("machines", options.machines)) if _is_table(options.machines) else None
    sources = Sources(orders, changeovers, options, products, machines)
    _tell(sources, seen, calendars, findings)
    return sources


def _orders_sheet(sheets: list[Sheet], options: BookOptions) -> Sheet:
    titles = quoted(sheet.title for sheet in sheets)
    if not sheets:
        raise InputError("the workbook has no sheet of cells")
    if options.sheet is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == str(options.sheet).strip().casefold():
                return sheet
        raise InputError(f"{sheets[0].label}: no sheet {options.sheet!r} among {titles}")
    if len(sheets) == 1:
        return sheets[0]

    def rank(sheet: Sheet) -> tuple[int, ...]:
        score = header_score(sheet, options.columns)[0]
        is_other = _purpose(sheet) not in ("orders", None)
        if score < _ROLES_OF_ORDERS:
            return not is_other, False, not sheet.hidden, _purpose(sheet) == "orders", score
        return not is_other, True, not sheet.hidden, _is_just(sheet, "orders")

    ranks = list(map(rank, sheets))
    if not any(is_likely for is_free, is_likely, *_ in ranks if is_free):
        ranks = [(each[1], *each) for each in ranks]
    best, *rivals = (sheet for sheet, own in zip(sheets, ranks, strict=True) if own == max(ranks))
    if rivals and header_score(best, options.columns)[0] >= _ROLES_OF_ORDERS:
        raise InputError(
            f'{best.label}: several sheets hold orders: give --sheet "{best.title}", '
            f"or choose {quoted(sheet.title for sheet in rivals)}"
        )
    return best


def _purpose(sheet: Sheet) -> str | None:
    title = phrase(sheet.title)
    for purpose in _PURPOSES:
        words = listed("sheets", purpose)
        if title in words or (purpose not in _BY_WHOLE_TITLE and any(w in title for w in words)):
            return purpose
    is_changeovers = "set up" in title or "change over" in title or says(title, "titles")
    return "changeovers" if is_changeovers else None


def _is_just(sheet: Sheet, purpose: str) -> bool:
    title, words = phrase(sheet.title), listed("sheets", purpose)
    return title in words or title.removesuffix("s") in words


def _titled(sheets: list[Sheet], purpose: str) -> list[Sheet]:
    """A hidden sheet is often an old copy, so it needs the plain title and no visible rival."""
    found = [sheet for sheet in sheets if _purpose(sheet) == purpose]
    visible = [sheet for sheet in found if not sheet.hidden]
    return visible or [sheet for sheet in found if _is_just(sheet, purpose)]


def _given_tables(sheets: list[Sheet], purpose: str) -> list[Sheet]:
    """Of a file that an option names: the sheets with a fitting title, or else all."""
    filled = _filled(sheets)
    if not filled:
        raise InputError(f"{sheets[0].label if sheets else purpose}: the table is empty")
    visible = [sheet for sheet in filled if not sheet.hidden] or filled
    untitled = [sheet for sheet in visible if _purpose(sheet) is None]
    return _titled(visible, purpose) or untitled or visible


def _is_table(machines: Any) -> bool:
    are_names = isinstance(machines, list | tuple) and not any(
        isinstance(each, Sheet) for each in machines
    )
    return not (are_names or isinstance(machines, Integral))


def _only(sheets: list[Sheet]) -> Sheet | None:
    if len(sheets) > 1:
        raise InputError(
            f"{sheets[0].label}: the sheet {sheets[1].title!r} may have the same purpose: title "
            "only the right one 'Products' or 'Machines'"
        )
    return sheets[0] if sheets else None


def _filled(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if any(cell != "" for row in sheet.rows for cell in row)]


def _tell(sources: Sources, seen: list[Sheet], calendars: list[Sheet], findings: Findings) -> None:
    used = {sheet.label: sheet for sheet in (*sources.sheets(), *calendars)}
    unused = {sheet.label: sheet for sheet in seen if sheet.label not in used}.values()
    replaced = {"changeovers": "setups", "products": "products", "machines": "machines"}
    unknown: list[str] = []
    hidden: list[str] = []
    for sheet in unused:
        option = replaced.get(str(_purpose(sheet)))
        if option in sources.options.given():
            findings.notes.append(f"Not used: {sheet.label}, as --{option} is given")
        elif _purpose(sheet) != "help":
            (hidden if sheet.hidden else unknown).append(sheet.title)
    if unknown:
        findings.doubts.append(
            f"the sheet {quoted(unknown, 30)} is not used: besides the orders, only sheets titled "
            "Changeovers, Products and Machines are read, and a Calendar with rows like "
            "'Shifts, Mon-Fri 06:00-22:00' or, given a start, with the columns Day, Start and End"
        )
    if hidden:
        findings.doubts.append(f"the sheet {quoted(hidden, 30)} is hidden, so it is not used")
    for sheet in used.values():
        if sheet.hidden:
            findings.doubts.append(f"{sheet.label} is hidden, but it is used")
        if sheet.guessed_encoding:
            findings.notes.append(
                f"{sheet.label} is not Unicode and was read as {sheet.guessed_encoding}; "
                "if names look wrong, give --encoding"
            )
    for sheet in (*sources.changeovers, *calendars):
        if sheet.hidden_rows or sheet.hidden_columns:
            findings.notes.append(f"{sheet.label} has hidden rows or columns, which are read too")
