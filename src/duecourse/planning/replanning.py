"""A new plan for today's orders that stays close to the last one."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from duecourse.algorithms.auto.algorithm import AUTO
from duecourse.algorithms.mending.best_plans import UNLIMITED
from duecourse.algorithms.mending.search import Mending, check_problem, checked_moves
from duecourse.model.moves import moved_jobs
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.result import Progress, Result, status_of
from duecourse.model.schedule import Schedule, as_arrays, evaluate
from duecourse.planning.comparison import Changes
from duecourse.planning.decisions import Decisions
from duecourse.planning.fitting import fitted
from duecourse.planning.floor import Reported
from duecourse.planning.locks import LockedProblem
from duecourse.planning.outcome import Option, Replan
from duecourse.planning.saved import AnyPlan, SavedPlan
from duecourse.planning.today import Today, carry_over
from duecourse.planning.wording import Moment, clock, listed, orders, span
from duecourse.runtime import limits

USUAL_LIMITS = (0, 5, 10, 20)
_SECONDS_AROUND_SEARCH = 5e-5  # for each job: to carry the plan over, and to time the options


@dataclass(frozen=True)
class Mended:
    result: Result
    moved: tuple[int, ...]
    options: tuple[Option, ...] = field(repr=False)
    unchanged: Schedule = field(repr=False)  # the old sequences, with the new jobs behind them


def replan(
    problem: Problem,
    plan: AnyPlan,
    *,
    now: Moment | None = None,
    running: Collection[str] | Mapping[str, float | None] = (),
    freeze_until: Moment | None = None,
    max_moves: int | None = None,
    keep_promises: bool = False,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Replan:
    """Plans today's open orders, going on from the last plan. Orders are matched by name.

    The last plan's freeze, locks and promises are kept. Its overtime and breakdowns belong in the
    problem's calendar, and a note names those that it lacks.

    Args:
        problem: Today's open orders.
        plan: The last plan: a result, a schedule, or what `read_saved_plan` has read.
        now: A datetime, or a number without a calendar. By default it is the problem's start.
        running: The names of the orders that run now, perhaps mapped to their remaining times.
            With none, the last plan says which run, and what is left of them.
        freeze_until: The orders that the last plan starts before then keep their sequence.
        max_moves: How many old orders may move. Without it, any may that lowers the cost.
        keep_promises: No order that would be on time in the old sequence may become late.
        time_limit: As in `solve`, like `iterations`, `seed`, `threads` and `on_progress`.
    """
    check_problem(problem)
    running = [running] if isinstance(running, str) else running
    reported = Reported.of(running if isinstance(running, Mapping) else dict.fromkeys(running))
    today = carry_over(problem, SavedPlan.of(plan), reported, now=now, freeze_until=freeze_until)
    if others := sorted({*today.decisions.changed, *today.decisions.added}):
        note = f"The old plan's edits and added orders are left out: {listed(others)}"
        applied = replace(today.decisions.about(problem.names), changed={}, added={})
        applied = replace(applied, of_tables=today.decisions.of_tables)
        last = replace(today.last, decisions=applied)
        today = replace(today, last=last, notes=(*today.notes, note))
    search = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "threads": threads}
    return replan_from(today, max_moves, keep_promises, on_progress=on_progress, **search)


def replan_from(today: Today, max_moves: int | None, keep_promises: bool, **search: Any) -> Replan:
    """`replan`, once the last plan has been carried over."""
    problem, notes, old = today.problem, list(today.notes), today.last
    locked = LockedProblem(problem, today.decisions.locks_in(problem), today.old)
    mended = mend_within(
        locked, today.old, max_moves=max_moves, keep_promises=keep_promises, **search
    )
    new = set(today.new)
    unchanged = {row.name: row for row in mended.unchanged if row.name not in new}
    was_late = {name: row.is_late for name, row in unchanged.items()}
    was_late |= {e.name: e.is_late for e in old.entries if e.is_late is not None}
    rows = [row for row in mended.result.schedule if row.name not in new]
    changes = Changes(
        today.new,
        today.gone,
        moved=tuple(row.name for row in rows if row.job in mended.moved),
        newly_late=tuple(row.name for row in rows if row.is_late and not was_late[row.name]),
        recovered=tuple(row.name for row in rows if was_late[row.name] and not row.is_late),
    )
    broken = tuple(name for name in changes.newly_late if unchanged[name].is_late)
    if keep_promises and broken:
        notes.append(
            f"Promises are broken for {orders(len(broken))} that even the old sequence "
            f"would now make late: {listed(broken, 20)}"
        )
    unkept = locked.broken_promises(mended.result.schedule)
    notes += unkept_decisions(today.decisions, locked, mended.result.schedule)
    if max_moves is not None and len(mended.moved) > max_moves:
        notes.append(
            f"{orders(len(mended.moved))} must move, since the old sequence breaks a pin, an "
            "'after' rule or a choice of machine"
        )
    return Replan(
        **vars(mended.result),
        outset=today.outset,
        decisions=today.decisions,
        changes=changes,
        options=mended.options,
        old_cost=_on_scale(problem, sum(row.cost for row in unchanged.values())),
        running=today.running,
        unfinished=today.unfinished,
        broken_promises=tuple(dict.fromkeys([*broken, *unkept])),
        notes=tuple(notes),
    )


def unkept_decisions(decisions: Decisions, locked: LockedProblem, plan: Schedule) -> list[str]:
    """A sentence for each promise that the plan breaks, and each lock that no plan could keep."""
    problem, held = plan.problem, locked.locks
    wanted = decisions.locks_in(problem)
    lines = [
        f"{name} is promised for {clock(decisions.promises[name])}, "
        f"but ends {span(time, problem)} of working time later"
        for name, time in locked.broken_promises(plan).items()
    ]
    places = [
        *(
            (j, f"on {problem.machines[k]}")
            for j, k in wanted.machine.items()
            if j not in held.machine
        ),
        *(
            (j, f"behind {problem.names[k]}")
            for j, k in wanted.behind.items()
            if j not in held.behind
        ),
    ]
    return lines + [
        f"A rule keeps {problem.names[job]} from staying {place}, so that lock is not kept"
        for job, place in places
    ]


def mend_within(locked: LockedProblem, old: Sequences, **search: Any) -> Mended:
    """`mend`, for plans that keep the locks, and the promises if they can."""
    mended = mend(locked.for_search, old, **search)
    if not locked.locks:
        return mended

    def kept(plan: Schedule) -> Schedule:
        return locked.obeying(plan.sequences) or locked.schedule

    def moved(plan: Schedule) -> tuple[int, ...]:
        return _moved(plan.problem, old, plan.sequences)

    plans, best = [kept(option.schedule) for option in mended.options], kept(mended.result.schedule)
    # The search adds up what is missed of deadlines and of promises, which do not rank alike.
    plans = [min(reversed(plans[: at + 1]), key=locked.rank) for at in range(len(plans))]
    limits, wanted = [option.limit for option in mended.options], search.get("max_moves")
    best = min(best, plans[limits.index(wanted) if wanted in limits else -1], key=locked.rank)
    options = tuple(
        Option(
            option.limit, len(moved(plan)), plan, _on_scale(plan.problem, plans[0].cost - plan.cost)
        )
        for option, plan in zip(mended.options, plans, strict=True)
    )
    # The bound is for the plans that keep every promise.
    bound = 0 if locked.broken_promises(best) else min(mended.result.lower_bound, best.cost)
    status = status_of(best, best.cost <= bound)
    result = replace(mended.result, schedule=best, lower_bound=bound, status=status)
    return Mended(result, moved(best), options, kept(mended.unchanged))


def mend(
    problem: Problem,
    old: Sequences,
    *,
    max_moves: int | None = None,
    keep_promises: bool = False,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Mended:
    """The search of `replan`. The old sequences lack the new jobs, and need not obey the rules."""
    wanted, old = checked_moves(max_moves), as_arrays(old)
    if time_limit is None and iterations is None:
        time_limit = AUTO.time_limit
    checked = limits.checked_limits(time_limit, iterations, None, seed, threads)
    if checked.time_limit is not None:
        spare = min(_SECONDS_AROUND_SEARCH * len(problem), 0.2 * checked.time_limit)
        checked = replace(checked, time_limit=checked.time_limit - spare)
    is_old = np.isin(np.arange(len(problem)), np.concatenate(old))
    unchanged = evaluate(problem, fitted(problem, old, last=True))
    on_time = [row.job for row in unchanged if not row.is_late and row.due < math.inf]
    promised = [job for job in on_time if is_old[job]] if keep_promises else []

    mending = Mending(problem, old, as_arrays(unchanged.sequences), wanted, USUAL_LIMITS, promised)
    mending.best_plans.offer(fitted(problem, old))
    result = mending.run(checked, AUTO.defaults, on_progress)

    options = []
    for limit in sorted({*USUAL_LIMITS, wanted, UNLIMITED}):
        best = mending.best_plans[limit]
        gain = problem.scale.to_cost(mending.best_plans[0].score.cost - best.score.cost)
        schedule = evaluate(problem, best.sequences)
        options.append(Option(None if limit == UNLIMITED else limit, best.moves, schedule, gain))
    return Mended(result, _moved(problem, old, result.sequences), tuple(options), unchanged)


def _moved(problem: Problem, old: Sequences, new: Sequence[Sequence[int]]) -> tuple[int, ...]:
    pinned = [job for front in problem.fronts for job in front[:1]]
    return tuple(moved_jobs(old, as_arrays(new), prefer=pinned))


def _on_scale(problem: Problem, cost: float) -> float:
    """Without the noise of a sum of floats."""
    return problem.scale.to_cost(round(cost * problem.scale.cost))
