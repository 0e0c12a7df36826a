"""The sheets of a plan's workbook that are read back on the next day."""

from collections.abc import Sequence

from duecourse.formats.tables.sheets import Sheet
from duecourse.model.errors import InputError


def own_sheet(sheets: Sequence[Sheet], title: str, headings: tuple[str, ...]) -> Sheet | None:
    """One of that title with few of the headings is the planner's, or a machine's."""
    for sheet in (each for each in sheets if each.title == title and each.rows):
        if tuple(sheet.rows[0][: len(headings)]) == headings:
            return sheet
        if any(2 * sum(each in row for each in headings) > len(headings) for row in sheet.rows):
            raise InputError(
                f"{sheet.label}: row 1 must have the headings {', '.join(headings)}. "
                "Put them back, or delete the sheet"
            )
    return None
