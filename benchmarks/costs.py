"""The campaign of docs/costs.md: order books with each further cost, in 5 s against 60 s."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

import numpy as np
from common import Options, benchmark_folder, main, short_against_long

from duecourse import Calendar, Problem, read

_DAY = 960  # minutes of work
_START, _WEEK = datetime(2027, 1, 4, 6), "Mon-Fri 06:00-22:00"
_OVERTIME = ["2027-01-09 06:00-14:00", "2027-01-23 06:00-22:00"]
_BREAKDOWNS = ["2027-01-12 08:00..2027-01-12 18:00", "2027-02-02 06:00..2027-02-03 12:00"]


def _late_fee(book: Problem) -> Problem:
    """As much as a day late costs an order of mean weight."""
    return replace(book, late_fee=round(_DAY * book.weight.mean()))


def _setup_price(book: Problem) -> Problem:
    return replace(book, setup_price=round(20 * book.weight.mean()))


def _setup_cost(book: Problem) -> Problem:
    """About as dear as the price, but unrelated to the times."""
    most = 40 * book.weight.mean() * book.setup.mean()
    table = np.random.default_rng(7).integers(most, size=book.setup.shape)
    return replace(book, setup_cost=table * (book.setup > 0))


def _forbidden(book: Problem) -> Problem:
    is_forbidden = np.random.default_rng(7).random(book.setup.shape) < 0.25
    return replace(book, setup=np.where(is_forbidden & (book.setup > 0), np.inf, book.setup))


def _makespan_price(book: Problem) -> Problem:
    return replace(book, makespan_price=round(10 * book.weight.mean()))


def _no_due_dates(book: Problem) -> Problem:
    return replace(book, due=[None] * len(book), makespan_price=1)


def _shifts(book: Problem) -> Problem:
    calendar = Calendar(_START, "min", [_WEEK, *_OVERTIME], _BREAKDOWNS)
    return replace(book, calendar=calendar, lateness="shifts")


def _calendar(book: Problem) -> Problem:
    return replace(book, calendar=Calendar(_START, "min", [_WEEK]), lateness="calendar")


TERMS: list[Callable[[Problem], Problem]] = [
    *(_late_fee, _setup_price, _setup_cost, _forbidden),
    *(_makespan_price, _no_due_dates, _shifts, _calendar),
]


def with_each_term(*books: str) -> list[Problem]:
    return [
        replace(term(read(benchmark_folder() / f"books/{book}.json")), name=book + term.__name__)
        for book in books
        for term in TERMS
    ]


def terms(options: Options) -> None:
    problems = with_each_term("book-200-12-releases", "book-500-20")
    short_against_long(options, "terms", problems, 60)


if __name__ == "__main__":
    main(__doc__, [terms])
