"""Which machines there are, and which of them each order may run on."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from duecourse.formats.findings import Findings, quoted, some
from duecourse.formats.mapping.fleet import Fleet as Names
from duecourse.formats.mapping.fleet import _excepted, _key
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.machine_columns import is_machine_name
from duecourse.formats.orders.machine_table import MachineTable
from duecourse.formats.tables.labels import expanded_range, label_key, split_labels
from duecourse.formats.tables.sheets import Cells, Sheet
from duecourse.formats.tables.values import is_blank
from duecourse.formats.words.vocabulary import listed, phrase
from duecourse.model.errors import InputError
from duecourse.model.machines import checked_machines

Eligibility = NDArray[np.bool_]  # by order and machine

_ROUTE = re.compile(r"\w ?(?:->|\u2192)|\w > [^\W\d]")


@dataclass(frozen=True)
class Fleet(Names):
    table: MachineTable | None = None

    @property
    def sheet(self) -> Sheet | None:
        return self.table.table.sheet if self.table else None

    def allowed_by(self, cells: Cells, freed: Collection[int] = ()) -> Eligibility:
        """By a column of names. An order in `freed` is not bound by a single name."""
        allowed = np.ones((len(cells.places), len(self)), bool)
        seen: dict[str, list[int] | ValueError] = {}
        for order, text in enumerate(cells.texts()):
            if is_any(text) or (order in freed and self._is_one_name(text)):
                continue
            if _is_ditto(text):
                cells.reject(order, f"write the machine's name in place of {text!r}")
                continue
            if _ROUTE.search(text):
                cells.reject(order, f"{text[:40]!r} is a route, but an order is one operation")
                continue
            if text not in seen:
                try:
                    seen[text] = self.listed_in(text)
                except ValueError as error:
                    seen[text] = error
            if isinstance(machines := seen[text], ValueError):
                advice = f'add it, or leave its orders out with --where "{cells.heading}!={text}"'
                cells.reject(order, f"{machines}: {advice}")
            else:
                allowed[order] = False
                allowed[order, machines] = True
        return allowed

    def allowed_by_family(self, kinds: Sequence[list[str]], orders: int) -> Eligibility:
        """By what each machine runs. `kinds` has each order's family, and its product."""
        allowed = np.ones((orders, len(self)), bool)
        if self.table is None or "families" not in self.table.table:
            return allowed
        keys = [np.array(list(map(label_key, texts))) for texts in kinds]
        known = {key for each in keys for key in each.tolist()}
        label, absent = self.table.table.sheet.label, []
        for machine, texts in enumerate(self.table.texts("families")):
            if texts and not any(map(is_any, texts)):
                if not kinds:
                    raise InputError(
                        f"{label} says which families each machine runs, but the orders have none: "
                        'name their column with --column family="HEADING"'
                    )
                names = [name for text in texts for name in split_labels(text, known)]
                runs = list(map(label_key, names))
                allowed[:, machine] = np.any([np.isin(each, runs) for each in keys], axis=0)
                absent += [name for name in names if label_key(name) not in known]
        if absent:
            self.table.table.findings.notes.append(
                f"No order has {quoted(dict.fromkeys(absent))} of the families in {label}"
            )
        return allowed

    def _is_one_name(self, text: str) -> bool:
        return len(split_labels(text, self._labels)) == 1 and not _excepted(text)


def is_any(text: str) -> bool:
    words = (*listed("words", "any"), *listed("words", "undecided"))
    return is_blank(text) or (not phrase(text) and text != '"') or phrase(text) in words


def names_in(texts: Iterable[str]) -> list[str]:
    """The machines that cells name, each once, as first spelt."""
    cells = [text for text in dict.fromkeys(texts) if not is_any(text) and not _is_ditto(text)]
    parts = [part for text in cells for part in split_labels(_excepted(text) or text, set())]
    keys = set(map(label_key, parts))
    names: dict[str, str] = {}
    for part in parts:
        for name in _alternatives(part, keys):
            names.setdefault(_key(name), name)
    return list(names.values())


def stated_machines(options: BookOptions, table: MachineTable | None) -> list[str]:
    """The names that the user has listed, if any."""
    if table:
        return table.names
    return list(options.machines) if isinstance(options.machines, tuple) else []


def choose_fleet(
    options: BookOptions, table: MachineTable | None, named: list[str], findings: Findings
) -> Fleet:
    """`named` has the machines that the orders and the products speak of."""
    names, count = stated_machines(options, table), options.machines
    if not names and isinstance(count, Integral):
        numbered = Fleet(checked_machines(count, ()))
        if all(numbered.find(name) is not None for name in named):
            names = list(numbered.names)
        elif len(named) <= len(numbered):
            more = [name for name in numbered.names if _key(name) not in map(_key, named)]
            names = named + more[len(more) - len(numbered) + len(named) :]
            if len(names) > len(named):
                findings.doubts.append(
                    f"only {quoted(named)} are named, so {some(names[len(named) :])} are added"
                )
        elif options.free_machines:
            names = list(numbered.names)
        else:
            raise InputError(
                f"there are to be {count} machines, but the orders name {len(named):,}: "
                f"{quoted(named)}. To pass over those names, give --free-machines"
            )
    return Fleet(checked_machines(names or sorted(named, key=_natural) or 1, ()), table)


def _is_ditto(text: str) -> bool:
    return text == '"' or phrase(text) in listed("words", "ditto")


def _alternatives(text: str, known: set[str]) -> list[str]:
    """Parts "Saw or Kiln"; and "Saw/Kiln" if one of the two is also named alone, or is like M2."""
    for mark in (" or ", " oder ", " ou ", "/", "+", "&", " and "):
        parts = [part.strip() for part in text.split(mark)]
        is_plain = mark.startswith(" o") or all(map(is_machine_name, parts))
        if len(parts) > 1 and all(parts) and (is_plain or known & set(map(label_key, parts))):
            return parts
    if any(label_key(name) in known for name in expanded_range(text)):
        return expanded_range(text)
    words = text.split()
    return words if all(label_key(word) in known for word in words) else [text]


def _natural(name: str) -> list[str]:
    """Line 2 before Line 10, whichever the export lists first."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", _key(name))]
