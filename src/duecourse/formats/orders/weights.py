"""Weights: numbers in a column, or priorities that --weights turns into numbers."""

import re
from collections.abc import Mapping
from typing import Any

from duecourse.formats.findings import quoted, some
from duecourse.formats.guess.claims import is_amount
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import CURRENCIES, parse_heading, tells_of
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.sheets import Cells, cell_text
from duecourse.formats.tables.units import is_mass
from duecourse.formats.tables.values import ValueReader, is_blank, parse_each
from duecourse.formats.words.vocabulary import meanings, phrase
from duecourse.model.errors import InputError

_SUGGESTED = {"highest": 10, "high": 5, "normal": 2, "low": 1}
_ANY = "*"


def parse_weights(given: str | Mapping[Any, Any]) -> dict[str, float]:
    """From 'High=5,Low=1' or a mapping."""
    pairs = given.items() if isinstance(given, Mapping) else _pairs(str(given))
    weights: dict[str, float] = {}
    for label, value in pairs:
        try:
            weight = NumberReader([], "", None, set())(value)
        except ValueError as error:
            raise InputError(f"--weights, {label}: {error}") from None
        if weight < 0 or weights.setdefault(label_key(cell_text(label)), weight) != weight:
            raise InputError(f"--weights gives {label} twice, or a negative weight")
    return weights


def read_weights(
    orders: Table, options: BookOptions, reader: ValueReader, names: list[str]
) -> list[float] | None:
    scale = {} if options.weights is None else parse_weights(options.weights)
    column = _weight_column(orders, scale, is_mapped="weight" in options.columns)
    if column is None:
        return None
    cells = orders.take_column(column, "weight")
    number, texts = reader.number_reader(cells), _labels(cells)
    if not scale and texts and not any(map(is_amount, texts)) and not texts[0].startswith("#"):
        raise InputError(
            f"{cells.sheet.label}: {cells.heading!r} holds words, not weights: "
            f"give {_suggestion(texts)}, with your own numbers"
        )

    def parse(cell: Any) -> float:
        if (key := label_key(cell_text(cell))) in scale or _ANY in scale:
            return scale[key if key in scale else _ANY]
        if scale and (not is_amount(cell) or any(map(is_amount, scale))):
            raise ValueError(f"{cell_text(cell)[:40]!r} has no weight: add it to --weights")
        return _not_negative(
            number, cell.strip(CURRENCIES + " ") if isinstance(cell, str) else cell
        )

    weights = parse_each(cells, parse, required=False)
    given = [weight for weight in weights if weight]
    is_unasked = not scale and "weight" not in options.columns and phrase(cells.heading) == "weight"
    if is_unasked and max(given, default=0) > 50 and any(weight % 1 for weight in given):
        cells.findings.doubts.append(
            f"{cells.heading!r} is taken as the cost of lateness; if it is a mass, give "
            "--column weight="
        )
    usual = scale.get("", scale.get(_ANY))
    blank = [
        name
        for name, row, cell in zip(names, orders.rows, cells.values(), strict=True)
        if is_blank(cell) and not orders.is_typed(row, column)
    ]
    if blank and usual is None:
        cells.findings.doubts.append(f"{cells.heading!r} is empty for {some(blank)}: 1 is used")
    if absent := [key for key in scale if key not in {*map(label_key, texts), "", _ANY}]:
        cells.findings.notes.append(f"No order has {quoted(absent)} of --weights")
    return [(1 if usual is None else usual) if each is None else each for each in weights]


def typed_weights(cells: Cells, reader: ValueReader) -> list[float]:
    number = reader.number_reader(cells)
    weights = parse_each(cells, lambda cell: _not_negative(number, cell), required=False)
    return [1 if weight is None else weight for weight in weights]


def _not_negative(number: NumberReader, cell: Any) -> float:
    if (weight := number(cell)) < 0:
        raise ValueError(f"{cell_text(cell)} is negative")
    return weight


def _pairs(text: str) -> list[tuple[str, str]]:
    # A comma before a digit without an = is a decimal mark: Low=0,5
    parts = re.split(r";|,(?!\d+\s*(?:[,;]|$))", text.strip().rstrip(",;"))
    if not all("=" in part for part in parts):
        raise InputError(f"--weights {text}: write it like 'High=5,Low=1'")
    return [(label.strip(), n.strip()) for label, _, n in (part.rpartition("=") for part in parts)]


def _weight_column(orders: Table, scale: dict[str, float], is_mapped: bool) -> int | None:
    own = orders.header.columns.get("weight")
    free = [at for at, _ in orders.headings() if at not in orders.header.columns.values()]
    priorities = [at for at in free if tells_of(orders.header.headings[at], "priority")]
    if scale and not is_mapped:
        # A rank could be any column's number, but words may stand under any heading.
        by_words = [] if any(map(is_amount, scale)) else free
        for column in (*priorities, *([] if own is None else [own]), *by_words):
            if any(label_key(text) in scale for text in _labels(orders.column(column))):
                return column
        own = next(iter(priorities), own)
    if scale and own is None:
        raise InputError(
            f"{orders.sheet.label}: --weights fits no column: name one with "
            '--column weight="HEADING"'
        )
    if own is None and not is_mapped:
        _doubt_unused(orders, priorities)
    return own


def _doubt_unused(orders: Table, priorities: list[int]) -> None:
    for column, heading in orders.headings():
        parsed, texts = parse_heading(heading), []
        if parsed.key == "weight" and is_mass(parsed.measure.counted):
            orders.findings.doubts.append(f"{heading!r} is a mass, so it is not the weight")
        if column not in priorities or not (texts := _labels(orders.column(column))):
            continue
        advice = f"Give {_suggestion(texts)}, with your own numbers"
        if all(map(is_amount, texts)):
            advice = f'If a higher number is more urgent, give --column weight="{heading}"'
            if len(texts) <= 10:
                advice += f"; if a lower one is, give {_suggestion(texts)}"
        orders.findings.doubts.append(f"{heading!r} is not used as the weight. {advice}")


def _labels(cells: Cells) -> list[str]:
    texts = (text.strip(CURRENCIES + " ") or text for text in cells.texts())
    return list({label_key(text): text for text in texts if not is_blank(text)}.values())


def _suggestion(labels: list[str]) -> str:
    if all(label[0].isdigit() for label in labels):
        ranked = sorted(labels, key=lambda label: (int(re.split(r"\D", label)[0][:9] or 0), label))
        weights = {label: len(ranked) - place for place, label in enumerate(ranked)}
    else:
        ranks = {label: meanings("priority").get(phrase(label), "low") for label in labels}
        ranked = sorted(labels, key=lambda label: -_SUGGESTED[ranks[label]])
        weights = {label: _SUGGESTED[ranks[label]] for label in ranked}
    pairs = [f"{label}={weight}" for label, weight in weights.items()]
    shown = ",".join(pairs[:12] + [f"{_ANY}=1"] * (len(pairs) > 12))
    return f'--weights "{shown}"'
