"""Rows of a report that are no orders: totals, group titles, remarks and continued rows."""

import math
import re

from duecourse.formats.findings import quoted, some
from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.mapping.roles import WORK_ROLES
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.words.vocabulary import listed, words_in

_GROUP_TITLE = re.compile(r".+ \(\d+\)|\*+")  # "Confirmed (12)", and SAP's stars


def only_orders(table: MappedTable, has_changeovers: bool) -> MappedTable:
    summed = next((column.at for column in table.all("processing", "quantity")), None)
    # An order has a due date or at least a name, so few rows need a closer look.
    dated = {
        row
        for due in table.all("due")
        for row, text in zip(table.rows, table.column(due.at).texts(), strict=True)
        if text
    }
    names = dict(zip(table.rows, table.orders(), strict=True))
    longest_name = max((len(names[row].split()) for row in dated), default=1)
    orders: list[int] = []
    others: dict[str, list[int]] = {"total": [], "remark": [], "continued": [], "dummy": []}
    group = 0
    for row in table.rows:
        kind = None
        if has_changeovers and names[row] in ("0", "-1") and _is_nothing(table, row):
            kind = "dummy"
        elif row not in dated or row == table.rows[-1]:
            texts = [
                text for at in range(len(table.headings)) if (text := table.text(row, at))
            ] or [""]
            label = table.order(row) or texts[0]
            if says_total(label, loosely=row not in dated):
                kind = "total"
            elif row in dated:
                pass
            elif not table.order(row) and _adds_up(table, summed, row, orders, group):
                kind = "total"
            elif len(texts) == 1 and len(label.split()) > longest_name and dated:
                kind = None if label == table.text(row, summed) else "remark"
            elif "job" in table and not table.order(row) and not _has_amount(table, row):
                kind = "continued"
        if kind:
            others[kind].append(row)
            group = len(orders) if kind != "continued" else group
        else:
            orders.append(row)
    _tell(table, others)
    return table.keeping(orders)


def says_total(label: str, loosely: bool) -> bool:
    """A customer may be called Total too, but then the row has an order's name."""
    words, totals = words_in(label), listed("words", "total")
    if " ".join(words) in totals:
        return True
    return loosely and bool(
        _GROUP_TITLE.fullmatch(label) or (" " in label and {*words[:1], *words[-1:]} & {*totals})
    )


def _is_nothing(table: MappedTable, row: int) -> bool:
    """The literature's job 0 takes no time, and only stands for the start."""
    columns = [column.at for column in table.columns if column.role in WORK_ROLES]
    return bool(columns) and not any(table.text(row, at).strip("0.,") for at in columns)


def _has_amount(table: MappedTable, row: int) -> bool:
    columns = (column.at for column in table.all("quantity", *WORK_ROLES))
    return any(re.search(r"\d", table.text(row, column)) for column in columns)


def _adds_up(
    table: MappedTable, column: int | None, row: int, orders: list[int], group: int
) -> bool:
    """Whether the row holds the sum of all orders above it, or of those since the last total."""
    if column is None or not table.text(row, column) or len(orders) < 1 + ("job" not in table):
        return False
    if "job" not in table and row != table.rows[-1]:
        return False
    for rows in (orders[group:], orders):
        cells = table.keeping([*rows, row]).column(column).values()
        try:
            *parts, total = map(NumberReader(cells, table.sheet.delimiter, None, set()), cells)
        except ValueError:
            return False
        if math.isclose(sum(parts), total, rel_tol=1e-3):
            return True
    return False


def _tell(table: MappedTable, others: dict[str, list[int]]) -> None:
    def numbers(kind: str) -> str:
        return some([str(row + 1) for row in others[kind]])

    findings = table.findings
    if len(others["total"]) == 1:
        findings.notice("totals", f"Row {numbers('total')} is a total, not an order")
    elif others["total"]:
        findings.notice("totals", f"Rows {numbers('total')} are totals, not orders")
    if others["dummy"]:
        findings.notice("dummy", f"Row {numbers('dummy')} stands for the start, and is no order")
    if others["remark"]:
        cells = (
            table.text(row, at) for row in others["remark"] for at in range(len(table.headings))
        )
        findings.doubt(
            "remarks",
            f"{table.label}: row {numbers('remark')} is left out, as it has only a remark, "
            f"which does not bear on the rows below: {quoted(filter(None, cells))}",
        )
    if others["continued"]:
        matters = any(table.text(row, c.at) for row in others["continued"] for c in table.columns)
        (findings.doubt if matters else findings.notice)(
            "continued-rows",
            f"{table.label}: row {numbers('continued')} is left out, as it has no name, "
            "due date or amount of work",
        )
