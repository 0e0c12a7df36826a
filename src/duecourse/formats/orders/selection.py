"""Which rows of the sheet are orders to be planned."""

from dataclasses import dataclass, replace

from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.edits import edited
from duecourse.formats.orders.filters import visible, where
from duecourse.formats.orders.repeats import Repeats, find_repeats
from duecourse.formats.orders.statuses import (
    doubt_mixed,
    finished_rows,
    running_rows,
    status_columns,
)
from duecourse.formats.orders.table import Table
from duecourse.formats.orders.totals import only_orders
from duecourse.model.checks import MAX_JOBS
from duecourse.model.errors import InputError


@dataclass(frozen=True)
class Selection:
    orders: Table
    picked: Table  # with the finished ones
    whole: Table  # with all that were left out, which also show how values are written
    repeats: Repeats
    finished: tuple[str, ...]
    running: tuple[str, ...]


def select_orders(rows: Table, options: BookOptions) -> Selection:
    whole, label = only_orders(rows), rows.sheet.label
    if not whole.rows:
        raise InputError(f"{label}: there are no orders under row {rows.header.row + 1}")
    picked, wanted = where(visible(whole, options.include_hidden), tuple(options.where))
    table = picked
    if "job" not in table:
        table = _unfinished(table, options, wanted)
        table = replace(table, given_names={row: str(n) for n, row in enumerate(table.rows)})
    named = edited(table, options)
    table = _unfinished(named, options, wanted)
    statuses = status_columns(table, mapped="status" in options.columns)
    for column in statuses:
        if column not in wanted:
            doubt_mixed(table, column)

    repeats = find_repeats(table, may_choose=options.free_machines)
    if len(repeats.table.rows) > MAX_JOBS:
        raise InputError(f"{label}: {len(repeats.table.rows):,} orders: the limit is {MAX_JOBS:,}")
    finished: list[str] = []
    if len(table.rows) < len(named.rows):
        open_names = {*table.names(), ""}
        finished = [name for name in dict.fromkeys(named.names()) if name not in open_names]
    running = dict.fromkeys(filter(None, map(table.name, running_rows(table, statuses))))
    return Selection(repeats.table, picked, whole, repeats, tuple(finished), tuple(running))


def _unfinished(table: Table, options: BookOptions, wanted: dict[int, set[str]]) -> Table:
    statuses = status_columns(table, mapped="status" in options.columns)
    done = finished_rows(table, statuses, wanted)
    if len(done) == len(table.rows):
        raise InputError(
            f"{table.sheet.label}: every order is finished or cancelled. "
            f"To plan them all the same, give --column {'status' if statuses else 'remaining'}="
        )
    return table.keeping(row for row in table.rows if row not in done)
