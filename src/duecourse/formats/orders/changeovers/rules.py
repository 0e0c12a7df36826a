"""The time to change one trait on each machine: of the entries that fit, the most specific."""

import re
from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from duecourse.formats.findings import some
from duecourse.formats.orders.changeovers.machines import ALL, machine_numbers
from duecourse.formats.orders.changeovers.matching import Criterion, labels_of
from duecourse.formats.orders.changeovers.spelling import garbled, lookalikes, members, narrowness
from duecourse.formats.orders.changeovers.table import ChangeoverTable, Entry
from duecourse.formats.orders.changeovers.times import FORBIDDEN, TimeReader
from duecourse.formats.orders.changeovers.wording import ANY, is_any, is_same, is_total, says
from duecourse.formats.tables.labels import label_key
from duecourse.model.instance import Floats

_ANY, _NAMED = 0, 1  # how specific a side or a machine is
_ENCODING_ADVICE = "save both as UTF-8, or name the code page with --encoding"


class Side(NamedTuple):
    specificity: float
    numbers: tuple[int, ...]  # of labels


_SAME = Side(_NAMED, (-1,))


class Rules:
    """`labels` are those of the families. `sources` also has what machines are set up for now."""

    def __init__(
        self,
        criterion: Criterion,
        labels: Sequence[str],
        current: Sequence[str],
        machines: Sequence[str],
    ) -> None:
        self.criterion, self._machines = criterion, machine_numbers(criterion.tables, machines)
        self._numbers: dict[str, int] = {}
        for label in labels:
            self._numbers.setdefault(criterion.key(label), len(self._numbers))
        count = len(self._numbers)
        for label in current:
            self._numbers.setdefault(criterion.key(label), len(self._numbers))
        spelt = {criterion.key(label): label for label in reversed([*labels, *current])}
        self.sources = [spelt[key] for key in self._numbers]
        self.labels = self.sources[:count]
        self.slips: list[str] = []  # of the hand, perhaps
        self.unmentioned = set(criterion.values)  # but for a *
        self._by_plain_key = {label_key(label): at for at, label in enumerate(self.sources)}
        self._rules: dict[int, dict[tuple[Side, Side], float]] = defaultdict(dict)  # by machine

    @property
    def differ_by_machine(self) -> bool:
        return bool(self._rules.keys() - {ALL})

    @property
    def are_empty(self) -> bool:
        return not any(self._rules.values())

    def number_of(self, label: str) -> int:
        return self._numbers[self.criterion.key(label)]

    def read(self, reader: TimeReader) -> None:
        strange = set()
        for table in self.criterion.tables:
            sides = {label: self._side(label) for label in labels_of([table])}
            self._read_table(table, sides, reader)
            strange |= {label for label, side in sides.items() if not side.numbers}
            named = (side for side in sides.values() if side.specificity and side is not _SAME)
            self.unmentioned -= {self.sources[at] for side in named for at in side.numbers}
        advice = dict.fromkeys(lookalikes(strange, self.unmentioned), "spell them alike")
        advice |= dict.fromkeys(garbled(strange, self.unmentioned), _ENCODING_ADVICE)
        for (theirs, ours), remedy in advice.items():
            self.slips.append(
                f"{table.sheet.label} has {theirs!r}, and the orders have {ours!r}: if these are "
                f"the same, {remedy}"
            )
            table.findings.doubts.append(self.slips[-1])

    def matrix(self, machine: int) -> Floats:
        """By source and label. NaN where no entry fits, and infinite where it is forbidden."""
        count = len(self.sources)
        ranked = [
            (
                source.specificity + target.specificity + _NAMED * (whose != ALL),
                time,
                source,
                target,
            )
            for whose in (ALL, machine)
            for (source, target), time in self._rules.get(whose, {}).items()
        ]
        matrix, stay = np.full((count, count), np.nan), np.zeros(count)
        # Of equally specific entries, the longest comes last.
        for _, time, source, target in sorted(ranked, key=itemgetter(0, 1)):
            if target is _SAME:
                stay[list(source.numbers)] = time
            elif source.specificity == target.specificity == _NAMED:
                matrix[source.numbers[0], target.numbers[0]] = time
            else:
                matrix[np.ix_(source.numbers, target.numbers)] = time
        np.fill_diagonal(matrix, stay)  # a * is about changes only
        return matrix[:, : len(self.labels)]

    def _read_table(
        self, table: ChangeoverTable, sides: dict[str, Side], reader: TimeReader
    ) -> None:
        machines = self._machines
        targets = {
            label
            for label, side in sides.items()
            if any(number < len(self.labels) for number in side.numbers)
        }
        used = [
            entry
            for entry in table.entries
            if sides[entry.source].numbers and entry.target in targets and machines[entry.machine]
        ]
        blank = []
        for entry, time in zip(used, reader.times(table, used), strict=True):
            pair = self._pair(sides[entry.source], sides[entry.target])
            is_crossed_out = pair[1] is _SAME and (time == FORBIDDEN or _is_filler(table, entry))
            if time is None and pair[1] is not _SAME and not table.is_grid:
                blank.append(entry)
            elif time is not None and not is_crossed_out:
                for machine in machines[entry.machine]:
                    if self._rules[machine].setdefault(pair, time) != time:
                        cause = f"{entry.source} to {entry.target} is given twice, differently"
                        table.cells([entry]).reject(0, cause)
        _tell_blank(table, blank)
        _tell_unused(table, used, [label for label, side in sides.items() if not side.numbers])

    def _side(self, label: str) -> Side:
        if (number := self._numbers.get(self.criterion.key(label))) is not None:
            return Side(_NAMED, (number,))
        if is_any(label):
            return Side(_ANY, tuple(range(len(self.sources))))
        if is_same(label):
            return _SAME
        numbers = self._by_plain_key
        return Side(narrowness(label), tuple(numbers[key] for key in members(label, numbers)))

    def _pair(self, source: Side, target: Side) -> tuple[Side, Side]:
        """Staying in a family has one form, however it is written."""
        if source is _SAME:
            return (self._side(ANY) if target is _SAME else target), _SAME
        return source, _SAME if source == target and source.specificity == _NAMED else target


def start_label(criterion: Criterion) -> str | None:
    """The label of a row such as Start, which is about a machine that has made nothing yet."""
    sources = {entry.source for table in criterion.tables for entry in table.entries}
    spare = sorted(label for label in sources if criterion.key(label) not in criterion.spellings)
    if criterion.trait.kind == "job" and spare in (["0"], ["-1"]):
        return spare[0]  # the literature's dummy job
    return next((label for label in spare if says(label, "start")), None)


def _is_filler(table: ChangeoverTable, entry: Entry) -> bool:
    """Matrices made for other solvers have 9999 or a million on the diagonal."""
    return table.is_grid and bool(re.fullmatch(r"9{3,}|10{5,}", table.cells([entry]).texts()[0]))


def _tell_blank(table: ChangeoverTable, entries: list[Entry]) -> None:
    """Else a * row would cover them unnoticed. A machine's own column is often left empty."""
    if rows := [str(entry.row + 1) for entry in entries if not entry.machine]:
        table.findings.doubts.append(
            f"{table.sheet.label}: row {some(rows)} has no time, so it is not used: write 0 if "
            "there is no changeover"
        )


def _tell_unused(table: ChangeoverTable, used: list[Entry], labels: list[str]) -> None:
    if labels and len(used) < len(table.entries):
        names = some(sorted(labels, key=lambda label: (is_total(label), label)))
        table.findings.notes.append(
            f"Not used in {table.sheet.label}: the entries for {names}, which no order has"
        )
