"""Which machines there are."""

import re
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral

from duecourse.formats.build.eligibility import ANY_MACHINE
from duecourse.formats.build.machines import read_machines
from duecourse.formats.build.selection import with_machines_joined
from duecourse.formats.findings import Fix, quoted, refusal, some
from duecourse.formats.guess.claims import is_machine_name
from duecourse.formats.guess.columns import headed
from duecourse.formats.mapping.fleet import Fleet, machine_key
from duecourse.formats.mapping.mapping import MappedTable, Mapping
from duecourse.formats.tables.labels import (
    excepted,
    expanded_range,
    is_any,
    is_ditto,
    label_key,
    split_labels,
)
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import meanings, phrase
from duecourse.model.machines import checked_machines


def stated_machines(mapping: Mapping) -> list[str]:
    """The names that the user has listed, if any."""
    if machines := read_machines(mapping):
        return machines.names
    return list(mapping.options.machines) if isinstance(mapping.options.machines, tuple) else []


def named_in(table: MappedTable) -> list[str]:
    cells = with_machines_joined(table).cells("machine")
    return names_in(cells.texts()) if cells else []


def names_in(texts: Iterable[str]) -> list[str]:
    """The machines that cells name, each once, as first spelt. "Not scheduled" names none."""
    cells = [text for text in dict.fromkeys(texts) if not is_any(text) and not is_ditto(text)]
    parts = [
        part
        for text in cells
        for part in split_labels(excepted(text) or text, set())
        if not excepted(text) or any(map(str.isdigit, part)) or is_machine_name(part)
    ]
    keys = set(map(label_key, parts))
    names: dict[str, str] = {}
    for part in parts:
        for name in _alternatives(part, keys):
            names.setdefault(machine_key(name), name)
    return list(names.values())


def with_fleet(mapping: Mapping, named: list[str]) -> Mapping:
    """`named` has the machines that the orders and the products speak of."""
    names = stated_machines(mapping) or _counted(mapping, named) or sorted(named, key=_natural)
    centres, machines = dict[str, list[int]](), read_machines(mapping)
    for machine, texts in enumerate(machines.texts("work_center") if machines else ()):
        for centre in {label_key(part) for text in texts for part in split_labels(text, set())}:
            centres.setdefault(centre, []).append(machine)
    fleet = Fleet(checked_machines(names or 1, ()), centres)
    if mapping.options.free_machines and "machine" not in mapping.orders:
        mapping.orders.findings.note("Free machines change nothing: no column names a machine")
    return replace(mapping, fleet=fleet, orders=_with_undecided(mapping.orders, fleet))


def refuse_namesakes(orders: MappedTable, filtered: Iterable[int]) -> None:
    """Two plants may each have a Line 1, or the "Plant" may be the customer's."""
    if (machines := orders.cells("machine")) is None:
        return
    for at in headed(orders, "site", sorted({*orders.unused()} - {*filtered, *orders.aside})):
        cells, first_site = orders.column(at), dict[str, str]()
        for name, site in dict.fromkeys(zip(machines.texts(), cells.texts(), strict=True)):
            if is_any(name) or is_blank(site):
                continue
            if label_key(other := first_site.setdefault(label_key(name), site)) != label_key(site):
                sites = ",".join(dict.fromkeys(cells.texts()))
                raise refusal(
                    "several-plants",
                    f"{orders.label}: {name!r} occurs with {cells.heading!r} {other} and {site}",
                    Fix("where", f"{cells.heading}={other}", "one plant is to be planned"),
                    Fix("where", f"{cells.heading}={sites}", "they share their machines"),
                )


def _counted(mapping: Mapping, named: list[str]) -> list[str]:
    if not isinstance(count := mapping.options.machines, Integral):
        return []
    numbered = Fleet(checked_machines(int(count), ()))
    if all(numbered.find(name) is not None for name in named):
        return list(numbered.names)
    if len(named) <= len(numbered):
        more = [name for name in numbered.names if machine_key(name) not in map(machine_key, named)]
        if added := more[len(more) - len(numbered) + len(named) :]:
            text = f"only {quoted(named)} are named, so {some(added)} are added"
            mapping.orders.findings.doubt("added-machines", text)
        return named + added
    if mapping.options.free_machines:
        return list(numbered.names)
    raise refusal(
        "too-many-machines",
        f"there are to be {count} machines, but the orders name {len(named):,}: {quoted(named)}",
        Fix("free_machines", True, "those names are to be passed over"),
    )


def _with_undecided(orders: MappedTable, fleet: Fleet) -> MappedTable:
    """A cell like "Not scheduled" bars no machine that there is."""
    if (column := orders.first("machine")) is None:
        return orders
    undecided = {}
    for text in dict.fromkeys(orders.column(column.at).texts()):
        barred = [] if fleet.called(text) else split_labels(excepted(text), set())
        if barred and not any(map(fleet.called, barred)) and not names_in([text]):
            undecided[text] = ANY_MACHINE
            if phrase(barred[0]) not in meanings("status"):
                said = f"{text!r} names no machine, so its orders may run on any"
                orders.findings.doubt("not-a-machine", said, place=orders.place(column.at))
    return orders.changing(column, replace(column, meanings=undecided))


def _alternatives(text: str, known: set[str]) -> list[str]:
    """Parts "Saw or Kiln"; and "Saw/Kiln" if one of the two is also named alone, or is like M2."""
    for mark in (" or ", " oder ", " ou ", "/", "+", "&", " and "):
        parts = [part.strip() for part in text.split(mark)]
        is_plain = mark.startswith(" o") or all(map(is_machine_name, parts))
        if len(parts) > 1 and all(parts) and (is_plain or known & set(map(label_key, parts))):
            return parts
    if any(label_key(name) in known for name in expanded_range(text)):
        return expanded_range(text)
    words = text.split()
    return words if all(label_key(word) in known for word in words) else [text]


def _natural(name: str) -> list[str]:
    """Line 2 before Line 10, whichever the export lists first."""
    return [
        part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", machine_key(name))
    ]
