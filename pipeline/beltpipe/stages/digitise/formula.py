"""The arithmetic in which a spec states a law. It is walked, never executed."""

import ast
import math
import operator
from collections.abc import Callable, Mapping

MAX_FORMULA_CHARS = 500
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "ln": math.log,
    **{name: getattr(math, name) for name in ("sqrt", "exp", "sin", "cos", "tan", "tanh", "radians")},
}


class FormulaError(ValueError):
    """A formula that cannot be read, or has no value."""


def evaluate(formula: str, values: Mapping[str, float]) -> float:
    if len(formula) > MAX_FORMULA_CHARS:
        raise FormulaError(f"a formula may have at most {MAX_FORMULA_CHARS} characters")
    try:
        value = _value(ast.parse(formula.replace("^", "**"), mode="eval").body, {"pi": math.pi, **values})
    except FormulaError:
        raise
    except (SyntaxError, RecursionError, TypeError):
        raise FormulaError(f"{formula!r} is not a formula") from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        given = ", ".join(f"{name} = {value:g}" for name, value in values.items())
        raise FormulaError(f"{formula!r} has no value for {given}")
    return value


def _value(node: ast.expr, values: Mapping[str, float]) -> float:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return float(number)
        case ast.Name(id=name):
            if name not in values:
                raise FormulaError(f"{name} is not one of the formula's names: {', '.join(values)}")
            return float(values[name])
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_value(left, values), _value(right, values))
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_value(operand, values))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*(_value(argument, values) for argument in arguments))
    raise FormulaError(
        f"{ast.unparse(node)!r} is not allowed. Use numbers, names, + - * / ^ and {', '.join(_FUNCTIONS)}"
    )
