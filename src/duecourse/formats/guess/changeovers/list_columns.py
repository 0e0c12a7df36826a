"""Which column of a changeover list holds what."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import product

from duecourse.formats.findings import Findings, Fix, Place, quoted, refusal
from duecourse.formats.guess.changeovers.descriptions import change_in
from duecourse.formats.guess.changeovers.machines import machine_in
from duecourse.formats.guess.changeovers.table import HEADER_WITHIN_ROWS, column_texts, texts_of
from duecourse.formats.guess.changeovers.wording import (
    KINDS,
    could_be_time,
    is_time_heading,
    known,
    mentions,
    says,
    sides_in,
    subject_of,
)
from duecourse.formats.tables.headings import is_money, is_one_of, parse_heading
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Sheet
from duecourse.model.errors import InputError

_MOST_COLUMNS = 1_100


@dataclass(frozen=True)
class Known:
    """The keys of what the orders have. They tell labels from headings."""

    labels: set[str]
    machines: set[str]
    of_costs: bool = False  # whether the table is to hold money in place of times


@dataclass(frozen=True)
class ListColumns:
    header: int  # the row of the headings, or else the one before the first entry
    times: list[int]  # one, or one for each machine
    roles: dict[str, int] = field(default_factory=dict)  # from, to, machine, attribute, unit...
    has_headings: bool = True
    more_sides: tuple[tuple[int, int], ...] = ()  # from and to of further attributes

    def used(self) -> set[int]:
        return {*self.times, *self.roles.values()}.union(*self.more_sides)


def headed_columns(sheet: Sheet, given: Known, findings: Findings) -> ListColumns | None:
    for header in range(min(len(sheet.rows), HEADER_WITHIN_ROWS)):
        headings = texts_of(sheet, header)
        if not 2 <= sum(map(bool, headings)) <= _MOST_COLUMNS:
            continue
        roles = side_roles(sheet, header, given)
        if not {"from", "to"} <= roles.keys():
            roles = _with_unsaid_side(sheet, header, roles)
        others = [at for at, text in enumerate(headings) if text and at not in roles.values()]
        sides = [roles[role] for role in ("from", "to", "attribute") if role in roles]
        if not sides and "machine" in roles and len(others) == 1:
            sides = [roles["machine"]] if mentions(headings[others[0]], "changeover") else []
        if sides and others and not _is_grid_header(sheet, header, roles):
            roles = _unheaded_machines(sheet, header, others, given) | roles
            more = _more_sides(sheet, header, roles, given)
            columns = ListColumns(header, [], roles, more_sides=more)
            return replace(columns, times=time_columns(sheet, columns, given, findings))
    return None


def described_columns(sheet: Sheet, given: Known, findings: Findings) -> ListColumns | None:
    """Of a list whose first column has changes like "White -> Black" or "Colour change"."""
    rows = (row for row in range(len(sheet.rows)) if sum(map(bool, texts_of(sheet, row))) > 1)
    if (header := next(rows, None)) is None:
        return None
    headings = texts_of(sheet, header)
    first, second, *_ = (at for at, text in enumerate(headings) if text)
    texts = [*filter(None, column_texts(sheet, first, header + 1))][:200]
    described = [text for text in texts if label_key(text) not in given.labels and change_in(text)]
    has_sides = len({side for text in headings[first + 1 :] for side, _ in sides_in(text)}) == 2
    if 2 * len(described) <= len(texts) or has_sides or {*headings} & {*texts}:
        return None
    if could_be_time(headings[second]) and change_in(headings[first]):
        return ListColumns(header - 1, [second], {"change": first}, has_headings=False)
    roles = {role: at for role, at in side_columns(headings).items() if at != first}
    columns = ListColumns(header, [], roles | {"change": first})
    return replace(columns, times=time_columns(sheet, columns, given, findings))


def plain_columns(sheet: Sheet, given: Known) -> ListColumns | None:
    """Of a list of just two or three columns, whose headings say nothing or are missing."""
    rows = [row for row in range(len(sheet.rows)) if sum(map(bool, texts_of(sheet, row))) > 1]
    columns = sorted({at for row in rows for at, text in enumerate(texts_of(sheet, row)) if text})
    if len(columns) not in (2, 3):
        return None
    top, *body = ([texts_of(sheet, row, columns[-1] + 1)[at] for at in columns] for row in rows)
    has_headings = not could_be_time(top[-1])
    body = body if has_headings else [top, *body]
    if not body or not all(top):
        return None
    *labels, _ = ({label_key(text) for text in column} for column in zip(*body, strict=True))
    if not all(map(could_be_time, labels[-1])):
        is_list = len(labels) == 2 or label_key(top[-1]) not in labels[0] | given.labels
        is_list &= not all(map(could_be_time, labels[0])) or bool(labels[0] & given.labels)
        is_list &= 2 * sum(not could_be_time(row[-2]) for row in body) > len(body)
    else:
        are_headings = has_headings and (given.labels | labels[0]).isdisjoint(map(label_key, top))
        is_list = are_headings and all(each & given.labels for each in labels)
    if not is_list or (len(labels) == 1 and not labels[0] & given.labels):
        return None
    roles = dict(zip(("from", "to")[-len(labels) :], columns, strict=False))
    return ListColumns(rows[0] - (not has_headings), columns[-1:], roles, has_headings)


def side_roles(sheet: Sheet, header: int, given: Known) -> dict[str, int]:
    """All columns of a list but those of its times."""
    headings = texts_of(sheet, header)
    return side_columns(headings) | _label_columns(sheet, header, headings, given)


def side_columns(headings: list[str]) -> dict[str, int]:
    """The columns that say something of a row besides its labels and its time."""
    roles: dict[str, int] = {}
    for column, heading in enumerate(headings):
        if heading and (role := _side_role(heading)):
            roles.setdefault(role, column)
    return roles


def _side_role(heading: str) -> str | None:
    for role in ("machine", "unit"):
        if is_one_of(heading, "usual", role) or is_one_of(heading, "possible", role):
            return role
    words = [word for word in parse_heading(heading).words if word not in ("is", "name", "id")]
    roles = ("attribute", "both_ways", "allowed", "forbidden", "active")
    return next((role for role in roles if len(heading) > 3 and says(" ".join(words), role)), None)


def _label_columns(sheet: Sheet, header: int, headings: list[str], given: Known) -> dict[str, int]:
    """Of several, such as a code and a description, those that have the orders' labels."""
    columns: dict[str, list[int]] = {"from": [], "to": []}
    for column, heading in enumerate(headings):
        sides = {side for side, _ in sides_in(heading)}
        if len(sides) == 1 and not mentions(heading, "time") and not is_money(heading):
            columns[sides.pop()].append(column)

    def hits(column: int) -> int:
        return len(given.labels & set(map(label_key, {*column_texts(sheet, column, header + 1)})))

    if pairs := list(product(columns["from"][:5], columns["to"][:5])):
        alike = [(a, b) for a, b in pairs if subject_of(headings[a]) == subject_of(headings[b])]
        source, target = max(alike or pairs, key=lambda pair: sum(map(hits, pair)))
        return {"from": source, "to": target}
    return {side: found[0] for side, found in columns.items() if found}


def _unheaded_machines(
    sheet: Sheet, header: int, others: list[int], given: Known
) -> dict[str, int]:
    """A column that names the plan's machines says whose row it is, whatever its heading."""
    names = {name for name in given.machines if not name.isdigit()}
    for at in others[:20] if names else ():
        keys = set(map(label_key, set(column_texts(sheet, at, header + 1)))) - {""}
        if keys & names and 2 * len(keys & names) >= min(len(keys), len(names)):
            return {"machine": at}
    return {}


def _more_sides(
    sheet: Sheet, header: int, roles: dict[str, int], given: Known
) -> tuple[tuple[int, int], ...]:
    """ "From size" beside "From colour", but not a description that only repeats a code."""
    if not {"from", "to"} <= roles.keys():
        return ()
    by_subject: dict[str, dict[str, int]] = defaultdict(dict)
    for at, heading in enumerate(texts_of(sheet, header)):
        if len(sides := sides_in(heading)) == 1 and at not in roles.values():
            by_subject[subject_of(heading)][sides[0][0]] = at

    def labels(source: int, target: int) -> list[str]:
        return [*column_texts(sheet, source, header + 1), *column_texts(sheet, target, header + 1)]

    def tells_more(source: int, target: int) -> bool:
        first, own = labels(roles["from"], roles["to"]), labels(source, target)
        is_free = len(set(zip(first, own, strict=True))) > len(set(first))
        return is_free and not given.labels.isdisjoint(map(label_key, own))

    pairs = ((each["from"], each["to"]) for each in by_subject.values() if len(each) == 2)
    return tuple(pair for pair in pairs if tells_more(*pair))


def _with_unsaid_side(sheet: Sheet, header: int, roles: dict[str, int]) -> dict[str, int]:
    """For "Previous, Product, Time", and for "Family, Time", which is the time to change to it."""
    headings = texts_of(sheet, header)
    others = [at for at, text in enumerate(headings) if text and at not in roles.values()]
    if not any(is_time_heading(headings[at]) or is_money(headings[at]) for at in others):
        return {}
    kinds = [at for at in others if _names_a_kind(headings[at])]
    said = next((side for side in ("from", "to") if side in roles), None)
    if said is None and not kinds:
        return roles
    first = roles[said] if said else kinds[0]
    labels = {text for text in column_texts(sheet, first, header + 1) if not could_be_time(text)}
    partners = [
        at
        for at in others[:20]
        if at != first and (at in kinds or labels & {*column_texts(sheet, at, header + 1)})
    ]
    if said:
        return roles | {"to" if said == "from" else "from": at for at in partners[:1]}
    return {} if partners else roles | {"to": first}


def _names_a_kind(heading: str) -> bool:
    words = parse_heading(heading).words
    return not (is_time_heading(heading) or is_money(heading)) and any(
        known(kind) & {*words} for kind in KINDS
    )


def _is_grid_header(sheet: Sheet, header: int, roles: dict[str, int]) -> bool:
    """A family may be called A or New, which are also words for "to"."""
    headings = texts_of(sheet, header)
    below = texts_of(sheet, header + 1, len(headings)) if sheet.rows[header + 1 :] else headings
    sides = [roles[role] for role in ("from", "to") if role in roles]
    for left in range(min(len(headings), 5)):
        down = set(map(label_key, set(column_texts(sheet, left, header + 1)))) - {""}
        are_below = len(down.intersection(map(label_key, below[left:]))) > 1
        if are_below and not below[left] and len(sides) < 2:
            return True  # the word To above the labels
        across = sides if len(sides) == 2 else range(len(headings))
        if any(at > left and label_key(headings[at]) in down for at in across):
            return True
    return False


def time_columns(sheet: Sheet, columns: ListColumns, given: Known, findings: Findings) -> list[int]:
    header, where = columns.header, f"{sheet.label}, row {columns.header + 1}"
    headings = texts_of(sheet, header)
    others = [at for at, text in enumerate(headings) if text and at not in columns.used()]
    if not others:
        raise InputError(f"{where}: no column holds the times: add one headed 'time'")
    if by_machine := [at for at in others if machine_in(headings[at], given.machines)]:
        return by_machine
    if given.of_costs:
        return [_cost_column(headings, others, where)]
    if "unit" in columns.roles:
        headings = ["time" if says(text, "amount") else text for text in headings]
    if all(is_money(headings[at]) for at in others):
        text = f"{where}: {headings[others[0]]!r} is money, and no column has a time"
        raise refusal("costs-as-times", text, Fix("setup_costs", when="these are the costs"))

    def likelihood(column: int) -> tuple[bool, ...]:
        heading, texts = headings[column], [*filter(None, column_texts(sheet, column, header + 1))]
        holds_times = 2 * sum(map(could_be_time, texts[:200])) > len(texts[:200])
        named = mentions(heading, "changeover")
        return not is_money(heading), holds_times, is_time_heading(heading), named

    best = max(map(likelihood, others))
    first, *rivals = (at for at in others if likelihood(at) == best)

    def fixes(found: list[int]) -> list[Fix]:
        return [
            Fix("columns", ("setups.time", headings[at]), f"it is {headings[at]!r}")
            for at in found[:3]
        ]

    if rivals:
        text = (
            f"{quoted(headings[at] for at in (first, *rivals))} could each be the changeover time"
        )
        raise refusal("tie", f"{where}: {text}", *fixes([first, *rivals]))
    numbers, place = (
        [at for at in others if at != first and likelihood(at)[1]],
        Place(sheet.label, (headings[first],)),
    )
    if not any(best[2:]) and numbers:
        text = f"{where}: {headings[first]!r} is taken for the changeover time"
        findings.doubt("changeover-time", text, *fixes(numbers), place=place)
    elif timed := [at for at in numbers if all(likelihood(at)[:3])]:
        others_named = quoted(headings[at] for at in timed)
        text = f"{headings[first]!r} is the changeover time, and {others_named} is not added to it"
        findings.doubt("changeover-time", f"{where}: {text}", *fixes(timed), place=place)
    return [first]


def _cost_column(headings: list[str], others: list[int], where: str) -> int:
    costs = [at for at in others if is_money(headings[at])]
    costs = costs or [at for at in others if not is_time_heading(headings[at])]
    if len(costs) != 1:
        fixes = [Fix("columns", ("setup_costs.cost", headings[at])) for at in (costs or others)[:3]]
        raise refusal("no-cost", f"{where}: which column holds the costs?", *fixes)
    return costs[0]
