"""Finds the column of the orders that a table's labels belong to."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from duecourse.formats.build.changeovers.groups import members
from duecourse.formats.build.changeovers.traits import Trait, joined, loose_key
from duecourse.formats.findings import Fix, quoted, refusal, some
from duecourse.formats.guess.changeovers.spelling import respellings
from duecourse.formats.guess.changeovers.wording import KINDS, is_any, is_same, known, says
from duecourse.formats.mapping.changeovers import ANY, SAME, ChangeoverTable, Entry, labels_of
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.labels import label_key
from duecourse.formats.words.vocabulary import words_in
from duecourse.model.errors import InputError

_MOST_TRIED = 50  # labels, to see which column their patterns are about


def matched(
    table: ChangeoverTable, traits: Sequence[Trait], likely: Sequence[Trait]
) -> Iterator[ChangeoverTable]:
    """A table for each trait that it is about, with its labels spelt as the orders spell them.

    A heading may name any of the `traits`, but labels alone match only a `likely` one.
    """
    by_attribute: dict[str, list[Entry]] = defaultdict(list)
    for entry in table.entries:
        by_attribute[entry.attribute].append(entry)
    parts: dict[tuple[Trait, ...], list[Entry]] = defaultdict(list)
    for attribute, entries in by_attribute.items():
        part, subjects = replace(table, entries=entries), table.parts or filter(None, [attribute])
        named = tuple(_named(part, subject, traits) for subject in subjects)
        parts[named or (_fitting(part, likely),)] += entries
    for by, entries in parts.items():
        part = replace(table, entries=entries, by=tuple(trait.name for trait in by))
        yield _respelt(part, joined(by))


def is_called(trait: Trait, name: str) -> bool:
    """Colour is also Color, Colour code and Colours."""
    if trait.cells and _stem(name) == _stem(trait.cells.heading):
        return True
    return trait.kind in KINDS and _stem(name) in map(_stem, known(trait.kind))


def _respelt(table: ChangeoverTable, trait: Trait) -> ChangeoverTable:
    labels = labels_of([table])
    if meant := respellings(labels, set(trait.texts)):
        pairs = [f"{theirs!r} for {ours!r}" for theirs, ours in sorted(meant.items())]
        table.findings.note(f"{table.sheet.label} is taken to write {some(pairs, 3)}")
    strange = {text for text in labels if text not in meant and loose_key(text) not in trait.keys}
    meant |= {text: text.replace(".*", ANY) for text in strange if ".*" in text}
    meant |= {text: SAME for text in strange if is_same(text)}
    meant |= {text: ANY for text in strange if is_any(text)}
    everywhere = {
        text for text in {entry.machine for entry in table.entries} if text and is_any(text)
    }
    starts = sorted(strange.intersection(entry.source for entry in table.entries))
    if trait.kind != "job" or starts not in (["0"], ["-1"]):  # the literature's dummy job
        starts = [label for label in starts if says(label, "start")]
    entries = table.entries
    if meant or everywhere:
        entries = [
            each._replace(
                source=meant.get(each.source, each.source),
                target=meant.get(each.target, each.target),
                machine="" if each.machine in everywhere else each.machine,
            )
            for each in entries
        ]
    return replace(table, entries=entries, start=next(iter(starts), None))


def _named(table: ChangeoverTable, attribute: str, traits: Sequence[Trait]) -> Trait:
    exact = [each for each in traits if label_key(each.name) == label_key(attribute)]
    if found := exact or [trait for trait in traits if is_called(trait, attribute)]:
        return found[0]
    headings = [trait.cells.heading for trait in traits if trait.cells]
    raise InputError(
        f"{table.sheet.label}, row {table.entries[0].row + 1}: the orders have no column "
        f"{attribute!r}{f', only {quoted(headings)}' if headings else ''}: add it to the orders "
        "or to the table of products, or delete its rules"
    )


def _fitting(table: ChangeoverTable, traits: Sequence[Trait]) -> Trait:
    labels = sorted(label for label in labels_of([table]) if not (is_any(label) or is_same(label)))
    keys, usual = set(map(loose_key, labels)), traits[0]
    said = [table.subject, *words_in(table.subject), *words_in(table.sheet.title)]
    named = [trait for trait in traits if any(is_called(trait, name) for name in said if name)]
    if not keys:
        return (named or traits)[0]

    is_literal = any(keys & trait.keys for trait in traits)

    @cache
    def shared(trait: Trait) -> set[str]:
        if is_literal:
            return keys & trait.keys
        meant = respellings(labels, set(trait.texts)).values()
        grouped = (
            key
            for label in labels[:_MOST_TRIED]
            for key in members(label.replace(".*", ANY), trait.keys)
        )
        return {*map(loose_key, meant), *grouped}

    def fit(trait: Trait) -> float:
        """Half of a large table may be about other products, and half of the orders be new."""
        return min(len(shared(trait)) / (min(len(keys), len(trait.keys)) or 1), 1)

    def is_credible(trait: Trait) -> bool:
        """Small numbers are in many columns, such as a quantity."""
        are_words = not all(re.fullmatch(r"\d{1,3}(\.\d*)?", key) for key in shared(trait))
        return trait.kind != "attribute" or trait.stated or (are_words and fit(trait) >= 0.5)

    if found := [each for each in traits if each.stated and fit(each) and each.keys <= keys]:
        return next((trait for trait in named if fit(trait)), found[0])
    if found := [trait for trait in named if fit(trait)]:
        return max(found, key=fit)
    as_written = [trait for trait in traits if trait.kind in KINDS and {*trait.texts} <= {*labels}]
    if as_written and not any(map(str.isdigit, keys)):
        return as_written[0]
    if usual.keys <= keys:
        return usual
    best = max(filter(is_credible, traits), key=lambda trait: (trait.keys <= keys, fit(trait)))
    if not fit(best) and len(usual.keys) > 1:
        raise refusal(
            "no-trait",
            f"{table.sheet.label} is about {some(labels)}, but the orders have "
            f"{some([*filter(None, dict.fromkeys(usual.texts))])}",
            Fix("columns", ("family", "HEADING"), "another column holds these", is_example=True),
        )
    if best is not usual and usual.kind == "family" and fit(usual) and not best.stated:
        table.findings.doubt(
            "changeovers-by",
            f"{table.sheet.label} is taken to be by {best.name}, which its labels fit better than "
            "the family",
            *([Fix("columns", ("carried", best.name), "it is by family")] if best.cells else []),
            place=best.cells.place if best.cells else None,
        )
    return best if fit(best) else usual


def _stem(name: str) -> str:
    key = parse_heading(name).bare_key("identifying") or label_key(name)
    return key.replace("ou", "o").removesuffix("s").removesuffix("e")
