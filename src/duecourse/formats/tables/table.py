"""Chosen rows under a header."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import repeat
from typing import Any, Self

from duecourse.formats.findings import Findings, Place, column_letters, quoted
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import words_in
from duecourse.model.errors import InputError


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: int  # the row of the headings, from 0; or -1 if there is none
    headings: list[str]
    rows: list[int]
    findings: Findings
    _cells: dict[int, Cells] = field(default_factory=dict, repr=False, compare=False)

    @property
    def label(self) -> str:
        return self.sheet.label

    def keeping(self, rows: Iterable[int]) -> Self:
        kept = list(rows)
        return self if kept == self.rows else replace(self, rows=kept, _cells={})

    def rewritten(self, sheet_rows: list[list[Any]]) -> Self:
        return replace(self, sheet=replace(self.sheet, rows=sheet_rows), _cells={})

    def column(self, at: int) -> Cells:
        if at not in self._cells:
            places = list(zip(self.rows, repeat(at)))
            self._cells[at] = Cells(self.sheet, self.headings[at], places, self.findings)
        return self._cells[at]

    def headed(self) -> Iterator[tuple[int, str]]:
        """The columns that have a heading, with it."""
        return ((at, heading) for at, heading in enumerate(self.headings) if heading)

    def filled(self, at: int) -> list[Any]:
        return [cell for cell in self.column(at).values() if not is_blank(cell)]

    def is_filled(self, at: int) -> list[bool]:
        return [not is_blank(text) for text in self.column(at).texts()]

    def text(self, row: int, at: int | None) -> str:
        cells = self.sheet.rows[row]
        return cell_text(cells[at]) if at is not None and at < len(cells) else ""

    def place(self, *columns: int) -> Place:
        return Place(self.label, tuple(self.headings[at] for at in columns))

    def name_of(self, at: int) -> str:
        """What a user calls a column: its heading, with its letter if that does not tell."""
        heading = self.headings[at]
        is_unique = heading and self.headings.count(heading) == 1
        return heading if is_unique else f"{heading} #{column_letters(at)}".strip()

    def columns_named(self, name: str) -> list[int]:
        """Those that a user may mean by this name, tried from the exact to the loose."""
        spellings: tuple[Callable[[str], object], ...] = (
            str.strip,
            words_in,
            lambda heading: parse_heading(heading).key or heading,
        )
        if "#" in name and name not in self.headings:
            heading, _, letters = name.rpartition("#")
            for at, each in enumerate(self.headings):
                if column_letters(at) == letters and heading.strip() in ("", each):
                    return [at]
        for spell in spellings:
            if found := [at for at, each in self.headed() if spell(each) == spell(name)]:
                return found
        return []

    def column_named(self, name: str, purpose: str) -> int:
        found = self.columns_named(name)
        if len(found) > 1:
            raise InputError(
                f"{self.label}: columns {' and '.join(map(column_letters, found[:4]))} are headed "
                f"{name!r}: call one like {name + ' #' + column_letters(found[0])!r}"
            )
        if not found:
            headings = [heading for _, heading in self.headed()]
            likely = dict.fromkeys([*get_close_matches(name, headings), *headings])
            raise InputError(
                f"{self.label}: no column {name!r} for {purpose} among {quoted(likely, 20)}"
            )
        return found[0]

    def reject(self, row: int, at: int, cause: str | ValueError) -> None:
        self.keeping([row]).column(at).reject(0, cause)
