"""The arithmetic of procedures and laws. A formula is walked, never executed.

It is short, has no loop, and computes in floats alone, so its time and memory are bounded.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from beltdata.text.spelling import described, show, squeeze

Value = float | str | bool
Values = Mapping[str, Any]
_Term = Callable[[Values], Value]

MAX_FORMULA_CHARS = 500
MAX_TEXT_CHARS = 200
MAX_DEPTH = 100
# Numbers that differ by less than this share are equal, so that 0.1 * 3 <= 0.3 holds.
ROUNDING = 1e-9


def round_off_noise(number: float) -> float:
    """The number without its last digits, in which floating-point arithmetic errs."""
    return float(f"{number:.12g}")


def _round_half_up(number: float, places: float = 0) -> float:
    """A half goes away from zero, as it does on paper."""
    scale = math.pow(10, places)
    return math.copysign(math.floor(round_off_noise(abs(number) * scale) + 0.5), number) / scale


_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: math.pow, ast.USub: operator.neg, ast.UAdd: operator.pos,
}  # fmt: skip
_ORDERS: dict[type, set[int]] = {
    ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.NotEq: {-1, 1}, ast.GtE: {0, 1}, ast.Gt: {1},
}  # fmt: skip
_OF_ONE = ("sqrt", "exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "tanh", "radians", "degrees")
# Each with the fewest and the most arguments that it takes.
_FUNCTIONS: dict[str, tuple[Callable[..., float], int, int]] = {
    "min": (min, 2, MAX_FORMULA_CHARS),
    "max": (max, 2, MAX_FORMULA_CHARS),
    "abs": (abs, 1, 1),
    "floor": (lambda number: math.floor(round_off_noise(number)), 1, 1),
    "ceil": (lambda number: math.ceil(round_off_noise(number)), 1, 1),
    "round": (_round_half_up, 1, 2),
    "ln": (math.log, 1, 2),
    **{name: (getattr(math, name), 1, 1) for name in _OF_ONE},
}
_RESPELT = str.maketrans({"^": "**", "×": "*", "·": "*", "−": "-", "≤": "<=", "≥": ">=", "π": "pi"})
_QUOTED = re.compile(r"""('[^']*'|"[^"]*")""")
# Python's parser would drop a comment, and only warn of a word that is joined to a number.
_STRAY = re.compile(r"#|\b\d[\d._]*(?:[eE][+-]?\d+)?(?!e[+-]?\d|E[+-]?\d)[A-Za-z]")


class FormulaError(ValueError):
    """A formula that cannot be read, or has no value."""


class AbsentError(FormulaError):
    """The formula needs `name`, which has no value."""

    def __init__(self, name: str, known: Values) -> None:
        super().__init__(f"{name} is not one of the formula's names: {', '.join([*known, 'pi'])}")
        self.name = name


class Formula:
    """An expression, parsed with `ast` and compiled to closures. `names` are the values that it needs."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_FORMULA_CHARS:
            raise FormulaError(f"a formula may have at most {MAX_FORMULA_CHARS} characters")
        self.text = " ".join(text.split())
        self.names: list[str] = []
        # Every second piece is in quotes, and stays as it is.
        pieces = _QUOTED.split(self.text)
        source = "".join(piece if at % 2 else piece.translate(_RESPELT) for at, piece in enumerate(pieces))
        if "\\" in source or _STRAY.search(" ".join(pieces[::2])):
            raise FormulaError(f"{text!r} is not a formula")
        try:
            tree = ast.parse(source, mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise FormulaError(f"{text!r} is not a formula") from None
        self._term = self._compile(tree.body, 0)

    def value(self, values: Values) -> Value:
        try:
            return self._term(values)
        except FormulaError:
            raise
        except (ArithmeticError, ValueError):
            given = described({name: values[name] for name in self.names if name in values})
            raise FormulaError(f"{self.text!r} has no value" + f" for {given}" * bool(self.names)) from None

    def number(self, values: Values) -> float:
        return _as_number(self.value(values))

    def holds(self, values: Values) -> bool:
        return _as_bool(self.value(values))

    def _compile(self, node: ast.expr, depth: int) -> _Term:
        if depth > MAX_DEPTH:
            raise FormulaError(f"a formula may nest at most {MAX_DEPTH} operations")

        def read(*nodes: ast.expr) -> list[_Term]:
            return [self._compile(each, depth + 1) for each in nodes]

        match node:
            case ast.Constant(value=bool(fixed) | str(fixed)):
                return lambda values: fixed
            case ast.Constant(value=int(number) | float(number)):
                return lambda values: _as_number(number)
            case ast.Name(id=name):
                self.names += [name] * (name not in self.names and name not in _KNOWN)
                return lambda values: _look_up(name, values)
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                return _compile_call(_OPERATORS[type(sign)], read(left, right))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                (denied,) = read(operand)
                return lambda values: not _as_bool(denied(values))
            case ast.UnaryOp(op=unary, operand=operand) if type(unary) in _OPERATORS:
                return _compile_call(_OPERATORS[type(unary)], read(operand))
            case ast.BoolOp(op=joint, values=operands):
                terms, joined = read(*operands), all if isinstance(joint, ast.And) else any
                return lambda values: joined(_as_bool(term(values)) for term in terms)
            case ast.Compare(left=left, ops=signs, comparators=rest) if _ORDERS.keys() >= {*map(type, signs)}:
                return _compile_comparison([type(sign) for sign in signs], read(left, *rest))
            case ast.IfExp(test=test, body=body, orelse=orelse):
                condition, then, otherwise = read(test, body, orelse)
                return lambda values: (then if _as_bool(condition(values)) else otherwise)(values)
            case ast.Call(func=ast.Name(id="text"), args=arguments, keywords=[]):
                parts = read(*arguments)
                return lambda values: _join_text([part(values) for part in parts])
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
                function, fewest, most = _FUNCTIONS[name]
                if not fewest <= len(arguments) <= most:
                    raise FormulaError(
                        f"{self.text!r} is not a formula: {name} cannot take {len(arguments)} values"
                    )
                return _compile_call(function, read(*arguments))
        raise FormulaError(
            f"{self.text!r} is not allowed. Use numbers with a decimal point, names, + - * / ^, comparisons, "
            f"and, or, not, A if CONDITION else B, and {', '.join(_FUNCTIONS)}, text"
        )


_KNOWN: dict[str, Value] = {"pi": math.pi, "true": True, "false": False}
RESERVED = frozenset(_KNOWN)


def _look_up(name: str, values: Values) -> Value:
    value = values.get(name, _KNOWN.get(name))
    if value is None:
        raise AbsentError(name, values)
    return value if isinstance(value, bool | str) else _as_number(value)


def _as_number(value: Value) -> float:
    if isinstance(value, bool | str):
        raise FormulaError(f"{str(value)[:40]!r} is not a number")
    if not math.isfinite(number := float(value)):
        raise ArithmeticError
    return number


def _as_bool(value: Value) -> bool:
    if not isinstance(value, bool):
        raise FormulaError(f"{show(value)[:40]!r} is neither true nor false")
    return value


def _compile_call(function: Callable[..., float], terms: list[_Term]) -> _Term:
    return lambda values: _as_number(function(*[_as_number(term(values)) for term in terms]))


def _compile_comparison(signs: list[type], terms: list[_Term]) -> _Term:
    def compare(values: Values) -> bool:
        sides = [term(values) for term in terms]
        return all(_compare(sides[at], sign, sides[at + 1]) for at, sign in enumerate(signs))

    return compare


def _compare(left: Value, sign: type, right: Value) -> bool:
    if sign in (ast.Eq, ast.NotEq) and not (type(left) is type(right) is float):
        spelt = [squeeze(side) if isinstance(side, str) else _join_text([side]) for side in (left, right)]
        return (spelt[0] == spelt[1]) == (sign is ast.Eq)
    ours, theirs = _as_number(left), _as_number(right)
    order = 0 if math.isclose(ours, theirs, rel_tol=ROUNDING) else -1 if ours < theirs else 1
    return order in _ORDERS[sign]


def _join_text(parts: list[Value]) -> str:
    texts = [f"{part:.12g}" if isinstance(part, float) else str(part) for part in parts]
    if len(texts) > 1 and sum(map(len, texts)) > MAX_TEXT_CHARS:
        raise FormulaError(f"a text may have at most {MAX_TEXT_CHARS} characters")
    return "".join(texts)


def evaluate(formula: str, values: Values) -> float:
    return Formula(formula).number(values)
