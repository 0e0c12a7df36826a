"""A workbook's sheets, with each cell as a person sees it."""

import io
from collections.abc import Callable, Iterable
from datetime import datetime
from itertools import product
from typing import Any, NamedTuple
from zipfile import ZipFile

from duecourse.formats.io.files import MEGABYTE, File
from duecourse.formats.tables.workbooks.ods import survey_ods, without_sheets
from duecourse.formats.tables.workbooks.package import read_part
from duecourse.formats.tables.workbooks.survey import MAX_CELLS, Place, Survey
from duecourse.formats.tables.workbooks.xls import survey_xls
from duecourse.formats.tables.workbooks.xlsb import survey_xlsb
from duecourse.formats.tables.workbooks.xlsx import survey_xlsx
from duecourse.model.errors import InputError

_MAX_UNPACKED_BYTES = 300 * MEGABYTE
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BY_MAIN_PART: dict[str, Callable[[ZipFile], Iterable[Survey]]] = {
    "xl/workbook.xml": survey_xlsx,
    "xl/workbook.bin": survey_xlsb,
    "content.xml": survey_ods,
}


class Worksheet(NamedTuple):
    title: str
    rows: list[list[Any]]  # from cell A1 on
    hidden: bool
    hidden_rows: frozenset[int]
    hidden_columns: frozenset[int]
    merged: frozenset[Place]
    epoch: datetime
    unread: Callable[[], "Worksheet"] | None = None


def is_workbook(file: File) -> bool:
    return file.data.startswith((_ZIP, _OLD_OFFICE))


def read_workbook(file: File, wanted: str | None = None) -> list[Worksheet]:
    """A vast sheet is left unread, unless it is the one that is `wanted`."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def unread(survey: Survey, hidden: bool) -> Worksheet:
        def read() -> Worksheet:
            if survey.is_too_large:
                raise InputError(
                    f"{file.name}, sheet {survey.title}: too large: it spans {survey.height:,} "
                    f"rows and {survey.width:,} columns, and the limit is {MAX_CELLS:,} cells"
                )
            return next(
                each for each in read_workbook(file, survey.title) if each.title == survey.title
            )

        return _worksheet(Survey(survey.title), [], hidden)._replace(unread=read)

    try:
        surveys, data = list(_surveys(file)), file.data
        vast = {each.title for each in surveys if each.is_vast and each.title != wanted}
        if vast and read_part(archive := ZipFile(io.BytesIO(data)), "content.xml"):
            data = without_sheets(archive, vast)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        hidden = {
            each.name: each.visible != SheetVisibleEnum.Visible for each in book.sheets_metadata
        }
        return [
            unread(survey, hidden[survey.title])
            if survey.title in vast
            else _worksheet(survey, _values(file, book, survey), hidden[survey.title])
            for survey in surveys
            if survey.title in hidden
        ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # damage raises anything in these parsers, and a panic is no Exception
        raise InputError(
            f"{file.name}: this workbook is damaged, has a password, or is not XLSX, XLSB, XLS "
            "or ODS: save it as XLSX or CSV"
        ) from None


def _surveys(file: File) -> Iterable[Survey]:
    if file.data.startswith(_OLD_OFFICE):
        return survey_xls(file.data)
    archive = ZipFile(io.BytesIO(file.data))
    if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
        limit = _MAX_UNPACKED_BYTES // MEGABYTE
        raise InputError(f"{file.name}: the workbook is too large: over {limit} MB unpacked")
    parts = {name.replace("\\", "/").lower() for name in archive.namelist()}
    return _BY_MAIN_PART[next(part for part in _BY_MAIN_PART if part in parts)](archive)


def _values(file: File, book: Any, survey: Survey) -> list[list[Any]]:
    from xlsxwriter.utility import xl_col_to_name

    try:
        return list(book.get_sheet_by_name(survey.title).to_python(skip_empty_area=False))
    except OverflowError:
        number, (row, column) = survey.largest_time
        if not number:
            raise
        raise InputError(
            f"{file.name}, sheet {survey.title}, row {row + 1}, column {xl_col_to_name(column)}: "
            f"{number:.15g} is too large for a time: format the cell as a number"
        ) from None


def _worksheet(survey: Survey, rows: list[list[Any]], hidden: bool) -> Worksheet:
    for (row, column), shown in survey.shown.items():
        _put(rows, row, column, shown)
    height, width = len(rows), max(map(len, rows), default=0)
    return Worksheet(
        survey.title,
        rows,
        hidden,
        frozenset(row for span in survey.hidden_rows for row in _below(span, height)),
        frozenset(column for span in survey.hidden_columns for column in _below(span, width)),
        _fill_merges(rows, [(_below(a, height), _below(b, width)) for a, b in survey.merges]),
        survey.epoch,
    )


def _fill_merges(rows: list[list[Any]], merges: list[tuple[range, range]]) -> frozenset[Place]:
    """Gives a merged cell's value to each row that it spans, but makes no empty row into data."""
    if not merges:
        return frozenset()
    if sum(len(down) * len(across) for down, across in merges) > MAX_CELLS:
        raise ValueError("merged cells overlap")
    has_content = [any(cell != "" for cell in row) for row in rows]
    filled = set()
    for down, across in merges:
        if not down or across.start >= len(rows[down.start]):
            continue
        value = rows[down.start][across.start]
        # Text that is merged sideways is a title, and is said once.
        for row, column in product(down, across[:1] if isinstance(value, str) else across):
            if value != "" and has_content[row] and (row, column) != (down.start, across.start):
                _put(rows, row, column, value)
                filled.add((row, column))
    return frozenset(filled)


def _put(rows: list[list[Any]], row: int, column: int, value: Any) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = value


def _below(span: range, limit: int) -> range:
    return range(max(span.start, 0), min(span.stop, limit))
