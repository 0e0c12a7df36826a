"""Surveys an OpenDocument spreadsheet."""

import io
import re
from collections.abc import Collection
from datetime import datetime, timedelta
from itertools import product
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from duecourse.formats.tables.workbooks.package import LocalNames, read_part
from duecourse.formats.tables.workbooks.survey import EPOCH_1900, Percent, Survey, Unsaved

_CELLS = ("table-cell", "covered-table-cell")
_TEXT = ("p", "h")  # all else in a cell lies over it, such as a comment, a text box or a shape
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_MOST_SPACES = 1000  # in a row, since one small element could ask for any number
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_TIME = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def survey_ods(archive: ZipFile) -> list[Survey]:
    walk = _Walk()
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = walk.start, walk.end
    parser.CharacterDataHandler = walk.add_text
    parser.Parse(read_part(archive, "content.xml"), True)
    return walk.surveys


def without_sheets(archive: ZipFile, titles: Collection[str]) -> bytes:
    """The file with these sheets emptied, since calamine reads all sheets of it at once."""
    xml, spans = read_part(archive, "content.xml"), list[tuple[int, int]]()
    parser, names, opened = expat.ParserCreate(), LocalNames(), list[str]()
    begun = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal begun
        if len(opened) == 1 and not begun:
            begun = parser.CurrentByteIndex
        if names[name] == "table":
            opened.append(next((v for key, v in attributes.items() if names[key] == "name"), ""))

    def end(name: str) -> None:
        nonlocal begun
        if names[name] == "table":
            title = opened.pop()
            if not opened:
                spans.extend(
                    [(begun, parser.CurrentByteIndex)] if begun and title in titles else []
                )
                begun = 0

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.Parse(xml, True)
    for first, last in reversed(spans):
        xml = xml[:first] + xml[last:]
    with ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, xml if name == "content.xml" else archive.read(name))
    return buffer.getvalue()


class _Walk:
    """One pass over all sheets. An element may stand for many equal rows, columns or cells."""

    def __init__(self) -> None:
        self.surveys: list[Survey] = []
        self._text: list[str] = []
        self._inside: list[str] = []  # the current cell, and the elements that are open in it
        self._names, self._epoch = LocalNames(), EPOCH_1900
        self._rows = self._columns = range(0)
        self._cell: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = self._names[name]
        if self._inside:
            self._start_in_cell(name, attributes)
            return
        # LibreOffice gives value-type twice, and only the second can say "error".
        given = {self._names[key]: value for key, value in attributes.items()}
        hidden = given.get("visibility", "visible") != "visible"
        if name in _CELLS or name == "table-column":
            self._columns = _next(self._columns, given.get("number-columns-repeated"))
            self._cell = given
            self._text.clear()
            self._inside = [name] if name in _CELLS else []
            if hidden:
                self.surveys[-1].hidden_columns.append(self._columns)
        elif name == "table-row":
            self._rows = _next(self._rows, given.get("number-rows-repeated"))
            self._columns = range(0)
            if hidden:
                self.surveys[-1].hidden_rows.append(self._rows)
        elif name == "table":
            self.surveys.append(Survey(given.get("name", ""), self._epoch))
            self._rows = self._columns = range(0)
        elif name == "null-date" and "date-value" in given:
            self._epoch = datetime.fromisoformat(given["date-value"][:10])

    def _start_in_cell(self, name: str, attributes: dict[str, str]) -> None:
        self._inside.append(name)
        if not self._is_in_own_text():
            self._cell["overlaid"] = ""
        elif len(self._inside) == 2:
            self.add_text("\n" if "paragraph" in self._cell else "")
            self._cell["paragraph"] = ""
        elif name in _SPACES:
            count = next((v for key, v in attributes.items() if self._names[key] == "c"), 1)
            self.add_text(_SPACES[name] * min(int(count), _MOST_SPACES))

    def _is_in_own_text(self) -> bool:
        return len(self._inside) > 1 and self._inside[1] in _TEXT

    def add_text(self, text: str) -> None:
        if self._is_in_own_text():
            self._text.append(text)

    def end(self, name: str) -> None:
        if self._inside:
            self._inside.pop()
            if not self._inside:
                self._end_cell()

    def _end_cell(self) -> None:
        cell, text = self._cell, "".join(self._text).strip()
        if not (text or "value-type" in cell or "formula" in cell):
            return
        survey, rows, columns = self.surveys[-1], self._rows, self._columns
        survey.reach(rows[-1], columns[-1])
        if survey.is_too_large:
            return
        if (shown := _shown(cell, text)) is not None:
            survey.shown |= dict.fromkeys(product(rows, columns), shown)
        down, across = (int(cell.get(f"number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if down * across > 1:
            survey.merges += [
                (range(row, row + down), range(column, column + across))
                for row, column in product(rows, columns)
            ]


def _next(last: range, count: str | None) -> range:
    return range(last.stop, last.stop + int(count or 1))


def _shown(cell: dict[str, str], text: str) -> Any:
    kind, formula = cell.get("value-type"), cell.get("formula")
    if kind == "error" or (formula and _ERROR.fullmatch(text)):
        return text or "#N/A"
    if kind is None:
        # A formula that gives empty text has no type either, but has an empty paragraph.
        unsaved = formula is not None and "paragraph" not in cell
        return Unsaved("=" + cell["formula"].partition("=")[2]) if unsaved else text or None
    if kind == "string" and "overlaid" in cell:  # calamine would join both texts
        return cell.get("string-value", text)
    if kind == "float" and re.fullmatch(r"0\d+", text) and float(text) == float(cell["value"]):
        return text
    if kind == "percentage":
        return Percent(cell["value"])
    if kind == "time" and (time := _TIME.fullmatch(cell.get("time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
        try:
            length = timedelta(days, seconds, minutes=minutes, hours=hours)
        except OverflowError:
            return "#NUM!"
        return -length if time[1] else length
    return None
