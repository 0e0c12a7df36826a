"""Checks the arguments of a problem that name and group its jobs."""

from collections import Counter
from numbers import Integral
from typing import Any, TypeAlias

from duecourse.model.checks import MAX_JOBS, indices, length, one_each
from duecourse.model.errors import InputError
from duecourse.model.instance import Ints

Columns: TypeAlias = tuple[tuple[str, tuple[str, ...]], ...]


def unique_names(argument: str, names: Any, count: int) -> tuple[str, ...]:
    """The names as text; "0", "1" and so on if there are none."""
    texts = tuple(map(str, range(count) if names is None else one_each(argument, names, count)))
    if len(set(texts)) < count:
        raise InputError(f"{argument} holds {Counter(texts).most_common(1)[0][0]!r} more than once")
    return texts


def checked_families(
    family: Any, family_names: Any, jobs: int, setup_rows: int | None
) -> tuple[Ints | None, tuple[str, ...]]:
    """Each job's family, and the names of as many families as the setups have rows."""
    if family is None:
        if family_names is not None and len(family_names):
            raise InputError("family_names needs family, the family index of each job")
        return None, ()
    count = setup_rows
    if count is None and family_names is not None:
        count = length("family_names", family_names)
    limit = MAX_JOBS if count is None else count
    families = indices("family", one_each("family", family, jobs), limit, "family")
    if count is None:
        count = int(families.max(initial=-1)) + 1
    return families, unique_names("family_names", family_names, count)


def checked_initial_families(
    given: Any, families: int, machines: int
) -> tuple[int | None, ...] | None:
    entries = () if given is None else one_each("initial_family", given, machines)
    if not (known := [entry for entry in entries if entry is not None]):
        return None
    if families == 0:
        raise InputError("initial_family needs family, the family index of each job")
    indices("initial_family", known, families, "family")
    return tuple(None if entry is None else int(entry) for entry in entries)


def checked_orders(order: Any, jobs: int) -> tuple[int | str, ...] | None:
    entries = () if order is None else one_each("order", order, jobs)
    for job, entry in enumerate(entries):
        if not isinstance(entry, str | Integral):
            raise InputError(f"order[{job}] is {entry!r}: it must be a name or a whole number")
    return tuple(str(each) if isinstance(each, str) else int(each) for each in entries) or None


def checked_tool_names(names: Any, tools: tuple[int | None, ...] | None) -> tuple[str, ...] | None:
    if names is None:
        return None
    if tools is None:
        raise InputError("tool_names needs tool, the index of each job's tool")
    needed = max((tool + 1 for tool in tools if tool is not None), default=0)
    return unique_names("tool_names", names, max(length("tool_names", names), needed))


def carried_columns(extra: Any, jobs: int) -> Columns:
    return tuple(
        (str(heading), tuple(map(str, one_each(f"extra[{heading!r}]", cells, jobs))))
        for heading, cells in dict(extra).items()
    )
