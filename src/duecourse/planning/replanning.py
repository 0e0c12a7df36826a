"""A new plan for today's orders that stays close to the last one."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from duecourse.algorithms.auto.algorithm import AUTO
from duecourse.algorithms.mending.best_plans import UNLIMITED
from duecourse.algorithms.mending.search import Mending, check_problem, checked_moves
from duecourse.model.moves import moved_jobs
from duecourse.model.plant import Sequences
from duecourse.model.problem import Problem
from duecourse.model.result import Progress, Result
from duecourse.model.schedule import Schedule, as_arrays, evaluate
from duecourse.planning.comparison import Changes
from duecourse.planning.fitting import fitted
from duecourse.planning.outcome import Option, Replan
from duecourse.planning.saved import AnyPlan, Moment, SavedPlan
from duecourse.planning.situation import Situation, carry_over, with_remaining
from duecourse.planning.wording import listed, orders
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
    old, running = SavedPlan.of(plan), [running] if isinstance(running, str) else running
    remaining = dict(running) if isinstance(running, Mapping) else {}
    remaining = {name: time for name, time in remaining.items() if time is not None}
    situation = carry_over(
        with_remaining(problem, remaining),
        old,
        now=now,
        running=running,
        shortened=remaining,
        freeze_until=freeze_until,
    )
    search = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "threads": threads}
    return replan_from(situation, old, max_moves, keep_promises, on_progress=on_progress, **search)


def replan_from(
    situation: Situation, old: SavedPlan, max_moves: int | None, keep_promises: bool, **search: Any
) -> Replan:
    """`replan`, once the old plan has been carried over."""
    problem, notes = situation.problem, list(situation.notes)
    mended = mend(
        problem, situation.old, max_moves=max_moves, keep_promises=keep_promises, **search
    )
    new = set(situation.new)
    unchanged = {row.name: row for row in mended.unchanged if row.name not in new}
    was_late = {name: row.tardiness > 0 for name, row in unchanged.items()}
    was_late |= {e.name: e.tardiness > 0 for e in old.entries if e.tardiness is not None}
    rows = [row for row in mended.result.schedule if row.name not in new]
    changes = Changes(
        situation.new,
        situation.gone,
        moved=tuple(row.name for row in rows if row.job in mended.moved),
        newly_late=tuple(row.name for row in rows if row.tardiness and not was_late[row.name]),
        recovered=tuple(row.name for row in rows if was_late[row.name] and not row.tardiness),
    )
    broken = tuple(name for name in changes.newly_late if unchanged[name].tardiness)
    if keep_promises and broken:
        notes.append(
            f"Promises are broken for {orders(len(broken))} that even the old sequence "
            f"would now make late: {listed(broken, 20)}"
        )
    if max_moves is not None and len(mended.moved) > max_moves:
        notes.append(
            f"{orders(len(mended.moved))} must move, since the old sequence breaks a pin, an "
            "'after' rule or a choice of machine"
        )
    return Replan(
        **vars(mended.result),
        outset=situation.outset,
        changes=changes,
        options=mended.options,
        old_cost=_on_scale(problem, sum(row.cost for row in unchanged.values())),
        running=situation.running,
        unfinished=situation.unfinished,
        broken_promises=broken,
        notes=tuple(notes),
    )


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
    on_time = [row.job for row in unchanged if not row.tardiness and row.due < math.inf]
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
    pinned = [job for front in problem.fronts for job in front[:1]]
    moved = moved_jobs(old, as_arrays(result.sequences), prefer=pinned)
    return Mended(result, tuple(moved), tuple(options), unchanged)


def _on_scale(problem: Problem, cost: float) -> float:
    """Without the noise of a sum of floats."""
    return problem.scale.to_cost(round(cost * problem.scale.cost))
