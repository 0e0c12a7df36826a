"""Surveys an XLSB workbook. The records are those of Microsoft's specification [MS-XLSB]."""

from collections.abc import Iterator
from itertools import dropwhile
from struct import pack, unpack, unpack_from
from zipfile import ZipFile

from duecourse.formats.tables.workbooks.package import read_part, sheet_parts
from duecourse.formats.tables.workbooks.survey import (
    EPOCH_1900,
    EPOCH_1904,
    ERRORS,
    NumberFormat,
    Survey,
    telling_styles,
)

_ROW, _SHORT_NUMBER, _COLUMNS, _MERGE = 0, 2, 60, 176
_FILLED_CELLS, _ERROR_CELLS, _NUMBER_CELLS = range(2, 12), (3, 11), (2, 5, 9)
_CELLS_CALAMINE_SKIPS = (*range(13, 19), 62)
_FORMAT, _STYLE, _CELL_STYLES, _PROPERTIES, _SHEET = 44, 47, 617, 153, 156


def survey_xlsb(archive: ZipFile) -> Iterator[Survey]:
    book = list(_records(read_part(archive, "xl/workbook.bin")))
    parts, styles = sheet_parts(archive, "workbook.bin"), _styles(archive)
    from_1904 = any(kind == _PROPERTIES and data[0] & 1 for kind, data in book)
    for data in (data for kind, data in book if kind == _SHEET):
        link, rest = _text(data[8:])
        if link in parts:
            survey = Survey(_text(rest)[0], EPOCH_1904 if from_1904 else EPOCH_1900)
            _walk(read_part(archive, parts[link]), survey, styles)
            yield survey


def _styles(archive: ZipFile) -> dict[int, NumberFormat]:
    records = list(_records(read_part(archive, "xl/styles.bin")))
    codes = {
        unpack_from("<H", data)[0]: _text(data[2:])[0] for kind, data in records if kind == _FORMAT
    }
    of_cells = dropwhile(lambda record: record[0] != _CELL_STYLES, records)
    formats = (unpack_from("<H", data, 2)[0] for kind, data in of_cells if kind == _STYLE)
    return telling_styles(formats, codes)


def _walk(part: bytes, survey: Survey, styles: dict[int, NumberFormat]) -> None:
    row = 0
    for kind, data in _records(part):
        if kind in _FILLED_CELLS:
            column, style = unpack_from("<IH", data)
            survey.reach(row, column)
            if kind in _ERROR_CELLS:
                survey.shown[row, column] = ERRORS.get(data[8], "#N/A")
            elif kind in _NUMBER_CELLS and style in styles:
                survey.number((row, column), _number(kind, data), styles[style])
        elif kind == _ROW:
            row, flags = unpack_from("<I7xB", data)
            if flags & 0x10:
                survey.hidden_rows.append(range(row, row + 1))
        elif kind == _COLUMNS:
            first, last, flags = unpack_from("<II8xB", data)
            if flags & 1:
                survey.hidden_columns.append(range(first, last + 1))
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", data)
            survey.merges.append((range(top, bottom + 1), range(left, right + 1)))
        elif kind in _CELLS_CALAMINE_SKIPS:
            raise ValueError("a cell would read as empty")


def _number(kind: int, cell: bytes) -> float:
    if kind != _SHORT_NUMBER:
        return float(unpack_from("<d", cell, 8)[0])
    (bits,) = unpack_from("<i", cell, 8)
    number = bits >> 2 if bits & 2 else unpack("<d", pack("<ii", 0, bits & ~3))[0]
    return float(number / 100 if bits & 1 else number)


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _varint(part, at)
        size, at = _varint(part, at)
        yield kind, part[at : at + size]
        at += size


def _varint(part: bytes, at: int) -> tuple[int, int]:
    number = 0
    for count in range(4):
        number |= (part[at + count] & 0x7F) << 7 * count
        if part[at + count] < 0x80:
            break
    return number, at + count + 1


def _text(data: bytes) -> tuple[str, bytes]:
    """The string at the front, and what follows it."""
    end = 4 + 2 * max(unpack_from("<i", data)[0], 0)
    return data[4:end].decode("utf-16-le"), data[end:]
