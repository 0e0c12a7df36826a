"""A list of changeovers: a row for each, with from, to and time."""

from dataclasses import replace

from duecourse.formats.findings import Findings, Fix
from duecourse.formats.guess.changeovers.descriptions import change_in
from duecourse.formats.guess.changeovers.list_columns import Known, ListColumns
from duecourse.formats.guess.changeovers.machines import machine_in
from duecourse.formats.guess.changeovers.table import (
    mirrored,
    note_columns,
    note_rows,
    reject,
    texts_of,
    titles_above,
)
from duecourse.formats.guess.changeovers.wording import (
    could_be_time,
    is_any,
    is_total,
    known,
    subject_of,
    unit_in,
)
from duecourse.formats.mapping.changeovers import ANY, JOINT, ChangeoverTable, Entry
from duecourse.formats.tables.headings import is_money
from duecourse.formats.tables.rows import data_rows
from duecourse.formats.tables.sheets import Sheet
from duecourse.formats.tables.units import UNIT_WORDS
from duecourse.formats.tables.values import yes_or_no
from duecourse.formats.words.vocabulary import phrase, words_in


def read_list(
    sheet: Sheet, columns: ListColumns, given: Known, findings: Findings
) -> ChangeoverTable:
    header, roles = columns.header, columns.roles
    width = max(map(len, sheet.rows))
    if columns.has_headings:
        headings, rows = texts_of(sheet, header, width), data_rows(sheet, header, findings)
        note_columns(sheet, findings, header, sorted({*range(width)} - columns.used()))
    else:
        headings = [""] * width
        rows = [row for row in range(header + 1, len(sheet.rows)) if any(texts_of(sheet, row))]
    remarks = titles_above(sheet, header + (not columns.has_headings))
    machines = {at: machine_in(headings[at], given.machines) for at in columns.times}
    units = {at: unit_in(headings[at]) if machines[at] else None for at in columns.times}
    entries: list[Entry] = []
    totals, remark_rows, inactive = [], [], []
    timed = (row for row in reversed(rows) if texts_of(sheet, row, width)[columns.times[0]])
    last = next(timed, None)
    for row in rows:
        texts = texts_of(sheet, row, width)
        said = _said(texts, columns)
        labels = [said[role] for role in ("from", "to", "attribute", "change") if role in said]
        labels = labels or [said["machine"]]
        filled, times = [*filter(None, texts)], [texts[at] for at in columns.times]
        if row == rows[0] and not any(labels) and (unit := _unit(times[0])):
            remarks.insert(0, f"in {unit}")
        elif row == rows[0] and not any(labels) and given.of_costs and is_money(times[0]):
            pass  # the currency
        elif _is_total(labels, filled, given, is_last=row == last):
            totals.append(row)
        elif len(filled) == 1 and not any(times) and " " in filled[0] and len(labels) > 1:
            remarks.append(filled[0])
            remark_rows.append(row)
        elif _answer(sheet, findings, row, roles, "active") is False:
            inactive.append(row)
        else:
            entry = _entry(sheet, findings, row, roles, said)
            is_both_ways = _answer(sheet, findings, row, roles, "both_ways")
            for at in columns.times:
                machine, unit = machines[at] or entry.machine, entry.unit or units[at]
                entries.append(entry._replace(column=at, machine=machine, unit=unit))
                if is_both_ways:
                    entries += mirrored(entries[-1:])
    _doubt_validity(sheet, findings, headings, rows)
    note_rows(sheet, findings, inactive, "which is not active")
    note_rows(sheet, findings, totals, "a total")
    note_rows(sheet, findings, remark_rows, "a remark")
    side = roles.get("from", roles.get("to"))
    subject = "" if side is None else subject_of(headings[side])
    more = [subject_of(headings[source]) for source, _ in columns.more_sides]
    heading, parts = headings[columns.times[0]], (subject, *more) if more else ()
    table = ChangeoverTable(sheet, findings, entries, heading, remarks, subject, parts=parts)
    if more or "change" in roles or any(machines.values()) or not columns.has_headings:
        return table
    value = {"cost" if given.of_costs else "time": columns.times[0]}
    return replace(table, header=header, roles=roles | value)


def _said(texts: list[str], columns: ListColumns) -> dict[str, str]:
    said = {role: texts[column] for role, column in columns.roles.items()}
    for side, more in zip(("from", "to"), zip(*columns.more_sides, strict=True), strict=False):
        labels = [said[side], *(texts[at] for at in more)]
        if any(labels):
            said[side] = JOINT.join(ANY if not each or is_any(each) else each for each in labels)
    if "change" in said and (change := change_in(said["change"])):
        said |= zip(("from", "to", "attribute"), change, strict=True)
    return said


def _doubt_validity(sheet: Sheet, findings: Findings, headings: list[str], rows: list[int]) -> None:
    for at, words in enumerate(map(words_in, headings)):
        is_end = known("validity") & {*words} and known("until") & {*words}
        if is_end and any(texts_of(sheet, row, at + 1)[at] for row in rows):
            findings.doubt(
                "lapsed-changeovers",
                f"{sheet.label}: {headings[at]!r} is not used, so every row holds",
                Fix("where", f"setups.{headings[at]}=", "only rows without such a date hold"),
            )


def _entry(
    sheet: Sheet, findings: Findings, row: int, roles: dict[str, int], said: dict[str, str]
) -> Entry:
    source, target, attribute = said.get("from", ANY), said.get("to", ANY), said.get("attribute")
    if "change" in said and "from" not in said:
        reject(sheet, findings, row, roles["change"], "write the change like 'White -> Black'")
    if attribute and not source and not target:
        source = target = ANY
    for side, label in (("from", source), ("to", target)):
        if not label:
            reject(
                sheet, findings, row, roles[side], "the cell is empty: name one, or write * for any"
            )
    if attribute == "" and not {"from", "to"} & said.keys():
        reject(sheet, findings, row, roles["attribute"], "the cell is empty")
    unit = _unit(said.get("unit", ""))
    if said.get("unit") and not unit:
        reject(sheet, findings, row, roles["unit"], f"{said['unit']!r} is not s, min, h or d")
    is_forbidden = (
        _answer(sheet, findings, row, roles, "forbidden")
        or _answer(sheet, findings, row, roles, "allowed") is False
    )
    machine = said.get("machine", "")
    return Entry(source, target, row, 0, machine, attribute or "", unit, is_forbidden)


def _answer(
    sheet: Sheet, findings: Findings, row: int, roles: dict[str, int], role: str
) -> bool | None:
    if role not in roles:
        return None
    text = texts_of(sheet, row, roles[role] + 1)[roles[role]]
    if text and yes_or_no(text) is None:
        reject(sheet, findings, row, roles[role], f"{text!r} is neither yes nor no")
    return yes_or_no(text)


def _unit(text: str) -> str | None:
    return UNIT_WORDS.get(phrase(text)) if text else None


def _is_total(labels: list[str], filled: list[str], given: Known, is_last: bool) -> bool:
    if not any(labels):
        return is_total(filled[0]) or (is_last and all(map(could_be_time, filled)))
    first = next(filter(None, labels))
    return is_total(first) and phrase(first) not in given.labels
