"""Finds the orders and the tables that go with them, among the sheets and the options."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from duecourse.formats.findings import Findings, Fix, Place, quoted, refusal, some
from duecourse.formats.guess.calendar_sheet import holds_settings, read_settings
from duecourse.formats.guess.changeovers.wording import says, sides_in
from duecourse.formats.guess.header import header_score, headings_of, roles_named
from duecourse.formats.guess.shift_rows import read_shift_sheet
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.roles import TABLES
from duecourse.formats.mapping.stated import headings_stated
from duecourse.formats.tables.headings import is_money
from duecourse.formats.tables.sheets import Sheet, load_sheets
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError

# "Order lines" holds no machines, so these purposes need the whole title.
_BY_WHOLE_TITLE = ("products", "machines")
_PURPOSES = (*_BY_WHOLE_TITLE, "setups", "calendar", "help", "orders")
_ROLES_OF_ORDERS = 3


@dataclass(frozen=True)
class Sources:
    tables: Mapping[str, tuple[Sheet, ...]]  # by name; only changeovers may have several
    calendars: tuple[Sheet, ...]
    others: tuple[Sheet, ...]  # not used, though nothing says why not
    options: BookOptions  # with what the calendar sheet adds


def find_sources(source: Any, options: BookOptions, findings: Findings) -> Sources:
    book = load_sheets(source, options.encoding, "the orders frame")
    orders = _orders_sheet(book, options).loaded()
    chosen = [_title_key(title) for title in options.sheets.values()]
    rest = [
        s for s in _filled(book) if s.label != orders.label and _title_key(s.title) not in chosen
    ]
    calendars, options = _calendars(rest, options, findings)
    rest = [sheet for sheet in rest if not any(sheet is each for each in calendars)]
    seen = list(rest)
    found: dict[str, tuple[Sheet, ...]] = {"orders": (orders,)}
    for name in TABLES:
        given = getattr(options, name)
        if name == "machines" and not _is_table(given):
            found[name] = ()
            continue
        sheets = (
            book if given is None else load_sheets(given, options.encoding, f"the {name} frame")
        )
        if title := options.sheets.get(name) or _saved_title(name, sheets, options):
            sheets = [_sheet_titled(sheets, title)]
        elif given is None:
            sheets = _titled(rest, name)
        else:
            if len(sheets) > 1:  # it may be the workbook of the orders
                sheets = [sheet for sheet in sheets if sheet.label != orders.label]
            seen += _filled(sheets)
            sheets = _given_tables(sheets, name)
        if len(sheets) > 1 and name in _BY_WHOLE_TITLE:
            fixes = (Fix("sheets", (name, each.title, each.file)) for each in sheets[:4])
            text = f"the sheets {quoted(each.title for each in sheets)} could each be the {name}"
            raise refusal("several-sheets", text, *fixes)
        found[name] = tuple(sheet.loaded() for sheet in sheets)
    used = [*(sheet for each in found.values() for sheet in each), *calendars]
    _tell_of_used(used, [*found["setups"], *calendars], findings)
    return Sources(found, tuple(calendars), _others(seen, used, options, findings), options)


def sheet_fixes(sheets: Iterable[Sheet], only: str | None = None) -> list[Fix]:
    """For the sheets whose headings are those of a table of products, machines or changeovers."""
    fixes = []
    for sheet in sheets:
        headings = headings_of(sheet, {})
        roles, sides = (
            roles_named(headings, {}),
            {s for text in headings for s, _ in sides_in(text)},
        )
        if len(sides) == 2:
            name = "setups"
        elif "product" in roles and roles & {"rate", "cycle", "processing", "family"}:
            name = "products"
        else:
            name = "machines" if "machine" in roles and roles.isdisjoint(("job", "product")) else ""
        if name and only in (None, name) and "due" not in roles:
            when = f"{sheet.title!r} has the {'changeovers' if name == 'setups' else name}"
            fixes.append(Fix("sheets", (name, sheet.title, sheet.file), when))
    return fixes


def _calendars(
    sheets: list[Sheet], options: BookOptions, findings: Findings
) -> tuple[list[Sheet], BookOptions]:
    """The sheets of settings and of shifts, and the options with what they say."""
    titled = [
        sheet.loaded() for sheet in (*_titled(sheets, "calendar"), *_titled(sheets, "setups"))
    ]
    calendars = list(filter(holds_settings, titled))
    options = options.over(read_settings(calendars, findings)) if calendars else options
    for sheet in _titled(sheets, "calendar") if options.start is not None else ():
        if shifts := read_shift_sheet(sheet, findings):
            options = options.over({"shifts": shifts})
            kept = some([shift for shift in shifts if shift in options.shifts], 21)
            findings.note(f"Shifts from {sheet.label}: {kept or 'none, as others are given'}")
            return [*calendars, sheet], options
    return calendars, options


def _title_key(title: object) -> str:
    return str(title).strip().casefold()


def _sheet_titled(sheets: list[Sheet], title: str) -> Sheet:
    for sheet in sheets:
        if _title_key(sheet.title) == _title_key(title):
            return sheet
    titles = quoted((sheet.title for sheet in sheets if sheet.title), 30) or "no sheets at all"
    raise InputError(f"{sheets[0].file or sheets[0].label}: no sheet {title!r} among {titles}")


def _saved_title(name: str, sheets: list[Sheet], options: BookOptions) -> str | None:
    """Some systems title their only sheet by the day."""
    title: str | None = options.tables.get(name, {}).get("sheet")
    is_alone = len(sheets) == 1 and (name == "orders" or getattr(options, name) is not None)
    return None if is_alone else title


def _orders_sheet(sheets: list[Sheet], options: BookOptions) -> Sheet:
    if not sheets:
        raise InputError("the workbook has no sheet of cells")
    if (title := options.sheet or _saved_title("orders", sheets, options)) is not None:
        return _sheet_titled(sheets, title)
    stated = headings_stated("orders", options)
    likely = [each for each in sheets if _purpose(each) in ("orders", None)]
    is_found = any(header_score(each, stated)[0] >= _ROLES_OF_ORDERS for each in likely)
    purposes = ("orders",) if is_found else ("orders", None)
    sheets = [each.loaded() if _purpose(each) in purposes else each for each in sheets]
    if len(sheets) == 1:
        return sheets[0]

    def rank(sheet: Sheet) -> tuple[int, ...]:
        score = header_score(sheet, stated)[0]
        is_other = _purpose(sheet) not in ("orders", None)
        if score < _ROLES_OF_ORDERS:
            return not is_other, False, not sheet.hidden, _purpose(sheet) == "orders", score
        is_about_orders = not {"job", "due"}.isdisjoint(
            roles_named(headings_of(sheet, stated), stated)
        )
        return not is_other, True, not sheet.hidden, _is_just(sheet, "orders"), is_about_orders

    ranks = list(map(rank, sheets))
    if not any(is_likely for is_free, is_likely, *_ in ranks if is_free):
        ranks = [(each[1], *each) for each in ranks]
    best, *rivals = (sheet for sheet, own in zip(sheets, ranks, strict=True) if own == max(ranks))
    if rivals and header_score(best, stated)[0] >= _ROLES_OF_ORDERS:
        fixes = (Fix("sheet", sheet.title) for sheet in (best, *rivals[:5]))
        raise refusal("several-sheets", f"{best.file}: several sheets hold orders", *fixes)
    return best


def _purpose(sheet: Sheet) -> str | None:
    title, found = phrase(sheet.title), None
    for purpose in reversed(_PURPOSES):
        words = listed("sheets", purpose)
        if title in words or (purpose not in _BY_WHOLE_TITLE and any(w in title for w in words)):
            found = purpose
    if not found and ("set up" in title or "change over" in title or says(title, "titles")):
        found = "setups"
    return "setup_costs" if found == "setups" and is_money(title) else found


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


def _filled(sheets: list[Sheet]) -> list[Sheet]:
    return [
        sheet
        for sheet in sheets
        if sheet.unread or any(cell != "" for row in sheet.rows for cell in row)
    ]


def _others(
    seen: list[Sheet], used: list[Sheet], options: BookOptions, findings: Findings
) -> tuple[Sheet, ...]:
    labels, others = {sheet.label for sheet in used}, []
    for sheet in {sheet.label: sheet for sheet in seen if sheet.label not in labels}.values():
        if (purpose := _purpose(sheet)) in (*options.given(), *options.sheets):
            findings.note(f"Not used: {sheet.label}, as another table is given in its place")
        elif purpose != "help":
            others.append(sheet)
    if shown := [sheet for sheet in others if not sheet.hidden]:
        findings.doubt(
            "unused-sheets",
            f"{_sheets_are([sheet.title for sheet in shown])} not used",
            *sheet_fixes(shown)[:4],
            place=Place(headings=tuple(sheet.title for sheet in shown)),
        )
    if hidden := [sheet.title for sheet in others if sheet.hidden]:
        text = f"{_sheets_are(hidden)} hidden, and so not used"
        findings.doubt("hidden-sheets", text, place=Place(headings=tuple(hidden)))
    return tuple(others)


def _sheets_are(titles: list[str]) -> str:
    names = quoted(titles, 30)
    return f"the sheet {names} is" if len(titles) == 1 else f"the sheets {names} are"


def _tell_of_used(used: list[Sheet], read_whole: list[Sheet], findings: Findings) -> None:
    for sheet in used:
        if sheet.hidden:
            text = f"{sheet.label} is hidden, but it is used"
            findings.doubt("hidden-sheet-used", text, place=Place(headings=(sheet.title,)))
        if sheet.guessed_encoding:
            findings.notice(
                "code-page",
                f"{sheet.label} is not Unicode and was read as {sheet.guessed_encoding}",
                Fix("encoding", when="names look wrong"),
            )
    for sheet in read_whole:
        if sheet.hidden_rows or sheet.hidden_columns:
            findings.note(f"{sheet.label} has hidden rows or columns, which are read too")
