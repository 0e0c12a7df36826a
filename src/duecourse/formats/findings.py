"""What reading an order book brings to light: bad cells, doubts and notes."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from duecourse.model.errors import BadCell as BadCell
from duecourse.model.errors import InputError
from duecourse.model.errors import column_letters as column_letters

_MOST_LISTED = 200


@dataclass
class Findings:
    bad_cells: list[BadCell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    # By sheet, row and column, the cells that a planner typed: with their order and role.
    typed: dict[tuple[str, int, int], tuple[str, str]] = field(default_factory=dict)

    def raise_bad_cells(self) -> None:
        cells = sorted(set(map(self._located, self.bad_cells)))
        if not cells:
            return
        more = len(cells) - _MOST_LISTED
        lines = [*map(str, cells[:_MOST_LISTED]), *[f"and {more:,} more"] * (more > 0)]
        title = [f"{len(cells):,} cells cannot be used:"] * (len(cells) > 1)
        error = InputError("\n  ".join(title + lines))
        error.cells = tuple(cells)
        raise error

    def _located(self, cell: BadCell) -> BadCell:
        if typed := self.typed.get(cell[:3]):
            return BadCell(f"order {typed[0]}", 0, 0, typed[1], cell.cause)
        return cell


def some(names: list[str], most: int = 8) -> str:
    """The first few of a list, for a message."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" * (len(names) > most))


def quoted(texts: Iterable[str], most: int = 8) -> str:
    return some([repr(text[:40]) for text in texts], most)
