"""A column that is not used, as the checks see it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse, islice

from duecourse.formats.build.book import Built
from duecourse.formats.build.filters import conditions
from duecourse.formats.findings import Finding, Fix, Level
from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.tables.values import is_blank

_SAMPLE_TEXTS = 200


@dataclass(frozen=True)
class UnusedColumn:
    built: Built
    table: MappedTable  # with a row for each order, or for each machine
    at: int

    @property
    def heading(self) -> str:
        return self.table.headings[self.at]

    @property
    def of_orders(self) -> bool:
        return self.table.name == "orders"

    @cached_property
    def cells(self) -> list[str]:
        return self.table.column(self.at).texts()

    @cached_property
    def texts(self) -> list[str]:
        """The first distinct ones."""
        return list(islice(filterfalse(is_blank, dict.fromkeys(self.cells)), _SAMPLE_TEXTS))

    def doubt(self, code: str, text: str, *fixes: Fix) -> Finding:
        return Finding(code, text, self.table.place(self.at), fixes, Level.DOUBT)

    def unused(self, *fixes: Fix) -> Finding:
        return self.doubt("unused", f"{self.heading!r} is not used", *fixes)

    def as_role(self, role: str, when: str = "") -> Fix:
        key, name = self.table.key(role), self.table.name_of(self.at)
        return Fix("columns", (key, name), when or f"it gives the {role}")

    def operand(self) -> str:
        return f"[{self.table.key(self.table.name_of(self.at))}]"

    def follows_from(self, other: int) -> bool:
        """As a description does from a code."""
        pairs = set(zip(self.cells, self.table.column(other).texts(), strict=True))
        return len(pairs) == len({second for _, second in pairs})


def unused_columns(built: Built) -> Iterator[UnusedColumn]:
    """Those that hold something. One that a filter goes by has had its use."""
    layout = built.layout
    for table in layout.all_tables():
        filtered = {
            at
            for c in conditions(layout.mapping, table.name)
            for at in table.columns_named(c.heading)
        }
        for at, _ in table.headed():
            column = UnusedColumn(built, table, at)
            is_used = at in built.uses[table.name] or at in filtered
            if not is_used and any(text.strip("0.,:% ") for text in column.texts):
                yield column
