"""The header and the roles of a table of machines."""

from dataclasses import replace

from duecourse.formats.findings import Findings, Fix, refusal
from duecourse.formats.guess.claims import cells_fit, claims, tells_of
from duecourse.formats.guess.columns import sample
from duecourse.formats.guess.header import HEADER_WITHIN_ROWS, header_score
from duecourse.formats.guess.totals import says_total
from duecourse.formats.mapping.mapping import DOWN, Column, MappedTable
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.roles import ROLES, TABLE_ROLES
from duecourse.formats.mapping.stated import as_stated, headings_stated
from duecourse.formats.tables.dates import is_time_of_day, looks_like_date
from duecourse.formats.tables.headings import is_one_of, parse_heading
from duecourse.formats.tables.rows import data_rows
from duecourse.formats.tables.sheets import Sheet, cell_text
from duecourse.formats.tables.table import Table
from duecourse.formats.words.vocabulary import listed, phrase

_NAME_IT = Fix("columns", ("machines.machine", "HEADING"), is_example=True)


def machine_table(sheet: Sheet, options: BookOptions, findings: Findings) -> MappedTable:
    stated = headings_stated("machines", options)
    table = as_stated(_under_header(sheet, stated, findings), "machines", options)
    for at in table.free():
        roles = (role for role in _roles_of(table.headings[at]) if _suits(table, at, role))
        role = next(roles, None)
        if role and role not in table and role not in table.barred:
            table = table.adding(Column(at, role))
    table = _with_pools(_with_hours(_with_rate(table)))
    if "machine" not in table:
        if not (free := [at for at in table.free() if sample(table, at)]):
            text = f"{sheet.label}: there is no column of the machines' names"
            raise refusal("no-machine", text, _NAME_IT)
        table = table.adding(Column(free[0], "machine"))
    for column in table.all("status"):
        texts = table.column(column.at).texts()
        down = {text: DOWN for text in texts if phrase(text) in listed("status", "down")}
        table = table.changing(column, replace(column, meanings=down))
    names = table.all("machine")[0].at
    return table.keeping(
        r for r in table.rows if not says_total(table.text(r, names), loosely=False)
    )


def role_fixes(table: MappedTable, at: int, of_orders: list[MappedTable]) -> list[Fix]:
    """For a column whose heading is not known, the roles that its heading or cells suggest."""
    heading, cells, name = table.headings[at], sample(table, at), table.name_of(at)
    roles = [
        role for role in ("rate", "cycle") if tells_of(heading, role) and cells_fit(role, cells)
    ]
    if tells_of(heading, "setup") and cells_fit("setup", cells):
        sheet = table.sheet
        path = f"{sheet.file}#{sheet.title}" if sheet.title else sheet.label
        return [Fix("setups", path, "it is the time of any changeover there")]
    if all(map(is_time_of_day, cells)):
        roles += ["shift_start", "shift_end"]
    elif all(map(looks_like_date, cells)):
        roles += ["free_from", "closed"]
    elif not cells_fit("remaining", cells):
        roles += ["families", "work_center"]
    elif parse_heading(heading).measure.unit:  # a length of time does not say when it begins
        words = {*parse_heading(heading).words}
        options = (each for each in ("shifts", "closed") if words & {*listed("machines", each)})
        return [Fix(option, when="it is to count, with the times of day") for option in options]
    elif not roles and _has_spare_numbers(of_orders):
        formula = ("fits", f"[HEADING] <= [machines.{name}]")
        return [Fix("formulas", formula, "it limits what the machine can run", is_example=True)]
    return [
        Fix("columns", (table.key(role), name), f"it gives the {ROLES[role].title.lower()}")
        for role in roles
        if role not in table
    ]


def _has_spare_numbers(tables: list[MappedTable]) -> bool:
    """A machine's limit needs a number of the order to be compared with."""
    return any(cells_fit("quantity", sample(t, at)) for t in tables for at in t.unused())


def _under_header(sheet: Sheet, stated: dict[str, str], findings: Findings) -> Table:
    top = [list(map(cell_text, row)) for row in sheet.rows[:HEADER_WITHIN_ROWS]]
    named = {phrase(heading) for heading in stated.values()}
    scores = [
        len(
            {
                phrase(text) if phrase(text) in named else _roles_of(text)[0]
                for text in row
                if text and (phrase(text) in named or _roles_of(text))
            }
        )
        for row in top
    ]
    if any(scores):
        row = scores.index(max(scores))
        return Table(sheet, row, top[row], data_rows(sheet, row, findings), findings)
    row = header_score(sheet, {})[1]
    if top and sum(map(bool, top[row])) == 1:  # a bare list of names
        rows = [at for at, cells in enumerate(sheet.rows) if any(map(cell_text, cells))]
        return Table(sheet, -1, [""] * len(top[row]), rows, findings)
    raise refusal("no-machine", f"{sheet.label}: no column is headed 'Machine'", _NAME_IT)


def _roles_of(heading: str) -> list[str]:
    """The likeliest first."""
    found, parsed = claims(heading), parse_heading(heading)
    roles = [parsed.measure.ratio] if parsed.measure.ratio else []
    roles += [role for role in TABLE_ROLES["machines"] if is_one_of(heading, "machines", role)]
    roles += [role for role in ("rate", "cycle", "machine", "unit") if role in found]
    return [*roles, "machine"] if parsed.key in ("name", "id", "code") else roles


def _suits(table: MappedTable, at: int, role: str) -> bool:
    """ "Available from" is the start of each day's work if it has no date."""
    cells = sample(table, at)
    are_clocks = bool(cells) and all(map(is_time_of_day, cells))
    if role == "free_from" and are_clocks:
        return not any(is_one_of(heading, "machines", "shift_end") for heading in table.headings)
    if role in ("shifts", "closed"):  # "Downtime (min)" says how long, but not when
        return not (
            cells
            and all(
                isinstance(cell, int | float)
                or (str(cell).replace(".", "", 1).isdigit() and len(str(cell)) < 8)
                for cell in cells
            )
        )
    is_vague = phrase(table.headings[at]) in listed("machines", "of_the_day")
    return are_clocks or not is_vague or role not in ("shift_start", "shift_end")


def _with_hours(table: MappedTable) -> MappedTable:
    days = [at for at in table.free() if phrase(table.headings[at]) in listed("shifts", "days")]
    if "shift_start" in table and days and not table.is_said("days"):
        return table.adding(Column(days[0], "days"))
    return table


def _with_rate(table: MappedTable) -> MappedTable:
    """A "Speed" whose cells are like 200/h is a rate."""
    speed = table.first("speed")
    if speed is None or speed.stated or "rate" in table:
        return table
    is_rate = "unit" in table or any("/" in text for text in table.column(speed.at).texts())
    return table.changing(speed, replace(speed, role="rate")) if is_rate else table


def _with_pools(table: MappedTable) -> MappedTable:
    """A work centre names the machines, unless another column does so."""
    centre = table.first("work_center")
    if centre and "machine" not in table and not centre.stated:
        return table.changing(centre, replace(centre, role="machine"))
    return table
