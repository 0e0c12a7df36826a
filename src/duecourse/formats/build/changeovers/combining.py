"""One setup time for each pair of families, from the rules for each of their traits."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from duecourse.formats.build.changeovers.rules import Rules
from duecourse.formats.build.layout import Mask
from duecourse.formats.findings import Finding, Fix, refusal_of, some
from duecourse.formats.mapping.changeovers import labels_of
from duecourse.model.instance import Floats

_MOST_NAMED = 10


@dataclass
class Pairs:
    """Changeovers to name in a message. There may be millions, so it keeps the first few."""

    names: dict[str, None] = field(default_factory=dict)
    count: int = 0

    def add(self, rules: Rules, where: Mask, whose: str) -> None:
        self.count += int(where.sum())
        trait = rules.criterion.trait
        what = f"{trait.name} " if trait.kind == "attribute" else ""
        for at in np.flatnonzero(where)[:_MOST_NAMED].tolist():
            source, target = divmod(at, where.shape[1])
            self.names[f"{what}{rules.sources[source]} to {rules.labels[target]}{whose}"] = None

    def __bool__(self) -> bool:
        return self.count > 0

    def __str__(self) -> str:
        named = list(self.names)[:_MOST_NAMED]
        more = self.count - len(named)
        return ", ".join(named) + (f" and {more:,} more" if more > 0 else "")


@dataclass
class Combiner:
    """Makes each machine's matrix, and notes the pairs that have no time of their own."""

    rules: Sequence[Rules]
    kinds: Sequence[Sequence[str]]  # each family's label under each of the rules
    now: Sequence[Sequence[str | None]]  # and each machine's
    default: float | None
    combination: str  # "max" or "sum"
    missing: Pairs = field(default_factory=Pairs)
    forbidden: Pairs = field(default_factory=Pairs)
    combination_matters: bool = False
    is_one_way: bool = False

    def matrix(
        self, machine: int, whose: str, currents: Sequence[Sequence[str | None]], needed: Mask
    ) -> Floats:
        """By family, and with one more row for each of the machines' current labels.

        `needed` has the same shape, and says which changeovers can occur. The others may be NaN.
        """
        longest, total = np.zeros(needed.shape), np.zeros(needed.shape)
        lacking, barred = np.zeros((2, *needed.shape), bool)
        for at, rules in enumerate(self.rules):
            own = rules.matrix(machine)
            targets = np.array([rules.number_of(kind[at]) for kind in self.kinds])
            # A last row of zeros stands for a machine whose current label is not known.
            now = [rules.number_of(label) if (label := each[at]) else -1 for each in currents]
            pairs = np.ix_(np.append(targets, now), targets)
            times = np.vstack([own, np.zeros(own.shape[1])])[pairs]
            if not np.isfinite(times).all():
                occurs = np.zeros((len(own) + 1, own.shape[1]), bool)
                np.logical_or.at(occurs, pairs, needed)
                self.missing.add(rules, occurs[:-1] & np.isnan(own), whose)
                self.forbidden.add(rules, occurs[:-1] & np.isinf(own), whose)
                self.is_one_way |= _is_triangle(own)
                lacking |= np.isnan(times)
                barred |= np.isinf(times)
                times[~np.isfinite(times)] = 0
            longest, total = np.maximum(longest, times), total + times
        # However many of its traits have no entry, a changeover takes the default once.
        default = lacking * (self.default or 0)
        longest, total = np.maximum(longest, default), total + default
        self.combination_matters |= bool((longest != total)[needed].any())
        values = total if self.combination == "sum" else longest
        return np.where(barred, np.inf, np.where(lacking & (self.default is None), np.nan, values))

    def check(self) -> None:
        tables = [table for rules in self.rules for table in rules.criterion.tables]
        source = some(list(dict.fromkeys(table.sheet.label for table in tables)))
        if self.forbidden:
            text = f"Forbidden by {source}: the changeover from {self.forbidden}"
            tables[0].findings.notice("forbidden", text)
        if self.missing and self.default is None:
            text, fixes = f"{source}: no changeover from {self.missing}", [Fix("default_setup")]
            if tables[0].name == "setup_costs":
                text, fixes = f"{text}: add it, or a row from * to * for all others", []
            faults = [Finding("missing-changeovers", text, fixes=tuple(fixes))]
            for rules in (each for each in self.rules if each.strange and each.unmentioned):
                theirs, ours = some(sorted(rules.strange)), some(sorted(rules.unmentioned))
                text = f"Its labels may not fit the orders: it has {theirs}, and lacks {ours}"
                shift = tuple(filter(None, [counting_from_0(rules)]))
                faults.append(Finding("labels-differ", text, fixes=shift))
            if self.is_one_way:
                text = "If each time counts both ways, write 'symmetric' above the table"
                faults.append(Finding("half-a-grid", text))
            raise refusal_of([*faults, *(slip for each in self.rules for slip in each.slips[:3])])


def counting_from_0(rules: Rules) -> Fix | None:
    """A program's grid may be labelled 0, 1 and 2 for the kinds 1, 2 and 3."""
    cells, labels = rules.criterion.trait.cells, labels_of(rules.criterion.tables)
    is_counted = "0" in rules.strange and labels == set(map(str, range(len(labels))))
    if not (cells and is_counted) or rules.criterion.trait.kind != "family":
        return None
    return Fix("formulas", ("family", f"[{cells.heading}] - 1"), "the orders count them from 1")


def _is_triangle(times: Floats) -> bool:
    given = ~np.isnan(times[: times.shape[1]])
    return bool((given | given.T).all() and not np.triu(given & given.T, 1).any())
