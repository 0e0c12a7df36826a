"""Two plans side by side. Orders are matched by name, so the problems may differ."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.errors import InputError
from duecourse.model.evaluation import Term
from duecourse.model.instance import Ints
from duecourse.model.moves import moved_jobs
from duecourse.model.schedule import Schedule
from duecourse.planning.saved import AnyPlan, Entry, SavedPlan
from duecourse.planning.wording import TERMS

# By order, in running order: its machine, and whether it is late. A drag makes thousands of these.
_Places = dict[str, tuple[str | None, bool | None]]


class Totals(NamedTuple):
    orders: int
    late: int
    worst_lateness: float
    changeover: float
    cost: float


@dataclass(frozen=True)
class Changes:
    """The names of the orders that differ from one plan to the next."""

    new: tuple[str, ...]
    gone: tuple[str, ...]
    moved: tuple[str, ...]
    newly_late: tuple[str, ...]  # on time before; a new order is never among them
    recovered: tuple[str, ...]


@dataclass(frozen=True)
class Comparison(Changes):
    before: Totals
    after: Totals
    unit: str | None
    # The orders that have moved or end at another time, the greatest change in cost first.
    differences: tuple[tuple[Entry, Entry], ...] = field(repr=False)
    # For each term, the cost before and after, if either plan has more than one.
    costs: tuple[tuple[Term, float, float], ...] = ()
    days_late: tuple[float, float] | None = None  # the most in each plan, in calendar days


def compare(before: AnyPlan, after: AnyPlan) -> Comparison:
    """Sets two plans side by side: results, schedules, or what `read_saved_plan` has read."""
    first, second = SavedPlan.of(before), SavedPlan.of(after)
    for which, plan in (("first", first), ("second", second)):
        for each in plan.entries:
            if None in (each.end, each.tardiness, each.cost):
                raise InputError(
                    f"the {which} plan does not say when {each.name!r} ends, how late and at what "
                    "cost: save it with solve, evaluate or replan"
                )
    old, new = _in_unit(first, second.unit), second.entries
    if old and new and isinstance(old[0].end, float | int) != isinstance(new[0].end, float | int):
        raise InputError("one plan has dates and the other plain numbers: they cannot be compared")
    was, now = ({e.name: (e.machine, e.is_late) for e in plan} for plan in (old, new))
    found = _changes(was, now, prefer=())
    by_name, moved = {each.name: each for each in old}, set(found.moved)
    pairs = [(by_name[each.name], each) for each in new if each.name in by_name]
    differences = [
        (a, b) for a, b in pairs if a.name in moved or (a.end, a.cost) != (b.end, b.cost)
    ]
    differences.sort(key=lambda pair: -abs((pair[1].cost or 0) - (pair[0].cost or 0)))
    return Comparison(
        **vars(found),
        before=_totals(old),
        after=_totals(new),
        unit=second.unit or first.unit,
        differences=tuple(differences),
        costs=_costs(first, second),
        days_late=(_most_days(old), _most_days(new)) if first.unit and second.unit else None,
    )


def changes(before: Schedule, after: Schedule, prefer: Collection[str] = ()) -> Changes:
    """Quicker than `compare`. Of two orders that trade places, one in `prefer` is the moved one."""

    def places(plan: Schedule) -> _Places:
        machines = plan.problem.machines if len(plan.sequences) > 1 else [None]
        return {row.name: (machines[row.machine], row.is_late) for row in plan}

    return _changes(places(before), places(after), prefer=prefer)


def _changes(old: _Places, new: _Places, *, prefer: Collection[str]) -> Changes:
    names, index = list(new), {name: job for job, name in enumerate(new)}
    moved = moved_jobs(*_by_machine(old, new, index), [index[n] for n in prefer if n in index])
    turned = [name for name in names if name in old and old[name][1] != new[name][1]]
    return Changes(
        new=tuple(name for name in names if name not in old),
        gone=tuple(name for name in old if name not in new),
        moved=tuple(names[job] for job in sorted(moved)),
        newly_late=tuple(name for name in turned if new[name][1]),
        recovered=tuple(name for name in turned if old[name][1]),
    )


def _by_machine(old: _Places, new: _Places, index: dict[str, int]) -> tuple[list[Ints], list[Ints]]:
    """A plan for one machine does not name it, so it is taken for the other plan's first."""
    named = dict.fromkeys(machine for machine, _ in (*old.values(), *new.values()) if machine)
    machines = list(named) or [""]

    def sequences(places: _Places) -> list[Ints]:
        jobs: dict[str, list[int]] = {machine: [] for machine in machines}
        for name, (machine, _) in places.items():
            if name in index:
                jobs[machine or machines[0]].append(index[name])
        return [np.array(each, np.int64) for each in jobs.values()]

    return sequences(old), sequences(new)


def _totals(entries: Sequence[Entry]) -> Totals:
    lateness = [each.tardiness or 0 for each in entries if each.is_late]
    return Totals(
        orders=len(entries),
        late=len(lateness),
        worst_lateness=max(lateness, default=0),
        changeover=round(sum(each.setup or 0 for each in entries), 9),
        cost=round(sum(each.cost or 0 for each in entries), 9),
    )


def _most_days(entries: Sequence[Entry]) -> float:
    return max((each.days_late or 0 for each in entries), default=0)


def _costs(*plans: SavedPlan) -> tuple[tuple[Term, float, float], ...]:
    old, new = (dict(plan.costs) or {"tardiness": _totals(plan.entries).cost} for plan in plans)
    terms = [term for term in TERMS if term in old or term in new]
    return tuple((t, old.get(t, 0), new.get(t, 0)) for t in terms) if len(terms) > 1 else ()


def _in_unit(plan: SavedPlan, unit: str | None) -> Sequence[Entry]:
    if plan.unit is None or unit in (None, plan.unit):
        return plan.entries
    factor = UNIT_SECONDS[plan.unit] / UNIT_SECONDS[str(unit)]
    return [
        each._replace(
            setup=(each.setup or 0) * factor,
            tardiness=(each.tardiness or 0) * factor,
            cost=round((each.cost or 0) * factor, 9),
        )
        for each in plan.entries
    ]
