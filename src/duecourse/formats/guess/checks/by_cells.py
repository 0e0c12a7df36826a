"""Doubts an unused column by its cells alone, whatever the language of its heading."""

import re
from collections import Counter
from datetime import datetime

from duecourse.formats.build.timebase import value_reader
from duecourse.formats.findings import Finding, quoted
from duecourse.formats.guess.checks.unused import UnusedColumn
from duecourse.formats.guess.claims import claims, has_word, is_descriptive, is_known, tells_of
from duecourse.formats.tables.dates import looks_like_date, orders_shown, parse_moment
from duecourse.formats.tables.headings import is_money, is_one_of
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.values import is_amount, is_blank, yes_or_no

_MOST_LABELS = 30  # more are neither machines nor families of one book, as a rule
_LONGEST_LABEL = 4  # words
_SAMPLE_ROWS = 2_000
_TINY_BOOK = 4  # orders, among which no machine need come twice


def repeated_rows(column: UnusedColumn) -> Finding | None:
    """Without names, the rows that agree in it and in all that is used may be one order."""
    orders, count = column.table, len(set(column.cells))
    if (
        "job" in orders
        or orders.is_said("job")
        or count == len(orders.rows)
        or not all(column.cells)
    ):
        return None
    used = [orders.column(at).texts() for at in column.built.uses["orders"]]
    is_name = "job" in claims(column.heading) or not is_known(column.heading)
    if not (is_name and used) or len(set(zip(column.cells, *used, strict=True))) > count:
        return None
    if count == 1 or looks_like_date(column.texts[0]):
        return None
    name, times = Counter(column.cells).most_common(1)[0]
    return column.doubt(
        "repeated-rows",
        f"{times} rows agree in {column.heading!r} ({name[:40]}) and in all that is used, and each "
        "is planned as an order of its own",
        column.as_role("job", "they are one order"),
    )


def later_dates(column: UnusedColumn) -> Finding | None:
    """Dates that lie between the start and the due dates would bind, if they were releases."""
    problem, orders, heading = column.built.problem, column.table, column.heading
    if not problem.calendar or "release" in orders or orders.is_said("release"):
        return None
    if tells_of(heading, "due") or "due" in claims(heading) or not looks_like_date(column.texts[0]):
        return None
    if has_word(heading, "no_release"):
        return None
    order = value_reader(column.built.layout.mapping).date_order or min(
        orders_shown(column.texts), default="dmy"
    )
    pairs = []
    for cell, due in zip(
        orders.column(column.at).values()[:_SAMPLE_ROWS],
        problem.due_dates or [None] * len(problem),
        strict=False,
    ):
        try:
            pairs.append((parse_moment(cell, order).at.replace(tzinfo=None), due or datetime.max))
        except ValueError:
            continue
    before = sum(moment < due for moment, due in pairs)
    if 2 * before <= len(pairs) or max(pairs)[0] <= problem.calendar.start:
        return None
    return column.doubt(
        "unused",
        f"{heading!r} is not used, and has dates between the start and the due dates",
        column.as_role("release", "no order can start before it"),
    )


def earlier_numbers(column: UnusedColumn) -> Finding | None:
    """Where times are plain numbers, releases begin at 0 and come before the due dates."""
    problem, orders = column.built.problem, column.table
    if problem.calendar or "release" in orders or orders.is_said("release") or "due" not in orders:
        return None
    if is_known(column.heading) or is_money(column.heading) or len(column.texts) < 3:
        return None
    try:
        numbers = [float(text.replace(",", ".")) for text in column.cells]
    except ValueError:
        return None
    if min(numbers) != 0 or numbers == list(range(len(numbers))) or (problem.due < numbers).any():
        return None
    return column.doubt(
        "unused",
        f"{column.heading!r} is not used, and has times from 0 that come before the due dates",
        column.as_role("release", "no order can start before it"),
    )


def few_labels(column: UnusedColumn) -> Finding | None:
    """A few labels that repeat may be machines, or what decides the changeovers."""
    built, table, texts, layout = column.built, column.table, column.texts, column.built.layout
    if is_descriptive(column.heading) or claims(column.heading) or is_money(column.heading):
        return None
    are_ours = len(layout.fleet) > 1 and all(
        label_key(t) in map(label_key, layout.fleet.names) for t in texts
    )
    filled = sum(not is_blank(text) for text in column.cells)
    repeat = are_ours or 1 < len(texts) <= min(max(filled / 2, 2), filled - 1, _MOST_LABELS)
    if not (repeat or _are_numbered(column)) or not _are_labels(column):
        return None
    has_machines = any(c.machine or c.role == "machine" for t in layout.tables() for c in t.columns)
    may_be_machine = not (
        has_machines or layout.orders.is_said("machine") or is_known(column.heading)
    )
    may_be_machine &= are_ours or (len(layout.fleet) == 1 and layout.options.machines is None)
    may_be_machine &= are_ours or not has_word(column.heading, "property")
    family = table.first("family")
    may_be_family = repeat and built.pays_by_family() and not table.is_said("family")
    may_be_family &= not tells_of(column.heading, "priority") and not is_one_of(
        column.heading, "helping", "site"
    )
    if family and may_be_family:  # only a coarser one could spare changeovers
        is_coarser = column.follows_from(family.at) and len(texts) < len(
            set(table.column(family.at).texts())
        )
        may_be_family = family.at == table.at("product") and is_coarser
    roles = [role for role, may in (("machine", may_be_machine), ("family", may_be_family)) if may]
    if not roles:
        return None
    kind = "labels that repeat" if repeat else "numbered labels"
    text = f"{column.heading!r} is not used, and has a few {kind} ({quoted(texts, 3)})"
    return column.doubt("unused", text, *map(column.as_role, roles))


def _are_numbered(column: UnusedColumn) -> bool:
    """Like G1 and G2, in a book whose orders have their names elsewhere."""
    if not (column.of_orders and "job" in column.table and len(column.cells) <= _TINY_BOOK):
        return False
    stems = {re.sub(r"(?<=\D)\d\d?$", "#", text) for text in column.texts}
    return len(column.texts) > 1 and len(stems) == 1


def _are_labels(column: UnusedColumn) -> bool:
    """Numbers are, only in a table whose headings are all unknown and so tell nothing."""
    table, texts = column.table, column.texts
    if any(looks_like_date(text) or len(text.split()) > _LONGEST_LABEL for text in texts):
        return False
    if all(is_amount(text) or not any(map(str.isalpha, text)) for text in texts):
        is_foreign = not any(claims(table.headings[each.at]) for each in table.columns)
        return is_foreign and all(map(str.isdigit, texts))
    return not all(yes_or_no(text) is not None for text in texts)
