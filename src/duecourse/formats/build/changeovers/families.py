"""Groups the orders that are alike in all that decides their changeovers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from duecourse.formats.build.changeovers.traits import NO_FAMILY, Criterion, Trait
from duecourse.formats.findings import Fix
from duecourse.formats.tables.labels import label_key

_MOST_KEPT = 1_000  # families that the rules do not need to tell apart


@dataclass(frozen=True)
class Families:
    labels: list[str]
    numbers: list[int]  # of each order's family
    kinds: list[tuple[str, ...]]  # each one's label under each criterion

    def with_spare(self, spare: dict[str, tuple[str, ...]]) -> "Families":
        """Also those, by label, that no order has."""
        keys = set(map(label_key, self.labels))
        new = {label: kind for label, kind in spare.items() if label_key(label) not in keys}
        return Families([*self.labels, *new], self.numbers, [*self.kinds, *new.values()])

    def run_on(self, eligible: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """By machine and family, from `eligible` by order and machine."""
        runs = np.zeros((len(self.labels), eligible.shape[1]), bool)
        np.logical_or.at(runs, self.numbers, eligible)
        return runs.T


def families_of(criteria: Sequence[Criterion], usual: Trait) -> Families:
    """They keep the names in the family column, or else are named like "Red / Large"."""
    for criterion in criteria:
        _reject_blanks(criterion.trait)
    columns = [criterion.values for criterion in criteria]
    own = [each.values for each in criteria if each.trait.kind == "job" or each.trait is usual]
    if not own and usual.kind == "family" and all(usual.texts):
        named = [Criterion(usual).values, *columns]
        if len(set(zip(*named, strict=True))) <= _MOST_KEPT:
            own, columns = named[:1], named
    kinds = list(zip(*columns, strict=True))
    firsts = sorted({kind: order for order, kind in reversed(list(enumerate(kinds)))}.values())
    numbers = {kinds[order]: number for number, order in enumerate(firsts)}
    choices = [[values[order] for order in firsts] for values in own]
    # Times and costs may go by the same trait, which a name tells once.
    names = ["", *(each.trait.name for each in criteria)][-len(columns) :]
    told = [at for at, name in enumerate(names) if name not in names[:at]]
    choices += [[" / ".join(kind[at] for at in told) for kind in numbers], list(map(str, numbers))]
    labels = next(labels for labels in choices if len(set(labels)) == len(firsts))
    return Families(
        labels, [numbers[kind] for kind in kinds], [kind[-len(criteria) :] for kind in numbers]
    )


def _reject_blanks(trait: Trait) -> None:
    need = "a family" if trait.kind == "family" else "it"
    for part in trait.parts or [trait]:
        for order, text in enumerate(part.texts):
            if part.cells and not text:
                cause = f"the cell is empty, and the changeovers need {need}"
                fix = Fix("blank_family", NO_FAMILY, "such an order needs no changeover")
                part.cells.reject(order, cause, fix)
