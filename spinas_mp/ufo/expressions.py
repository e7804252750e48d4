"""The value of an expression, from its syntax tree: exact arithmetic, cmath, and the model's functions."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from ..errors import InputError, excerpt
from ..numeric.elementary import FUNCTIONS
from ..numeric.numbers import Exact, exact, pi
from .declarations import Record
from .syntax import MAX_NESTING, Parsed, parse_sum

MAX_CALLS = 2000  # of the model's own functions, in one expression
MAX_HEIGHT = 2**20  # bits in a fraction: squaring line after line would exhaust any memory

_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_SIGNS = {  # of the difference, for which a comparison holds
    **{ast.Lt: (-1,), ast.LtE: (-1, 0), ast.Gt: (1,), ast.GtE: (0, 1)},
    **{ast.Eq: (0,), ast.NotEq: (-1, 1)},
}
_CONSTANTS = {"pi": pi, "e": FUNCTIONS["exp"](exact(1))}
_FUNCTIONS: dict[str, Callable[..., Exact]] = {
    **FUNCTIONS,
    "complexconjugate": FUNCTIONS["conj"],
    "phase": FUNCTIONS["arg"],
    "fabs": FUNCTIONS["abs"],
    "float": FUNCTIONS["re"],
    "asec": lambda z: FUNCTIONS["acos"](1 / z),
    "acsc": lambda z: FUNCTIONS["asin"](1 / z),
}

_function_body = lru_cache(maxsize=256)(parse_sum)


class Scope(NamedTuple):
    """The text being evaluated, and the arguments of the function that it is the body of."""

    source: Parsed
    arguments: Mapping[str, Any]
    depth: int


class Words(Protocol):
    """What the names and decimals of an expression stand for."""

    functions: Mapping[str, Record]

    def __getitem__(self, name: str) -> Exact: ...

    def literal(self, text: str) -> Exact:
        """A decimal, by its text."""


class Evaluator:
    """Call it with an expression for its Exact value."""

    def __init__(self, words: Words) -> None:
        self._known, self._calls = words, 0

    def __call__(self, text: str) -> Any:
        self._calls = 0
        return self._sum(parse_sum(text), {}, 0)

    def _sum(self, terms: list[tuple[ast.expr, Parsed]], arguments: Mapping[str, Any], depth: int) -> Any:
        values = [self.value(node, Scope(source, arguments, depth)) for node, source in terms]
        while len(values) > 1:  # in pairs, so that a long sum makes neither a deep tree nor many copies
            values = [sum(values[n + 1 : n + 2], values[n]) for n in range(0, len(values), 2)]
        return values[0]

    def value(self, node: ast.expr, scope: Scope) -> Any:
        """Of one node."""
        match node:
            case ast.BinOp():
                return self._chain(node, scope)
            case ast.Name(name):
                return scope.arguments[name] if name in scope.arguments else self._known[name]
            case ast.Constant(int(whole)):
                return exact(int(whole))
            case ast.Constant(float() | complex()):
                return self._known.literal(scope.source.literal(node))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return (
                    -self.value(operand, scope) if isinstance(sign, ast.USub) else self.value(operand, scope)
                )
            case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("cmath" | "math"), name), arguments, []):
                own = self._known.functions.get(name) if isinstance(node.func, ast.Name) else None
                return self._expand(own, arguments, scope) if own else self.call(name, arguments, scope)
            case ast.Attribute(ast.Name("cmath" | "math"), name) if name in _CONSTANTS:
                return _CONSTANTS[name]
            case ast.Attribute(owner, "real" | "imag" as part):
                return getattr(self._number(owner, scope), part)
            case ast.Call(ast.Attribute(owner, "conjugate"), [], []):
                return self._number(owner, scope).conjugate()
            case ast.IfExp(test, then, otherwise):
                return self.value(then if self._holds(test, scope) else otherwise, scope)
            case ast.Compare() | ast.UnaryOp(ast.Not()):
                return exact(int(self._holds(node, scope)))
            case ast.BoolOp(junction, (*first, last)):
                stops = (x for x in first if self._holds(x, scope) == isinstance(junction, ast.Or))
                return self.value(next(stops, last), scope)
        raise InputError(f"{excerpt(ast.unparse(node))} is not arithmetic, and code is never run")

    def call(self, name: str, arguments: list[ast.expr], scope: Scope) -> Any:
        """A function that the model does not define itself."""
        if name not in _FUNCTIONS:
            raise InputError(
                f"the function {name} is neither in cmath nor a Function of function_library.py; "
                "one written in Fortran, C++ or Python cannot be used"
            )
        values = [self._number(argument, scope) for argument in arguments]
        try:
            return _FUNCTIONS[name](*values)
        except TypeError:
            raise InputError(f"{name} cannot take {len(values)} argument(s)") from None

    def _number(self, node: ast.expr, scope: Scope) -> Exact:
        if not isinstance(value := self.value(node, scope), Exact):
            raise InputError(
                f"a function of {excerpt(ast.unparse(node))} is a form factor, which is not supported"
            )
        return value

    def _chain(self, node: ast.expr, scope: Scope) -> Any:
        """a + b + c + … leans to the left, and is walked without recursion."""
        steps = []
        while isinstance(node, ast.BinOp):
            steps.append(node)
            node = node.left
        value = self.value(node, scope)
        for step in reversed(steps):
            if isinstance(step.op, ast.Pow):
                value = _power(value, self._number(step.right, scope))
            elif type(step.op) in _ARITHMETIC:
                right = self.value(step.right, scope)
                if isinstance(step.op, ast.Div) and isinstance(right, Exact) and right.is_zero:
                    raise InputError(f"it divides by {excerpt(ast.unparse(step.right))}, which is zero")
                value = _ARITHMETIC[type(step.op)](value, right)
            else:
                raise InputError(f"{excerpt(ast.unparse(step))} has an operator other than + - * / **")
            if isinstance(value, Exact):
                _check_height(value.height)
        return value

    def _holds(self, node: ast.expr, scope: Scope) -> bool:
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return not self._holds(operand, scope)
            case ast.Compare(first, relations, others) if all(type(x) in _SIGNS for x in relations):
                values = [self._number(x, scope) for x in (first, *others)]
                return all(map(_compare, values, relations, values[1:]))
            case ast.Compare():
                raise InputError(f"{excerpt(ast.unparse(node))} does not compare numbers")
        return not self._number(node, scope).is_zero

    def _expand(self, function: Record, arguments: list[ast.expr], scope: Scope) -> Any:
        self._calls += 1
        if self._calls > MAX_CALLS or scope.depth >= MAX_NESTING:
            limits = f"{MAX_NESTING} deep, or {MAX_CALLS} times"
            raise function.error(f"functions call each other past the limit of {limits}")
        names = function.fields.get("arguments")
        # ('z') is a string, for want of a comma.
        names = names.replace(",", " ").split() if isinstance(names, str) else function.get("arguments", list)
        if len(names) != len(arguments):
            raise InputError(f"{function.name} takes {len(names)} argument(s), not {len(arguments)}")
        values = {str(name): self.value(argument, scope) for name, argument in zip(names, arguments)}
        try:
            return self._sum(_function_body(function.text("expression")), values, scope.depth + 1)
        except InputError as error:
            if scope.depth:
                raise
            raise InputError(f"in {function.name} ({function.place._replace(name='')}): {error}") from None


def _compare(left: Exact, relation: ast.cmpop, right: Exact) -> bool:
    if isinstance(relation, (ast.Eq, ast.NotEq)):
        return bool((left - right).is_zero) == isinstance(relation, ast.Eq)
    return (left > right) - (left < right) in _SIGNS[type(relation)]


def _power(base: Any, exponent: Exact) -> Any:
    rational = exponent.rational
    whole = int(rational) if rational is not None and rational.denominator == 1 else None
    if isinstance(base, Exact):
        if whole and base.rational not in (0, 1, -1):
            _check_height(base.height * abs(whole))
        return base**exponent
    if whole is None or abs(whole) > MAX_NESTING:
        raise InputError(f"a tensor takes whole powers up to {MAX_NESTING}; a root is a form factor")
    return base**whole


def _check_height(bits: int) -> None:
    if bits > MAX_HEIGHT:
        raise InputError(f"a number in it grows past the limit of {MAX_HEIGHT} bits")
