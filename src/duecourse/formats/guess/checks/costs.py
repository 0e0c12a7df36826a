"""Doubts about the costs: prices that count for nothing, and terms in different units."""

from collections.abc import Iterator

import numpy as np

from duecourse.formats.build.book import Built
from duecourse.formats.findings import Finding, Fix, Level
from duecourse.formats.guess.claims import penalty_period
from duecourse.model.calendar import UNIT_SECONDS
from duecourse.model.problem import Problem


def prices_changeovers(problem: Problem) -> bool:
    return bool(problem.setup_price) or problem.setup_cost is not None


def idle_prices(built: Built) -> Iterator[Finding]:
    problem, options = built.problem, built.layout.options
    if problem.setup_price and problem.setup is None and problem.own_setup is None:
        text = "changeovers have a price, but there are none that take time"
        fixes = (Fix("setups"), Fix("default_setup"))
        yield Finding("no-changeovers", text, fixes=fixes, level=Level.DOUBT)
    if options.lateness and not problem.calendar:
        text = "The plan has no start, so there is only one way to count lateness"
        yield Finding("lateness", text, level=Level.NOTICE)


def weight_period(built: Built) -> Iterator[Finding]:
    """A weight is paid for each unit of the plan's time, whatever its heading or a price says."""
    problem, layout, unit = built.problem, built.layout, built.layout.mapping.unit
    if not unit or "weight" in layout.mapping.formulas or np.isinf(problem.due).all():
        return
    cells = layout.orders.cells("weight")
    period = penalty_period(cells.heading) if cells else None
    is_priced = (
        prices_changeovers(problem) or problem.makespan_price or problem.late_fee is not None
    )
    if cells and period and period != unit:
        text = f"{cells.heading!r} is counted for each {unit} of lateness, not for each {period}"
        fixes = _converting(built, period, f"it is for each {period}")
        yield Finding("weight-period", text, cells.place, fixes, Level.DOUBT)
    elif is_priced and not period and unit != "h":
        text = f"Weights are per {unit}, so an hour late costs {_per_hour(unit)} x the weight"
        fixes = _converting(built, "h", "they are by the hour, like the prices")
        yield Finding("weight-unit", text, fixes=fixes, level=Level.NOTICE)


def unstated_makespan_price(built: Built) -> Iterator[Finding]:
    """Alone, any price gives the plan that ends soonest. Beside another, its size matters."""
    problem, mapping = built.problem, built.layout.mapping
    is_unstated = problem.makespan_price and mapping.options.makespan_price is None
    if is_unstated and prices_changeovers(problem):
        text = (
            f"without due dates, each {'hour' if mapping.unit else 'unit of time'} until the last "
            f"order ends is taken to cost {_per_hour(mapping.unit or 'h')}"
        )
        fix = Fix("makespan_price", when="it has another price")
        yield Finding("makespan-price", text, fixes=(fix,), level=Level.DOUBT)


def _per_hour(unit: str) -> str:
    return f"{UNIT_SECONDS['h'] / UNIT_SECONDS[unit]:,.4g}"


def _converting(built: Built, period: str, when: str) -> tuple[Fix, ...]:
    """A formula needs a number in every cell, which priorities and empty cells are not."""
    orders, at = built.layout.orders, built.layout.orders.at("weight")
    if at is not None and (built.layout.options.weights or not all(orders.is_filled(at))):
        return ()
    theirs, ours = UNIT_SECONDS[period], UNIT_SECONDS[built.layout.mapping.unit or "h"]
    weight = "1" if at is None else f"[{orders.name_of(at)}]"
    scale = f"/ {theirs // ours}" if theirs > ours else f"* {ours // theirs}"
    return (Fix("formulas", ("weight", f"{weight} {scale}"), when),)
