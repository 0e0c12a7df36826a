"""Which machines of the plan the entries of changeover tables are about."""

from collections.abc import Sequence

from duecourse.formats.findings import Fix, refusal, some
from duecourse.formats.mapping.changeovers import ChangeoverTable
from duecourse.formats.mapping.fleet import Fleet
from duecourse.formats.tables.labels import label_key, split_labels

ALL = -1  # in place of the number of a machine


def machine_numbers(tables: Sequence[ChangeoverTable], fleet: Fleet) -> dict[str, list[int]]:
    """For each text in the tables' machine columns, the machines of the plan that it names."""
    known = {*map(label_key, fleet.names), *fleet.centres}
    texts = dict.fromkeys(entry.machine for table in tables for entry in table.entries)
    named = {text: split_labels(text, known) for text in texts if text}
    theirs = list(dict.fromkeys(name for names in named.values() for name in names))
    if others := [name for name in theirs if not fleet.called(name)]:
        label = some(list(dict.fromkeys(table.sheet.label for table in tables)))
        text = f"Not used in {label}: the machine {some(others)}, which the plan lacks"
        if others != theirs:
            tables[0].findings.note(text)
        elif "" in texts:
            tables[0].findings.doubt("unknown-machines", text)
        else:
            raise refusal(
                "unknown-machines",
                f"{label} is about the machines {some(theirs)}, but the plan has "
                f"{some(list(fleet.names))}",
                Fix("machines", ",".join(theirs), "those are the machines"),
            )
    numbers = {text: [at for n in names for at in fleet.called(n)] for text, names in named.items()}
    return numbers | {"": [ALL]}
