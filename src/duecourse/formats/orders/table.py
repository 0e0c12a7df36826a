"""Chosen rows under a header, read by role. It remembers which columns were used."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any

from duecourse.formats.findings import Findings
from duecourse.formats.orders.header import Header
from duecourse.formats.tables.headings import is_one_of
from duecourse.formats.tables.rows import data_rows
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text
from duecourse.formats.tables.values import is_blank


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Header
    rows: list[int]
    findings: Findings
    used: dict[int, str] = field(default_factory=dict)  # what for; shared with its selections
    given_names: Mapping[int, str] = field(default_factory=dict)  # by row, where no cell has it
    _columns: dict[int, Cells] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def under(cls, header: Header, sheet: Sheet, findings: Findings) -> "Table":
        rows = data_rows(sheet, header.row, findings) if sheet.rows else []
        if header.has_units_row:
            findings.notes.append(f"Row {header.row + 2} of {sheet.label} gives the units")
        return cls(sheet, header, rows[header.has_units_row :], findings)

    def __contains__(self, role: str) -> bool:
        return role in self.header.columns

    def keeping(self, rows: Iterable[int]) -> "Table":
        kept = list(rows)
        return self if kept == self.rows else replace(self, rows=kept)

    def column(self, column: int) -> Cells:
        if column not in self._columns:
            heading, places = self.header.headings[column], list(zip(self.rows, repeat(column)))
            self._columns[column] = Cells(self.sheet, heading, places, self.findings)
        return self._columns[column]

    def peek(self, role: str) -> Cells | None:
        """The cells of a role, without counting them as used."""
        return self.column(self.header.columns[role]) if role in self else None

    def take(self, role: str) -> Cells | None:
        return self.take_column(self.header.columns[role], role) if role in self else None

    def take_column(self, column: int, purpose: str) -> Cells:
        self.used.setdefault(column, purpose)
        return self.column(column)

    def headed(self, section: str, entry: str) -> list[int]:
        """The columns whose headings are in a list of the vocabulary."""
        return [at for at, heading in self.headings() if is_one_of(heading, section, entry)]

    def headings(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.header.headings)

    def filled(self, column: int) -> list[Any]:
        return [cell for cell in self.column(column).values() if not is_blank(cell)]

    def is_filled(self, column: int) -> list[bool]:
        filled = {row: not is_blank(self.text(row, column)) for row in set(self.rows)}
        return [filled[row] for row in self.rows]

    def is_typed(self, row: int, column: int) -> bool:
        """Whether the planner changed this cell, or added its row."""
        return (self.sheet.label, row + 1, column) in self.findings.typed

    def text(self, row: int, column: int | None) -> str:
        cells = self.sheet.rows[row]
        return cell_text(cells[column]) if column is not None and column < len(cells) else ""

    def name(self, row: int) -> str:
        """The name of the order in this row, or nothing."""
        if parts := self.header.name_parts:
            own = "/".join(filter(None, (self.text(row, column) for column in parts)))
        else:
            own = self.text(row, self.header.columns.get("job"))
        return own or self.given_names.get(row, "")

    def names(self) -> list[str]:
        if "job" in self and not (self.header.name_parts or self.given_names):
            return self.column(self.header.columns["job"]).texts()
        return list(map(self.name, self.rows))

    def called(self, rows: Iterable[int]) -> list[str]:
        """For messages."""
        return [self.name(row) or f"row {row + 1}" for row in rows]
