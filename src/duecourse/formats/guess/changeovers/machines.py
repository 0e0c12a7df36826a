"""The machine that a heading or the title of a changeover table names."""

import re
from dataclasses import replace

from duecourse.formats.mapping.changeovers import ChangeoverTable
from duecourse.formats.tables.labels import label_key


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
