"""Formulas such as ([Metres] + [Waste]) / [machines.Pace], checked and made into trees."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from duecourse.formats.findings import Refusal, bad_option
from duecourse.formats.mapping.roles import ROLES, table_and_rest

MAX_LENGTH, MAX_TERMS = 1_000, 200
FUNCTIONS = {"min": range(2, 21), "max": range(2, 21), "ceil": range(1, 2)}  # with their operands
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.USub, ast.UAdd, ast.Not, ast.And, ast.Or)
_COMPARISONS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq)
_NODES = (ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.Load, *_OPERATORS, *_COMPARISONS)
# A heading may hold a pair of brackets itself, as "Time [min]" does.
_TOKEN = re.compile(
    r"""\[(?P<heading>(?:[^][]|\[[^][]*\])*)\]|"[^"]*"|'[^']*'|<>|[<>!=]?=|[^\W\d]\w*|\s+"""
)
_SPELLINGS = {"=": "==", "<>": "!="}
_GRAMMAR = "use [headings], numbers, + - * /, comparisons, and, or, not, min, max and ceil"
_COMMAS = "write decimals with a point, and a space after a comma between numbers"


class Operand(NamedTuple):
    table: str | None  # None until it is known which table has the heading
    heading: str
    at: int = -1


@dataclass(frozen=True)
class Formula:
    role: str
    text: str
    tree: ast.expr
    operands: Mapping[str, Operand]  # by their names in the tree

    @property
    def is_by_machine(self) -> bool:
        return any(operand.table == "machines" for operand in self.operands.values())


def parse_formula(role: str, text: str) -> Formula:
    """Python only parses it. Nothing is run but the few operations that are listed here."""

    def fault(cause: str) -> Refusal:
        return bad_option("formulas", f"{role}={text[:80]}: {cause}")

    def translated(match: re.Match[str]) -> str:
        token = match[0]
        if match["heading"] is not None:
            operands[name := f"_{len(operands)}"] = Operand(*table_and_rest(match["heading"]))
            return f" {name} "
        if token.isspace():
            return " "
        if not token.isidentifier():
            return repr(token[1:-1]) if token[0] in "\"'" else _SPELLINGS.get(token, token)
        is_exponent = re.fullmatch(r"[eE]\d*", token) and text[: match.start()][-1:].isdigit()
        if token.lower() not in (*FUNCTIONS, "and", "or", "not") and not is_exponent:
            raise fault(f"{token!r} is not known: write a heading like [{token}], and {_GRAMMAR}")
        return token.lower() if is_exponent else f" {token.lower()}"  # Python warns of "1and"

    if role not in ROLES or not ROLES[role].formula:
        roles = ", ".join(name for name, each in ROLES.items() if each.formula)
        raise fault(f"the role must be one of {roles}")
    if len(text) > MAX_LENGTH:
        raise fault(f"it is too long: the limit is {MAX_LENGTH:,} characters")
    operands: dict[str, Operand] = {}
    source = _TOKEN.sub(translated, text).strip()
    bare = re.sub(r"'[^']*'|\"[^\"]*\"", "", source)
    has_comma = re.search(r"\d,\d", bare)
    unreadable = fault(f"it cannot be read: {_COMMAS if has_comma else _GRAMMAR}")
    try:
        tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise unreadable from None
    nodes = list(ast.walk(tree))
    if sum(isinstance(node, ast.expr) for node in nodes) > MAX_TERMS:
        raise fault(f"it is too long: the limit is {MAX_TERMS} terms")
    called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
    if "#" in bare or not all(_is_allowed(node, operands, called) for node in nodes):
        raise unreadable
    if has_comma and any(isinstance(node, ast.Call) and len(node.args) > 2 for node in nodes):
        raise unreadable  # max(0,5,[Each]) may have two operands or three
    return Formula(role, text, tree, operands)


def _is_allowed(node: ast.AST, operands: Mapping[str, Operand], called: set[int]) -> bool:
    match node:
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            return len(arguments) in FUNCTIONS.get(name, ())
        case ast.Name(id=name):
            return name in operands or id(node) in called
        case ast.Constant(value=str()):
            return True
        case ast.Constant(value=int() | float() as number):
            return number < 1e30
    return isinstance(node, _NODES)
