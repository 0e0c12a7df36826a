"""The machines of a plan, and the ways in which cells and options name them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from duecourse.formats.findings import quoted
from duecourse.formats.tables.labels import excepted, label_key, split_labels


@dataclass(frozen=True)
class Fleet:
    names: tuple[str, ...]
    # By the key of each work centre, its machines.
    centres: Mapping[str, list[int]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.names)

    def find(self, name: str) -> int | None:
        """Line-1 is Line 1, and among M1, M2 and so on, 2 is M2."""
        return self._numbers.get(machine_key(name), self._numbers.get(f"m{machine_key(name)}"))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {machine_key(name): number for number, name in enumerate(self.names)}

    @cached_property
    def _labels(self) -> set[str]:
        return {*map(label_key, self.names), *self.centres}

    def listed_in(self, text: str) -> list[int]:
        """The machines that a cell or an option names."""
        if label_key(text) not in self._labels and (barred := excepted(text)):
            return sorted(set(range(len(self))) - set(self.listed_in(barred)))
        names = split_labels(text, self._labels)
        if unknown := [name for name in names if not self.called(name)]:
            raise ValueError(f"there is no machine {unknown[0][:40]!r} among {quoted(self.names)}")
        return [machine for name in names for machine in self.called(name)]

    def called(self, name: str) -> list[int]:
        """The machine of this name, or those of the work centre, or none."""
        machine = self.find(name)
        return self.centres.get(label_key(name)) or ([] if machine is None else [machine])

    def is_one_name(self, text: str) -> bool:
        is_single = len(split_labels(text, self._labels)) == 1 and not excepted(text)
        return is_single and len(self.centres.get(label_key(text), ())) < 2


def machine_key(name: str) -> str:
    return re.sub(r"(?<=[a-z])[-_.#]+(?=\d)", "", label_key(name).replace(" ", ""))
