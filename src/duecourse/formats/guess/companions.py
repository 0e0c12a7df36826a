"""The columns that help to read others: times of day, lots, alternates, priorities and progress."""

import re
from dataclasses import replace

from duecourse.formats.build.weights import parse_weights
from duecourse.formats.findings import Fix, refusal
from duecourse.formats.guess.claims import claims, says_whole, tells_of
from duecourse.formats.guess.columns import export_of, headed, sample
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.roles import MOMENT_ROLES
from duecourse.formats.tables.dates import is_time_of_day
from duecourse.formats.tables.headings import CURRENCIES, parse_heading
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Cells
from duecourse.formats.tables.units import measure_in
from duecourse.formats.tables.values import is_amount, is_blank
from duecourse.formats.words.vocabulary import listed, meanings, phrase, plain, words_in

_SUGGESTED = {"highest": 10, "high": 5, "normal": 2, "low": 1}
_CLOCKS = {**{role: f"{role}_time" for role in MOMENT_ROLES}, "free_from": "free_time"}


def with_alternates(table: MappedTable) -> MappedTable:
    """The names under "Alternate machine" add to those of the machine column."""
    if len(table.all("machine")) != 1:
        return table
    return table.adding(*(Column(at, "machine") for at in headed(table, "alternate")))


def with_clocks(table: MappedTable) -> MappedTable:
    """Of the times of day that go with a column of days: "Due time" beside "Due date"."""
    for role, clock_role in _CLOCKS.items():
        if clock_role in table or clock_role in table.barred or role not in table:
            continue
        days, *others = table.all(role)
        if stated := [column for column in others if _holds_clocks(table, column.at)]:
            table = table.changing(stated[0], replace(stated[0], role=clock_role))
            continue
        own = set(parse_heading(table.headings[days.at]).words)
        for at in table.free():
            words = set(words_in(table.headings[at])) - set(listed("words", "linking"))
            named = words - set(listed("words", "clock"))
            belongs = named <= own if named else at == days.at + 1
            is_dated = not all(map(is_amount, sample(table, days.at)))
            if belongs and named != words and is_dated and _holds_clocks(table, at):
                table = table.adding(Column(at, clock_role))
                break
    return table


def with_pieces(table: MappedTable, has_quantity: bool) -> MappedTable:
    """A time is per piece if it is a product's, or if it comes with a base quantity."""
    bases, sizes = headed(table, "base_quantity"), headed(table, "batch_size")
    for column in table.columns if has_quantity else ():
        if column.role == "processing" and not column.stated and column.at not in table.closed:
            if table.name == "products" and _is_beside_pace(table, column):
                table = table.changing(column, replace(column, role="fixed_time"))
            elif table.name == "products" or (bases and not says_whole(table.headings[column.at])):
                table = table.changing(column, replace(column, role="cycle"))
    if "base_quantity" in export_of(table)[1]:
        bases, sizes = bases + sizes, []
    cycles = [table.headings[column.at] for column in table.columns if column.role == "cycle"]
    if not bases and any(not parse_heading(heading).measure.ratio for heading in cycles):
        bases = headed(table, "cavities")  # a mould makes so many in each cycle
    for role, found in (
        ("base_quantity", bases),
        ("batch_size", sizes if _is_by_batch(table) else []),
    ):
        if found and role not in table and role not in table.barred:
            table = table.adding(Column(found[0], role))
    return table


def with_progress(orders: MappedTable) -> MappedTable:
    """What the columns of what is left and of what is made hold."""
    for column in orders.all("remaining", "produced"):
        cells = orders.column(column.at)
        texts = set(cells.texts()) - {""}
        kind = "quantity" if column.role == "produced" else _kind_left(orders, cells.heading, texts)
        is_share = "%" in cells.heading or any(text.endswith("%") for text in texts)
        orders = orders.changing(column, replace(column, kind="share" if is_share else kind))
    return orders


def with_priorities(orders: MappedTable, options: BookOptions) -> MappedTable:
    """The column that the weights of the priorities are about."""
    scale, own = parse_weights(options.weights), orders.first("weight")
    if scale and not orders.is_said("weight"):
        unused = [at for at in orders.unused() if at not in orders.aside]
        priorities = [at for at in unused if tells_of(orders.headings[at], "priority")]
        likely = [*priorities, *([own.at] if own else [])]
        # A rank could be any column's number, but words may stand under any heading.
        tried = likely if any(map(is_amount, scale)) else [*likely, *unused]
        fitting = (
            at for at in tried if scale.keys() & map(label_key, labels_in(orders.column(at)))
        )
        if (at := next(fitting, next(iter(likely), None))) is not None:
            return orders.without([own]).adding(Column(at, "weight"))
    if scale and own is None:
        fix = Fix("columns", ("weight", "HEADING"), is_example=True)
        raise refusal("no-priorities", f"{orders.label}: the priorities fit no column", fix)
    if own and not scale:
        texts = labels_in(orders.column(own.at))
        if texts and not any(map(is_amount, texts)) and not texts[0].startswith(("#", "=")):
            text = f"{orders.label}: {orders.headings[own.at]!r} holds words, not weights"
            raise refusal("priority-words", text, suggested_weights(texts))
    return orders


def labels_in(cells: Cells) -> list[str]:
    texts = (text.strip(CURRENCIES + " ") or text for text in dict.fromkeys(cells.texts()))
    return list({label_key(text): text for text in texts if not is_blank(text)}.values())


def suggested_weights(labels: list[str], when: str = "") -> Fix:
    if all(label[0].isdigit() for label in labels):
        ranked = sorted(labels, key=lambda label: (int(re.split(r"\D", label)[0][:9] or 0), label))
        weights = {label: len(ranked) - place for place, label in enumerate(ranked)}
        is_known = True
    else:
        ranks = {label: meanings("priority").get(phrase(label)) for label in labels}
        weights = {label: _SUGGESTED[rank or "low"] for label, rank in ranks.items()}
        weights, is_known = dict(sorted(weights.items(), key=lambda e: -e[1])), all(ranks.values())
    pairs = [f"{label}={weight}" for label, weight in weights.items()]
    shown = [*pairs[:12], "*=1"] if len(pairs) > 12 else pairs
    return Fix("weights", ",".join(shown), when, is_example=not is_known)


def _holds_clocks(table: MappedTable, at: int) -> bool:
    cells = table.filled(at)
    return bool(cells) and all(map(is_time_of_day, cells))


def _is_beside_pace(products: MappedTable, column: Column) -> bool:
    """Of a time in the same rows as a time per piece, to which it adds."""
    paces = [each for each in products.all("cycle") if column.machine is None]
    filled = (
        zip(products.is_filled(column.at), products.is_filled(each.at), strict=True)
        for each in paces
    )
    return any(map(all, (pair for pairs in filled for pair in pairs)))


def _is_by_batch(table: MappedTable) -> bool:
    ratios = [each for text in table.headings if (each := parse_heading(text).measure).ratio]
    if ratios or "rate" in table:
        return any(each.counted == "batches" for each in ratios)
    cycles = (table.headings[column.at] for column in table.all("cycle"))
    return "processing" in table or any("processing" in claims(heading) for heading in cycles)


def _kind_left(orders: MappedTable, heading: str, texts: set[str]) -> str:
    measure = parse_heading(heading).measure
    is_counted = any(word in plain(heading) for word in listed("telltale", "quantity"))
    if is_counted or (measure.counted and not measure.unit):
        return "quantity"
    units = [measure_in(text.lstrip("0123456789., ")) for text in texts]
    has_unit = measure.unit or any(unit and unit.unit for unit in units) or ":" in "".join(texts)
    if has_unit or any(word in plain(heading) for word in listed("telltale", "time")):
        return "time"
    headings = (orders.headings[column.at] for column in orders.all("cycle"))
    is_timed = "processing" in orders or any("processing" in claims(each) for each in headings)
    return "quantity" if "quantity" in orders and not is_timed else "time"
