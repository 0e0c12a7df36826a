"""Surveys an XLS workbook."""

import io
from collections.abc import Iterator

from duecourse.formats.tables.workbooks.survey import (
    EPOCH_1900,
    EPOCH_1904,
    ERRORS,
    Survey,
    telling_styles,
)


def survey_xls(data: bytes) -> Iterator[Survey]:
    import xlrd  # type: ignore[import-untyped]

    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # many ERPs' libraries write sectors that overlap
    )
    codes = {number: each.format_str for number, each in book.format_map.items()}
    styles = telling_styles((style.format_key for style in book.xf_list), codes)
    for sheet in book.sheets():
        survey = Survey(sheet.name, EPOCH_1904 if book.datemode else EPOCH_1900)
        survey.hidden_rows, survey.hidden_columns = (
            [range(number, number + 1) for number, line in lines.items() if line.hidden]
            for lines in (sheet.rowinfo_map, sheet.colinfo_map)
        )
        survey.merges = [(range(*each[:2]), range(*each[2:])) for each in sheet.merged_cells]
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    survey.shown[row, column] = ERRORS.get(sheet.cell_value(row, column), "#N/A")
                elif kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and (
                    style := styles.get(sheet.cell_xf_index(row, column))
                ):
                    survey.number((row, column), sheet.cell_value(row, column), style)
        yield survey
