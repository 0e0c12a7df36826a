"""An order book to a problem: a Mapping is proposed, followed, and then checked."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from duecourse.formats.build.book import Built, build
from duecourse.formats.build.carried import traits
from duecourse.formats.build.pieces import quantity_column
from duecourse.formats.build.progress import OrderProgress
from duecourse.formats.findings import Finding, Findings, Level, quoted
from duecourse.formats.guess.checks.review import review, summary
from duecourse.formats.guess.proposal import proposals
from duecourse.formats.io.files import File
from duecourse.formats.mapping.mapping import Mapping
from duecourse.formats.mapping.options import BookOptions
from duecourse.model.errors import InputError
from duecourse.model.problem import Problem


@dataclass(frozen=True)
class OrderBook:
    source: str
    problem: Problem
    mapping: Mapping
    findings: tuple[Finding, ...]
    progress: OrderProgress
    traits: dict[str, tuple[str, ...]]  # by heading and job: what makes an order one of its kind
    uses: dict[str, dict[int, str]]  # by table and column

    @property
    def unit(self) -> str | None:
        """Of its times, which a problem without dates does not know."""
        return self.mapping.unit

    @property
    def options(self) -> BookOptions:
        """With what the settings file and the calendar sheet add."""
        return self.mapping.options

    @property
    def needs_quantity(self) -> bool:
        """To tell how long an order takes."""
        column = quantity_column(self.mapping.orders)
        return column is not None and column.at in self.uses["orders"]

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(str(each) for each in self.findings if each.level < Level.DOUBT)

    @property
    def notices(self) -> tuple[str, ...]:
        """The notes that are worth a line at every run."""
        return tuple(str(each) for each in self.findings if each.level == Level.NOTICE)

    @property
    def doubts(self) -> tuple[str, ...]:
        return tuple(str(each) for each in self.findings if each.level == Level.DOUBT)


@dataclass(frozen=True)
class Attempt:
    """How far reading has got. It has either a book or an error."""

    mapping: Mapping | None
    findings: Findings
    book: OrderBook | None = None
    error: InputError | None = None


def read_order_book(
    source: Any, options: BookOptions, findings: Findings | None = None
) -> OrderBook:
    tried = attempt(source, options, findings)
    if tried.book is None:
        assert tried.error
        raise tried.error
    return tried.book


def attempt(source: Any, options: BookOptions, findings: Findings | None = None) -> Attempt:
    """`findings` has what came to light while the files were opened."""
    mapping, findings = None, findings or Findings()
    try:
        for mapping in proposals(source, options, findings):  # noqa: B007
            pass
        assert mapping
        built = build(mapping, Path(source.name if isinstance(source, File) else "").stem)
    except InputError as error:
        return Attempt(mapping, findings, error=error)
    review(built)
    codes = {finding.code for finding in findings.found}
    if idle := [key for key in options.accepted if key.partition(":")[0] not in codes]:
        findings.notice("no-such-doubt", f"Accepted, but there is no such doubt: {quoted(idle)}")
    return Attempt(mapping, findings, _book(built, findings))


def _book(built: Built, findings: Findings) -> OrderBook:
    mapping, orders = built.layout.mapping, built.layout.orders
    first = Finding("summary", summary(built), level=Level.NOTICE)
    found = (first, *findings.settled(mapping.options.accepted))
    kinds = traits(orders, built.uses)
    return OrderBook(
        orders.label, built.problem, mapping, found, built.progress(), kinds, built.uses
    )
