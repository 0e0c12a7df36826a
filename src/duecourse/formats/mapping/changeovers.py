"""A table of changeovers as entries, whatever its layout was."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from duecourse.formats.findings import Findings
from duecourse.formats.tables.sheets import Cells, Sheet

ANY, SAME = "*", "="  # in place of a label
JOINT = " / "


class Entry(NamedTuple):
    source: str
    target: str
    row: int  # of the cell with the time or the cost
    column: int
    machine: str = ""  # none: all machines
    attribute: str = ""  # none: whichever column of the orders has such labels
    unit: str | None = None  # if its row or column has one of its own
    forbidden: bool = False


@dataclass(frozen=True)
class ChangeoverTable:
    sheet: Sheet
    findings: Findings
    entries: list[Entry]
    heading: str  # of a list's times, or a grid's corner
    remarks: list[str]  # titles and footnotes, which may name the unit
    subject: str = ""  # what the headings say that the labels are, such as "colour"
    is_grid: bool = False
    parts: tuple[str, ...] = ()  # the subjects, if each label joins several like "Red / Large"
    header: int = -1  # the row of a list's headings
    roles: Mapping[str, int] = field(default_factory=dict)  # of a list's columns
    name: str = "setups"  # the option that gives it
    by: tuple[str, ...] = ()  # the traits of the orders that its labels are
    unit: str | None = None  # of bare numbers
    start: str | None = None  # the label that stands for a machine which has made nothing yet

    def cells(self, entries: Iterable[Entry]) -> Cells:
        places = [(entry.row, entry.column) for entry in entries]
        return Cells(self.sheet, "" if self.is_grid else self.heading, places, self.findings)


def labels_of(tables: Iterable[ChangeoverTable]) -> set[str]:
    return {label for table in tables for entry in table.entries for label in entry[:2]}
