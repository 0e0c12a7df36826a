"""What the JSON of a result hands on to the next day, and what a replan has changed."""

import math
from datetime import datetime
from typing import Any

from duecourse.formats import decision_rows
from duecourse.model.errors import InputError
from duecourse.model.result import Result
from duecourse.planning.outcome import Replan
from duecourse.planning.saved import MachineState, Outset, decisions_of, outset_of


def entries(result: Result) -> dict[str, Any]:
    found = _changes(result) if isinstance(result, Replan) else {}
    if outset := outset_of(result):
        found["outset"] = {
            "now": outset.now,
            "machines": {name: state._asdict() for name, state in outset.machines.items()},
            "frozen": outset.frozen,
        }
        if outset.interrupted:
            found["outset"]["left"] = {name: outset.left[name] for name in outset.interrupted}
    if decisions := decisions_of(result):
        found["decisions"] = decision_rows.entries(decisions)
    # Earlier releases wrote plans with other hours, and may pass over those. They may not pass
    # over what changes an order.
    if decisions.orders or (outset and outset.interrupted):
        found["format"] = 3
    return found


def _changes(result: Replan) -> dict[str, Any]:
    return {
        "moves": result.moves,
        "changes": vars(result.changes),
        "unfinished": result.unfinished,
        "broken_promises": result.broken_promises,
        "old_cost": result.old_cost,
        "options": [
            {
                "max_moves": option.limit,
                "moves": option.moves,
                "cost": option.schedule.cost,
                "gain": option.gain,
                "late": len(option.schedule.late_jobs),
                "missed_deadlines": len(option.schedule.missed_deadlines),
                **({"costs": option.schedule.costs} if result.problem.needs_format_3 else {}),
            }
            for option in result.options
        ],
        "notes": result.notes,
    }


def read_outset(source: str, document: dict[str, Any]) -> Outset | None:
    if "outset" not in document:
        return None
    try:
        saved = document["outset"]
        now = saved["now"]
        return Outset(
            datetime.fromisoformat(now).replace(tzinfo=None)
            if isinstance(now, str)
            else _time(now),
            {name: _state(**state) for name, state in saved["machines"].items()},
            tuple(map(str, saved["frozen"])),
            {name: _time(share) for name, share in saved.get("left", {}).items()},
        )
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{source}: its 'outset' is damaged: {error}") from None


def _state(family: Any, running: Any, remaining: Any) -> MachineState:
    names = (None if name is None else str(name) for name in (family, running))
    return MachineState(next(names), next(names), None if remaining is None else _time(remaining))


def _time(value: Any) -> float:
    if not 0 <= value < math.inf:
        raise ValueError(f"{value} is no time")
    return float(value)
