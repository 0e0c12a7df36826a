"""A problem's checked arguments as the integers that algorithms see."""

from collections.abc import Sequence

import numpy as np

from duecourse.model.changeovers import of_machine
from duecourse.model.checks import MAX_SETUP_ROWS
from duecourse.model.errors import InputError
from duecourse.model.instance import NO_DEADLINE, Ints
from duecourse.model.pauses import Pauses
from duecourse.model.plant import CANNOT_RUN, Plant
from duecourse.model.times import Times


def build_plant(
    times: Times,
    family: Ints | None,
    after: Sequence[Sequence[int]],
    pauses: Sequence[Pauses],
    initial_family: Sequence[int | None],
) -> Plant:
    steps, jobs = times.steps, len(after)
    processing = np.ascontiguousarray(np.atleast_2d(times.filled("processing", CANNOT_RUN).T))
    setup_class, setup, first_setup = _setups(times, family)
    if family is not None and initial_family:
        first_setup = _first_setups_after(initial_family, first_setup, times, family)
    pairs = [(earlier, job) for job, predecessors in enumerate(after) for earlier in predecessors]
    return Plant(
        processing=processing,
        due=times.filled("due", _after_all_others(times)),
        weight=np.where(times.lacking.get("due", False), 0, times.weight),
        family=setup_class,
        setup=setup,
        first_setup=first_setup,
        release=np.maximum(steps.get("release", np.zeros(jobs, np.int64)), 0),
        deadline=(
            times.filled("deadline", NO_DEADLINE)
            if "deadline" in steps
            else np.full(jobs, NO_DEADLINE)
        ),
        precedence=np.array(pairs, np.int64).reshape(-1, 2),
        free_from=np.maximum(steps.get("free_from", np.zeros(len(pauses), np.int64)), 0),
        pauses=tuple(pauses),
    )


def _after_all_others(times: Times) -> int:
    """The due date of a job that has none. It only ranks the job last: its weight counts as 0."""
    return int(times.steps["due"].max(initial=0)) + 1


def _setups(times: Times, family: Ints | None) -> tuple[Ints, Ints, Ints]:
    """Each job's row of the setup tables, those tables, and each job's setup if it runs first."""
    steps, jobs = times.steps, len(times.weight)
    row, zeros = np.arange(jobs) if family is None else family, np.zeros(jobs, np.int64)
    first = np.atleast_2d(steps["initial_setup"][..., row] if "initial_setup" in steps else zeros)
    first = np.ascontiguousarray(first)
    tables = steps.get("setup", np.zeros((1, 1), np.int64))
    tables = tables if tables.ndim == 3 else tables[None]
    table_row = row if "setup" in steps else zeros
    own = steps.get("own_setup", zeros)
    if not own.any():
        return table_row, tables, first
    # Jobs share a row only if they share their own setup too.
    kinds = np.column_stack([table_row, zeros if family is None else family, own])
    distinct, kind_of = np.unique(kinds, axis=0, return_inverse=True)
    if len(tables) * len(distinct) ** 2 > MAX_SETUP_ROWS**2:
        raise InputError(
            f"own_setup makes {len(distinct):,} pairs of a family and a setup time: the limit is "
            f"{int(MAX_SETUP_ROWS / len(tables) ** 0.5):,}. Round the setup times"
        )
    rows, families, own_times = distinct.T
    is_paid = True if family is None else families[:, None] != families
    widened = np.ascontiguousarray(tables[:, rows[:, None], rows] + own_times * is_paid)
    return kind_of.reshape(-1), widened, first + own


def _first_setups_after(
    initial_family: Sequence[int | None], from_cold: Ints, times: Times, family: Ints
) -> Ints:
    steps = times.steps
    first = np.broadcast_to(from_cold, (len(initial_family), len(family))).copy()
    for machine, current in enumerate(initial_family):
        if current is None:
            continue
        first[machine] -= steps.get("own_setup", 0) * (family == current)
        if "setup" in steps and "initial_setup" not in steps:
            tables = steps["setup"].reshape(-1, *steps["setup"].shape[-2:])
            first[machine] += of_machine(tables, machine)[current, family]
    return first
