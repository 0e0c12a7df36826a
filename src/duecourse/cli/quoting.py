"""A new order for `promise`. The reader times it as it would a row of the export."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from duecourse.cli.moments import as_due, as_typed, typed_time
from duecourse.cli.today import Inputs, table_hours
from duecourse.formats.mapping.typed import typed_duration
from duecourse.formats.new_orders import kinds, values_of_kind
from duecourse.formats.order_book import OrderBook
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.errors import InputError
from duecourse.model.plant import CANNOT_RUN
from duecourse.model.problem import Problem
from duecourse.model.result import Result, unsolved
from duecourse.model.schedule import as_arrays, evaluate
from duecourse.planning.offers import when_and_where
from duecourse.planning.promising import (
    Promise,
    check_machines,
    has_changeovers,
    promise_keeping,
    promised_time,
    setup_row,
    with_order,
)
from duecourse.planning.saved import ResultWithOutset, with_table_hours
from duecourse.planning.today import Today
from duecourse.planning.wording import listed, span, working_time


@dataclass(frozen=True)
class Enquiry:
    """As the options give it."""

    name: str | None
    duration: str | None
    product: str | None
    quantity: str | None
    family: str | None
    machines: Sequence[str] | None
    release: str | None
    by: str | None


class Quote:
    def __init__(self, inputs: Inputs, order: Enquiry) -> None:
        if (order.duration is None) == (order.quantity is None):
            raise InputError("give the new order's --duration, or its --product and --quantity")
        if order.product and order.family:
            raise InputError("give --product or --family, not both")
        today, schedule, reading = inputs.standing_plan()
        self._inputs, self._order, problem = inputs, order, today.problem
        if order.name in (*problem.names, *reading.progress.finished):
            raise InputError(f"--name: there is an order {order.name!r} already")
        self._name = order.name or "new order"
        while self._name in problem.names:
            self._name += "'"
        self._by = None if order.by is None else typed_time("--by", order.by, reading, problem)
        self._release = None
        if order.release:
            self._release = typed_time("--release", order.release, reading, problem, is_end=False)
        self._unit = problem.calendar.unit if problem.calendar else reading.unit
        self._time = None
        if order.duration is not None:
            self._time = typed_duration("--duration", order.duration, self._unit, reading.options)

        self._values: dict[str, str] | None = None
        if reading.book and not (problem.family is None and has_changeovers(problem)):
            self._values = self._row(reading.book)
            wider = self._with_row(self._values).problem
        elif self._time is None or order.product:
            raise InputError("--product and --quantity need a table of orders with families")
        else:
            released = None if self._release is None else working_time(problem, self._release)
            due = None if self._by is None else working_time(problem, self._by)
            wider = with_order(
                problem, self._time, order.family, released, order.machines, self._name, due
            )
        index = {name: job for job, name in enumerate(wider.names)}
        others = as_arrays([[index[problem.names[j]] for j in jobs] for jobs in schedule.sequences])
        by = None if self._by is None else working_time(wider, self._by)
        self.answer: Promise = promise_keeping(
            today.decisions, wider, others, index[self._name], by
        )
        self.headline = _takes(wider, index[self._name])

    def accepted(self) -> Result:
        """The plan with the order, promised for the time asked for, or else for the safe one."""
        offer = self.answer.safe if self._by is None else self.answer.requested
        if self._values is None:
            raise InputError(
                "-o: only with a table of orders with families can a plan keep a new one"
            )
        if offer is None:
            soonest = when_and_where(self.answer.earliest)
            raise InputError(f"no plan is written: at the earliest the order ends at {soonest}")
        by = promised_time(offer.schedule.problem, offer.end) if self._by is None else self._by
        today = self._with_row(self._values | {"due": as_due(by)})
        decisions = replace(today.decisions, promises={**today.decisions.promises, self._name: by})
        result = unsolved(evaluate(today.problem, offer.schedule.sequences))
        result = ResultWithOutset(**vars(result), outset=today.outset, decisions=decisions)
        return with_table_hours(result, table_hours(self._inputs.source, today.problem))

    def _row(self, book: OrderBook) -> dict[str, str]:
        order, problem = self._order, book.problem
        if order.product and not any(kinds(book)):
            raise InputError("--product: these orders have neither products nor families")
        if order.product:
            values = values_of_kind(book, order.product)
        else:
            row = setup_row(problem, order.family)
            family = (
                order.family if row is None or problem.family is None else problem.family_names[row]
            )
            values = values_of_kind(book, family or "", is_family=True)
        if order.machines:
            check_machines(problem, order.machines)
            values["machine"] = ";".join(order.machines)
        if self._by is not None:
            values["due"] = as_due(self._by)
        if self._release is not None:
            values["release"] = as_typed(self._release)
        if self._time is None:
            if not book.needs_quantity:
                raise InputError("--quantity: no rate times these orders, so give --duration")
            return values | {"quantity": str(order.quantity)}
        if self._unit is None:
            return values | {"processing": as_typed(self._time)}
        # A whole number, so that the file's decimal mark cannot change its meaning.
        return values | {"processing": f"{round(self._time * UNIT_SECONDS[self._unit])} s"}

    def _with_row(self, values: Mapping[str, str]) -> Today:
        return replace(self._inputs, added={self._name: values}, is_quiet=True).read()[0]


def _takes(problem: Problem, job: int) -> str:
    by_time: dict[str, list[str]] = {}
    for machine, time in zip(
        problem.machines, problem.plant.durations[:, job].tolist(), strict=True
    ):
        if time != CANNOT_RUN:
            by_time.setdefault(span(problem.scale.to_time(time), problem), []).append(machine)
    times = [f"{time} on {listed(machines)}" for time, machines in by_time.items()]
    return f"The new order takes {', '.join(times if len(times) > 1 else by_time)}."
