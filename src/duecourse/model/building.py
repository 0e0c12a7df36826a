"""A problem's checked arguments as the integers that algorithms see."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.model.changeover_tables import ChangeoverTables
from duecourse.model.instance import NO_DEADLINE, Ints
from duecourse.model.lateness_clock import LatenessClock
from duecourse.model.pauses import Pauses
from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.model.resources import NOWHERE, Resources, scarce_tools
from duecourse.model.scaling import time_span
from duecourse.model.times import Times

_EXACT_IN_FLOATS = 2**52


class Shared(NamedTuple):
    """The checked arguments on tools and crews."""

    tool: tuple[int | None, ...] | None
    tool_counts: tuple[int, ...] | None
    setup_crews: int | None


def build_plant(
    times: Times,
    family: Ints | None,
    after: Sequence[Sequence[int]],
    pauses: Sequence[Pauses],
    initial_family: Sequence[int | None],
    shared: Shared,
) -> Plant:
    steps, jobs = times.steps, len(after)
    processing = np.ascontiguousarray(np.atleast_2d(times.filled("processing", CANNOT_RUN).T))
    tables, can_be_late = ChangeoverTables(times, family, initial_family), _has_due_date(times)
    pairs = [(earlier, job) for job, predecessors in enumerate(after) for earlier in predecessors]
    fee = times.prices.get("late_fee", 0) * times.scale.time * can_be_late
    return Plant(
        processing=processing,
        due=times.filled("due", _after_all_others(times)),
        weight=times.prices["weight"] * can_be_late,
        family=tables.row_of_job,
        setup=tables.times.between,
        first_setup=tables.times.first,
        release=np.maximum(steps.get("release", np.zeros(jobs, np.int64)), 0),
        deadline=(
            times.filled("deadline", NO_DEADLINE)
            if "deadline" in steps
            else np.full(jobs, NO_DEADLINE)
        ),
        precedence=np.array(pairs, np.int64).reshape(-1, 2),
        free_from=np.maximum(steps.get("free_from", np.zeros(len(pauses), np.int64)), 0),
        pauses=tuple(pauses),
        late_fee=fee if fee.any() else None,
        setup_costs=tables.costs(),
        forbidden=tables.forbidden(),
        forbidden_overrun=_more_than_any_overrun(times),
        makespan_price=int(times.prices.get("makespan_price", 0)),
        clock=_lateness_clock(times),
        clock_due=steps.get("clock_due"),
        wait=steps["wait"] if "wait" in steps and steps["wait"].any() else None,
        resources=_resources(
            shared, times, tables, np.broadcast_to(processing != CANNOT_RUN, (len(pauses), jobs))
        ),
    )


def _resources(
    shared: Shared, times: Times, tables: ChangeoverTables, can_run: NDArray[np.bool_]
) -> Resources | None:
    if shared.tool is None and shared.setup_crews is None:
        return None
    tool, copies = scarce_tools(shared.tool, shared.tool_counts, can_run)
    remounting, crews = tables.unpaid_own_setups(), shared.setup_crews or 0
    if crews >= len(can_run) or not any(table.any() for table in (*tables.times, *remounting)):
        crews = 0
    if len(copies) == crews == 0:
        return None
    return Resources(
        tool,
        first_copy=np.append(0, copies.cumsum()),
        copy_free=np.zeros(copies.sum(), np.int64),
        copy_machine=np.full(copies.sum(), NOWHERE),
        crew_free=np.zeros(crews, np.int64),
        remounting=remounting,
        setup_price=int(times.prices.get("setup_price", 0)),
    )


def _has_due_date(times: Times) -> Ints:
    lacking = times.lacking.get("due", np.zeros(len(times.steps["due"]), bool))
    return (~lacking).astype(np.int64)


def _after_all_others(times: Times) -> int:
    """The due date of a job that has none. It only ranks the job last: its weight counts as 0."""
    return int(times.steps["due"].max(initial=0)) + 1


def _more_than_any_overrun(times: Times) -> int:
    if "deadline" not in times.steps:
        return 1
    jobs = max(len(times.steps["deadline"]), 1)
    return min(jobs * int(time_span(times.steps)) + 1, _EXACT_IN_FLOATS // jobs)


def _lateness_clock(times: Times) -> LatenessClock | None:
    if "lateness_clock" not in times.steps:
        return None
    start, reading, rate = np.ascontiguousarray(times.steps["lateness_clock"].T)
    return LatenessClock(start, reading, rate // times.scale.time)
