"""Writes tables into a workbook so that they read well on the screen and on A4."""

import math
import re
import textwrap
from collections.abc import Container, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from duecourse.report.columns import text_width
from duecourse.report.tables import Column

_A4, _A4_WIDTH = 9, 136  # Excel's number for the paper, and the characters across it
_WIDEST_COLUMN, _WIDEST_PAGE = 40, 240  # a wider page would print too small
_LONGEST_TITLE = 31
_LINE_HEIGHT = 15
_TOP = {"bold": True, "bg_color": "#1f3a52", "font_color": "white", "valign": "top"}
_GRID = {"top": 1, "left": 1, "top_color": "#d9dfe6", "left_color": "#d9dfe6"}
_GAP = "_)"  # a blank as wide as a bracket parts a number from the text to its right
_MOMENT, _DAY = "ddd yyyy-mm-dd hh:mm", "ddd yyyy-mm-dd"
_MOMENTS_BY_KEY = {"from": "ddd hh:mm", "until": "ddd hh:mm"}
_MARKS: dict[str, dict[str, Any]] = {
    "on-time": {},
    "late": {"bg_color": "#fdf0d0"},
    "missed": {"bg_color": "#f6cdb5"},
    "changeover": {"italic": True, "font_color": "#566474"},
    "rest": {"italic": True, "font_color": "#566474"},
}


class _Look(NamedTuple):
    mark: str
    is_ruled: bool


class Sheets:
    """Adds sheets to an XlsxWriter workbook."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._titles = {"history"}  # Excel keeps this name to itself
        self._styles: dict[tuple[str, str, _Look], Any] = {}

    def add(self, title: str) -> Any:
        """Under a title as near to this as Excel allows."""
        base = re.sub(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", title)
        title, copy = _cut(base, _LONGEST_TITLE) or "Sheet", 1
        while title.lower() in self._titles:
            copy += 1
            suffix = f" ({copy})"
            title = _cut(base, _LONGEST_TITLE - len(suffix)) + suffix
        self._titles.add(title.lower())
        sheet = self._book.add_worksheet(title)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.fit_to_pages(1, 0)
        return sheet

    def add_table(
        self,
        title: str,
        columns: list[Column],
        marks: Sequence[str] = (),
        ruled: Container[int] = (),
        new_pages: Sequence[int] = (),
    ) -> None:
        """A sheet of one table. `marks` colour its rows, and a line goes above the `ruled` ones."""
        sheet = self.add(title)
        rows = len(columns[0].cells)
        looks = [_Look(marks[row] if marks else "on-time", row in ruled) for row in range(rows)]
        widths, heading_lines = [], 1
        for place, column in enumerate(columns):
            align = "right" if column.holds_numbers else "left"
            top = self._book.add_format(_TOP | _GRID | {"text_wrap": True, "align": align})
            sheet.write_string(0, place, encodable(column.heading), top)
            self._write_cells(sheet, place, column, align, looks)
            widths.append(_width(column))
            sheet.set_column(place, place, widths[-1])
            heading_lines = max(heading_lines, len(textwrap.wrap(column.heading, widths[-1] - 2)))
        # The last line is left to the filter buttons, which would hide the end of a heading.
        sheet.set_row(0, _LINE_HEIGHT * (heading_lines + 1))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, rows, len(columns) - 1)
        sheet.repeat_rows(0)
        if new_pages:
            # Excel ignores page breaks when it fits a sheet to the page.
            sheet.set_print_scale(min(max(100 * _A4_WIDTH // (sum(widths) + len(widths)), 10), 100))
            sheet.set_h_pagebreaks([row + 1 for row in new_pages])
        elif sum(widths) > _WIDEST_PAGE:
            sheet.fit_to_pages(math.ceil(sum(widths) / _WIDEST_PAGE), 0)
            sheet.repeat_columns(0)

    def _write_cells(
        self, sheet: Any, place: int, column: Column, align: str, looks: list[_Look]
    ) -> None:
        numbers = _number_pattern(column) + _GAP
        moments = _MOMENTS_BY_KEY.get(column.key, _MOMENT)
        for row, (cell, look) in enumerate(zip(column.cells, looks, strict=True), 1):
            if cell is None or cell == "":
                sheet.write_blank(row, place, None, self._style("General", align, look))
            elif isinstance(cell, str):
                sheet.write_string(row, place, encodable(cell), self._style("@", align, look))
            elif not isinstance(cell, date):
                sheet.write_number(row, place, cell, self._style(numbers, align, look))
            elif not isinstance(cell, datetime):
                sheet.write_datetime(row, place, cell, self._style(_DAY, align, look))
            elif column.key == "due" and cell.time() == time():
                day = cell - timedelta(days=1)
                sheet.write_datetime(row, place, day, self._style(_DAY, align, look))
            else:
                sheet.write_datetime(row, place, cell, self._style(moments, align, look))

    def _style(self, pattern: str, align: str, look: _Look) -> Any:
        key = (pattern, align, look)
        if key not in self._styles:
            rule = {"top": 2, "top_color": "black"} if look.is_ruled else {}
            properties = {
                "num_format": pattern,
                "align": align,
                **_GRID,
                **rule,
                **_MARKS[look.mark],
            }
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]


def encodable(text: str) -> str:
    """JSON and file names can hold half of a surrogate pair, which UTF-8 cannot."""
    return text.encode(errors="replace").decode()


def _number_pattern(column: Column) -> str:
    if column.is_carried:
        return "General"
    if column.key == "load":
        return "0%"
    return f"#,##0.{'0' * _decimals(column)}".rstrip(".")


def _decimals(column: Column) -> int:
    """As many as show every number exactly. Thirds of an hour get two, and tiny numbers more."""
    fractions = {abs(cell) for cell in column.cells if isinstance(cell, float) and cell % 1}
    for decimals in (0, 2, 3, 4):
        if all(round(fraction, decimals) == fraction for fraction in fractions):
            return decimals
    return 2 if max(fractions) >= 0.1 else 6


def _width(column: Column) -> int:
    """A spreadsheet shows ### for a number that does not fit, so every cell counts."""
    texts = {cell for cell in column.cells if isinstance(cell, str)}
    dates = next(([cell] for cell in column.cells if isinstance(cell, date)), [])
    heading = textwrap.wrap(column.heading, len(column.heading) // 2 + 3, break_long_words=False)
    widest = max(map(text_width, [*texts, *map(column.text, dates), *heading, ""]))
    numbers = {cell for cell in column.cells if isinstance(cell, int | float)}
    if column.is_carried:
        widest = max([widest, *(len(str(number)) for number in numbers)])
    elif numbers:
        longest = (f"{end:,.{_decimals(column)}f}" for end in (min(numbers), max(numbers)))
        widest = max(widest, *map(len, longest))
    return min(max(widest + 2, 6), _WIDEST_COLUMN)


def _cut(title: str, length: int) -> str:
    """Excel counts in UTF-16, where an emoji takes two places."""
    return title.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("' ")
