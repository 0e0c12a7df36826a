"""Doubts about the columns that are used, and about the problem that they make."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np

from duecourse.formats.build.book import Built
from duecourse.formats.build.pieces import quantity_column
from duecourse.formats.build.timebase import value_reader
from duecourse.formats.findings import Finding, Findings, Fix, Level, Place, quoted, some
from duecourse.formats.guess.checks.costs import prices_changeovers
from duecourse.formats.guess.claims import claims, says_whole, tells_of
from duecourse.formats.guess.columns import headed
from duecourse.formats.guess.statuses import status_means
from duecourse.formats.mapping.mapping import RUNNING
from duecourse.formats.mapping.roles import CHANGEOVERS, LOT_ROLES
from duecourse.formats.tables.durations import is_short_clock
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.units import is_measured
from duecourse.formats.tables.values import is_amount, is_blank, yes_or_no
from duecourse.formats.words.vocabulary import listed, phrase, words_in
from duecourse.model.calendar import UNIT_SECONDS

_MOST_OFFERED = 4
_FEWEST_ROWS = 3  # fewer may agree by chance
_YEAR = timedelta(days=365)
_FAR_FACTOR = 1_000  # without a unit, work of so many times the last due date is doubted


def mixed_statuses(built: Built) -> Iterator[Finding]:
    """A running order is planned as such, so its status is no part of a mix."""
    selection = built.layout.selection
    table = selection.rows
    for column in (each for each in table.all("status") if not selection.filtered.get(each.at)):
        cells = table.keeping(r for r in table.rows if not table.is_typed(r, column.at)).column(
            column.at
        )
        distinct = {label_key(text): text for text in dict.fromkeys(cells.texts())}.values()
        statuses = [text for text in distinct if column.meanings.get(text) != RUNNING]
        held = [text for text in statuses if status_means(text, "held")]
        unclear = [
            t for t in statuses if t and not (status_means(t, "waiting") or yes_or_no(t) is False)
        ]
        if not held and (len(statuses) < 2 or not unclear):
            continue
        text = f"{cells.heading!r} is mixed, and all are planned: {quoted(filter(None, distinct))}"
        fixes = [
            Fix("where", f"{cells.heading}!={each}", f"{each!r} is not to be planned")
            for each in unclear
        ]
        if len(distinct) == 1:
            text, fixes = f"every {cells.heading!r} is {held[0]!r}: all are planned", []
        elif held:
            fixes = [Fix("where", f"{cells.heading}!={','.join(held)}", "what is held must wait")]
        elif len(unclear) > _MOST_OFFERED or any("," in text for text in distinct):
            fixes = [Fix("where", when="only some of these count")]
        # Once accepted, it is raised again only for a status that is new.
        place = Place(
            headings=(
                cells.heading,
                *sorted(t for t in statuses if t and not status_means(t, "waiting")),
            )
        )
        yield _doubt("mixed-status", text, place, *fixes)


def whole_or_piece(built: Built) -> Iterator[Finding]:
    orders, quantity = built.layout.orders, built.layout.orders.first("quantity")
    for source in built.work.used:
        table, column, heading = source.table, source.column, source.heading
        name, place = table.name_of(column.at), table.place(column.at)
        is_whole = column.role == "processing" and table.name == "orders"
        if is_whole and quantity and quantity.at not in built.uses["orders"]:
            said = (
                f"{heading!r} is taken as the time of the whole order, so "
                f"{orders.headings[quantity.at]!r} is not used"
            )
            if says_whole(heading) or column.stated or source.machine:
                orders.findings.note(said)
            else:
                per_piece = Fix("columns", ("cycle", name), "it is the time per piece")
                yield _doubt(
                    "whole-or-piece",
                    said,
                    place,
                    per_piece,
                    Fix("columns", ("processing", name), "it is not"),
                )
        is_guessed = column.role == "cycle" and not (column.stated or column.measure.ratio)
        if (
            is_guessed
            and table.name == "products"
            and "cycle" not in claims(heading)
            and not table.all(*LOT_ROLES)
        ):
            key = table.key(f"processing:{column.machine}" if column.machine else "processing")
            yield _doubt(
                "whole-or-piece",
                f"{heading!r} in {table.label} is taken as the time per piece",
                place,
                Fix("columns", (key, name), "it is that of a whole order"),
            )
        if (fixed := table.first("fixed_time")) and not fixed.stated:
            once = table.headings[fixed.at]
            text = f"{once!r} is taken once for each order, and {heading!r} for each piece"
            yield _doubt(
                "fixed-time",
                text,
                table.place(fixed.at),
                Fix("columns", (table.key("fixed_time"), ""), "only the second counts"),
            )


def shadowed_times(built: Built) -> Iterator[Finding]:
    work, fleet = built.work, built.layout.fleet
    unused = {
        each.heading: each
        for each in work.shadowed
        if each.column.at not in built.uses[each.table.name] and each.table.filled(each.column.at)
        if each.machine is None or fleet.called(each.machine)
    }
    if (
        unused
        and work.used
        and not all(each.column.stated for each in (*work.used, *unused.values()))
    ):
        first, other = work.used[0], next(iter(unused.values()))
        fixes = [Fix("columns", (first.table.key(first.column.role), ""), "it is to be used")]
        place = other.table.place(
            *(e.column.at for e in unused.values() if e.table.name == other.table.name)
        )
        text = f"{quoted(unused)} is not used, as {first.heading!r} is"
        yield _doubt("shadowed", text, place, *([] if first.machine else fixes))
    if (work.speeds != 1).any() and work.used and all(each.machine for each in work.used):
        yield _doubt("speeds", "the machines' speeds are not used, as each has its own times")


def short_clocks(built: Built) -> Iterator[Finding]:
    columns = [(each.table, each.column) for each in built.work.used]
    columns += [
        (table, column)
        for table in built.layout.tables()
        for column in table.all("setup", "remaining")
    ]
    for table, column in columns:
        cells, unit = table.column(column.at), column.unit or built.layout.mapping.unit
        clock = unit in ("min", "s") and next(filter(is_short_clock, set(cells.texts())), "")
        if clock and (
            column.measure.unit or column.role == "cycle" or not built.layout.options.unit
        ):
            table.findings.note(f"{clock} in {cells.heading!r} is minutes and seconds")
        elif clock:
            text = f"{clock} in {cells.heading!r} is read as minutes and seconds"
            yield _doubt(
                "short-clock", text, cells.place, Fix("unit", "h", "it is hours and minutes")
            )


def unit_of_quantity(built: Built) -> Iterator[Finding]:
    """A bare quantity beside a rate in kg/h may still count pieces."""
    orders, units = built.layout.orders, sorted(map(str, filter(is_measured, built.work.counted)))
    if units and (column := quantity_column(orders)):
        found = orders.amounts(column, value_reader(built.layout.mapping)).quantities(quietly=True)
        if any(each and each.counted in (None, "any") for each in found):
            name = orders.name_of(column.at)
            formula = ("quantity", f"[{name}] * [Mass of one]")
            yield _doubt(
                "quantity-unit",
                f"{name!r} names no unit, and is taken to be in {units[0]}",
                orders.place(column.at),
                Fix("formulas", formula, "it counts pieces", is_example=True),
            )


def setup_twice(built: Built) -> Iterator[Finding]:
    orders = built.layout.orders
    times, setups = orders.cells("processing"), orders.cells("setup")
    if not (times and setups) or orders.is_said("setup"):
        return
    if _may_include_setup(times.heading) or _is_setup_and_more(built):
        text = f"{setups.heading!r} is added to {times.heading!r}"
        yield _doubt(
            "setup-twice",
            text,
            setups.place,
            Fix("columns", ("setup", ""), "that includes it already"),
        )


def weight_or_mass(built: Built) -> Iterator[Finding]:
    orders, given = built.layout.orders, built.problem.weight
    cells = orders.cells("weight")
    is_unasked = not orders.is_said("weight") and built.layout.options.weights is None
    is_like_mass = given.max() > 50 and (given % 1).any()
    if cells and phrase(cells.heading) == "weight" and is_unasked and is_like_mass:
        text = f"{cells.heading!r} is taken as the cost of lateness"
        yield _doubt("mass", text, cells.place, Fix("columns", ("weight", ""), "it is a mass"))


def numbers_or_dates(built: Built) -> Iterator[Finding]:
    due = None if built.problem.calendar else built.layout.orders.cells("due")
    texts = [text.partition(".")[0] for text in due.texts()[:100] if text] if due else []
    if due and texts and all(t.isascii() and t.isdigit() and len(t) < 9 for t in texts):
        least, most = min(map(int, texts)), max(map(int, texts))
        if 43_000 < least <= most < 52_000 or 20_200_101 <= least <= most <= 20_501_231:
            text = f"{due.heading!r} is read as plain numbers"
            yield _doubt("numbers-or-dates", text, due.place, Fix("start", when="they are dates"))


def lines_in_any_order(built: Built) -> Iterator[Finding]:
    orders = built.layout.orders
    first, others = orders.first("job"), orders.all("job")[1:]
    if (
        first
        and others
        and "after" not in orders
        and len(set(orders.column(first.at).texts())) < len(orders.rows)
    ):
        text = f"rows with the same {orders.headings[first.at]!r} are planned in any order"
        fix = Fix("columns", ("after", "HEADING"), "a column says which must wait for which", True)
        yield _doubt("any-order", text, Place(headings=(orders.headings[first.at],)), fix)


def machine_cells(built: Built) -> Iterator[Finding]:
    layout, can_run = built.layout, np.isfinite(built.work.times)
    if (cells := layout.orders.cells("machine")) is None:
        return
    texts = cells.texts()
    named = list(filter(None, texts))
    # A pivot table names each machine once, in the first column.
    if (
        layout.orders.at("machine") == 0
        and texts[0]
        and 1 < len(set(named)) == len(named) < len(texts)
    ):
        text = f"an empty {cells.heading!r} means any machine, and not the one above"
        yield _doubt("empty-machine", text, cells.place)
    # A name like "Subcontract" or 0 would be capacity from nowhere for orders with a choice.
    shared = np.flatnonzero(can_run[can_run.sum(axis=1) > 1].any(axis=0)).tolist()
    for name in (
        []
        if layout.machines or layout.options.machines
        else (layout.fleet.names[k] for k in shared)
    ):
        if name == "0" or tells_of(name, "outside") or _is_remark(name, layout.fleet.names):
            text = f"{name!r} is taken for a machine, which other orders may get too"
            fix = Fix(
                "where",
                f"{cells.heading}!={name}",
                "it is none, and its orders are not planned here",
            )
            yield _doubt("stand-in", text, Place(headings=(name,)), fix)


def idle_machines(built: Built) -> Iterator[Finding]:
    """One that gets nothing is often called otherwise in another table."""
    layout, fleet = built.layout, built.layout.fleet
    has_work = np.isfinite(built.work.times).sum(axis=0).tolist()
    in_service = layout.machines.in_service() if layout.machines else [True] * len(fleet)
    idle = [
        name
        for name, busy, up in zip(fleet.names, has_work, in_service, strict=True)
        if up and not busy
    ]
    named = {str(c.machine): table for table in layout.tables() for c in table.by_machine()}
    if layout.products:
        named |= dict.fromkeys(filter(None, layout.products.by_machine), layout.products.table)
    if unknown := [name for name in named if not fleet.called(name)]:
        text = (
            f"{named[unknown[0]].label} names {quoted(unknown)}, which the machines lack: they are "
            f"{quoted(fleet.names)}"
        )
        text += (
            f". So {quoted(idle)} gets no work" if idle else ". What it says of that is not used"
        )
        yield _doubt("unknown-machine", text, Place(headings=tuple(unknown)))
    elif idle and (layout.machines or layout.options.machines):
        text = f"{quoted(idle)} can run none of the orders, and gets no work"
        yield _doubt("idle-machine", text, Place(headings=tuple(idle)))
    if layout.machines and all(in_service) and "status" in layout.machines.table:
        states = {label_key(text) for each in layout.machines.texts("status") for text in each}
        if len(states) > 1:
            table = layout.machines.table
            text = f"{table.label}: every machine is used, whether {quoted(sorted(states))}"
            condition = f"machines.{table.name_of(table.all('status')[0].at)}!={max(states)}"
            yield _doubt(
                "machine-status", text, Place(), Fix("where", condition, "some are down", True)
            )


def join_on_numbers(built: Built) -> Iterator[Finding]:
    layout = built.layout
    if not (products := layout.products):
        return
    keys = [(table, table.all("product")[0]) for table in layout.tables()]
    ours, theirs = (table.headings[column.at] for table, column in keys)
    are_sure = all(
        column.stated or "product" in claims(table.headings[column.at]) for table, column in keys
    )
    if (
        not are_sure
        and phrase(ours) != phrase(theirs)
        and all(map(is_amount, filter(None, set(products.ordered.texts()))))
    ):
        yield _doubt(
            "join-on-numbers",
            f"{ours!r} is joined to {theirs!r} of {products.table.label}, "
            "by numbers that may match by chance",
            products.table.place(keys[1][1].at),
            Fix(
                "columns",
                ("products.product", "HEADING"),
                "another column names the products",
                True,
            ),
        )


def no_time_or_due_date(built: Built) -> Iterator[Finding]:
    problem, orders = built.problem, built.layout.orders
    if instant := [
        problem.names[order] for order in np.flatnonzero(built.work.times.min(axis=1) == 0)
    ]:
        yield _doubt(
            "no-duration",
            f"a duration of 0 is planned for {some(instant)}",
            Place(headings=tuple(instant[:20])),
        )
    undated = [problem.names[order] for order in np.flatnonzero(np.isinf(problem.due))]
    if len(undated) == len(problem):
        best = "costs least" if prices_changeovers(problem) else "ends soonest"
        text = f"No order has a due date, so the plan is the one that {best}"
        yield Finding("no-due-dates", text, level=Level.NOTICE)
    elif undated:
        orders.findings.notice("undated", f"Without a due date, and so never late: {some(undated)}")


def shared_tools(built: Built) -> Iterator[Finding]:
    """Whatever else a column of moulds decides, the plan lets two machines use one at once."""
    can_run = np.isfinite(built.work.times)
    for table in built.layout.tables():
        for at in headed(table, "tool", [at for at, _ in table.headed() if at not in table.aside]):
            tools, users = table.column(at).texts(), defaultdict[str, list[int]](list)
            for order, text in enumerate(tools):
                if not is_blank(text):
                    users[label_key(text)].append(order)
            if shared := [
                tools[orders[0]]
                for orders in users.values()
                if len(orders) > 1 and can_run[orders].any(axis=0).sum() > 1
            ]:
                text = (
                    f"a {table.headings[at]!r} cannot be on two machines at once, but the plan "
                    f"does not know that: check the orders that share {quoted(shared, 3)}"
                )
                yield _doubt("shared-tool", text, table.place(at))


def idle_changeover_columns(built: Built) -> Iterator[Finding]:
    for table in built.layout.tables():
        for at in (c.at for c in table.all(CHANGEOVERS) if c.at not in built.uses[table.name]):
            text = f"{table.headings[at]!r} is to decide changeovers, but no table goes by it"
            yield _doubt("decides-nothing", text, table.place(at))


def far_end(built: Built) -> Iterator[Finding]:
    """Work that ends years after the last due date is mostly in the wrong unit."""
    problem, unit, calendar = built.problem, built.layout.mapping.unit, built.problem.calendar
    dues, times = problem.due[np.isfinite(problem.due)], built.work.times
    if not len(dues):
        return
    bound = times.min(axis=1, keepdims=True) * (np.isfinite(times).sum(axis=1, keepdims=True) == 1)
    work = max(
        times.min(axis=1).sum() / times.shape[1], (bound * np.isfinite(times)).sum(axis=0).max()
    )
    last = max(float(dues.max()), 0)
    if calendar:
        end = calendar.end_at(float(work))
        is_far = work > last and end - calendar.end_at(last) > _YEAR
        text = f"the work cannot end before {end:%Y-%m-%d}, over a year after the last due date"
    else:
        is_far = (
            (work - last) * UNIT_SECONDS[unit] > _YEAR.total_seconds()
            if unit
            else work > _FAR_FACTOR * last > 0
        )
        text = f"the work takes {work:,.0f} {unit or 'units'}, and all is due by {last:,.0f}"
    if is_far:
        used = quoted(dict.fromkeys(each.heading for each in built.work.used)) or "the formula"
        yield _doubt("far-end", f"{text}: check the meaning and the unit of {used}")


def _may_include_setup(heading: str) -> bool:
    return tells_of(heading, "setup") or not {*words_in(heading)}.isdisjoint(
        listed("words", "total")
    )


def _is_setup_and_more(built: Built) -> bool:
    """Whether most times are the setup and a whole multiple of another column of times."""
    orders, reader = built.layout.orders, value_reader(built.layout.mapping)
    times, setups = built.work.times.min(axis=1), built.problem.own_setup
    if setups is None or (setups > 0).sum() < _FEWEST_ROWS:
        return False
    for at in (at for at in orders.unused() if "processing" in claims(orders.headings[at])):
        quiet = replace(orders.column(at), findings=Findings())
        unit = parse_heading(quiet.heading).measure.unit or reader.unit
        other = np.array(reader.durations(quiet, unit, required=False), np.float64)
        with np.errstate(all="ignore"):
            ratios = ((times - setups) / other)[setups > 0]
            if np.mean((ratios > 0.9) & (abs(ratios - ratios.round()) < 0.05)) > 0.8:
                return True
    return False


def _is_remark(name: str, names: tuple[str, ...]) -> bool:
    """A phrase among short names, such as "noch nicht geplant"."""
    others = [len(other.split()) for other in names if other != name]
    return len(name.split()) > max(2, *others, 0) and not any(map(str.isdigit, name))


def _doubt(code: str, text: str, place: Place | None = None, *fixes: Fix) -> Finding:
    return Finding(code, text, place or Place(), fixes, Level.DOUBT)
