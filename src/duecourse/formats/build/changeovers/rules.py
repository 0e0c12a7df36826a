"""The time to change one trait on each machine: of the entries that fit, the most specific."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from duecourse.formats.build.changeovers.groups import garbled, lookalikes, members, narrowness
from duecourse.formats.build.changeovers.machines import ALL, machine_numbers
from duecourse.formats.build.changeovers.traits import Criterion
from duecourse.formats.findings import Finding, Fix, Level, some
from duecourse.formats.mapping.changeovers import ANY, SAME, ChangeoverTable, Entry, labels_of
from duecourse.formats.mapping.fleet import Fleet
from duecourse.formats.tables.amounts import money
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.values import ValueReader, parse_each
from duecourse.model.instance import Floats

FORBIDDEN = math.inf
_ANY, _NAMED = 0, 1  # how specific a side or a machine is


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
        fleet: Fleet,
        free: str | None,
    ) -> None:
        self.criterion, self._machines = criterion, machine_numbers(criterion.tables, fleet)
        self._numbers: dict[str, int] = {}
        for label in labels:
            self._numbers.setdefault(criterion.key(label), len(self._numbers))
        count = len(self._numbers)
        for label in current:
            self._numbers.setdefault(criterion.key(label), len(self._numbers))
        spelt = {criterion.key(label): label for label in reversed([*labels, *current])}
        self.sources = [spelt[key] for key in self._numbers]
        self.labels = self.sources[:count]
        self.slips: list[Finding] = []  # of the hand, perhaps
        self.strange: set[str] = set()  # the tables' labels that no order has
        self.unmentioned = set(criterion.values) - {free}  # but for a *
        self._free = [at for at, label in enumerate(self.labels) if label == free]  # to change to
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

    def read(self, reader: ValueReader) -> None:
        strange = self.strange
        for table in self.criterion.tables:
            sides = {label: self._side(label) for label in labels_of([table])}
            self._read_table(table, sides, reader)
            strange |= {label for label, side in sides.items() if not side.numbers}
            named = (side for side in sides.values() if side.specificity and side is not _SAME)
            self.unmentioned -= {self.sources[at] for side in named for at in side.numbers}
        slips = dict.fromkeys(lookalikes(strange, self.unmentioned), False)
        dotted = ((label, label.rstrip(".")) for label in sorted(strange))
        slips |= {pair: False for pair in dotted if label_key(pair[1]) in self._by_plain_key}
        slips |= dict.fromkeys(garbled(strange, self.unmentioned), True)
        for (theirs, ours), is_garbled in slips.items():
            text = f"{table.sheet.label} has {theirs!r}, and the orders have {ours!r}"
            if is_garbled:
                fixes = (Fix("encoding", when="these are the same, in another code page"),)
                self.slips.append(Finding("misspelt", text, fixes=fixes, level=Level.DOUBT))
            else:
                text += ": if these are the same, spell them alike"
                self.slips.append(Finding("misspelt", text, level=Level.DOUBT))
            table.findings.add(self.slips[-1])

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
        matrix[:, self._free] = 0
        return matrix[:, : len(self.labels)]

    def _read_table(
        self, table: ChangeoverTable, sides: dict[str, Side], reader: ValueReader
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
        for entry, time in zip(used, _values(table, used, reader), strict=True):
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
        if label == ANY:
            return Side(_ANY, tuple(range(len(self.sources))))
        if label == SAME:
            return _SAME
        numbers = self._by_plain_key
        return Side(narrowness(label), tuple(numbers[key] for key in members(label, numbers)))

    def _pair(self, source: Side, target: Side) -> tuple[Side, Side]:
        """Staying in a family has one form, however it is written."""
        if source is _SAME:
            return (self._side(ANY) if target is _SAME else target), _SAME
        return source, _SAME if source == target and source.specificity == _NAMED else target


def _values(
    table: ChangeoverTable, entries: list[Entry], reader: ValueReader
) -> list[float | None]:
    """Costs, or times in the unit of the plan. None where a cell is blank or bad."""
    values: list[float | None] = [FORBIDDEN] * len(entries)
    by_unit: dict[str | None, list[int]] = defaultdict(list)
    for index, entry in enumerate(entries):
        if not entry.forbidden:
            by_unit[entry.unit or table.unit].append(index)
    for unit, indices in by_unit.items():
        cells = table.cells(entries[index] for index in indices)
        if table.name == "setup_costs":
            read = parse_each(
                cells, partial(money, number=reader.number_reader(cells)), required=False
            )
        else:
            read = reader.durations(cells, unit, required=False)
        for index, value in zip(indices, read, strict=True):
            values[index] = value
    return values


def _is_filler(table: ChangeoverTable, entry: Entry) -> bool:
    """Matrices made for other solvers have 9999 or a million on the diagonal."""
    return table.is_grid and bool(re.fullmatch(r"9{3,}|10{5,}", table.cells([entry]).texts()[0]))


def _tell_blank(table: ChangeoverTable, entries: list[Entry]) -> None:
    """Else a * row would cover them unnoticed. A machine's own column is often left empty."""
    if rows := [str(entry.row + 1) for entry in entries if not entry.machine]:
        table.findings.doubt(
            "blank-changeovers",
            f"{table.sheet.label}: row {some(rows)} has no time, so it is not used: write 0 if "
            "there is no changeover",
        )


def _tell_unused(table: ChangeoverTable, used: list[Entry], labels: list[str]) -> None:
    if labels and len(used) < len(table.entries):
        names = some(sorted(labels))
        table.findings.note(
            f"Not used in {table.sheet.label}: the entries for {names}, which no order has"
        )
