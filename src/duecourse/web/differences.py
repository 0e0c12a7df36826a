"""What differs between two exports, and between two plans."""

from typing import Any

from duecourse.formats.order_book import OrderBook
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.schedule import Schedule
from duecourse.planning.comparison import compare
from duecourse.web.moments import order_dates
from duecourse.web.views import View, changes_view, ending_view


def export_differences(before: OrderBook, after: OrderBook) -> View:
    """A change has the `field` that it is about, or else the `heading` of a carried column."""
    was = {name: job for job, name in enumerate(before.problem.names)}
    now = {name: job for job, name in enumerate(after.problem.names)}
    old, new = _values(before), _values(after)
    return {
        "new": [name for name in now if name not in was],
        "gone": [name for name in was if name not in now],
        "finished": after.progress.finished,
        "changed": [
            {"job": name, key[0]: key[1], "was": old[key][was[name]], "now": cells[job]}
            for name, job in now.items()
            if name in was
            for key, cells in new.items()
            if key in old and old[key][was[name]] != cells[job]
        ],
    }


def _values(book: OrderBook) -> dict[tuple[str, str], Any]:
    """Durations are in seconds where there is a unit, since the two books' may differ."""
    problem = book.problem
    shortest = problem.processing.reshape(len(problem), -1).min(axis=1)
    fields = {
        "processing": (shortest * UNIT_SECONDS.get(book.unit or "", 1)).round(3).tolist(),
        "weight": problem.weight.tolist(),
        **order_dates(problem),
    }
    carried: dict[str, Any] = dict(problem.extra)
    if problem.family is not None:
        fields["family"] = [problem.family_names[family] for family in problem.family]
    return {
        **{("field", name): cells for name, cells in fields.items()},
        **{("heading", name): cells for name, cells in carried.items()},
    }


def plan_differences(before: Schedule, after: Schedule) -> View:
    old, new = ({row.name: row for row in plan} for plan in (before, after))
    return {
        "changes": changes_view(before, after),
        "orders": [
            {
                "job": entry.name,
                "before": ending_view(before.problem, old[entry.name]),
                "after": ending_view(after.problem, new[entry.name]),
            }
            for entry, _ in compare(before, after).differences
        ],
    }
