"""What reading brings to light, as data: each finding has its place, and the fixes for it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, NamedTuple

from duecourse.model.errors import BadCell as BadCell
from duecourse.model.errors import InputError
from duecourse.model.errors import column_letters as column_letters

_MOST_LISTED = 200
_FLAGS = {"columns": "--column", "formulas": "--formula", "accepted": "--accept"}


class Level(IntEnum):
    NOTE = 0  # for whoever inspects the book
    NOTICE = 1  # worth a line at every run
    DOUBT = 2  # a question, until it is answered
    FAULT = 3  # the book cannot be planned


class Fix(NamedTuple):
    """A change to the options, and so to the Mapping."""

    option: str  # a field of `BookOptions`
    value: Any = None  # None where the user must supply it; a key and a value for a mapping
    when: str = ""  # the case in which it is right, such as "it is the time per piece"
    is_example: bool = False  # the value only shows how to write one

    def __str__(self) -> str:
        """As it is typed on the command line."""
        option, value = self.option, self.value
        if value is None or value is True:
            return flag(option)
        if option == "sheets":
            table, title, file = value
            return f'{flag(table)} "{file}#{title}"'
        if option == "columns":
            key, heading = value
            return f"--column {_argument(key)}={_quote(heading) if heading else ''}"
        return f"{flag(option)} {_argument('='.join(value) if option == 'formulas' else value)}"


class Place(NamedTuple):
    sheet: str = ""  # its label
    headings: tuple[str, ...] = ()
    option: str = ""  # if the finding is about the value of one


@dataclass(frozen=True)
class Finding:
    code: str
    text: str  # without advice, which the command line and the board each word from the fixes
    place: Place = field(default_factory=Place)
    fixes: tuple[Fix, ...] = ()  # alternatives, the likeliest first
    level: Level = Level.FAULT

    @property
    def key(self) -> str:
        """By which a doubt is accepted. It stays the same from one export to the next."""
        return ":".join([self.code, *self.place.headings])

    def __str__(self) -> str:
        text = f"{flag(self.place.option)}: {self.text}" if self.place.option else self.text
        if plain := [str(fix) for fix in self.fixes if not fix.when]:
            text += f"{' Give' if text.endswith('?') else ': give'} {' or '.join(plain)}"
        if cases := [f"{fix.when}, give {fix}" for fix in self.fixes if fix.when]:
            text += f"{'' if text.endswith('?') else '.'} If {'; if '.join(cases)}"
        return text


class Refusal(InputError):
    """An error whose findings say what would mend it."""

    findings: tuple[Finding, ...] = ()


def refusal(code: str, text: str, *fixes: Fix, place: Place | None = None) -> Refusal:
    return refusal_of([Finding(code, text, place or Place(), fixes)])


def refusal_of(findings: Iterable[Finding]) -> Refusal:
    found = tuple(findings)
    error = Refusal("\n  ".join(map(str, found)))
    error.findings = found
    return error


def bad_option(option: str, cause: str | ValueError) -> Refusal:
    return refusal_of(replace(each, place=Place(option=option)) for each in faults_of(cause))


def faults_of(error: str | Exception) -> tuple[Finding, ...]:
    return error.findings if isinstance(error, Refusal) else (Finding("bad-input", str(error)),)


@dataclass
class Findings:
    """Collects them, each once."""

    found: dict[Finding, None] = field(default_factory=dict)
    bad_cells: dict[BadCell, tuple[Fix, ...]] = field(default_factory=dict)
    # By sheet, row and column, the cells that a planner typed: with their order and role.
    typed: dict[tuple[str, int, int], tuple[str, str]] = field(default_factory=dict)

    def add(self, finding: Finding) -> None:
        self.found[finding] = None

    def note(self, text: str) -> None:
        self.add(Finding("note", text, level=Level.NOTE))

    def notice(self, code: str, text: str, *fixes: Fix) -> None:
        self.add(Finding(code, text, fixes=fixes, level=Level.NOTICE))

    def doubt(self, code: str, text: str, *fixes: Fix, place: Place | None = None) -> None:
        self.add(Finding(code, text, place or Place(), fixes, Level.DOUBT))

    def settled(self, accepted: Iterable[str]) -> tuple[Finding, ...]:
        """All of them. A doubt that the user has accepted is only a note."""
        keys = set(accepted)
        return tuple(
            replace(each, level=Level.NOTE, fixes=())
            if each.level == Level.DOUBT and not keys.isdisjoint((each.key, each.code))
            else each
            for each in self.found
        )

    def bad_cell_faults(self) -> dict[BadCell, Finding]:
        """In the order of the sheets. The text of each is only its cause."""
        located = {self._located(cell): fixes for cell, fixes in self.bad_cells.items()}
        return {
            cell: Finding("bad-cell", cell.cause, Place(cell.sheet, (cell.heading,)), located[cell])
            for cell in sorted(located)
        }

    def raise_bad_cells(self) -> None:
        if not (faults := self.bad_cell_faults()):
            return
        listed = [replace(faults[cell], text=str(cell)) for cell in list(faults)[:_MOST_LISTED]]
        if len(faults) > 1:
            listed.insert(0, Finding("bad-cells", f"{len(faults):,} cells cannot be used:"))
        if len(faults) > _MOST_LISTED:
            listed.append(Finding("bad-cells", f"and {len(faults) - _MOST_LISTED:,} more"))
        error = refusal_of(listed)
        error.cells = tuple(cell._replace(cause=str(fault)) for cell, fault in faults.items())
        raise error

    def _located(self, cell: BadCell) -> BadCell:
        if typed := self.typed.get(cell[:3]):
            return BadCell(f"order {typed[0]}", 0, 0, typed[1], cell.cause)
        return cell


def flag(option: str) -> str:
    """What the command line calls a field of `BookOptions`."""
    return _FLAGS.get(option) or "--" + option.replace("_", "-")


def some(names: list[str], most: int = 8) -> str:
    """The first few of a list, for a message."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def quoted(texts: Iterable[str], most: int = 8) -> str:
    return some([repr(text[:40]) for text in texts], most)


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def _argument(value: object) -> str:
    text = str(value)
    is_plain = all(character.isalnum() or character in "_./:,-" for character in text)
    return text if text and is_plain else _quote(text)


def _quote(text: str) -> str:
    """So that a shell passes it on as it is."""
    if set(text).isdisjoint('"$`\\'):
        return f'"{text}"'
    return "'" + text.replace("'", "'\\''") + "'"
