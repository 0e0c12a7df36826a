"""How a book was understood, as plain data for the command line and the board."""

from collections.abc import Callable
from typing import Any

from duecourse.formats.findings import Finding, Fix, Level, column_letters, faults_of
from duecourse.formats.guess.columns import sample
from duecourse.formats.mapping.mapping import MappedTable, Mapping, list_table
from duecourse.formats.mapping.options import RoleKey
from duecourse.formats.mapping.roles import CARRIED
from duecourse.formats.order_book import Attempt, OrderBook
from duecourse.formats.tables.sheets import cell_text

View = dict[str, Any]
_SAMPLES, _FIRST_ORDERS = 3, 5


def findings_of(tried: Attempt) -> list[Finding]:
    """The faults first, then the doubts, then the notes."""
    if tried.book:
        found = list(tried.book.findings)
    else:
        accepted = tried.mapping.options.accepted if tried.mapping else ()
        found = [*faults_of(tried.error or ""), *tried.findings.settled(accepted)]
    return sorted(found, key=lambda finding: -finding.level)


def answers(finding: Finding) -> list[Fix]:
    """A doubt can also be answered by leaving things as they are."""
    accepting = [Fix("accepted", finding.key)] if finding.level == Level.DOUBT else []
    return [*finding.fixes, *accepting]


def mapped_tables(mapping: Mapping) -> list[MappedTable]:
    """Those with a role for each column, as a grid of changeovers is not."""
    lists = {(each.name, each.sheet.label): list_table(each) for each in mapping.changeovers}
    return [*mapping.tables(), *filter(None, lists.values())]


def inspection(tried: Attempt, worded: Callable[[Fix], View]) -> View:
    found, mapping = findings_of(tried), tried.mapping
    tables = [_table(table, tried.book) for table in mapped_tables(mapping)] if mapping else []
    others = (
        {(each.name, each.sheet.label): each for each in mapping.changeovers if not each.roles}
        if mapping
        else {}
    )
    tables += [
        {
            "table": each.name,
            "source": each.sheet.label,
            "layout": "grid" if each.is_grid else "list",
            "by": list(each.by),
            "unit": each.unit,
            "columns": [],
        }
        for each in others.values()
    ]
    return {
        "format": 3,
        "readable": tried.book is not None,
        "tables": tables,
        "formulas": {role: f.text for role, f in mapping.formulas.items()} if mapping else {},
        "unit": mapping and mapping.unit,
        "count": tried.book and len(tried.book.problem),
        "orders": first_orders(tried.book) if tried.book else [],
        "questions": [
            {
                "code": each.code,
                "text": each.text,
                "blocking": each.level == Level.FAULT,
                "place": each.place._asdict(),
                "fixes": list(map(worded, answers(each))),
            }
            for each in found
            if each.level >= Level.DOUBT
        ],
        "notes": [each.text for each in found if each.level < Level.DOUBT],
    }


def _table(table: MappedTable, book: OrderBook | None) -> View:
    uses = book.uses.get(table.name) if book else None
    columns = []
    for at, heading in enumerate(table.headings):
        roles = [str(RoleKey(None, c.role, c.machine)) for c in table.columns if c.at == at]
        roles = roles or [(uses or {}).get(at, CARRIED)]
        samples = list(dict.fromkeys(map(cell_text, sample(table, at))))[:_SAMPLES]
        if heading or samples:
            is_used = at in uses if uses is not None else roles != [CARRIED]
            columns.append(
                {
                    "letter": column_letters(at),
                    "heading": heading,
                    "roles": roles,
                    "used": is_used,
                    "samples": samples,
                }
            )
    return {
        "table": table.name,
        "source": table.label,
        "layout": "list",
        "header_row": table.header + 1,
        "rows": len(table.rows),
        "columns": columns,
    }


def first_orders(book: OrderBook) -> list[View]:
    problem, calendar = book.problem, book.problem.calendar
    times, found = problem.processing.reshape(len(problem), -1), []

    def moment(values: Any, job: int, is_end: bool = True) -> Any:
        value = float("inf") if values is None or values[job] is None else float(values[job])
        if value == float("inf") or (value <= 0 and not is_end):
            return None
        if not calendar:
            return value
        return calendar.end_at(value) if is_end else calendar.start_at(value)

    for job, name in enumerate(problem.names[:_FIRST_ORDERS]):
        own = (
            times[job].tolist()
            if times.shape[1] > 1
            else [times[job, 0].item() for _ in problem.machines]
        )
        due = problem.due_dates and problem.due_dates[job]
        found.append(
            {
                "job": name,
                "processing": {
                    m: t for m, t in zip(problem.machines, own, strict=True) if t < float("inf")
                },
                "due": due or moment(problem.due, job),
                "weight": problem.weight[job].item(),
                "family": None
                if problem.family is None
                else problem.family_names[problem.family[job]],
                "setup": None if problem.own_setup is None else problem.own_setup[job].item(),
                "release": moment(problem.release, job, is_end=False),
                "deadline": moment(problem.deadline, job),
                "late_fee": None if problem.late_fee is None else problem.late_fee[job].item(),
                "after": [
                    problem.names[other] for other in (problem.after[job] if problem.after else ())
                ],
            }
        )
    return found
