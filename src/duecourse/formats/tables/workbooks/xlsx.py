"""Surveys an XLSX workbook."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from duecourse.formats.tables.workbooks.package import LocalNames, read_part, sheet_parts
from duecourse.formats.tables.workbooks.survey import (
    EPOCH_1900,
    EPOCH_1904,
    NumberFormat,
    Place,
    Survey,
    Unsaved,
    telling_styles,
)

_TRUE = ("1", "true")
_DIGITS = "0123456789"


def survey_xlsx(archive: ZipFile) -> Iterator[Survey]:
    book = ElementTree.fromstring(read_part(archive, "xl/workbook.xml"))
    parts, styles = sheet_parts(archive, "workbook.xml"), _styles(archive)
    from_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
    stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if link in parts:
            survey = Survey(sheet.attrib["name"], EPOCH_1904 if from_1904 else EPOCH_1900)
            _SheetWalk(survey, styles).run(read_part(archive, parts[link]), stale)
            yield survey


def _styles(archive: ZipFile) -> dict[str, NumberFormat]:
    root = ElementTree.fromstring(read_part(archive, "xl/styles.xml") or b"<none/>")
    codes = {
        int(each.attrib["numFmtId"]): each.get("formatCode", "")
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = (int(each.get("numFmtId") or 0) for each in root.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): style for number, style in telling_styles(formats, codes).items()}


class _SheetWalk:
    """One pass over a sheet's XML, which looks at the text of only the cells that need it."""

    def __init__(self, survey: Survey, styles: dict[str, NumberFormat]) -> None:
        self._survey, self._styles, self._names = survey, styles, LocalNames()
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._row = self._column = -1
        self._cell: dict[str, str] = {}  # the attributes of the current cell
        self._texts: dict[str, list[str]] = {}  # and, if it is watched, its elements' text
        self._zeros: dict[int, dict[Place, str]] = defaultdict(dict)  # formulas, by column
        self._calculated: set[int] = set()  # columns

    def run(self, xml: bytes, stale: bool) -> None:
        self._parser.Parse(xml.lstrip(), True)
        # A program that cannot calculate saves a 0 for each formula, and asks Excel to calculate.
        for column in self._zeros.keys() - self._calculated if stale else ():
            self._survey.shown |= self._zeros[column]

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name, survey = self._names[name], self._survey
        if name == "c":
            self._cell, at = attributes, attributes.get("r")
            if at:
                letters = at.rstrip(_DIGITS)
                self._row, self._column = int(at[len(letters) :]) - 1, _column(letters)
            else:
                self._column += 1
        elif name in ("v", "f", "is"):
            if self._column >= survey.width or self._row >= survey.height:
                survey.reach(self._row, self._column)
            cell = self._cell
            if self._texts or name == "f" or cell.get("t") == "e" or cell.get("s") in self._styles:
                self._parser.CharacterDataHandler = self._texts.setdefault(name, []).append
                self._parser.EndElementHandler = self._end
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                survey.hidden_rows.append(range(self._row, self._row + 1))
        elif name == "col" and (
            attributes.get("hidden") in _TRUE or attributes.get("width") == "0"
        ):
            survey.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif name == "mergeCell" and ":" in attributes["ref"]:
            (top, left), (bottom, right) = map(_place, attributes["ref"].split(":"))
            survey.merges.append((range(top, bottom + 1), range(left, right + 1)))
        elif name == "extLst":  # its formulas belong to no cell
            self._parser.StartElementHandler = None

    def _end(self, name: str) -> None:
        self._parser.CharacterDataHandler = None
        if self._names[name] == "c":
            self._parser.EndElementHandler = None
            self._look_at({name: "".join(text).strip() for name, text in self._texts.items()})
            self._texts = {}

    def _look_at(self, texts: dict[str, str]) -> None:
        place, kind, value = (self._row, self._column), self._cell.get("t", "n"), texts.get("v")
        if kind == "e":
            self._survey.shown[place] = value or "#N/A"
        elif "f" in texts and "is" not in texts:
            formula = Unsaved("=" + (texts["f"] or "..."))  # a shared formula has no text
            if value is None or (not value and kind != "str"):
                self._survey.shown[place] = formula
            elif value == "0":
                self._zeros[self._column][place] = formula
            elif value:
                self._calculated.add(self._column)
        if value and kind == "n" and (style := self._styles.get(self._cell.get("s", ""))):
            with suppress(ValueError):
                self._survey.number(place, float(value), style)


def _place(reference: str) -> Place:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column(letters)


@cache
def _column(letters: str) -> int:
    name = letters.strip("$").upper()
    if not (name.isascii() and name.isalpha() and len(name) <= 3):
        raise ValueError(letters)
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(name[::-1])) - 1
