"""The orders' families, and the times and costs of changing between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from duecourse.formats.build.changeovers.combining import Combiner, counting_from_0
from duecourse.formats.build.changeovers.families import families_of
from duecourse.formats.build.changeovers.matrices import setup_matrices
from duecourse.formats.build.changeovers.rules import Rules
from duecourse.formats.build.changeovers.traits import (
    NO_FAMILY,
    Criterion,
    Trait,
    deciding_criteria,
    traits_of,
)
from duecourse.formats.build.hours import current_families
from duecourse.formats.build.layout import Layout, Mask
from duecourse.formats.findings import Fix, bad_option, some
from duecourse.formats.mapping.changeovers import ANY, labels_of
from duecourse.formats.tables.durations import parse_duration
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.sheets import Cells
from duecourse.formats.tables.values import ValueReader

Arguments = dict[str, Any]  # of `Problem`


def read_setups(
    layout: Layout, reader: ValueReader, can_run: Mask, has_own_setups: bool
) -> tuple[Arguments, list[Cells]]:
    """Also gives the columns that decide the changeovers."""
    traits = traits_of(layout)
    groups = deciding_criteria(layout, layout.mapping.changeovers, traits)
    if groups:
        data, families, labels = _from_tables(layout, groups, traits[0], reader, can_run)
        deciding = [cells for group in groups.values() for c in group for cells in c.trait.columns]
    else:
        data, families = {}, _families_alone(layout, traits[0], has_own_setups)
        keys = set(map(label_key, families))
        spare = [text for text in layout.options.more_families if label_key(text) not in keys]
        labels = list(dict.fromkeys(families + spare))
        deciding = traits[0].columns if has_own_setups else []
    if not families:
        return data, deciding
    index = {label: number for number, label in enumerate(labels)}
    data |= {"family": [index[text] for text in families], "family_names": labels}
    if has_own_setups or "setup_cost" in data:  # which the first order is spared, or pays
        index = {label_key(label): number for label, number in index.items()}
        now = [index.get(label_key(text)) if text else None for text in current_families(layout)]
        data["initial_family"] = now if set(now) != {None} else None
    return data, deciding


def _families_alone(layout: Layout, trait: Trait, has_own_setups: bool) -> list[str]:
    if trait.kind != "family":
        return []
    families = Criterion(trait).values
    if not has_own_setups or all(families):
        return families
    pairs = list(zip(layout.orders.orders(), families, strict=True))
    blank = some([name for name, family in pairs if not family])
    layout.findings.notice("no-family", f"Without a family, and so set up on their own: {blank}")
    return [family or f"({name})" for name, family in pairs]


def _from_tables(
    layout: Layout,
    groups: dict[str, list[Criterion]],
    usual: Trait,
    reader: ValueReader,
    can_run: Mask,
) -> tuple[Arguments, list[str], list[str]]:
    """With each order's family, unless the changeovers are by job, and the families to keep."""
    mapping, options = layout.mapping, layout.options
    criteria = [criterion for group in groups.values() for criterion in group]
    by_job = any(criterion.trait.kind == "job" for criterion in criteria)
    spare = {
        text: tuple(labels[each.trait.name] for each in criteria)
        for text, labels in mapping.spare.items()
    }
    families = families_of(criteria, usual).with_spare({} if by_job else spare)
    is_blank_free = label_key(options.blank_family or "") == NO_FAMILY
    combiners = {}
    for name, group in groups.items():
        places = [criteria.index(criterion) for criterion in group]
        kinds = [[kind[at] for at in places] for kind in families.kinds]
        now = [
            [each.get(c.trait.name) or _start(c, each) for c in group] for each in mapping.current
        ]
        rules = [
            Rules(
                criterion,
                [kind[at] for kind in kinds],
                [label for each in now if (label := each[at])],
                layout.fleet,
                options.blank_family if is_blank_free else None,
            )
            for at, criterion in enumerate(group)
        ]
        for each in rules:
            each.read(reader)
        if name == "setups":
            default, combination = _default(layout, reader), options.combine_setups or "max"
            combiners[name] = Combiner(rules, kinds, now, default, combination)
        else:
            combiners[name] = Combiner(rules, kinds, now, None, "sum")
    layout.findings.raise_bad_cells()
    labels, matrices = setup_matrices(combiners, families, layout.fleet.names, can_run)
    data = Arguments()
    if "setups" in matrices:
        data["setup"], data["initial_setup"] = matrices["setups"]
        _tell(layout, combiners["setups"])
    if "setup_costs" in matrices:
        costs, first_costs = matrices["setup_costs"]
        data["setup_cost"] = np.where(np.isinf(costs), 0, costs)
        for name, values in (("setup", costs), ("initial_setup", first_costs)):
            if np.isinf(values).any():  # a problem tells what is forbidden among the times
                data[name] = np.where(np.isinf(values), np.inf, data.get(name, 0))
    return data, [] if by_job else [families.labels[n] for n in families.numbers], labels


def _start(criterion: Criterion, current: Any) -> str | None:
    """A row such as Start is about a machine of which nothing else is known."""
    starts = (table.start for table in criterion.tables if table.start)
    return None if current else next(starts, None)


def _default(layout: Layout, reader: ValueReader) -> float | None:
    if (value := layout.options.default_setup) is None:
        return None
    try:
        duration = parse_duration(value, NumberReader([], ",", reader.decimal, set()), None)
        unit = layout.mapping.default_setup_unit
        if duration.unit is None and duration.amount and reader.unit and not unit:
            raise ValueError(f"which unit is {value} in? Write '{value} min' or '{value} h'")
        if duration.amount < 0:
            raise ValueError(f"{value} is negative")
        return reader.in_plan_unit(duration, unit)
    except ValueError as error:
        raise bad_option("default_setup", error) from None


def _tell(layout: Layout, combiner: Combiner) -> None:
    options, findings, unit = layout.options, layout.findings, layout.mapping.default_setup_unit
    criteria: Sequence[Criterion] = [rules.criterion for rules in combiner.rules]
    by, default = " and ".join(each.trait.name for each in criteria), str(options.default_setup)
    if unit and default.strip("0123456789., ") == "":
        default += f" {unit}"
    if not criteria[0].tables:
        findings.notice("changeovers", f"Changeovers: {default} for each change of {by}")
        return
    if len(criteria) > 1:
        by += " (their sum)" if combiner.combination == "sum" else " (the longest)"
    tables = [table for criterion in criteria for table in criterion.tables]
    origins = (
        f"in {t.unit}, from {t.sheet.label}" if t.unit else f"from {t.sheet.label}" for t in tables
    )
    findings.notice("changeovers", f"Changeovers: by {by}, {'; '.join(dict.fromkeys(origins))}")
    if combiner.combination_matters and options.combine_setups is None:
        findings.doubt(
            "combined-changeovers",
            "where several things change at once, only the longest changeover counts",
            Fix("combine_setups", "sum", "they add up"),
            Fix("combine_setups", "max", "they do not"),
        )
    if options.default_setup is not None:
        said = f"The default changeover of {default} is used"
        if combiner.missing:
            findings.notice("default-changeover", f"{said} from {combiner.missing}")
        else:
            findings.note(f"{said} nowhere: no pair is missing")
    for rules in combiner.rules:
        absent, source = sorted(rules.unmentioned), rules.criterion.tables[0].sheet.label
        labels = labels_of(rules.criterion.tables)
        if absent and ANY in labels and len(labels) > 1:
            text = f"Only the * rows of {source} are about {some(absent)}"
            if len(rules.strange) > 1 and 3 * len(absent) > 2 * len(set(rules.criterion.values)):
                text += f", while no order has its {some(sorted(rules.strange))}"
                findings.doubt("labels-differ", text)
            else:
                findings.note(text)
        if fix := counting_from_0(rules):
            text = f"{source} counts its labels from 0, and no order has that one"
            findings.doubt("labels-from-0", text, fix)
        if absent and combiner.missing and ANY not in labels:
            text = f"{source} does not mention {some(absent)}: the default changeover is used"
            findings.doubt("unlisted-families", text)
        elif combiner.missing and rules.are_empty:
            text = f"no entry of {source} fits these orders: the default changeover is used for all"
            findings.doubt("unlisted-families", text)
