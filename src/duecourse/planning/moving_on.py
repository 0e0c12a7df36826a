"""What of a plan matters at a later time, and how news from the floor corrects it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from duecourse.planning.queues import is_before
from duecourse.planning.saved import Entry, Outset, SavedPlan
from duecourse.planning.wording import Moment


def as_left_at(plan: SavedPlan, now: Moment) -> SavedPlan:
    """Each machine's orders that have begun by then, and its next, whose changeover may have."""
    outset = plan.outset or Outset(now)
    running, entries, is_past_now = outset.running, [], set[str | None]()
    for entry in plan.entries:
        if entry.machine not in is_past_now:
            entries.append(entry)
        if not is_before(entry.start, now) and entry.name not in running:
            is_past_now.add(entry.machine)
    # Hours that end before then still tell how far the work has come.
    decisions = plan.decisions.ahead_of(outset.now).without_progress(running)
    return replace(plan, entries=tuple(entries), decisions=decisions)


def without_run(plan: SavedPlan, name: str) -> SavedPlan:
    """The plan no longer says whether this order has begun."""
    outset = plan.outset
    if outset is not None:
        states = {
            machine: state._replace(running=None) if state.running == name else state
            for machine, state in outset.machines.items()
        }
        left = {each: share for each, share in outset.left.items() if each != name}
        outset = replace(outset, machines=states, left=left)
    return replace(_keeping(plan, lambda each: each.name != name), outset=outset)


def with_done(plan: SavedPlan, entry: Entry, now: datetime) -> SavedPlan:
    """An order that was next on its machine has ended, and leaves that set up for its family."""
    just_now = now - timedelta(minutes=1)
    plan = _keeping(
        without_run(plan, entry.name),
        lambda each: each.machine != entry.machine or not is_before(just_now, each.start),
    )
    return replace(
        plan, entries=(*plan.entries, entry._replace(start=just_now, end=just_now, setup=0))
    )


def without_done(plan: SavedPlan, name: str) -> SavedPlan:
    """Takes `with_done` back."""
    return _keeping(plan, lambda each: each.name != name or each.start != each.end)


def why_gone(
    last: SavedPlan,
    gone: Sequence[str],
    now: Moment | None,
    finished: Collection[str],
    cancelled: Collection[str],
) -> dict[str, list[str]]:
    """By the export's status, or else by whether the last plan had begun the order."""
    starts = {each.name: each.start for each in last.entries}
    groups: dict[str, list[str]] = {"finished": [], "cancelled": [], "withdrawn": []}
    for name in gone:
        start = starts.get(name)
        is_made = name in finished or start is None or now is None or is_before(start, now)
        kind = "cancelled" if name in cancelled else "finished" if is_made else "withdrawn"
        groups[kind].append(name)
    return groups


def _keeping(plan: SavedPlan, is_kept: Callable[[Entry], bool]) -> SavedPlan:
    return replace(plan, entries=tuple(filter(is_kept, plan.entries)))
