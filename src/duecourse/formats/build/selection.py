"""Which rows of the sheet are orders to be planned."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from duecourse.formats.build.edits import edited, with_cell
from duecourse.formats.build.filters import conditions, visible, where
from duecourse.formats.build.repeats import Repeats, find_repeats
from duecourse.formats.findings import Fix, counted, quoted, refusal, some
from duecourse.formats.mapping.mapping import CANCELLED, DONE, RUNNING, Column, MappedTable, Mapping
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.values import is_blank
from duecourse.model.checks import MAX_JOBS
from duecourse.model.errors import InputError

_NOTHING_LEFT = re.compile(r"(0[0.,:]*|-[\d.,:]+) ?[a-zA-Z%]*")


@dataclass(frozen=True)
class Selection:
    orders: MappedTable  # with one row for each
    rows: MappedTable  # with all their rows
    picked: MappedTable  # with the finished ones
    repeats: Repeats
    finished: tuple[str, ...]  # or cancelled
    cancelled: frozenset[str]
    running: tuple[str, ...]
    filtered: dict[int, set[str]]  # by each column that a filter goes by, the values asked for


def select_orders(mapping: Mapping) -> Selection:
    whole, options = with_machines_joined(mapping.orders), mapping.options
    if not whole.rows:
        raise InputError(f"{whole.label}: there are no orders under row {whole.header + 1}")
    picked, wanted = where(visible(whole, options.include_hidden), conditions(mapping, "orders"))
    table = picked
    if "job" not in table:
        table = _unfinished(table, wanted)
        table = replace(table, given_names={row: str(n) for n, row in enumerate(table.rows)})
    named = edited(table, options)
    table = _unfinished(named, wanted)
    repeats = find_repeats(table, mapping.rows_are_machines)
    if (count := len(repeats.table.rows)) > MAX_JOBS:
        raise InputError(f"{whole.label}: {count:,} orders: the limit is {MAX_JOBS:,}")
    finished: list[str] = []
    if len(table.rows) < len(named.rows):
        open_names = {*table.orders(), ""}
        finished = [name for name in dict.fromkeys(named.orders()) if name not in open_names]
    cancelled, running = _orders_in(named, CANCELLED), _orders_in(table, RUNNING)
    return Selection(
        repeats.table,
        table,
        picked,
        repeats,
        tuple(finished),
        frozenset(cancelled),
        running,
        wanted,
    )


def with_machines_joined(table: MappedTable) -> MappedTable:
    """With the names in all columns of machines put together in the first."""
    columns = [column.at for column in table.all("machine")]
    if len(columns) < 2:
        return table
    rows = list(table.sheet.rows)
    for row in table.rows:
        names = [text for at in columns if not is_blank(text := table.text(row, at))]
        rows[row] = with_cell(rows[row], columns[0], "; ".join(names))
    return table.rewritten(rows)


def _states(table: MappedTable, column: Column) -> list[str | None]:
    """What each row's status means."""
    return [
        column.meanings.get(text) or (text.lower() if table.is_typed(row, column.at) else None)
        for row, text in zip(table.rows, table.column(column.at).texts(), strict=True)
    ]


def _orders_in(table: MappedTable, state: str) -> tuple[str, ...]:
    columns = [_states(table, column) for column in table.all("status")]
    rows = (row for row, *states in zip(table.rows, *columns, strict=True) if state in states)
    return tuple(dict.fromkeys(filter(None, map(table.order, rows))))


def _unfinished(table: MappedTable, wanted: dict[int, set[str]]) -> MappedTable:
    """`wanted` has, by column, the statuses that the user has asked for by name."""
    finished: set[int] = set()
    for column in table.all("status", "done"):
        cells = table.column(column.at)
        done = {
            row: text
            for row, text, state in zip(
                table.rows, cells.texts(), _states(table, column), strict=True
            )
            if state in (DONE, CANCELLED)
            and label_key(text) not in wanted.get(column.at, ())
            and row not in finished
        }
        if done:
            table.findings.notice(
                "finished",
                f"Left out as finished or cancelled ({cells.heading} is "
                f"{quoted(dict.fromkeys(done.values()), 4)}): {_counted(table, done)}",
            )
        finished |= done.keys()
    if left := table.cells("remaining"):
        pairs = zip(table.rows, left.texts(), strict=True)
        if spent := [
            row for row, text in pairs if _NOTHING_LEFT.fullmatch(text) and row not in finished
        ]:
            table.findings.doubt(
                "nothing-left",
                f"{left.heading!r} is 0 or less, so these are left out as finished: "
                f"{_counted(table, spent)}",
                Fix("columns", ("remaining", ""), "they are to be planned in full"),
                place=left.place,
            )
        finished.update(spent)
    if whole := [row for row in _wholly_produced(table) if row not in finished]:
        table.findings.notice("produced", f"Left out as wholly produced: {_counted(table, whole)}")
    finished.update(whole)
    if len(finished) == len(table.rows):
        role = table.all("status", "done", "remaining", "produced")[0].role
        raise refusal(
            "all-finished",
            f"{table.label}: every order is finished or cancelled",
            Fix("columns", (role, ""), "they are to be planned all the same"),
        )
    return table.keeping(row for row in table.rows if row not in finished)


def _wholly_produced(table: MappedTable) -> list[int]:
    if (column := table.first("produced")) is None:
        return []
    made = table.column(column.at)
    if column.kind == "share":
        are_fractions = all(
            type(cell) in (int, float) and cell <= 1 for cell in table.filled(column.at)
        )
        wholes = ["1" if are_fractions else "100"] * len(table.rows)
    else:
        wholes = [table.text(row, table.at("quantity")) for row in table.rows]
    pairs = zip(table.rows, made.texts(), wholes, strict=True)
    return [
        row for row, text, whole in pairs if label_key(text.rstrip("% ")) == label_key(whole) != ""
    ]


def _counted(table: MappedTable, rows: Collection[int]) -> str:
    return f"{counted(len(rows), 'row')}, {some(table.called(rows))}"
