"""The orders' families and the setup times between them, from the changeover tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from duecourse.formats.findings import Findings, some
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.changeovers.combining import Combiner, Mask
from duecourse.formats.orders.changeovers.current import current_labels, spare_kinds
from duecourse.formats.orders.changeovers.families import families_of
from duecourse.formats.orders.changeovers.layouts import read_tables
from duecourse.formats.orders.changeovers.list_columns import Known
from duecourse.formats.orders.changeovers.machines import by_titled_machine
from duecourse.formats.orders.changeovers.matching import Criterion, Trait, criteria_for, labels_of
from duecourse.formats.orders.changeovers.matrices import setup_matrices
from duecourse.formats.orders.changeovers.rules import Rules, start_label
from duecourse.formats.orders.changeovers.table import ChangeoverTable, NoChangeoverTable
from duecourse.formats.orders.changeovers.times import TimeReader
from duecourse.formats.orders.changeovers.wording import is_any
from duecourse.formats.orders.sources import Sources
from duecourse.formats.orders.timebase import stated_unit
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.units import checked_unit
from duecourse.formats.tables.values import ValueReader
from duecourse.model.instance import Floats


@dataclass(frozen=True)
class Setups:
    families: list[str]  # of each order; none where the changeovers are by job
    labels: list[str]
    setup: Floats | None = None  # each with one more dimension if the machines differ
    initial: Floats | None = None
    used: tuple[Cells, ...] = ()  # the columns that decide the changeovers

    def arguments(self) -> dict[str, Any]:
        """Those of `Problem`."""
        data: dict[str, Any] = {"setup": self.setup, "initial_setup": self.initial}
        if self.families:
            index = {label: number for number, label in enumerate(self.labels)}
            data |= {"family": [index[text] for text in self.families], "family_names": self.labels}
        return data


def read_setups(
    sources: Sources,
    processing: Cells,
    reader: ValueReader,
    names: list[str],
    family: Cells | None,
    attributes: Sequence[Cells] = (),
    machines: Sequence[str] = (),
    current: Sequence[str | None] = (),
    eligible: Mask | None = None,
) -> Setups:
    """`current` is what each machine is set up for, and `eligible` is by order and machine."""
    options, findings = sources.options, processing.findings
    usual = [Trait("family", family.texts(), family)] if family else []
    usual.append(Trait("job", names))
    traits = [*usual, *(Trait("attribute", cells.texts(), cells) for cells in attributes)]
    tables = _tables(sources, traits, machines, findings)
    initial = None if options.initial_family is None else cell_text(options.initial_family)
    now = [text or initial for text in current or [None] * max(len(machines), 1)]
    spare = list(filter(None, options.more_families))
    if not tables and options.default_setup is None:
        return _without_changeovers(usual[0], spare, findings)

    criteria = criteria_for(tables, traits) or [Criterion(usual[0])]
    by_job = any(criterion.trait.kind == "job" for criterion in criteria)
    handles = [Criterion(trait) for trait in usual]
    families = families_of(criteria, usual[0])
    families = families.with_spare({} if by_job else spare_kinds(spare, criteria, handles))
    labels = _labels_now(now, criteria, handles, findings)
    rules = [
        Rules(
            criterion,
            [kind[at] for kind in families.kinds],
            [label for each in labels if (label := each[at])],
            machines,
        )
        for at, criterion in enumerate(criteria)
    ]
    times = _time_reader(processing, reader, options)
    for each in rules:
        each.read(times)
    findings.raise_bad_cells()
    default, default_text = (
        (None, "")
        if options.default_setup is None
        else times.default(options.default_setup, tables)
    )
    combiner = Combiner(rules, families.kinds, default, options.combine_setups or "max")
    kept, setup, first = setup_matrices(combiner, families, labels, machines, eligible)
    _tell(combiner, times, default_text, options, findings)
    used = tuple(cells for each in criteria for cells in each.trait.columns)
    of_orders = [] if by_job else [families.labels[number] for number in families.numbers]
    return Setups(of_orders, kept, setup, first, used)


def _tables(
    sources: Sources, traits: list[Trait], machines: Sequence[str], findings: Findings
) -> list[ChangeoverTable]:
    if not sources.changeovers:
        return []
    labels = {label_key(text) for trait in traits for text in set(trait.texts) if text}
    given, tables = Known(labels, set(map(label_key, machines))), []
    for sheet in sources.changeovers:
        try:
            tables += read_tables(sheet, given, findings)
        except NoChangeoverTable as error:
            if not sources.may_be_something_else(sheet):
                raise
            findings.doubts.append(f"{error}. So it is not used")
    return by_titled_machine(tables, given.machines)


def _without_changeovers(trait: Trait, spare: list[str], findings: Findings) -> Setups:
    families = Criterion(trait).values if trait.kind == "family" else []
    if len(set(families)) > 1:
        findings.notes.append("Changeovers: none given, so all take no time")
    keys = set(map(label_key, families))
    spare = [label for label in spare if label_key(label) not in keys]
    return Setups(families, list(dict.fromkeys(families + spare)))


def _labels_now(
    now: list[str | None], criteria: list[Criterion], handles: list[Criterion], findings: Findings
) -> list[list[str | None]]:
    """For each machine, its label under each criterion."""
    labels = {
        text: current_labels(text, criteria, handles, findings)
        for text in dict.fromkeys(now)
        if text
    }
    unused = [start_label(criterion) for criterion in criteria] if not all(now) else []
    if any(unused):
        findings.notes.append(
            f"A first order takes the changeover from {max(filter(None, unused))}"
        )
    return [labels[text] if text else unused for text in now]


def _time_reader(processing: Cells, reader: ValueReader, options: BookOptions) -> TimeReader:
    unit = stated_unit(processing, options)
    if unit is None and reader.units_in(processing) == {reader.unit}:
        unit = reader.unit
    return TimeReader(reader, checked_unit("--setup-unit", options.setup_unit), unit)


def _tell(
    combiner: Combiner, times: TimeReader, default: str, options: BookOptions, findings: Findings
) -> None:
    criteria = [rules.criterion for rules in combiner.rules]
    by = " and ".join(criterion.trait.name for criterion in criteria)
    if not criteria[0].tables:
        findings.notes.append(f"Changeovers: {default} for each change of {by}")
        return
    by += f" ({'their sum' if combiner.combination == 'sum' else 'the longest'})" * bool(
        criteria[1:]
    )
    origins = (f"{unit}{', ' * bool(unit)}from {label}" for label, unit in times.taken.items())
    findings.notes.append(f"Changeovers: by {by}, {'; '.join(origins)}")
    if combiner.combination_matters and options.combine_setups is None:
        findings.doubts.append(
            "where several things change at once, only the longest changeover counts: give "
            "--combine-setups sum if they add up, or --combine-setups max if they do not"
        )
    if default:
        pairs = f"from {combiner.missing}" if combiner.missing else "nowhere: no pair is missing"
        findings.notes.append(f"The default changeover of {default} is used {pairs}")
    for rules in combiner.rules:
        tables, absent = rules.criterion.tables, sorted(rules.unmentioned)
        source, wildcards = tables[0].sheet.label, set(map(is_any, labels_of(tables)))
        if absent and wildcards == {True, False}:
            findings.notes.append(f"Only the * rows of {source} are about {some(absent)}")
        if absent and combiner.missing and True not in wildcards:
            findings.doubts.append(
                f"{source} does not mention {some(absent)}: --default-setup is used"
            )
        elif combiner.missing and rules.are_empty:
            findings.doubts.append(
                f"no entry of {source} fits these orders: --default-setup is used for all"
            )
