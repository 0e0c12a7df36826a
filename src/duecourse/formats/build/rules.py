"""The orders' names, and the rules that refer to them: `after` and `pinned`."""

from typing import Any

from duecourse.formats.build.layout import Layout, Mask
from duecourse.formats.findings import quoted, some
from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.tables.labels import split_names
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.values import ValueReader, is_blank, parse_each


def read_names(orders: MappedTable) -> list[str]:
    names = orders.orders()
    if cells := orders.cells("job"):
        for index in (index for index, name in enumerate(names) if not name):
            cells.reject(index, "the cell is empty")
    return names


def reject_errors(layout: Layout, deciding: list[Cells]) -> None:
    """A spreadsheet's error, or a formula without a value, would pass for a name."""
    orders = layout.orders
    for cells in [*(orders.column(each.at) for each in orders.all("job", "machine")), *deciding]:
        for index, cause in cells.errors():
            cells.reject(index, cause)


def read_after(layout: Layout, names: list[str]) -> list[list[int]] | None:
    """A finished order holds nothing up. One that is cancelled or left out passes its own on."""
    if (cells := layout.orders.cells("after")) is None:
        return None
    selection, whole = layout.selection, layout.mapping.orders
    index = {name: job for job, name in enumerate(names)}
    known, done = {*index, *selection.finished, *whole.orders()}, set(selection.finished)
    theirs = (
        dict(zip(whole.orders(), whole.column(cells.places[0][1]).values(), strict=True))
        if "after" in whole
        else {}
    )
    after, left_out = [], dict[str, None]()
    for job, cell in enumerate(cells.values()):
        listed = _names_in(cell, known)
        if unknown := [name for name in listed if name not in known]:
            cells.reject(job, f"there is no order {quoted(unknown)}")
        seen = set(listed)
        for name in listed:  # which grows
            if name not in index and (name not in done or name in selection.cancelled):
                more = [each for each in _names_in(theirs.get(name, ""), known) if each not in seen]
                seen.update(more)
                listed += more
                if name in known and name not in done:
                    left_out[name] = None
        after.append([index[name] for name in listed if name in index])
    if left_out:
        cells.findings.doubt(
            "after-left-out",
            f"{cells.heading!r} names {some(list(left_out))}, which is left out: nothing waits "
            "for it",
        )
    return after


def read_pinned(
    orders: MappedTable, reader: ValueReader, can_run: Mask
) -> list[list[int]] | list[int] | tuple[()]:
    """The orders that open the plan, for each machine if there are several."""
    if (cells := orders.cells("pinned")) is None:
        return ()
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
        cells.findings.doubt(
            "pins-skip",
            f"{cells.heading!r} skips a number: the pinned orders still open the plan, in order",
            place=cells.place,
        )
    ordered = [[front[place] for place in sorted(front)] for front in fronts]
    return ordered if len(ordered) > 1 else ordered[0]


def _names_in(cell: Any, known: set[str]) -> list[str]:
    text = ";".join(map(cell_text, cell)) if isinstance(cell, list | tuple) else cell_text(cell)
    return [] if not text or (is_blank(text) and text not in known) else split_names(text, known)
