"""The orders' names, and the rules that refer to them: `after` and `pinned`."""

from typing import Any

from duecourse.formats.findings import quoted, some
from duecourse.formats.orders.fleet import Eligibility
from duecourse.formats.orders.selection import Selection
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.labels import split_names
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.values import ValueReader, is_blank, parse_each


def read_names(orders: Table) -> list[str]:
    names, parts = orders.names(), orders.header.name_parts
    for column in parts:
        orders.used.setdefault(column, "job")
    if cells := orders.take("job"):
        for index in (index for index, name in enumerate(names) if not name):
            cells.reject(index, "the cell is empty")
    if parts and "after" not in orders and len(set(orders.column(parts[0]).texts())) < len(names):
        orders.findings.doubts.append(
            f"rows with the same {orders.header.headings[parts[0]]!r} are planned in any order. "
            "If one must wait for another, name that in a column 'After'"
        )
    return names


def read_after(cells: Cells, names: list[str], selection: Selection) -> list[list[int]]:
    """A predecessor that is finished or left out holds nothing up."""
    index = {name: job for job, name in enumerate(names)}
    known, after, left_out = {*index, *selection.finished, *selection.whole.names()}, [], []
    for job, cell in enumerate(cells.values()):
        text = ";".join(map(cell_text, cell)) if isinstance(cell, list | tuple) else cell_text(cell)
        is_empty = not text or (is_blank(text) and text not in known)
        listed = [] if is_empty else split_names(text, known)
        if unknown := [name for name in listed if name not in known]:
            cells.reject(job, f"there is no order {quoted(unknown)}")
        after.append([index[name] for name in listed if name in index])
        left_out += [name for name in listed if name in known and name not in index]
    finished = set(selection.finished)
    if unplanned := [name for name in dict.fromkeys(left_out) if name not in finished]:
        cells.findings.doubts.append(
            f"{cells.heading!r} names {some(unplanned)}, which is left out: nothing waits for it"
        )
    return after


def read_pinned(cells: Cells, reader: ValueReader, can_run: Eligibility) -> list[list[int]]:
    """For each machine, the orders that open its plan."""
    number = reader.number_reader(cells)

    def parse(cell: Any) -> int:
        try:
            if (place := number(cell)) >= 0 and place.is_integer():
                return int(place)
        except ValueError:
            pass
        raise ValueError(f"{cell_text(cell)[:40]!r} is no place in the plan: write 1, 2, ...")

    fronts: list[dict[int, int]] = [{} for _ in can_run.T]
    for job, place in enumerate(parse_each(cells, parse, required=False)):
        if not place or not can_run[job].any():
            continue
        if can_run[job].sum() > 1:
            cells.reject(job, "a pinned order needs one machine: name it in a column 'Machine'")
        elif (first := fronts[can_run[job].argmax()].setdefault(place, job)) != job:
            cells.reject(job, f"row {cells.places[first][0] + 1} is pinned to {place} too")
    places = {place for front in fronts for place in front}
    if places and max(places) > len(places):
        cells.findings.doubts.append(
            f"{cells.heading!r} skips a number: the pinned orders still open the plan, in order"
        )
    return [[front[place] for place in sorted(front)] for front in fronts]
