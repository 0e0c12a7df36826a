"""The first orders of a book as they were understood, in words."""

from typing import Any

from duecourse.report.columns import shortened
from duecourse.report.words import number, shown

_WIDEST = 44


def order_rows(orders: list[dict[str, Any]], unit: str | None) -> list[list[str]]:
    """The headings come first. What no order has is left out."""
    keys = [key for key in orders[0] if any(order[key] not in (None, []) for order in orders)]
    timed = {key: f"{key} ({unit})" for key in ("processing", "setup") if unit}
    is_alone = len({machine for order in orders for machine in order["processing"]}) == 1
    rows = [[_cell(key, order[key], is_alone) for key in keys] for order in orders]
    return [[timed.get(key, key.replace("_", " ")) for key in keys], *rows]


def _cell(key: str, value: Any, is_alone: bool) -> str:
    if key == "processing":
        by_time: dict[str, list[str]] = {}
        for machine, time in value.items():
            by_time.setdefault(number(time), []).append(machine)
        parts = (time if is_alone else f"{time} on {', '.join(on)}" for time, on in by_time.items())
        return shortened("; ".join(parts), _WIDEST)
    if key == "after":
        return ", ".join(value)
    return "" if value is None else shown(key, value)
