"""Computes a formula for every order and machine at once."""

import ast
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from duecourse.formats.build.layout import Layout, Mask
from duecourse.formats.findings import bad_option
from duecourse.formats.mapping.formulas import Formula, Operand
from duecourse.formats.mapping.mapping import MappedTable
from duecourse.formats.tables.amounts import plain_number
from duecourse.formats.tables.labels import label_key
from duecourse.formats.tables.values import ValueReader, is_blank
from duecourse.model.checks import MAX_VALUE
from duecourse.model.instance import Floats

_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: np.logical_not,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
}
_DIGITS = 9  # compared and rounded up at so many decimals, so that 0.1 * 3 is 0.3
_FUNCTIONS: dict[str, Callable[[list[Floats]], Any]] = {
    "min": lambda values: reduce(np.minimum, values),
    "max": lambda values: reduce(np.maximum, values),
    "ceil": lambda values: np.ceil(values[0].round(_DIGITS)),
}


def computed(layout: Layout, role: str, reader: ValueReader, wanted: Mask) -> Floats:
    """By order and machine. Only the cells behind what is `wanted` can be bad."""
    formula = layout.mapping.formulas[role]
    evaluation = _Evaluation(layout, formula, reader, wanted.copy())
    with np.errstate(all="ignore"):
        values = np.broadcast_to(evaluation.number(formula.tree), wanted.shape)
    if role not in ("fits", "family", "due", "release", "deadline"):
        evaluation.reject(formula.tree, values < 0, f"{role} comes out negative")
    if role == "rate":
        evaluation.reject(
            formula.tree, (values == 0) & (not formula.is_by_machine), "the rate is 0"
        )
    evaluation.reject(formula.tree, ~(abs(values) <= MAX_VALUE), f"{role} comes out too large")
    return np.where(evaluation.wanted, values, 1)  # a fault is reported, so any value will do


def by_order(layout: Layout, role: str, reader: ValueReader) -> list[float]:
    """Of a role that cannot differ by machine. An order for which it was typed needs none."""
    if layout.mapping.formulas[role].is_by_machine:
        raise bad_option(
            "formulas", f"{role} is the same on every machine, so it cannot use theirs"
        )
    wanted = np.zeros((len(layout.orders.rows), len(layout.fleet)), bool)
    wanted[:, 0] = True
    has_cell = role == "quantity" and role in layout.orders
    for each in {role, "processing"} if role == "quantity" else {role}:
        if (typed := layout.typed.cells(each)) and not (has_cell and each == role):
            wanted[:, 0] &= [not text for text in typed.texts()]
    values: list[float] = computed(layout, role, reader, wanted)[:, 0].tolist()
    return values


@dataclass
class _Evaluation:
    layout: Layout
    formula: Formula
    reader: ValueReader
    wanted: Mask  # less what a fault has spoilt

    def number(self, node: ast.expr) -> Floats:
        result: Any
        match node:
            case ast.Name(id=name):
                return self._numbers(node, self.formula.operands[name])
            case ast.Constant(value=int() | float() as value):
                result = value
            case ast.UnaryOp(op=operator, operand=operand):
                result = _OPERATIONS[type(operator)](self.number(operand))
            case ast.BinOp(left=left, op=operator, right=right):
                first, second = self.number(left), self.number(right)
                if isinstance(operator, ast.Div):
                    self.reject(right, second == 0, "the formula divides by zero")
                result = _OPERATIONS[type(operator)](first, second)
            case ast.BoolOp(op=operator, values=parts):
                result = reduce(_OPERATIONS[type(operator)], map(self.number, parts))
            case ast.Compare(left=left, ops=tests, comparators=others):
                pairs = zip(tests, pairwise([left, *others]), strict=True)
                result = reduce(np.logical_and, (self._compared(test, *two) for test, two in pairs))
            case ast.Call(func=ast.Name(id=name), args=arguments):
                result = _FUNCTIONS[name](list(map(self.number, arguments)))
            case _:
                raise self._fault("a text can only be compared with a column, by = or !=")
        return np.asarray(result, np.float64)

    def reject(self, node: ast.expr, is_bad: Any, cause: str) -> None:
        """Blames the cells of the first column within `node`."""
        is_bad = self.wanted & is_bad
        if not is_bad.any():
            return
        names = [each.id for each in ast.walk(node) if isinstance(each, ast.Name)]
        operands = [operand for name, operand in self.formula.operands.items() if name in names]
        if not operands:
            raise self._fault(cause)
        table, rows = self._rows(operands[0])
        for row in np.unique(np.broadcast_to(rows, is_bad.shape)[is_bad]).tolist():
            table.reject(
                row, operands[0].at, f"{cause}, in {self.formula.role}={self.formula.text}"
            )
        self.wanted &= ~is_bad

    def _compared(self, test: ast.cmpop, left: ast.expr, right: ast.expr) -> Any:
        compare, sides = _OPERATIONS[type(test)], (left, right)
        if isinstance(test, ast.Eq | ast.NotEq):
            labels = list(map(self._labels, sides))
            if labels[0] is not None and labels[1] is not None and any(map(_has_words, labels)):
                if all(isinstance(side, ast.Name) for side in sides):
                    for side, own in zip(sides, labels, strict=True):
                        self.reject(side, own == "", "the cell is empty")
                return compare(*labels)
        return compare(*(self.number(side).round(_DIGITS) for side in sides))

    def _labels(self, node: ast.expr) -> NDArray[np.str_] | None:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            return np.array(label_key(node.value))
        if not isinstance(node, ast.Name):
            return None
        operand = self.formula.operands[node.id]
        table, rows = self._rows(operand)
        distinct, places = np.unique(rows, return_inverse=True)
        texts = table.keeping(distinct.tolist()).column(operand.at).texts()
        return np.array(list(map(label_key, texts)))[places.reshape(rows.shape)]

    def _numbers(self, node: ast.expr, operand: Operand) -> Floats:
        table, rows = self._rows(operand)
        distinct, places = np.unique(rows, return_inverse=True)
        cells, reader = (
            table.keeping(distinct.tolist()).column(operand.at),
            self.reader.of(table.sheet),
        )
        number, values = reader.number_reader(cells), np.full(len(distinct), np.nan)
        places, faults = places.reshape(rows.shape), dict[int, ValueError]()
        for index, cell in enumerate(cells.values()):
            try:
                if is_blank(cell):
                    raise ValueError(
                        f"the cell is empty, and the formula for {self.formula.role} needs it"
                    )
                values[index] = plain_number(cell, cells.heading, number, reader)
            except ValueError as error:
                faults[index] = error
        is_bad = self.wanted & np.isnan(values)[places]
        for index in np.unique(np.broadcast_to(places, is_bad.shape)[is_bad]).tolist():
            cells.reject(index, faults[index])
        self.wanted &= ~is_bad
        return values[places]

    def _rows(self, operand: Operand) -> tuple[MappedTable, NDArray[np.int_]]:
        """Its table, and the row that holds for each order and machine."""
        layout = self.layout
        if operand.table == "machines" and layout.machines:
            return layout.machines.table, np.array([layout.machines.table.rows])
        table, by_machine = layout.orders, layout.selection.repeats.by_machine
        if operand.table == "products" and layout.products:
            table, by_machine = layout.products.table, layout.products.timed_tables()
        rows = np.array(table.rows)[:, None]
        for machines, own in self._by_machine(by_machine):
            rows = np.broadcast_to(rows, self.wanted.shape).copy()
            is_listed = np.array([bool(own.sheet.rows[row]) for row in own.rows])
            rows[np.ix_(is_listed, np.array(machines, int))] = np.array(own.rows)[is_listed, None]
        return table, rows

    def _by_machine(
        self, tables: dict[str, MappedTable]
    ) -> Iterator[tuple[list[int], MappedTable]]:
        for name in sorted(tables) if any(tables) else ():
            machines = self.layout.fleet.called(name) if name else range(len(self.layout.fleet))
            yield list(machines), tables[name]

    def _fault(self, cause: str) -> Exception:
        return bad_option("formulas", f"{self.formula.role}={self.formula.text}: {cause}")


def _has_words(labels: Any) -> bool:
    """Else 1.50 and 1.5 are compared as numbers. A typed text is never a number."""
    texts = np.unique(labels).tolist()
    return labels.ndim == 0 or any(text and not re.fullmatch(r"[-+\d.,]+", text) for text in texts)
