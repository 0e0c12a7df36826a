"""A workbook to fill in, with a few example rows."""

import io
from datetime import date, datetime
from typing import Any

_SHEETS: dict[str, list[list[Any]]] = {
    "Orders": [
        [
            "Job",
            "Family",
            "Processing (h)",
            "Due",
            "Weight",
            "Release",
            "Deadline",
            "After",
            "Pinned",
        ],
        ["A-100", "White", 5, date(2027, 1, 4), 1, None, None, None, 1],
        ["A-101", "Red", 3.5, date(2027, 1, 5), 3],
        ["A-102", "Blue", 8, date(2027, 1, 5), 1, None, date(2027, 1, 8)],
        ["A-103", "White", 6, date(2027, 1, 7), 2, datetime(2027, 1, 5, 10)],
        ["A-104", "Red", 4, date(2027, 1, 7), 1, None, None, "A-102"],
    ],
    "Changeovers": [
        ["From \\ To (min)", "White", "Red", "Blue"],
        ["White", 0, 20, 20],
        ["Red", 90, 0, 45],
        ["Blue", 90, 45, 0],
    ],
    "Calendar": [
        ["Setting", "Value"],
        ["Start", datetime(2027, 1, 4, 6)],
        ["Shifts", "Mon-Fri 06:00-22:00"],
        ["Closed", date(2027, 1, 6)],
        ["Initial family", "White"],
    ],
    "Help": [
        [
            "Column",
            "What to enter (replace the example rows, then: duecourse solve FILE -o plan.xlsx)",
        ],
        ["Job", "The order's name or number. Required, like Processing and Due."],
        ["Family", "What decides the changeover, as named on the Changeovers sheet."],
        ["Processing", "Machine time, in the unit of the heading, or as 1:30 or 90 min."],
        ["Due", "A date, which means the end of that day, or a date and time."],
        ["Weight", "The cost of each unit of lateness. Higher is more urgent."],
        ["Release", "Processing cannot start earlier."],
        ["Deadline", "Hard: the order must be done by then."],
        ["After", "Orders that must finish first, with semicolons between."],
        ["Pinned", "1, 2, ...: orders that stay at the front of the plan."],
        ["Changeovers", "Rows are from, columns are to."],
        ["Calendar", "Add a row for each further shift or closed day."],
    ],
}


def template_workbook() -> bytes:
    from xlsxwriter import Workbook

    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#1f3a52", "font_color": "white"})
        text = book.add_format({"num_format": "@"})  # keeps 007 as typed
        styles = {
            date: book.add_format({"num_format": "yyyy-mm-dd", "align": "left"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"}),
        }
        for title, rows in _SHEETS.items():
            sheet = book.add_worksheet(title)
            for column, name in enumerate(rows[0]):
                width = 80 if title == "Help" and column else 21 if title == "Calendar" else 17
                sheet.set_column(column, column, width, text if name in ("Job", "After") else None)
            sheet.write_row(0, 0, rows[0], heading)
            sheet.freeze_panes(1, 0)
            for number, row in enumerate(rows[1:], 1):
                for column, value in enumerate(row):
                    sheet.write(number, column, value, styles.get(type(value)))
    return buffer.getvalue()
