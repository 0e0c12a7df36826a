"""A workbook to fill in, with a few example rows. Each sheet prints on one page of A4."""

import io
from datetime import date, datetime
from typing import Any

_A4 = 9
_WIDEST = 90
_TEXT_COLUMNS = ("Job", "Product", "After")  # these keep 007 as typed

# Each sheet's headings, and its rows.
_SHEETS: dict[str, tuple[str, list[list[Any]]]] = {
    "Orders": (
        "Job, Product, Quantity, Processing (h), Due, Weight, Machine, Release, Deadline, After, "
        "Pinned",
        [
            ["A-100", "Chalk", 2000, None, date(2027, 1, 4), 1, "Line 1", None, None, None, 1],
            ["A-101", "Brick", 700, None, date(2027, 1, 5), 3],
            ["A-102", "Navy", None, 8, date(2027, 1, 5), 1, None, None, date(2027, 1, 8)],
            ["A-103", "Chalk", 2400, None, date(2027, 1, 7), 2, None, datetime(2027, 1, 5, 10)],
            ["A-104", "Brick", None, 4, date(2027, 1, 7), 1, None, None, None, "A-102"],
        ],
    ),
    "Products": (
        "Product, Family, Rate (pcs/h)",
        [["Chalk", "White", 400], ["Brick", "Red", 200], ["Navy", "Blue", 250]],
    ),
    "Machines": (
        "Machine, Speed, Families, Shifts, Closed, Current family, Free from",
        [
            ["Line 1", 1, None, None, None, "White"],
            [
                "Line 2",
                0.8,
                "Red, Blue",
                "Mon-Fri 06:00-14:00",
                None,
                "Red",
                datetime(2027, 1, 4, 8),
            ],
        ],
    ),
    "Changeovers": (
        "From \\ To (min), White, Red, Blue",
        [["White", 0, 20, 20], ["Red", 90, 0, 45], ["Blue", 90, 45, 0]],
    ),
    "Calendar": (
        "Setting, Value",
        [
            ["Start", datetime(2027, 1, 4, 6)],
            ["Shifts", "Mon-Fri 06:00-22:00"],
            ["Closed", date(2027, 1, 6)],
        ],
    ),
    "Help": (
        "Subject, What to enter",
        [
            ["To begin", "Replace the example rows, then run: duecourse solve FILE -o plan.xlsx"],
            ["", "Delete any sheet or column that you do not need."],
            ["Job", "The order's name or number."],
            ["Product", "As on the Products sheet, which gives its family and its rate."],
            ["Quantity", "It is divided by the product's rate, unless Processing is filled."],
            ["Processing", "Machine time, in the unit of the heading, or as 1:30 or 90 min."],
            ["Due", "A date, which means the end of that day, or a date and time."],
            ["Weight", "The cost of each unit of lateness. Higher is more urgent."],
            ["Machine", "One name, several with semicolons between, or none for any machine."],
            ["Release", "Processing cannot start earlier."],
            ["Deadline", "Hard: the order must be done by then."],
            ["After", "Orders that must finish first, with semicolons between."],
            ["Pinned", "1, 2, ...: orders that stay at the front of their machine's plan."],
            [
                "Machines",
                "A row for each. With no families it runs all; with no shifts, the plant's.",
            ],
            ["Changeovers", "Between families. Rows are from, columns are to."],
            ["Calendar", "Add a row for each further shift or closed day."],
        ],
    ),
}


def template_workbook() -> bytes:
    from xlsxwriter import Workbook

    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        left = {"align": "left"}
        title_style = book.add_format({"bold": True, "bg_color": "#1f3a52", "font_color": "white"})
        plain, text = book.add_format(left), book.add_format(left | {"num_format": "@"})
        styles = {
            date: book.add_format(left | {"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format(left | {"num_format": "yyyy-mm-dd hh:mm"}),
        }
        for title, (top, rows) in _SHEETS.items():
            sheet, headings = book.add_worksheet(title), top.split(", ")
            for column, heading in enumerate(headings):
                cells = [heading, *(str(row[column] or "") for row in rows if column < len(row))]
                width = min(max(10, *map(len, cells)) + 2, _WIDEST)
                sheet.set_column(column, column, width, text if heading in _TEXT_COLUMNS else plain)
            sheet.write_row(0, 0, headings, title_style)
            for number, row in enumerate(rows, 1):
                for column, value in enumerate(row):
                    sheet.write(number, column, value, styles.get(type(value)))
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.set_header("&L&A")
            sheet.set_paper(_A4)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
    return buffer.getvalue()
