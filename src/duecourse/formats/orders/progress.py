"""How far the orders have got: which are finished or running, and what is left of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from duecourse.formats.orders.amounts import TimeColumn, read_quantities
from duecourse.formats.orders.offers import no_column
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.units import measure_in
from duecourse.formats.tables.values import ValueReader, parse_each
from duecourse.formats.words.vocabulary import listed, plain


@dataclass(frozen=True)
class Progress:
    running: tuple[str, ...] = ()
    remaining: Mapping[str, float] = field(default_factory=dict)  # is also the processing time
    finished: tuple[str, ...] = ()  # and so left out
    quantity: str | None = None  # the heading of the carried column that holds it


def remaining_kind(orders: Table) -> str | None:
    """What the column of what is left holds: a "time", a "quantity" or a "share"."""
    cells = orders.peek("remaining")
    if cells is None:
        return None
    heading, texts = plain(cells.heading), set(cells.texts()) - {""}
    measure = parse_heading(cells.heading).measure
    if "%" in heading or any(text.endswith("%") for text in texts):
        return "share"
    is_counted = any(word in heading for word in listed("telltale", "quantity"))
    if is_counted or (measure.counted and not measure.unit):
        return "quantity"
    units = [measure_in(text.lstrip("0123456789., ")) for text in texts]
    is_timed = measure.unit or any(unit and unit.unit for unit in units) or ":" in "".join(texts)
    if is_timed or any(word in heading for word in listed("telltale", "time")):
        return "time"
    return "quantity" if "quantity" in orders and "processing" not in orders else "time"


def times_left(orders: Table, reader: ValueReader) -> list[float | None]:
    if remaining_kind(orders) != "time":
        return [None] * len(orders.rows)
    orders.take("remaining")
    return TimeColumn(orders, orders.header.columns["remaining"], "remaining").times(reader)


def shares_left(orders: Table, reader: ValueReader) -> list[float | None]:
    """Of each order's whole time, where a percentage or a quantity says so."""
    kind, roles = remaining_kind(orders), orders.header.columns
    if kind == "share":
        return _percentages(orders, "remaining", reader)
    made = orders.peek("produced")
    if made and "%" in made.heading + "".join(made.texts()):
        return [
            None if each is None else 1 - each for each in _percentages(orders, "produced", reader)
        ]
    role = "remaining" if kind == "quantity" else "produced"
    if role not in orders or (role == "remaining" and "quantity" not in orders):
        return [None] * len(orders.rows)
    if "quantity" not in orders:
        raise no_column(orders, "quantity", reason=", from which to take what is produced")
    orders.take(role)
    orders.take("quantity")
    parts, wholes = (read_quantities(orders, roles[each], reader) for each in (role, "quantity"))
    shares = [
        part.amount / whole.amount if part and whole and whole.amount else None
        for part, whole in zip(parts, wholes, strict=True)
    ]
    if role == "produced":
        return [None if share is None else max(1 - share, 0) for share in shares]
    return shares


def _percentages(orders: Table, role: str, reader: ValueReader) -> list[float | None]:
    cells = orders.take_column(orders.header.columns[role], role)
    number = reader.number_reader(cells)
    # A workbook holds 40% as 0.4.
    are_fractions = all(cell <= 1 for cell in cells.values() if isinstance(cell, int | float))

    def share(cell: Any) -> float:
        percent = number(cell.rstrip("% ") if isinstance(cell, str) else cell)
        if not 0 <= percent <= 100:
            raise ValueError(f"{cell} is not between 0 and 100%")
        return percent if are_fractions and not isinstance(cell, str) else percent / 100

    return parse_each(cells, share, required=False)
