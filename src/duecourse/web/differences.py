"""What differs between two exports, and between two plans."""

from datetime import datetime
from typing import Any

import numpy as np

from duecourse.formats.order_book import OrderBook
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.planning.comparison import compare
from duecourse.planning.moving_on import why_gone
from duecourse.planning.saved import SavedPlan
from duecourse.report.carried import QUANTITY_LEFT
from duecourse.web.board import Board
from duecourse.web.moments import order_dates
from duecourse.web.views import View, changes_view, ending_view


def export_differences(
    board: Board, before: OrderBook, after: OrderBook, start: datetime | None
) -> View:
    """A change has the `field` that it is about, or else the `heading` of a carried column."""
    was = {name: job for job, name in enumerate(before.problem.names)}
    now = {name: job for job, name in enumerate(after.problem.names)}
    machine_of = {row.name: board.problem.machines[row.machine] for row in board.schedule}
    old, new = _values(before, machine_of), _values(after, machine_of)
    gone, progress = [name for name in was if name not in now], after.progress
    cancelled = [*progress.cancelled, *board.decisions.marked("cancelled")]
    return {
        "new": [name for name in now if name not in was],
        **why_gone(SavedPlan.of(board.schedule), gone, start, progress.finished, cancelled),
        "changed": [
            {"job": name, key[0]: key[1], "was": old[key][was[name]], "now": cells[job]}
            for name, job in now.items()
            if name in was
            for key, cells in new.items()
            if key in old and old[key][was[name]] != cells[job]
        ],
    }


def _values(book: OrderBook, machine_of: dict[str, str]) -> dict[tuple[str, str], Any]:
    """A duration is that on the order's machine, in seconds, as the books' units may differ."""
    problem = book.problem
    times = np.broadcast_to(
        problem.processing.reshape(len(problem), -1), (len(problem), len(problem.machines))
    )
    places = {name: machine for machine, name in enumerate(problem.machines)}
    own = times[
        np.arange(len(problem)), [places.get(machine_of.get(name, ""), 0) for name in problem.names]
    ]
    is_placed = np.isfinite(own) & [machine_of.get(name) in places for name in problem.names]
    durations = np.where(is_placed, own, times.min(axis=1))
    fields = {
        "processing": (durations * UNIT_SECONDS.get(book.unit or "", 1)).round(3).tolist(),
        "weight": problem.weight.tolist(),
        **order_dates(problem),
    }
    carried: dict[str, Any] = dict(problem.extra)
    # A typed quantity stands in for what is still to make.
    if quantities := carried.pop(QUANTITY_LEFT, None) or carried.pop(
        book.progress.quantity or "", None
    ):
        fields["quantity"] = quantities
    if problem.family is not None:
        fields["family"] = [problem.family_names[family] for family in problem.family]
    return {
        **{("field", name): cells for name, cells in fields.items()},
        **{("heading", name): cells for name, cells in carried.items()},
    }


def plan_differences(first: Board, second: Board) -> View:
    before, after = first.schedule, second.schedule
    old, new = ({row.name: row for row in plan} for plan in (before, after))
    return {
        "changes": changes_view(first, second),
        "orders": [
            {
                "job": entry.name,
                "before": ending_view(before.problem, old[entry.name]),
                "after": ending_view(after.problem, new[entry.name]),
            }
            for entry, _ in compare(before, after).differences
        ],
    }
