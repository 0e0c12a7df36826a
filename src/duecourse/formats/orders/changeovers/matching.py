"""Finds the column of the orders that a table's labels belong to."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

from duecourse.formats.findings import quoted, some
from duecourse.formats.orders.changeovers.spelling import members, respellings
from duecourse.formats.orders.changeovers.table import JOINT, ChangeoverTable, Entry
from duecourse.formats.orders.changeovers.wording import KINDS, is_any, is_same, known
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Cells
from duecourse.formats.words.vocabulary import words_in
from duecourse.model.errors import InputError

Key = Callable[[str], str]
_MOST_TRIED = 50  # labels, to see which column their patterns are about
_DECIMAL = re.compile(r"(\d+)[.,](\d{1,2}?)0?")


@dataclass(frozen=True, eq=False)
class Trait:
    """Something about each order that may decide its changeovers."""

    kind: str  # "family", "job" or "attribute"
    texts: list[str]
    cells: Cells | None = None
    parts: tuple["Trait", ...] = ()  # if it joins several, like "Red / Large"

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

    def is_called(self, name: str) -> bool:
        """Colour is also Color, Colour code and Colours."""
        if self.cells and _stem(name) == _stem(self.cells.heading):
            return True
        return self.kind in KINDS and _stem(name) in map(_stem, known(self.kind))


@dataclass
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


def labels_of(tables: Iterable[ChangeoverTable]) -> set[str]:
    return {label for table in tables for entry in table.entries for label in entry[:2]}


def criteria_for(tables: Sequence[ChangeoverTable], traits: Sequence[Trait]) -> list[Criterion]:
    """`traits` starts with the family, if there is one, and the job."""
    criteria: dict[str, Criterion] = {}
    for table in tables:
        by_attribute: dict[str, list[Entry]] = defaultdict(list)
        for entry in table.entries:
            by_attribute[entry.attribute].append(entry)
        parts: dict[Trait, list[Entry]] = defaultdict(list)
        for attribute, entries in by_attribute.items():
            part = replace(table, entries=entries)
            parts[_trait_of(part, attribute, traits)] += entries
        for trait, entries in parts.items():
            criterion = criteria.setdefault(trait.name, Criterion(trait))
            criterion.tables.append(_respelt(replace(table, entries=entries), trait))
    return list(criteria.values())


def _trait_of(table: ChangeoverTable, attribute: str, traits: Sequence[Trait]) -> Trait:
    if not table.parts:
        return _named(table, attribute, traits) if attribute else _fitting(table, traits)
    parts = tuple(_named(table, subject, traits) for subject in table.parts)
    texts = map(JOINT.join, zip(*(part.texts for part in parts), strict=True))
    return Trait("attribute", list(texts), parts=parts)


def _respelt(table: ChangeoverTable, trait: Trait) -> ChangeoverTable:
    if not (meant := respellings(labels_of([table]), set(trait.texts))):
        return table
    pairs = [f"{theirs!r} for {ours!r}" for theirs, ours in sorted(meant.items())]
    table.findings.notes.append(f"{table.sheet.label} is taken to write {some(pairs, 3)}")
    entries = [
        each._replace(
            source=meant.get(each.source, each.source), target=meant.get(each.target, each.target)
        )
        for each in table.entries
    ]
    return replace(table, entries=entries)


def _named(table: ChangeoverTable, attribute: str, traits: Sequence[Trait]) -> Trait:
    exact = [each for each in traits if label_key(each.name) == label_key(attribute)]
    if found := exact or [trait for trait in traits if trait.is_called(attribute)]:
        return found[0]
    headings = [trait.cells.heading for trait in traits if trait.cells]
    raise InputError(
        f"{table.sheet.label}, row {table.entries[0].row + 1}: the orders have no column "
        f"{attribute!r}{f', only {quoted(headings)}' * bool(headings)}: add it to the orders or "
        "to the table of --products, or delete its rules"
    )


def _fitting(table: ChangeoverTable, traits: Sequence[Trait]) -> Trait:
    labels = sorted(label for label in labels_of([table]) if not (is_any(label) or is_same(label)))
    keys, usual = set(map(loose_key, labels)), traits[0]
    said = [table.subject, *words_in(table.subject), *words_in(table.sheet.title)]
    named = [trait for trait in traits if any(map(trait.is_called, filter(None, said)))]
    if not keys:
        return (named or traits)[0]

    is_literal = any(keys & trait.keys for trait in traits)

    @cache
    def shared(trait: Trait) -> set[str]:
        if is_literal:
            return keys & trait.keys
        meant = respellings(labels, set(trait.texts)).values()
        grouped = (key for label in labels[:_MOST_TRIED] for key in members(label, trait.keys))
        return {*map(loose_key, meant), *grouped}

    def fit(trait: Trait) -> float:
        """Half of a large table may be about other products, and half of the orders be new."""
        return min(len(shared(trait)) / (min(len(keys), len(trait.keys)) or 1), 1)

    def is_credible(trait: Trait) -> bool:
        """Small numbers are in many columns, such as a quantity."""
        are_words = not all(re.fullmatch(r"\d{1,3}(\.\d*)?", key) for key in shared(trait))
        return trait.kind != "attribute" or (are_words and fit(trait) >= 0.5)

    if found := [trait for trait in named if fit(trait)]:
        return max(found, key=fit)
    as_written = [trait for trait in traits if trait.kind in KINDS and {*trait.texts} <= {*labels}]
    if as_written and not any(map(str.isdigit, keys)):
        return as_written[0]
    if usual.keys <= keys:
        return usual
    best = max(filter(is_credible, traits), key=lambda trait: (trait.keys <= keys, fit(trait)))
    if not fit(best) and len(usual.keys) > 1:
        raise InputError(
            f"{table.sheet.label} is about {some(labels)}, but the orders have "
            f"{some([*filter(None, dict.fromkeys(usual.texts))])}: "
            'if another column holds these, give --column family="HEADING"'
        )
    if best is not usual and usual.kind == "family" and fit(usual):
        table.findings.doubts.append(
            f"{table.sheet.label} is taken to be by {best.name}, which its labels fit better than "
            "the family: if it is by family, head it 'From family'"
        )
    return best if fit(best) else usual


def _stem(name: str) -> str:
    key = parse_heading(name).bare_key("identifying") or label_key(name)
    return key.replace("ou", "o").removesuffix("s").removesuffix("e")
