"""The problem as the user states it."""

import math
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from duecourse.model.calendar import Calendar
from duecourse.model.checks import MAX_JOBS, MAX_SETUP_ROWS, Numbers, indices, length, numbers
from duecourse.model.errors import InputError, InputWarning
from duecourse.model.instance import NO_DEADLINE, Instance, Ints, frozen
from duecourse.model.precedence import checked_after, checked_pinned
from duecourse.model.scaling import Scale, choose_scale, from_steps, inexact, to_steps

Columns = tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem:
    """Jobs for one machine, in the user's units. `dataclasses.replace` makes a changed copy.

    Args:
        processing: Each job's processing time.
        due: Each job's due date, counted from the start of the plan. May be negative.
        weight: Each job's cost per unit of tardiness; 1 if left out.
        setup: `setup[i][j]` is the changeover from i to j: jobs, or families if `family` is given.
        initial_setup: The setup before the first job: by job, or by family if `family` is given.
        family: Each job's family index.
        release: When each job's processing may start. Its setup may come earlier.
        deadline: When each job must end. None stands for no deadline.
        after: For each job the jobs that must end first, as a list or a mapping.
        pinned: The jobs that open the plan, in order.
        names: The jobs' names; "0" to "n-1" if left out.
        family_names: The families' names.
        name: The problem's name.
        calendar: Turns the times, which are then working times, into dates.
        due_dates: With a calendar, the due dates as they were given, which may lie in breaks.
        ticks_per_unit: Rounds times to this fraction of a unit (3600: hours to whole seconds).
        extra: More columns of text to carry into the output, by heading.
    """

    processing: Numbers
    due: Numbers
    weight: Numbers
    setup: Numbers | None
    initial_setup: Numbers | None
    family: Ints | None
    release: Numbers | None
    deadline: tuple[float | None, ...] | None
    after: tuple[tuple[int, ...], ...]
    pinned: tuple[int, ...]
    names: tuple[str, ...]
    family_names: tuple[str, ...]
    name: str
    calendar: Calendar | None
    due_dates: tuple[datetime, ...] | None
    ticks_per_unit: int | None
    extra: Columns
    # The same data in integers, for the layers above. Not part of the public interface.
    instance: Instance = field(init=False)
    scale: Scale = field(init=False)

    def __init__(
        self,
        processing: ArrayLike,
        due: ArrayLike,
        weight: ArrayLike | None = None,
        setup: ArrayLike | None = None,
        initial_setup: ArrayLike | None = None,
        family: ArrayLike | None = None,
        *,
        release: ArrayLike | None = None,
        deadline: Sequence[float | None] | Numbers | None = None,
        after: Sequence[Iterable[int]] | Mapping[int, Iterable[int]] | None = None,
        pinned: Sequence[int] | None = None,
        names: Sequence[str] | None = None,
        family_names: Sequence[str] | None = None,
        name: str = "",
        calendar: Calendar | None = None,
        due_dates: Sequence[datetime] | None = None,
        ticks_per_unit: int | None = None,
        extra: Mapping[str, Sequence[str]] | Columns = (),
    ) -> None:
        count = length("processing", processing)
        if count > MAX_JOBS:
            raise InputError(f"processing has {count:,} jobs: the limit is {MAX_JOBS:,}")
        if ticks_per_unit is not None and (type(ticks_per_unit) is not int or ticks_per_unit < 1):
            raise InputError(f"ticks_per_unit is {ticks_per_unit!r}: it must be 1, 2, 3, ...")
        families, rows = _families(count, family, setup, initial_setup, family_names)
        no_deadline, deadlines = _split_deadlines(deadline)
        given = {
            "processing": (processing, (count,)),
            "due": (due, (count,)),
            "setup": (setup, (rows, rows)),
            "initial_setup": (initial_setup, (rows,)),
            "release": (release, (count,)),
            "deadline": (deadlines, (count,)),
        }
        times = {
            key: numbers(key, values, shape, signed=key in ("due", "release", "deadline"))
            for key, (values, shape) in given.items()
            if values is not None or key == "due"
        }
        weights = numbers("weight", np.ones(count, int) if weight is None else weight, (count,))
        scale = choose_scale(times, weights, ticks_per_unit)
        if ticks_per_unit is None:
            _warn_of_rounding(times, scale.time)
        _warn_of_rounding({"weight": weights}, scale.weight)
        steps = {key: to_steps(array, scale.time) for key, array in times.items()}
        state: dict[str, Any] = dict.fromkeys(given)
        state |= {key: from_steps(array, scale.time) for key, array in steps.items()}
        steps["weight"] = to_steps(weights, scale.weight)
        if deadline is not None:
            steps["deadline"] = np.where(no_deadline, NO_DEADLINE, steps["deadline"])
            state["deadline"] = tuple(np.ma.array(state["deadline"], mask=no_deadline).tolist())

        job_names = _unique_names("names", names, count)
        earlier = checked_after(after, job_names)
        self.__setstate__(
            state
            | {
                "weight": from_steps(steps["weight"], scale.weight),
                "family": families,
                "after": earlier,
                "pinned": checked_pinned(pinned, earlier, job_names),
                "names": job_names,
                "family_names": (
                    () if families is None else _unique_names("family_names", family_names, rows)
                ),
                "name": str(name),
                "calendar": calendar,
                "due_dates": None
                if due_dates is None
                else _one_each("due_dates", due_dates, count),
                "ticks_per_unit": ticks_per_unit,
                "extra": tuple(
                    (str(heading), tuple(map(str, _one_each(f"extra[{heading!r}]", cells, count))))
                    for heading, cells in dict(extra).items()
                ),
                "instance": _instance(steps, families, earlier),
                "scale": scale,
            }
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Also runs on unpickling, which makes arrays writeable again.
        for value in (*state.values(), *state["instance"]):
            if isinstance(value, np.ndarray):
                frozen(value)
        self.__dict__.update(state)

    def __len__(self) -> int:
        return len(self.processing)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self) if f.init)
        return all(
            np.array_equal(a, b) if np.ndarray in (type(a), type(b)) else a == b for a, b in pairs
        )

    def __hash__(self) -> int:
        return hash((self.name, self.names))

    def __repr__(self) -> str:
        setups = "no" if self.setup is None else "job" if self.family is None else "family"
        return f"<Problem {self.name + ': ' if self.name else ''}{len(self)} jobs, {setups} setups>"


def _families(
    count: int, family: Any, setup: Any, initial_setup: Any, family_names: Any
) -> tuple[Ints | None, int]:
    """Each job's family, and how many rows the setups must have."""
    if setup is not None and length("setup", setup) > MAX_SETUP_ROWS:
        raise InputError(
            f"setup has {len(setup):,} rows: the limit is {MAX_SETUP_ROWS:,}. "
            "Give the setups by family"
        )
    if family is None:
        if family_names is not None and len(family_names):
            raise InputError("family_names needs family, the family index of each job")
        return None, count
    by_family = {"setup": setup, "initial_setup": initial_setup, "family_names": family_names}
    sizes = [length(key, values) for key, values in by_family.items() if values is not None]
    families = indices(
        "family", _one_each("family", family, count), [*sizes, MAX_JOBS][0], "family"
    )
    return families, sizes[0] if sizes else int(families.max(initial=-1)) + 1


def _split_deadlines(deadline: Any) -> tuple[list[bool], list[Any] | None]:
    """Which jobs have no deadline, and the deadlines with 0 in those places."""
    if deadline is None:
        return [], None
    length("deadline", deadline)
    absent = [time is None or (isinstance(time, float) and time == math.inf) for time in deadline]
    return absent, [0 if none else time for none, time in zip(absent, deadline, strict=True)]


def _one_each(name: str, values: Any, count: int) -> tuple[Any, ...]:
    if length(name, values) != count:
        raise InputError(f"{name} has {len(values)} entries, but {count} are needed")
    return tuple(values)


def _unique_names(argument: str, names: Any, count: int) -> tuple[str, ...]:
    texts = tuple(map(str, range(count) if names is None else _one_each(argument, names, count)))
    if len(set(texts)) < count:
        raise InputError(f"{argument} holds {Counter(texts).most_common(1)[0][0]!r} more than once")
    return texts


def _warn_of_rounding(arrays: Mapping[str, Numbers], scale: int) -> None:
    for name, array in arrays.items():
        changed = inexact(array, scale)
        if changed.any():
            warnings.warn(
                f"{name} is rounded to {round(math.log10(scale))} decimals: "
                f"{array.flat[changed.argmax()]} has more",
                InputWarning,
                stacklevel=3,
            )


def _instance(
    steps: Mapping[str, Ints], family: Ints | None, after: Sequence[Sequence[int]]
) -> Instance:
    count = len(after)
    row = np.arange(count) if family is None else family
    zeros = np.zeros(count, np.int64)
    pairs = [(earlier, job) for job, jobs in enumerate(after) for earlier in jobs]
    return Instance(
        processing=steps["processing"],
        due=steps["due"],
        weight=steps["weight"],
        family=row if "setup" in steps else zeros,
        setup=steps.get("setup", np.zeros((1, 1), np.int64)),
        first_setup=steps["initial_setup"][row] if "initial_setup" in steps else zeros,
        release=np.maximum(steps.get("release", zeros), 0),
        deadline=steps.get("deadline", np.full(count, NO_DEADLINE)),
        precedence=np.array(pairs, np.int64).reshape(-1, 2),
    )
