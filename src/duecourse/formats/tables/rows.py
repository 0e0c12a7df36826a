"""Which rows under a header hold data."""

from duecourse.formats.findings import Findings
from duecourse.formats.io.text import is_comment
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text


def data_rows(sheet: Sheet, header: int, findings: Findings) -> list[int]:
    """Leaves out empty rows, ruled lines, comments and repeated headers; rejects rows too long."""
    headings = sheet.rows[header]
    rows = []
    for number in range(header + 1, len(sheet.rows)):
        row = sheet.rows[number]
        first = next(filter(None, map(cell_text, row)), None)
        if first is None or row == headings:
            continue
        if first.startswith(("---", "===")) and not "".join(map(cell_text, row)).strip("-=+| "):
            continue
        if (is_comment(first) or first.startswith("```")) and sum(cell != "" for cell in row) == 1:
            continue
        if sheet.delimiter and any(map(cell_text, row[len(headings) :])):
            Cells(sheet, "", [(number, len(headings))], findings).reject(
                0, f"the row has more cells than the header: is a {sheet.delimiter!r} not quoted?"
            )
        rows.append(number)
    return rows
