"""The machines of a plan, and the ways in which cells and options name them."""

import re
from dataclasses import dataclass
from functools import cached_property

from duecourse.formats.findings import quoted
from duecourse.formats.tables.labels import label_key, split_labels
from duecourse.formats.words.vocabulary import listed, phrase


@dataclass(frozen=True)
class Fleet:
    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.names)

    def find(self, name: str) -> int | None:
        """Line-1 is Line 1, and among M1, M2 and so on, 2 is M2."""
        return self._numbers.get(_key(name), self._numbers.get(f"m{_key(name)}"))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {_key(name): number for number, name in enumerate(self.names)}

    @cached_property
    def _labels(self) -> set[str]:
        return set(map(label_key, self.names))

    def listed_in(self, text: str) -> list[int]:
        """The machines that a cell or an option names."""
        if label_key(text) not in self._labels and (barred := _excepted(text)):
            return sorted(set(range(len(self))) - set(self.listed_in(barred)))
        names = split_labels(text, self._labels)
        found = list(map(self.find, names))
        if None in found:
            unknown = names[found.index(None)]
            raise ValueError(f"there is no machine {unknown[:40]!r} among {quoted(self.names)}")
        return [machine for machine in found if machine is not None]


def _excepted(text: str) -> str:
    """What follows "not" or "all except"."""
    words = text.split()
    words = words[bool(words) and phrase(words[0]) in listed("words", "any") :]
    return " ".join(words[1:]) if words and phrase(words[0]) in listed("words", "except") else ""


def _key(name: str) -> str:
    return re.sub(r"(?<=[a-z])[-_.#]+(?=\d)", "", label_key(name).replace(" ", ""))
