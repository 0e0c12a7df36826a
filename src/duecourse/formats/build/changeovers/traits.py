"""What about an order may decide its changeovers, and what the tables say of changing it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from duecourse.formats.build.formulas import by_order
from duecourse.formats.build.layout import Layout
from duecourse.formats.build.timebase import value_reader
from duecourse.formats.mapping.changeovers import JOINT, ChangeoverTable, labels_of
from duecourse.formats.mapping.roles import CHANGEOVERS
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Cells, cell_text

Key = Callable[[str], str]
NO_FAMILY = "none"  # as the name of an empty family, it means that there is nothing to set up
_DECIMAL = re.compile(r"(\d+)[.,](\d{1,2}?)0?")


@dataclass(frozen=True, eq=False)
class Trait:
    """Something about each order that may decide its changeovers."""

    kind: str  # "family", "job" or "attribute"
    texts: list[str]
    cells: Cells | None = None
    parts: tuple["Trait", ...] = ()  # if it joins several, like "Red / Large"
    place: tuple[str, int] | None = None  # of an attribute: its table's name and its column
    stated: bool = False  # the user has said that it decides changeovers

    @property
    def columns(self) -> list[Cells]:
        return [each.cells for each in self.parts or [self] if each.cells]

    @property
    def name(self) -> str:
        if self.parts:
            return JOINT.join(part.name for part in self.parts)
        return self.cells.heading if self.cells and self.kind == "attribute" else self.kind

    @cached_property
    def keys(self) -> set[str]:
        return {loose_key(text) for text in set(self.texts) if text}


@dataclass(eq=False)
class Criterion:
    """A trait, and all that the tables say about changing it."""

    trait: Trait
    tables: list[ChangeoverTable] = field(default_factory=list)

    @cached_property
    def key(self) -> Key:
        """WHITE and White are one label, unless the tables tell them apart."""
        spellings = [{entry.source for entry in table.entries} for table in self.tables]
        ours = set(self.trait.texts)
        distinct = len(ours if self.trait.kind == "job" else set(map(label_key, ours)))
        for key in (loose_key, label_key):
            are_apart = all(len(set(map(key, each))) == len(each) for each in spellings)
            if are_apart and len(set(map(key, ours))) == distinct:
                return key
        return str

    @cached_property
    def spellings(self) -> dict[str, str]:
        """For each key that the orders have, its label: as the tables write it, if they do."""
        ours = {self.key(text): text for text in reversed(dict.fromkeys(self.trait.texts))}
        if self.trait.kind == "job":
            return ours
        theirs = {self.key(label): label for label in sorted(labels_of(self.tables))}
        return {key: theirs.get(key, text) for key, text in ours.items()}

    @cached_property
    def values(self) -> list[str]:
        """Each order's label."""
        spelt = {text: self.spellings[self.key(text)] for text in set(self.trait.texts)}
        return [spelt[text] for text in self.trait.texts]


def loose_key(label: str) -> str:
    """A size of 1,50 is one of 1.5."""
    key = label_key(label)
    return f"{decimal[1]}.{decimal[2]}" if (decimal := _DECIMAL.fullmatch(key)) else key


def traits_of(layout: Layout) -> list[Trait]:
    """The family if there is one, the order itself, and then the columns that may describe it."""
    blank = layout.options.blank_family or ""

    def trait(kind: str, cells: Cells) -> Trait:
        return Trait(kind, [text or blank for text in cells.texts()], cells)

    found = [trait("family", family)] if (family := layout.family()) else []
    if "family" in layout.mapping.formulas:
        numbers = by_order(layout, "family", value_reader(layout.mapping))
        found = [Trait("family", [cell_text(round(number, 9)) for number in numbers])]
    found.append(Trait("job", layout.orders.orders()))
    for table in layout.tables():
        columns = {*table.unused(), *(column.at for column in table.all("product", CHANGEOVERS))}
        stated = {column.at for column in table.all(CHANGEOVERS) if column.stated}
        found += [
            replace(
                trait("attribute", table.column(at)), place=(table.name, at), stated=at in stated
            )
            for at in (*sorted(stated), *sorted(columns - stated))
        ]
    return found


def joined(parts: Sequence[Trait]) -> Trait:
    if len(parts) == 1:
        return parts[0]
    texts = map(JOINT.join, zip(*(part.texts for part in parts), strict=True))
    return Trait("attribute", list(texts), parts=tuple(parts))


def criteria_of(tables: Iterable[ChangeoverTable], traits: Sequence[Trait]) -> list[Criterion]:
    by_name = {trait.name: trait for trait in reversed(traits)}
    criteria: dict[tuple[str, ...], Criterion] = {}
    for table in tables:
        if table.by not in criteria:
            criteria[table.by] = Criterion(joined([by_name[name] for name in table.by]))
        criteria[table.by].tables.append(table)
    return list(criteria.values())


def deciding_criteria(
    layout: Layout, tables: Sequence[ChangeoverTable], traits: Sequence[Trait]
) -> dict[str, list[Criterion]]:
    """Those of the times and those of the costs. A default changeover alone goes by family."""
    found = {
        name: criteria_of((table for table in tables if table.name == name), traits)
        for name in ("setups", "setup_costs")
    }
    if not found["setups"] and layout.options.default_setup is not None:
        found["setups"] = [Criterion(traits[0])]
    return {name: criteria for name, criteria in found.items() if criteria}
