"""Which column gives the units of another's numbers."""

from duecourse.formats.guess.claims import claims
from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.units import Measure, measure_in
from duecourse.formats.words.vocabulary import listed, plain, words_in

_TIMED = ("processing", "cycle", "rate", "setup", "remaining")


def units_beside(table: MappedTable, column: int, *, of_time: bool) -> int | None:
    """The column with each row's unit: of time, or else of what is made.

    It is the one named after the numbers, or next to them, or else one that belongs to no other
    numbers.
    """
    likely = {column.at for column in table.all("unit")}
    if "unit" not in table.barred:
        likely |= {at for at in table.free() if is_unit_heading(table.headings[at])}
    fitting = [at for at in sorted(likely) if _holds(table, at, of_time)]
    own = [at for at in fitting if _owner(table, at) == column]
    if not own and not (of_time and parse_heading(table.headings[column]).measure.unit):
        own = [at for at in fitting if len(fitting) == 1 and _named_for(table, at) is None]
        own = own or [at for at in fitting if _owner(table, at) is None]
        own = own or ([] if of_time else fitting)
    return own[0] if own else None


def is_unit_heading(heading: str) -> bool:
    words = words_in(heading)
    if found := claims(heading):
        return "unit" in found
    return not parse_heading(heading).measure.ratio and (
        not {*words}.isdisjoint(listed("usual", "unit"))
        or any(part in plain(heading) for part in listed("telltale", "unit"))
    )


def _holds(table: MappedTable, column: int, of_time: bool) -> bool:
    texts = set(table.column(column).texts()) - {""}
    measures = [measure_in(text) or Measure() for text in texts]
    is_time = any(each.ratio or (each.unit and not each.counted) for each in measures)
    if any(each.unit for each in measures) and not is_time:  # m: metres, or minutes
        is_time = "quantity" not in table and all(each.unit for each in measures)
    is_counted = any(not text[0].isdigit() for text in texts) and not is_time
    return is_time if of_time else is_counted


def _owner(table: MappedTable, column: int) -> int | None:
    amounts = [each.at for each in table.all(*_TIMED, "quantity")]
    named = _named_for(table, column)
    if named is None and column - 1 in amounts:
        return column - 1
    return named


def _named_for(table: MappedTable, column: int) -> int | None:
    """The column whose heading is part of this one's: "Setup time unit"."""
    vague = {*listed("words", "clock"), *listed("words", "linking"), *listed("usual", "unit")}
    words = set(words_in(table.headings[column])) - vague
    for each in table.all(*_TIMED, "quantity"):
        named = set(parse_heading(table.headings[each.at]).words) - vague
        if named and named <= words:
            return each.at
    return None
