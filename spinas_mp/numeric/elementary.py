"""The elementary functions of exact constants, by name, with the branch cuts of Python's cmath."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ..errors import InputError
from .exact import ONE, ZERO, Exact, applied, exact, pi

_I = exact(1j)
_sqrt, _log, _sin, _cos, _sinh, _cosh = (
    partial(applied, name) for name in ("sqrt", "log", "sin", "cos", "sinh", "cosh")
)


def _atan(x: Exact) -> Exact:
    if x.is_real:
        return applied("atan", x)
    return exact(-_I * _atanh(_I * x) if x.real else _I * _atanh(x.imag).conjugate())


def _asin(x: Exact) -> Exact:
    angle: Exact = 2 * _atan(x / (1 + _sqrt(1 - x * x)))
    return angle.conjugate() if x.is_real and x > 1 else angle  # cmath takes the upper side of both cuts


def _acos(x: Exact) -> Exact:
    return ZERO if x == ONE else exact(pi / 2 - _asin(x))


def _atanh(x: Exact) -> Exact:
    value: Exact = (_log(1 + x) - _log(1 - x)) / 2
    return value.conjugate() if x.is_real and x > 1 else value


def _arg(x: Exact) -> Exact:
    if x.is_real:
        return pi if x.sign < 0 else ZERO
    return _log(x).imag


def _logarithm(x: Exact, base: Exact | None = None) -> Exact:
    return _log(x) if base is None else exact(_log(x) / _log(base))


def _extreme(pick: Callable[..., Exact], *values: Exact) -> Exact:
    if not values:
        raise InputError(f"{pick.__name__}() needs an argument")
    return pick(values)


FUNCTIONS: dict[str, Callable[..., Exact]] = {
    "complex": lambda real, imag=ZERO: real + _I * imag,
    "conj": Exact.conjugate,
    "re": lambda x: x.real,
    "im": lambda x: x.imag,
    "abs": abs,
    "arg": _arg,
    "max": partial(_extreme, max),
    "min": partial(_extreme, min),
    "pow": pow,
    "sqrt": _sqrt,
    "exp": partial(applied, "exp"),
    "log": _logarithm,
    "log10": lambda x: _logarithm(x, exact(10)),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "cot": lambda x: _cos(x) / _sin(x),
    "sec": lambda x: 1 / _cos(x),
    "csc": lambda x: 1 / _sin(x),
    "asin": _asin,
    "acos": _acos,
    "atan": _atan,
    "atan2": lambda y, x: _arg(x + _I * y),
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": lambda x: _sinh(x) / _cosh(x),
    "asinh": lambda x: _log(x + _sqrt(x * x + 1)) if x.is_real else -_I * _asin(_I * x),
    "acosh": lambda x: _log(x + _sqrt(x + 1) * _sqrt(x - 1)),
    "atanh": _atanh,
}
