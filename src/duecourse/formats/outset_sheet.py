"""The sheet of a replan's workbook that says where the plan began."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from duecourse.formats.own_sheets import own_sheet
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.model.errors import InputError
from duecourse.planning.saved import Entry, MachineState, Outset, ResultWithOutset

TITLE = "Outset"
HEADINGS = ("Machine", "Plan from", "Set up for", "Running", "Time left", "Frozen up to")
SHARE_LEFT = "Share left"  # one more column, for the rows of interrupted orders


def rows(result: ResultWithOutset) -> list[tuple[Any, ...]]:
    """The headings, a row for each machine, and one for each interrupted order."""
    outset, frozen = result.outset, set(result.outset.frozen)
    last = {result.problem.machines[r.machine]: r.name for r in result.schedule if r.name in frozen}
    found = [(name, outset.now, *state, last.get(name)) for name, state in outset.machines.items()]
    if not outset.interrupted:
        return [HEADINGS, *found]
    waiting = [
        (None, None, None, name, None, None, outset.left[name]) for name in outset.interrupted
    ]
    return [(*HEADINGS, SHARE_LEFT), *((*row, None) for row in found), *waiting]


def read(sheets: Sequence[Sheet], entries: Sequence[Entry] = ()) -> Outset | None:
    """The frozen orders are known only with the plan's entries."""
    if (sheet := own_sheet(sheets, TITLE, HEADINGS)) is None:
        return None
    now, states, frozen = None, {}, list[str]()
    shares: dict[str, float] = {}
    for number, row in enumerate(sheet.rows[1:], 2):
        machine, moment, family, running, left, last, share = [*row, *[""] * 7][:7]
        if machine == "":
            shares |= {cell_text(running): float(share)} if _is_time(share) else {}
            continue
        now = _moment(moment)
        if now is None or not (left == "" or _is_time(left)):
            raise InputError(
                f"{sheet.label}, row {number}: {HEADINGS[1]!r} or {HEADINGS[4]!r} is no time. "
                "Correct it, or delete the sheet"
            )
        state = MachineState(_name(family), _name(running), None if left == "" else float(left))
        states[cell_text(machine)] = state
        names = [each.name for each in entries if each.machine in (None, cell_text(machine))]
        if cell_text(last) in names:
            frozen += [n for n in names[: names.index(cell_text(last)) + 1] if n != state.running]
    return None if now is None else Outset(now, states, tuple(frozen), shares)


def _name(cell: Any) -> str | None:
    return cell_text(cell) or None


def _is_time(cell: Any) -> bool:
    return isinstance(cell, int | float) and cell >= 0


def _moment(cell: Any) -> datetime | float | None:
    """A workbook gives midnight as a bare date."""
    if isinstance(cell, date):
        return datetime.fromisoformat(cell.isoformat())
    return cell if _is_time(cell) else None
