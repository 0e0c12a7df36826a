"""What a machine is set up for before its first order."""

import re
from collections.abc import Sequence
from contextlib import suppress

from duecourse.formats.build.changeovers.groups import members
from duecourse.formats.build.changeovers.traits import Criterion
from duecourse.formats.findings import Findings, Fix, some
from duecourse.formats.guess.changeovers.matching import is_called
from duecourse.formats.mapping.changeovers import ANY, labels_of
from duecourse.formats.tables.labels import label_key
from duecourse.model.errors import InputError


def current_labels(
    text: str, criteria: Sequence[Criterion], handles: Sequence[Criterion], findings: Findings
) -> dict[str, str]:
    """Its label for each trait that it settles.

    The text is such a label, or several like "Red / Large" or "colour=Red, size=Large", or the
    family or name of an order, which `handles` know.
    """
    labels: list[str | None] = [None] * len(criteria)
    for handle in handles:
        key = handle.key(text)
        if key in handle.spellings and not (len(criteria) == 1 and _has(criteria[0], text)):
            orders = [
                at for at, value in enumerate(handle.values) if value == handle.spellings[key]
            ]
            for at, criterion in enumerate(criteria):
                if len(values := {criterion.values[order] for order in orders}) == 1:
                    labels[at] = values.pop()
            break
    else:
        labels = _spelt_out(text, criteria)
    theirs = labels_of(criteria[0].tables) if labels == [None] else set()
    if any(members(label, {label_key(text)}) for label in theirs):
        return {criteria[0].trait.name: text}
    if ANY in theirs:
        findings.doubt(
            "current-family", f"the current family {text!r} is unknown, so only * rows fit it"
        )
        return {criteria[0].trait.name: text}
    if not any(labels):
        tables = [table for criterion in criteria for table in criterion.tables]
        raise InputError(
            f"the current family {text!r} is not in {tables[0].sheet.label}: "
            f"it has {some(sorted(labels_of(tables)))}"
        )
    if unknown := [each.trait.name for each, has in zip(criteria, labels, strict=True) if not has]:
        example = ", ".join(f"{each.trait.name}={each.values[0]}" for each in criteria)
        findings.doubt(
            "current-family",
            f"the current family {text!r} does not settle {some(unknown)}, so the first order "
            f"pays nothing for that",
            Fix("initial_family", example, is_example=True),
        )
    return {each.trait.name: label for each, label in zip(criteria, labels, strict=True) if label}


def spare_kinds(
    texts: Sequence[str], criteria: Sequence[Criterion], handles: Sequence[Criterion]
) -> dict[str, dict[str, str]]:
    """The labels of families that no order has, for those whose name settles them all."""
    kinds = {}
    for text in texts:
        with suppress(InputError):
            if text and len(labels := current_labels(text, criteria, handles, Findings())) == len(
                criteria
            ):
                kinds[text] = labels
    return kinds


def _spelt_out(text: str, criteria: Sequence[Criterion]) -> list[str | None]:
    if len(criteria) == 1 and (_has(criteria[0], text) or not criteria[0].tables):
        return [text]
    labels: list[str | None] = [None] * len(criteria)
    parts = text.split(" / ") if " / " in text else re.split(r"[/;]|,(?!\d)", text)
    # The families that are made of several labels end with one for each criterion, in order.
    last = [part.strip() for part in parts[-len(criteria) :]]
    if len(last) == len(criteria) and all(map(_has, criteria, last)):
        return list(last)
    for part in parts:
        name, _, value = (each.strip() for each in part.rpartition("="))
        for at, criterion in enumerate(criteria):
            fits = is_called(criterion.trait, name) if name else _has(criterion, value)
            if fits and labels[at] is None:
                labels[at] = value
                break
    if " / " in text and len(last) == len(criteria):
        return [label or part for label, part in zip(labels, last, strict=True)]
    return labels


def _has(criterion: Criterion, label: str) -> bool:
    key = criterion.key(label)
    return key in criterion.spellings or key in map(criterion.key, labels_of(criterion.tables))
