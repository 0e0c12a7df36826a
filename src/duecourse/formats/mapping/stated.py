"""What the options and a saved mapping say of one table, laid on its headings."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches

from duecourse.formats.findings import Finding, Fix, bad_option, quoted, refusal_of
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.mapping.options import BookOptions, RoleKey
from duecourse.formats.mapping.roles import CARRIED, ROLES, TABLE_ROLES
from duecourse.formats.tables.table import Table

OPEN = "?"  # in a saved mapping, it ends what the user has not confirmed


def headings_stated(name: str, options: BookOptions) -> dict[str, str]:
    """By role, the headings that may be this table's. They show which row is its header."""
    saved = options.tables.get(name, {}).get("columns", {})
    keys = ((RoleKey.of(key), heading) for key, heading in options.columns.items())
    tables = (name, None) if name in ("orders", "products") else (name,)
    return {f"saved {heading}": heading for heading in saved} | {
        key.role: heading for key, heading in keys if key.table in tables and heading
    }


def as_stated(
    table: Table, name: str, options: BookOptions, beside: Table | None = None
) -> MappedTable:
    """A role that names no table is about the orders, the products or both: whichever has the
    heading. `beside` is the other of those two."""
    columns, barred, aside = list[Column](), set[str](), set[int]()
    for key, text in _stated(name, options, table, beside):
        found = _columns_in(table, text, key.role) if text else []
        if key.role == CARRIED:
            aside.update(found)
        elif len(found) > 1 and (key.machine or not ROLES[key.role].several):
            raise bad_option("columns", f"{key} takes one column: to compute it, give a formula")
        elif found:
            columns += [Column(at, key.role, key.machine, stated=True) for at in found]
        else:
            barred.add(key.role)
    aside -= {column.at for column in columns}
    mapped = MappedTable(
        **vars(table),
        name=name,
        columns=tuple(columns),
        barred=frozenset(barred),
        closed=frozenset(aside),
        aside=frozenset(aside),
    )
    saved = options.tables.get(name, {}).get("columns")
    return _with_saved(mapped, saved, options) if saved else mapped


def saved_roles(table: MappedTable, doubts: list[Finding]) -> dict[str, str]:
    """By heading, what a settings file keeps.

    A column stays open if nobody has set it aside, if a doubt is about it,
    or if a fix would give its role to another.
    """
    saved, own = {}, [doubt for doubt in doubts if doubt.place.sheet == table.label]
    changed = {fix.value[0] for doubt in own for fix in doubt.fixes if fix.option == "columns"}
    doubted = {heading for doubt in own for heading in doubt.place.headings}
    doubted |= {
        table.headings[c.at] for c in table.columns if table.key(c.role) in changed and not c.stated
    }
    for at, heading in enumerate(table.headings):
        roles = [str(RoleKey(None, c.role, c.machine)) for c in table.columns if c.at == at]
        if roles or heading:
            mark = OPEN if heading in doubted or not (roles or at in table.aside) else ""
            saved[table.name_of(at)] = (" + ".join(roles) or CARRIED) + mark
    # Of several columns with one role, the first counts first.
    ranks = {table.name_of(c.at): rank for rank, c in reversed(list(enumerate(table.columns)))}
    return dict(sorted(saved.items(), key=lambda item: ranks.get(item[0], len(table.columns))))


def role_keys(text: str) -> list[RoleKey]:
    """Those in a saved mapping's entry for one column."""
    return [RoleKey.of(part) for part in text.strip().removesuffix(OPEN).split(" + ")]


def _stated(
    name: str, options: BookOptions, table: Table, beside: Table | None
) -> Iterator[tuple[RoleKey, str]]:
    def has(each: Table | None, text: str) -> bool:
        return bool(each and (each.columns_named(text) or each.columns_named(text.split("+")[0])))

    for spelling, text in options.columns.items():
        key = RoleKey.of(spelling)
        is_shared = key.role in (*TABLE_ROLES["products"], CARRIED)
        if key.table:
            is_own = key.table == name
        elif name == "products":
            is_own = is_shared and (not text or has(table, text))
            is_own &= f"products.{key}" not in options.columns
        else:
            is_theirs = is_shared and text and has(beside, text) and not has(table, text)
            is_own = name == "orders" and not is_theirs
        if is_own:
            yield key, text


def _columns_in(table: Table, text: str, role: str) -> list[int]:
    """Of one heading, or of several like "Order+Line". A heading may have a + of its own."""
    parts, found = text.split("+"), []
    while parts:
        whole = (n for n in range(len(parts), 1, -1) if "+".join(parts[:n]) in table.headings)
        count = next(whole, 1)
        found.append(table.column_named("+".join(parts[:count]).strip(), role))
        parts = parts[count:]
    return found


def _with_saved(table: MappedTable, saved: dict[str, str], options: BookOptions) -> MappedTable:
    """No role is guessed for it. What options say as well wins."""
    places = {heading: _place_of(table, heading) for heading in saved}
    said = {(c.role, c.machine) for c in table.columns}
    taken = {c.at for c in table.columns if c.role not in ("product", "family")} | table.aside
    columns, aside, lost = list(table.columns), set(table.aside), dict[str, RoleKey]()
    for heading, text in saved.items():
        at, is_open = places[heading], text.strip().endswith(OPEN)
        for key in role_keys(text):
            if key.role == CARRIED:
                aside.update([] if at is None or is_open else [at])
            elif (key.role, key.machine) in said or key.role in table.barred or at in taken:
                aside.update([] if at is None else [at])
            elif at is not None:
                columns.append(Column(at, key.role, key.machine, stated=not is_open))
            elif key.role not in options.formulas:
                lost[heading] = key
    known = {*places.values(), *(column.at for column in columns), *table.aside}
    new = [at for at, _ in table.headed() if at not in known]
    if lost:
        raise refusal_of(_lost(table, heading, key, new) for heading, key in lost.items())
    if gone := [heading for heading, at in places.items() if at is None]:
        table.findings.notice("column-gone", f"{table.label} no longer has {quoted(gone)}")
    for at in new:
        table.findings.doubt(
            "new-column",
            f"{table.label} has a new column, {table.headings[at]!r}, which is only carried",
            place=table.place(at),
        )
    return replace(
        table,
        columns=tuple(columns),
        closed=frozenset(range(len(table.headings))),
        aside=frozenset(aside - {column.at for column in columns}),
    )


def _place_of(table: Table, heading: str) -> int | None:
    """Case and punctuation may change, but with another unit it is another column."""
    found = table.columns_named(heading)
    letters = [c for c in heading.casefold() if c.isalnum()]
    for at in found:
        own = (table.headings[at], table.name_of(at))
        if any([c for c in each.casefold() if c.isalnum()] == letters for each in own):
            return at
    return None


def _lost(table: MappedTable, heading: str, key: RoleKey, new: list[int]) -> Finding:
    names, role = [table.name_of(at) for at in new], table.key(str(key))
    likely = get_close_matches(heading, names, 3, cutoff=0.5) or names[:3]
    fixes = [Fix("columns", (role, name), f"it is now {name!r}") for name in likely]
    return Finding(
        "column-lost",
        f"{table.label} has no column {heading!r}, which the settings take as {key}",
        table.place(),
        (*fixes, Fix("columns", (table.key(key.role), ""), "the plan can do without it")),
    )
