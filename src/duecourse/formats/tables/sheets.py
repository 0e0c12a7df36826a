"""CSV files, workbooks and DataFrames, all as rows of cells."""

import csv
import io
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cached_property
from itertools import islice
from typing import Any

from duecourse.formats.findings import BadCell, Findings, Fix, Place, faults_of
from duecourse.formats.io.files import File, load
from duecourse.formats.io.text import Text, decode
from duecourse.formats.tables.frames import frame_rows
from duecourse.formats.tables.workbooks.reading import Worksheet, is_workbook, read_workbook
from duecourse.formats.tables.workbooks.survey import EPOCH_1900, ERROR, MAX_CELLS, Percent, Unsaved
from duecourse.model.checks import MAX_JOBS
from duecourse.model.errors import InputError

_DELIMITERS = "\t;,|"
_MARKUP = re.compile(r"\s*(<(\?xml|!doctype|html|head|meta|table|style|div)\b|MIME-Version:)", re.I)
_INVISIBLE = {0x200B: None, 0x200E: None, 0x200F: None, 0x2060: None, 0xA0: " ", 0x202F: " "}
_FULL_WIDTH_NUMBER = re.compile(r"[\uff0b-\uff1a\u3000 -:]+")  # or date, or time


@dataclass(frozen=True)
class Sheet:
    label: str  # what messages call it
    rows: list[list[Any]]  # text, or the numbers, dates and durations that a workbook holds
    title: str = ""  # its name in a workbook
    file: str = ""  # the name of that workbook
    delimiter: str = ""
    guessed_encoding: str | None = None
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()  # from 0; their cells are still in `rows`
    hidden_columns: frozenset[int] = frozenset()
    merged: frozenset[tuple[int, int]] = frozenset()  # filled in from a merged cell above
    epoch: datetime = EPOCH_1900  # day 0 of a date that has lost its format
    unread: Callable[[], Worksheet] | None = None  # of a vast sheet, which is read only if needed

    def loaded(self) -> "Sheet":
        return replace(self, **self.unread()._asdict()) if self.unread else self


@dataclass(frozen=True)
class Cells:
    """Cells that hold one kind of value, with their places for messages."""

    sheet: Sheet
    heading: str
    places: list[tuple[int, int]]  # row and column, from 0
    findings: Findings

    def values(self) -> list[Any]:
        """Text is stripped, and a missing cell is ''."""
        return self._values.copy()

    def texts(self) -> list[str]:
        return self._texts.copy()

    @cached_property
    def _values(self) -> list[Any]:
        rows = self.sheet.rows
        try:
            cells = [rows[row][column] for row, column in self.places]
        except IndexError:
            cells = [rows[row][at] if at < len(rows[row]) else "" for row, at in self.places]
        # Most columns of a wide export are plain text, which can be cleaned all at once.
        if (
            set(map(type, cells)) == {str}
            and (text := "".join(cells)).isascii()
            and '="' not in text
        ):
            return list(map(str.strip, cells))
        return [_clean(cell) if isinstance(cell, str) else cell for cell in cells]

    @cached_property
    def _texts(self) -> list[str]:
        if set(map(type, self._values)) == {str}:
            return self._values
        return [cell if isinstance(cell, str) else cell_text(cell) for cell in self._values]

    def errors(self) -> Iterator[tuple[int, str]]:
        """The cells that hold an error or a formula without a value, each with what to say."""
        for index, text in enumerate(self._texts):
            if text.startswith(("#", "=", "Err:")):
                row, column = self.places[index]
                if isinstance(self.sheet.rows[row][column], Unsaved):
                    yield index, f"{text[:40]!r} is a formula without a saved value"
                elif ERROR.fullmatch(text):
                    yield index, f"{text} is a spreadsheet's error"

    @property
    def place(self) -> Place:
        return Place(self.sheet.label, (self.heading,))

    def reject(self, index: int, cause: str | ValueError, *fixes: Fix) -> None:
        (row, column), fault = self.places[index], faults_of(cause)[0]
        cell = BadCell(self.sheet.label, row + 1, column, self.heading, fault.text)
        self.findings.bad_cells[cell] = fixes or fault.fixes


def cell_text(cell: Any) -> str:
    """A cell as a person would have typed it."""
    if isinstance(cell, str):
        return _clean(cell)
    if isinstance(cell, Percent):
        return f"{100 * cell:.13g}%"
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime):
        return str(cell.date() if cell.time() == time() else cell)
    return str(cell)


def load_sheets(source: Any, encoding: str | None, label: str = "the frame") -> list[Sheet]:
    if isinstance(source, list | tuple) and all(isinstance(each, Sheet) for each in source):
        return list(source)
    if isinstance(source, str | os.PathLike):
        source = load(source)
    if isinstance(source, File):
        if not is_workbook(source):
            return [_from_text(decode(source, encoding))]
        return [
            Sheet(f"{source.name}, sheet {each.title}", file=source.name, **each._asdict())
            for each in read_workbook(source)
        ]
    return [Sheet(label, frame_rows(source))]


def _clean(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
        if _FULL_WIDTH_NUMBER.fullmatch(text):
            text = unicodedata.normalize("NFKC", text)
    # ="007" is how exports keep Excel from dropping the zeros.
    text = text.strip()
    return text[2:-1] if text.startswith('="') and re.fullmatch(r'="[^"]*"', text) else text


def _from_text(text: Text) -> Sheet:
    content = text.content
    if _MARKUP.match(content):
        raise InputError(
            f"{text.name}: this is a web page or XML, whatever its name says: "
            "open it in a spreadsheet program, and save it as XLSX or CSV"
        )
    if declared := re.match(r'"?sep=(.)"?[^\n\w]*(?=\n)', content):
        delimiter, content = declared[1], content[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _regularity(content[:50_000], each))
    if content.count("\n") > 5 * MAX_JOBS or content.count(delimiter) > MAX_CELLS:
        raise InputError(
            f"{text.name}: too large: the limits are {5 * MAX_JOBS:,} lines and {MAX_CELLS:,} cells"
        )
    # Spaces after a closing quote would trip the strict reader, which catches unclosed quotes.
    content = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', content, flags=re.M)
    rows: list[list[Any]] = []
    try:
        rows.extend(_reader(content, delimiter))
    except csv.Error as error:
        cause = f"a quotation mark is out of place ({error})"
        if "field limit" in str(error):
            cause = f"a cell holds more than {csv.field_size_limit():,} characters"
            if content.count('"') % 2:
                cause += ", perhaps since a quotation mark is never closed"
        raise InputError(f"{text.name}, row {len(rows) + 1}: {cause}") from None
    return Sheet(text.name, rows, delimiter=delimiter, guessed_encoding=text.guessed_encoding)


def _reader(content: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True, strict=True)


def _regularity(content: str, delimiter: str) -> int:
    """How many of the first rows this delimiter cuts into the same number of cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for row in islice(_reader(re.sub('" +', '"', content), delimiter), 60):
            widths[len(row)] += len(row) > 1
    return max(widths.values(), default=0)
