"""Any file to a problem, by its content."""

import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from duecourse.formats import cicirello, geiger, json_problem, json_result, json_text, orlib, pessoa
from duecourse.formats.build.progress import OrderProgress
from duecourse.formats.findings import Finding, Findings, Fix, Level, counted, refusal_of
from duecourse.formats.io.files import File, load
from duecourse.formats.io.text import Text, decode
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.mapping.settings import (
    save_settings,
    table_paths,
    with_mapping,
    with_settings,
)
from duecourse.formats.order_book import OrderBook, read_order_book
from duecourse.formats.tables.workbooks.reading import is_workbook
from duecourse.model.errors import InputError, InputWarning
from duecourse.model.problem import Problem
from duecourse.model.result import Result

# Recogniser and reader, tried in this order. What none recognises is read as an order book.
_READERS: tuple[tuple[Callable[[Text], bool], Callable[[Text, int | None], list[Problem]]], ...] = (
    (json_text.recognises, lambda text, _: [json_problem.read(text)]),
    (cicirello.recognises, lambda text, _: [cicirello.read(text)]),
    (geiger.recognises, lambda text, _: [geiger.read(text)]),
    (pessoa.recognises, lambda text, _: [pessoa.read(text)]),
    (orlib.recognises, orlib.read),
)


@dataclass(frozen=True)
class Reading:
    """The problems of one file, with what the user should know of how it was read."""

    source: str
    problems: list[Problem]
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    progress: OrderProgress = field(default_factory=OrderProgress)
    unit: str | None = None  # of an order book's times
    options: BookOptions = field(default_factory=BookOptions)  # with all that files add
    book: OrderBook | None = None  # if the file is an order book

    def choose(self, instance: int | None) -> Problem:
        count = len(self.problems)
        if instance is None and count > 1:
            raise InputError(f"{self.source} holds {count} problems: choose one with --instance")
        if instance is not None and instance not in range(1, count + 1):
            raise InputError(f"instance is {instance}, but {self.source} holds 1 to {count}")
        return self.problems[(instance or 1) - 1]


def read(
    source: Any, instance: int | None = None, jobs: int | None = None, **options: Any
) -> Problem:
    """Reads a problem from a file of any known format, or from a DataFrame of orders.

    Args:
        source: A path or a DataFrame.
        instance: Which problem of an OR-Library file, counted from 1.
        jobs: How many jobs each problem of an OR-Library file has, where the content cannot tell.
        **options: For order books, the command line's options by name, with `_` for `-`. The
            tables `setups`, `setup_costs`, `products` and `machines` are paths or DataFrames.
            `columns`, `formulas` and `weights` are mappings, and `accepted` is `--accept`.
    """
    destination = options.pop("save_settings", None)
    reading = read_all(source, jobs, BookOptions(**options), destination)
    for doubt in reading.doubts:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return reading.choose(instance)


def read_all(
    source: Any,
    jobs: int | None,
    options: BookOptions,
    settings_to: str | os.PathLike[str] | None = None,
) -> Reading:
    """The options are saved as a settings file only once they have proved to work."""
    reading = _read_any(source, jobs, options)
    if settings_to is None:
        return reading
    inputs = [Path(source)] if isinstance(source, str | os.PathLike) else []
    if book := reading.book:
        inputs, options = (
            [*inputs, *table_paths(options)],
            with_mapping(options, book.mapping, book.findings),
        )
    save_settings(Path(settings_to), options, inputs)
    return reading


def is_order_book(file: File, options: BookOptions) -> bool:
    if is_workbook(file):
        return True
    text = decode(file, with_settings(options, Findings()).encoding)
    return not any(recognises(text) for recognises, _ in _READERS)


def _read_any(source: Any, jobs: int | None, options: BookOptions) -> Reading:
    if isinstance(source, str | os.PathLike):
        source = load(source)
    if isinstance(source, File) and not is_workbook(source):
        text = decode(source, with_settings(options, Findings()).encoding)
        for recognises, read_problems in _READERS:
            if recognises(text):
                options.refuse_for(source.name)
                return Reading(source.name, _named(read_problems(text, jobs), source.stem))
    book = read_order_book(source, options)
    if options.strict and (doubts := [each for each in book.findings if each.level == Level.DOUBT]):
        title = f"{book.source} is read strictly, and leaves {counted(len(doubts), 'doubt')} open:"
        answered = (
            replace(each, fixes=(*each.fixes, Fix("accepted", each.key, "it is right")))
            for each in doubts
        )
        raise refusal_of([Finding("strict", title), *answered])
    return Reading(
        book.source,
        [book.problem],
        book.notes,
        book.doubts,
        book.progress,
        book.unit,
        book.options,
        book,
    )


def read_result(path: str | os.PathLike[str], problem: Problem) -> Result:
    """Reads a result that was saved as JSON, for the problem that it solves."""
    return json_result.read(load(path), problem)


def _named(problems: list[Problem], stem: str) -> list[Problem]:
    if len(problems) == 1:
        return [problems[0] if problems[0].name else replace(problems[0], name=stem)]
    return [replace(each, name=f"{stem}_{number}") for number, each in enumerate(problems, 1)]
