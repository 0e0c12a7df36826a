"""Says which columns were used, and for what."""

from duecourse.formats.findings import quoted, some
from duecourse.formats.orders.carried import is_same_column
from duecourse.formats.orders.layout import Layout
from duecourse.formats.orders.table import Table
from duecourse.formats.orders.unused_columns import doubt_unused_columns, naming_columns
from duecourse.formats.orders.work_columns import says_whole
from duecourse.formats.tables.headings import tells_of
from duecourse.formats.words.vocabulary import listed, words_in


def account_for_columns(layout: Layout) -> None:
    orders, findings = layout.orders, layout.findings
    for table in reversed(layout.tables()):
        title = "Columns" if table is orders else f"Columns of {table.sheet.label}"
        findings.notes.insert(0, f"{title}: {some(_uses(layout, table), 24)}")
        if hidden := [text for at, text in table.headings() if at in table.sheet.hidden_columns]:
            findings.notes.append(f"Hidden in {table.sheet.label}, but read: {quoted(hidden)}")
    if "job" not in orders:
        advice = "".join(
            f'. If {h!r} does, give --column job="{h}"' for h in naming_columns(orders)[:1]
        )
        findings.notes.append(f"No column names the orders, so they are numbered from 0{advice}")
    _tell_of_quantity(layout)
    _doubt_setup_twice(layout)
    doubt_unused_columns(layout)


def _uses(layout: Layout, table: Table) -> list[str]:
    roles, family = table.header.columns, layout.family()
    uses = {at: use for at, use in table.used.items() if use and use != "filter"}
    for column in (column for column in uses if uses[column] in ("family", "product")):
        is_family = family and is_same_column(table.column(column), family)
        uses[column] = "family" if is_family else "product"
    rank = {column: place for place, column in enumerate(roles.values())}
    columns = sorted(uses, key=lambda column: rank.get(column, len(rank)))
    return [f"{uses[column]} = {table.header.headings[column]}" for column in columns]


def _tell_of_quantity(layout: Layout) -> None:
    orders = layout.orders
    roles, headings = orders.header.columns, orders.header.headings
    times = [at for at, use in orders.used.items() if use == "processing"]
    unused = [
        roles[r] for r in ("quantity", "remaining") if r in roles and roles[r] not in orders.used
    ]
    if not (times and unused):
        return
    time, quantity = headings[times[0]], headings[unused[0]]
    said = f"{time!r} is taken as the time of the whole order, so {quantity!r} is not used"
    if says_whole(time) or "processing" in layout.options.columns or layout.order_columns:
        layout.findings.notes.append(said)
    else:
        layout.findings.doubts.append(
            f'{said}. If it is the time per piece, give --column cycle="{time}"; if it is not, '
            f'give --column processing="{time}"'
        )
    orders.used[unused[0]] = ""


def _doubt_setup_twice(layout: Layout) -> None:
    times, setups = (layout.orders.peek(role) for role in ("processing", "setup"))
    if not (times and setups) or "setup" in layout.options.columns:
        return
    if tells_of(times.heading, "setup") or {*words_in(times.heading)} & {*listed("words", "total")}:
        layout.findings.doubts.append(
            f"{setups.heading!r} is added to {times.heading!r}. If that includes it already, "
            "give --column setup="
        )
