"""The problem as the user states it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from duecourse.model.building import Shared, build_plant
from duecourse.model.calendar import Calendar
from duecourse.model.checks import MAX_JOBS, Numbers, dimensions, length, one_each
from duecourse.model.errors import InputError
from duecourse.model.features import Feature
from duecourse.model.instance import Instance, Ints, frozen
from duecourse.model.labels import (
    Columns,
    carried_columns,
    checked_families,
    checked_initial_families,
    checked_orders,
    checked_tool_names,
    unique_names,
)
from duecourse.model.lateness import Lateness, checked_lateness, counted_hours
from duecourse.model.machine_calendars import Calendars, checked_calendars, on_calendars
from duecourse.model.machines import check_eligibility, checked_machines, numbered_machines
from duecourse.model.pauses import NO_PAUSES
from duecourse.model.plant import Plant, one_machine_plant
from duecourse.model.precedence import checked_after, checked_fronts
from duecourse.model.prices import GivenPrices, checked_prices
from duecourse.model.resources import checked_crews, checked_tools
from duecourse.model.scaling import Scale, from_steps
from duecourse.model.times import Given, Times, scaled_times, setup_rows, shared_or_by_machine

# What a problem of the first release, which had none of these, stands for.
_CLASSIC = {
    "machines": numbered_machines(1),
    "own_setup": None,
    "free_from": None,
    "machine_calendars": None,
    "initial_family": None,
}
# The same for the second release.
_ONLY_TARDINESS = {
    "late_fee": None,
    "setup_price": None,
    "setup_cost": None,
    "makespan_price": None,
    "lateness": "worked",
    **dict.fromkeys(("wait", "order", "tool", "tool_counts", "setup_crews", "tool_names")),
}


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem:
    """Jobs and machines, in the user's units, as lists or arrays.

    It is immutable and can be pickled, and `dataclasses.replace` makes a changed copy. Times and
    weights may be 0.

    Args:
        processing: Each job's processing time, or a row of its times on each machine, with None
            where it cannot run.
        due: Each job's due date, counted from the start of the plan. It may be negative, and
            None means that the job is never late.
        weight: Each job's cost per unit of tardiness; 1 if left out.
        setup: `setup[i][j]` is the changeover from i to j: jobs, or families if `family` is given.
            It may be a list of such tables, one for each machine. None or infinity forbids a
            changeover. A plan that makes one all the same is charged the longest time for it.
        initial_setup: The setup before a machine's first job: by job, or by family if `family` is
            given. It may be a list of such rows, one for each machine.
        family: Each job's family index.
        release: When each job's processing may start. Its setup may come earlier.
        deadline: When each job must end. None stands for no deadline.
        after: For each job the jobs that must end first, as a list or a mapping.
        pinned: The jobs that open the plan, in order. With several machines, a list for each.
            They have the first call on tools and crews, in the order in which they can begin.
        names: The jobs' names; "0" to "n-1" if left out.
        family_names: The families' names.
        name: The problem's name.
        calendar: Turns the times, which are then working times, into dates.
        due_dates: With a calendar, the due dates as they were given, which may lie in breaks.
        ticks_per_unit: Rounds times to this fraction of a unit (3600: hours to whole seconds).
        extra: More columns of text to carry into the output, by heading.
        own_setup: Each job's own setup, on top of `setup`. With families, it is paid by a
            machine's first job and whenever the family changes.
        machines: How many machines there are, or their names.
        free_from: When each machine is free to begin.
        machine_calendars: A calendar for each machine, in place of `calendar`. Times then count
            while any machine works, and are rounded to seconds.
        initial_family: For each machine, the family that it is set up for, or None. Its first job
            pays as if it followed that family, but `initial_setup` takes the place of `setup`.
        late_fee: What a job pays once if it is late at all: one value, or one for each job.
        setup_price: The cost of each unit of changeover time.
        setup_cost: The cost of each changeover, shaped like `setup`, with a number in every cell.
        makespan_price: The cost of each unit of time until the last job ends.
        lateness: With a calendar, the hours that count as lateness and as makespan: those
            "worked" by any machine, the weekly "shifts" less closed days, or every hour of the
            "calendar".
        wait: The time after each job's end before the jobs that come `after` it may start. It
            holds no machine.
        order: For each job, the order that it is an operation of. It only groups the output.
        tool: Each job's tool, as an index or None. It is held from the start of the setup to the
            job's end. A job whose tool comes from another machine pays its `own_setup`.
        tool_counts: How many there are of each tool, as a list or a mapping; 1 if left out.
        tool_names: The tools' names.
        setup_crews: At most so many setups run at once.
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
    pinned: tuple[Any, ...]  # jobs, or a tuple of jobs for each of several machines
    names: tuple[str, ...]
    family_names: tuple[str, ...]
    name: str
    calendar: Calendar | None
    due_dates: tuple[Any, ...] | None
    ticks_per_unit: int | None
    extra: Columns
    own_setup: Numbers | None
    machines: tuple[str, ...]
    free_from: Numbers | None
    machine_calendars: tuple[Calendar, ...] | None
    initial_family: tuple[int | None, ...] | None
    late_fee: Numbers | None
    setup_price: float | None
    setup_cost: Numbers | None
    makespan_price: float | None
    lateness: Lateness
    wait: Numbers | None
    order: tuple[int | str, ...] | None
    tool: tuple[int | None, ...] | None
    tool_counts: tuple[int, ...] | None
    tool_names: tuple[str, ...] | None
    setup_crews: int | None
    # The same data in integers, for the layers above. Not part of the public interface.
    plant: Plant = field(init=False)
    scale: Scale = field(init=False)

    def __init__(
        self,
        processing: ArrayLike | Sequence[Sequence[float | None]],
        due: ArrayLike | Sequence[float | None],
        weight: ArrayLike | None = None,
        setup: ArrayLike | Sequence[Sequence[float | None]] | None = None,
        initial_setup: ArrayLike | None = None,
        family: ArrayLike | None = None,
        *,
        release: ArrayLike | None = None,
        deadline: Sequence[float | None] | Numbers | None = None,
        after: Sequence[Iterable[int]] | Mapping[int, Iterable[int]] | None = None,
        pinned: Sequence[int] | Sequence[Sequence[int]] | None = None,
        names: Sequence[str] | None = None,
        family_names: Sequence[str] | None = None,
        name: str = "",
        calendar: Calendar | None = None,
        due_dates: Sequence[datetime | None] | None = None,
        ticks_per_unit: int | None = None,
        extra: Mapping[str, Sequence[str]] | Columns = (),
        own_setup: ArrayLike | None = None,
        machines: int | Sequence[str] | None = None,
        free_from: ArrayLike | None = None,
        machine_calendars: Sequence[Calendar] | None = None,
        initial_family: Sequence[int | None] | None = None,
        late_fee: ArrayLike | None = None,
        setup_price: float | None = None,
        setup_cost: ArrayLike | None = None,
        makespan_price: float | None = None,
        lateness: Lateness = "worked",
        wait: ArrayLike | None = None,
        order: Sequence[int | str] | None = None,
        tool: Sequence[int | None] | None = None,
        tool_counts: Sequence[int] | Mapping[int, int] | None = None,
        tool_names: Sequence[str] | None = None,
        setup_crews: int | None = None,
    ) -> None:
        jobs = length("processing", processing)
        if jobs > MAX_JOBS:
            raise InputError(f"processing has {jobs:,} jobs: the limit is {MAX_JOBS:,}")
        job_names = unique_names("names", names, jobs)
        families, labels = checked_families(
            family, family_names, jobs, setup_rows(setup, initial_setup, setup_cost)
        )
        machine_names = checked_machines(machines, processing)
        count, rows = len(machine_names), jobs if families is None else len(labels)
        given = {
            "processing": (
                Given(processing, (jobs, count), may_lack=True, machine_axis=1)
                if dimensions(processing) > 1
                else Given(processing, (jobs,))
            ),
            "due": Given(due, (jobs,), may_lack=True),
            "setup": shared_or_by_machine(setup, (rows, rows), count),
            "initial_setup": shared_or_by_machine(initial_setup, (rows,), count),
            "own_setup": Given(own_setup, (jobs,)),
            "release": Given(release, (jobs,)),
            "deadline": Given(deadline, (jobs,), may_lack=True),
            "free_from": Given(free_from, (count,)),
            "wait": Given(wait, (jobs,)),
        }
        calendar, calendars = checked_calendars(calendar, machine_calendars, count)
        dates = None if due_dates is None else one_each("due_dates", due_dates, jobs)
        priced = GivenPrices(weight, late_fee, setup_price, setup_cost, makespan_price)
        prices, lateness = checked_prices(priced, jobs, rows, count), checked_lateness(lateness)
        if calendar:
            own = calendars or [calendar] * count
            hours = Calendars(calendar, own, counted_hours(lateness, calendar, own))
            times, pauses = on_calendars(given, prices, ticks_per_unit, hours, dates)
        else:
            times, pauses = scaled_times(given, prices, ticks_per_unit), [NO_PAUSES] * count
        earlier = checked_after(after, job_names)
        fronts = checked_fronts(pinned, earlier, job_names, count)
        set_up_for = checked_initial_families(initial_family, len(labels), count)
        shared = Shared(*checked_tools(tool, tool_counts, jobs), checked_crews(setup_crews))
        plant = build_plant(times, families, earlier, pauses, set_up_for or (), shared)
        check_eligibility(plant, fronts, job_names, machine_names)
        self.__setstate__(
            {
                **{argument: times.in_user_units(argument) for argument in given},
                "deadline": _deadlines(times),
                **{price: times.price_in_user_units(price) for price in GivenPrices._fields},
                "lateness": lateness,
                **shared._asdict(),
                "tool_names": checked_tool_names(tool_names, shared.tool),
                "order": checked_orders(order, jobs),
                "family": families,
                "after": earlier,
                "pinned": fronts if count > 1 and any(fronts) else fronts[0],
                "names": job_names,
                "family_names": labels,
                "name": str(name),
                "calendar": calendar,
                "due_dates": dates,
                "ticks_per_unit": ticks_per_unit,
                "extra": carried_columns(extra, jobs),
                "machines": machine_names,
                "machine_calendars": calendars,
                "initial_family": set_up_for,
                "plant": plant,
                "scale": times.scale,
            }
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Also runs on unpickling, which makes arrays writeable again.
        if "instance" in state:
            state = _CLASSIC | {"plant": one_machine_plant(state.pop("instance"))} | state
        for value in (*state.values(), *state["plant"]):
            if isinstance(value, np.ndarray):
                frozen(value)
        self.__dict__.update(_ONLY_TARDINESS | state)

    @property
    def fronts(self) -> tuple[tuple[int, ...], ...]:
        """The pinned jobs of each machine."""
        count = len(self.machines)
        return self.pinned if count > 1 and self.pinned else (self.pinned,) * count

    @cached_property
    def orders(self) -> dict[str, tuple[int, ...]]:
        """The jobs of each order, by its name. Without `order`, each job is one."""
        jobs: dict[str, list[int]] = {}
        for job, order in enumerate(self.order or self.names):
            jobs.setdefault(str(order), []).append(job)
        return {order: tuple(own) for order, own in jobs.items()}

    @property
    def is_classic(self) -> bool:
        """Whether it has one machine that is free at once, and nothing else that format 1 lacks."""
        additions = (self.own_setup, self.free_from, self.initial_family)
        return (
            len(self.machines) == 1
            and all(addition is None for addition in additions)
            and bool(np.isfinite(self.due).all())
            and not self.needs_format_3
        )

    @property
    def needs_format_3(self) -> bool:
        """Whether it has a price, a clock, a forbidden changeover, operations or resources."""
        prices = (self.late_fee, self.setup_price, self.setup_cost, self.makespan_price)
        shop = (self.wait, self.order, self.tool, self.setup_crews)
        setups = (table for table in (self.setup, self.initial_setup) if table is not None)
        return (
            any(each is not None for each in (*prices, *shop))
            or Feature.LATENESS_CLOCK in self.plant.features
            or any(table.dtype.kind == "f" and np.isinf(table).any() for table in setups)
        )

    @property
    def instance(self) -> Instance:
        """The integers of the first machine, which in a classic problem say everything."""
        return self.plant.on(0)

    def __len__(self) -> int:
        return len(self.processing)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        names = [each.name for each in fields(self) if each.init]
        if Feature.LATENESS_CLOCK not in self.plant.features | other.plant.features:
            names.remove("lateness")  # it makes no difference, and so is not saved
        pairs = ((getattr(self, name), getattr(other, name)) for name in names)
        return all(
            np.array_equal(a, b) if np.ndarray in (type(a), type(b)) else a == b for a, b in pairs
        )

    def __hash__(self) -> int:
        return hash((self.name, self.names))

    def __repr__(self) -> str:
        setups = "no" if self.setup is None else "job" if self.family is None else "family"
        machines = f" on {len(self.machines)} machines" if len(self.machines) > 1 else ""
        name = f"{self.name}: " if self.name else ""
        return f"<Problem {name}{len(self)} jobs{machines}, {setups} setups>"


def _deadlines(times: Times) -> tuple[float | None, ...] | None:
    if "deadline" not in times.steps:
        return None
    values = from_steps(times.steps["deadline"], times.scale.time)
    return tuple(np.ma.array(values, mask=times.lacking.get("deadline", False)).tolist())
