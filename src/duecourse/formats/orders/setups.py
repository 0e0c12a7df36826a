"""Matches a changeover table to the orders, by family or by job."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from duecourse.formats.orders.changeovers import (
    ChangeoverTable,
    find_changeovers,
    folded,
    setup_matrix,
)
from duecourse.formats.orders.durations import parse_duration
from duecourse.formats.orders.findings import some
from duecourse.formats.orders.numbers import NumberReader
from duecourse.formats.orders.sheets import Cells, cell_text
from duecourse.formats.orders.sources import Sources
from duecourse.formats.orders.timebase import stated_unit
from duecourse.formats.orders.units import checked_unit
from duecourse.formats.orders.values import ValueReader
from duecourse.model.errors import InputError
from duecourse.model.instance import Floats


@dataclass(frozen=True)
class Setups:
    families: list[str]  # of each order; none where the changeovers are by job
    labels: list[str]
    matrix: Floats | None = None  # with a last row of first setups


def read_setups(
    sources: Sources, processing: Cells, reader: ValueReader, names: list[str], family: Cells | None
) -> Setups:
    options, findings = sources.options, processing.findings
    table = find_changeovers(sources.changeovers, findings) if sources.changeovers else None
    spell = _one_spelling(family.texts() if family else [], table)
    families = list(map(spell, family.texts())) if family else []
    initial = None if options.initial_family is None else spell(cell_text(options.initial_family))
    if table is None and options.default_setup is None:
        if initial is not None:
            raise InputError("--initial-family needs changeovers: give --setups or --default-setup")
        if len(set(families)) > 1:
            findings.notes.append("Changeovers: none given, so all take no time")
        return Setups(families, list(dict.fromkeys(families)))

    if table and family and not _is_by_family(table.labels(), set(family.texts()), set(names)):
        families = []
    for index, text in enumerate(families):
        if family and not text:
            family.reject(index, "the cell is empty, and the changeovers need a family")
    labels, times = list(dict.fromkeys(families)) or names, []
    unit = _bare_unit(table, sources, processing, reader)
    if table:
        table = table.respelt(spell) if families else table
        _check_labels(table, labels, initial, has_default=options.default_setup is not None)
        table = table.only({*labels, initial or ""}, set(labels))
        times = reader.durations(table.cells, unit, required=False)
        kind, shown_unit = "family" if families else "job", unit or reader.unit
        in_unit = f", in {shown_unit}" if shown_unit else ""
        findings.notes.append(f"Changeovers: by {kind}{in_unit}, from {table.cells.sheet.label}")
    default = (
        None if options.default_setup is None else _default(options.default_setup, unit, reader)
    )
    return Setups(families, labels, setup_matrix(table, times, labels, initial, default))


def _one_spelling(families: list[str], table: ChangeoverTable | None) -> Callable[[str], str]:
    """WHITE and White are one family, unless the table has changeovers from each."""
    sources = {source for source, _ in table.pairs} if table else set()
    if len(set(map(folded, sources))) < len(sources):
        return str
    usual = {folded(label): label for label in (*reversed(dict.fromkeys(families)), *sources)}

    @cache
    def spell(label: str) -> str:
        return usual.get(folded(label), label)

    return spell


def _is_by_family(labels: set[str], families: set[str], jobs: set[str]) -> bool:
    if labels >= families or labels.isdisjoint(jobs):
        return True
    return not (labels >= jobs or labels.isdisjoint(families))


def _bare_unit(
    table: ChangeoverTable | None, sources: Sources, processing: Cells, reader: ValueReader
) -> str | None:
    """What a changeover without a unit is in: the table's unit, or else the processing times'."""
    option = checked_unit("--setup-unit", sources.options.setup_unit)
    if table and table.unit and option and table.unit != option:
        raise InputError(
            f"{table.cells.sheet.label} is in {table.unit}, but --setup-unit says {option}"
        )
    unit = option or (table and table.unit) or stated_unit(processing, sources.options)
    if unit is None and reader.unit and table and reader.units_in(processing) != {reader.unit}:
        number = reader.number_reader(table.cells)
        for cell in table.cells.values():
            try:
                bare = number(cell) != 0
            except ValueError:
                continue
            if bare:
                raise InputError(
                    f"{table.cells.sheet.label}: which unit are the changeovers in? "
                    "Give --setup-unit h or --setup-unit min"
                )
    return unit


def _check_labels(
    table: ChangeoverTable,
    labels: list[str],
    initial: str | None,
    has_default: bool,
) -> None:
    known, source = table.labels(), table.cells.sheet.label
    if not known:
        raise InputError(f"{source}: there are no changeovers under the header")
    if initial is not None and initial not in known and initial not in labels:
        raise InputError(
            f"--initial-family {initial!r} is not in {source}: it has {some(sorted(known))}"
        )
    if len(labels) > 1 and known.isdisjoint(labels):
        raise InputError(
            f"{source} is about {some(sorted(known))}, but the orders have {some(labels)}: "
            'if another column holds these, give --column family="HEADING"'
        )
    if has_default and (absent := [label for label in labels if label not in known]):
        table.cells.findings.doubts.append(
            f"{source} does not mention {some(absent)}: --default-setup is used"
        )


def _default(value: str | float, unit: str | None, reader: ValueReader) -> float:
    try:
        number = NumberReader([], ",", reader.decimal, set())
        time = reader.in_plan_unit(parse_duration(value, number, None), unit)
    except ValueError as error:
        raise InputError(f"--default-setup: {error}") from None
    if time < 0:
        raise InputError(f"--default-setup: {value} is negative")
    return time
