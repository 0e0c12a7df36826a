"""An earlier plan, or a planner's own list, as a table with a row for each order."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from duecourse.formats import json_text
from duecourse.formats.guess.claims import POSSIBLE, Claim, claims
from duecourse.formats.io.files import File
from duecourse.formats.io.text import Text, decode
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Sheet, cell_text, load_sheets
from duecourse.formats.tables.workbooks.reading import is_workbook
from duecourse.model.errors import InputError

_HEADER_WITHIN_ROWS = 30


@dataclass(frozen=True)
class PlanTable:
    source: str
    columns: dict[str, list[Any]]  # by heading; the orders' names come first
    sheets: Sequence[Sheet] = field(default=(), repr=False)  # all that the file has

    @property
    def names(self) -> list[str]:
        return list(map(cell_text, next(iter(self.columns.values()))))

    def column(self, name: str) -> list[Any] | None:
        """By a heading of the plan, such as "end", or else by a role, such as "machine"."""
        headings = list(self.columns)[1:]
        found = [each for each in headings if parse_heading(each).key == parse_heading(name).key]
        found += [each for each in headings if name == "machine" and name in claims(each)]
        return self.columns[found[0]] if found else None


def load_plan(file: File, encoding: str | None = None, machines: Collection[str] = ()) -> PlanTable:
    """From a JSON result, a table with a job column, a column for each machine, or a bare list."""
    text, encoding = _text(file, encoding)
    if text and json_text.recognises(text):
        return PlanTable(file.name, _from_json(text))
    sheets = sorted(load_sheets(file, encoding), key=lambda sheet: sheet.hidden)
    sheets[:1] = [sheet.loaded() for sheet in sheets[:1]]
    known = set(map(label_key, machines if len(machines) > 1 else ()))
    tables = [(sheet.title, columns) for sheet in sheets if (columns := _with_job_column(sheet))]
    if tables and label_key(tables[0][0]) in known:
        lanes = [(title, PlanTable("", each).names) for title, each in tables]
        return PlanTable(file.name, _by_machine([x for x in lanes if label_key(x[0]) in known]))
    if tables:
        return PlanTable(file.name, tables[0][1], sheets)
    rows = [list(map(cell_text, row)) for sheet in sheets[:1] for row in sheet.rows]
    rows = [row for row in rows if any(row) and not row[0].startswith("```")]
    if rows and {label_key(text) for text in rows[0] if text} <= known:
        lanes = [(top, [row[at] for row in rows[1:] if row[at:]]) for at, top in enumerate(rows[0])]
        return PlanTable(file.name, _by_machine(lanes))
    if len(rows) > 1 and max(sum(map(bool, row)) for row in rows) > 1:
        raise InputError(f"{file.name}: no column is headed 'job' or 'order'")
    return PlanTable(file.name, {"job": [name for row in rows for name in row if name]})


def _text(file: File, encoding: str | None) -> tuple[Text | None, str | None]:
    """Our own plans are UTF-8 whatever the orders were, and that is seldom so by chance."""
    if is_workbook(file):
        return None, None
    text = decode(file) if encoding is None or _is_utf8(file.data) else None
    return (text, None) if text else (decode(file, encoding), encoding)


def _is_utf8(data: bytes) -> bool:
    return b"\0" not in data and "\ufffd" not in data.decode(errors="replace")


def _from_json(text: Text) -> dict[str, list[Any]]:
    saved = json_text.parse(text)
    names, rows, lanes = (saved.get(key) for key in ("sequence", "jobs", "sequences"))
    if isinstance(lanes, dict) and all(isinstance(jobs, list) for jobs in lanes.values()):
        columns = _in_order_of(names, _by_machine(list(lanes.items())))
    elif isinstance(names, list):
        columns = {"job": list(map(str, names))}
    else:
        raise InputError(f"{text.name}: this JSON holds no 'sequence'")
    # The sequences count, as they may have been edited by hand. The rows add what else is known.
    if isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows):
        by_name = {str(row.get("job")): row for row in rows}
        for heading in (heading for heading in rows[0] if heading not in columns):
            cells = (by_name.get(name, {}).get(heading) for name in columns["job"])
            columns[heading] = ["" if cell is None else cell for cell in cells]
    return columns


def _in_order_of(names: Any, columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Interleaves the machines' rows as the names stand, for the turns. Each keeps its order."""
    rank = {str(name): at for at, name in enumerate(names if isinstance(names, list) else ())}
    latest: dict[str, int] = {}
    keys = []
    for name, machine in zip(columns["job"], columns["machine"], strict=True):
        latest[machine] = max(latest.get(machine, 0), rank.get(name, 0))
        keys.append(latest[machine])
    rows = sorted(range(len(keys)), key=keys.__getitem__)
    return {heading: [cells[row] for row in rows] for heading, cells in columns.items()}


def _by_machine(lanes: list[tuple[str, list[Any]]]) -> dict[str, list[Any]]:
    pairs = [(str(name), machine) for machine, names in lanes for name in names if name != ""]
    return {"job": [name for name, _ in pairs], "machine": [machine for _, machine in pairs]}


def _with_job_column(sheet: Sheet) -> dict[str, list[Any]] | None:
    for sureness in (range(POSSIBLE), [POSSIBLE]):
        for number, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
            headings = list(map(cell_text, row))
            found = [(claim, at) for at, text in enumerate(headings) if (claim := _as_job(text))]
            if found and min(found)[0].sureness in sureness:
                return _columns(headings, sheet.rows[number + 1 :], min(found)[1])
    return None


def _as_job(heading: str) -> Claim | None:
    return claims(heading).get("job") if heading else None


def _columns(headings: list[str], rows: list[list[Any]], job: int) -> dict[str, list[Any]]:
    rows = [
        row for row in rows if job < len(row) and cell_text(row[job]) not in ("", headings[job])
    ]
    rows = [row for row in rows if not cell_text(row[0]).startswith("```")]
    columns: dict[str, list[Any]] = {}
    for at in (job, *range(len(headings))):
        if headings[at] and headings[at] not in columns:
            columns[headings[at]] = [row[at] if at < len(row) else "" for row in rows]
    return columns
