"""Which machines the entries of changeover tables are about."""

import re
from collections.abc import Sequence
from dataclasses import replace

from duecourse.formats.findings import some
from duecourse.formats.orders.changeovers.table import ChangeoverTable
from duecourse.formats.orders.changeovers.wording import is_any
from duecourse.formats.tables.labels import label_key, split_labels
from duecourse.model.errors import InputError

ALL = -1  # in place of the number of a machine


def machine_in(text: str, machines: set[str]) -> str:
    """The machine that a heading or a title names, as in "Changeovers L1 (min)", or nothing."""
    words = text.replace("_", " ").replace("(", " ").replace(")", " ").split()[:12]
    runs = (" ".join(words[a:b]) for a in range(len(words)) for b in range(len(words), a, -1))
    return max((run for run in runs if label_key(run) in machines), key=len, default="")


def by_titled_machine(tables: list[ChangeoverTable], keys: set[str]) -> list[ChangeoverTable]:
    """Beside "Setups L1", "Setups L3" is about a machine too, even if the plan lacks it."""
    titles = [table.sheet.title for table in tables]
    machines = [machine_in(title, keys) for title in titles]
    for title, machine in list(zip(titles, machines, strict=True)):
        if machine:
            before, _, after = map(re.escape, title.rpartition(machine))
            name = re.sub(r"\d+|(?<= )[A-Z]$", lambda _: r"\w{1,4}", re.escape(machine))
            alike = [re.fullmatch(f"{before}({name}){after}", other) for other in titles]
            machines = [
                own or (it[1] if it else "") for own, it in zip(machines, alike, strict=True)
            ]
    return [
        replace(
            table, entries=[each._replace(machine=each.machine or name) for each in table.entries]
        )
        if name
        else table
        for table, name in zip(tables, machines, strict=True)
    ]


def machine_numbers(
    tables: Sequence[ChangeoverTable], machines: Sequence[str]
) -> dict[str, list[int]]:
    """For each text in the tables' machine columns, the machines of the plan that it names."""
    numbers = {label_key(name): number for number, name in enumerate(machines)}
    texts = dict.fromkeys(entry.machine for table in tables for entry in table.entries)
    found: dict[str, list[int]] = {}
    named = {}
    for text in texts:
        if label_key(text) not in numbers and (not text or is_any(text)):
            found[text] = [ALL]
        else:
            named[text] = split_labels(text, set(numbers))
    if not named:
        return found
    findings = tables[0].findings
    label = some(list(dict.fromkeys(table.sheet.label for table in tables)))
    theirs = list(dict.fromkeys(name for names in named.values() for name in names))
    others = [name for name in theirs if label_key(name) not in numbers]
    if not machines and len(theirs) == 1:
        findings.notes.append(f"The machine is taken to be {theirs[0]} of {label}")
        return found | {text: [0] for text in named}
    if others == theirs and not (found and machines):
        ours = f"the plan has {some(list(machines))}" if machines else "the plan has one machine"
        raise InputError(
            f"{label} is about the machines {some(theirs)}, but {ours}: name them in a machine "
            "column of the orders, or in a table given with --machines"
        )
    if others:
        told = findings.doubts if others == theirs else findings.notes
        told.append(f"Not used in {label}: the machine {some(others)}, which the plan lacks")
    return found | {
        text: [numbers[key] for key in map(label_key, names) if key in numbers]
        for text, names in named.items()
    }
