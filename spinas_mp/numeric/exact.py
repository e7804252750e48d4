"""Exact constants, real and complex, and their arithmetic. Zeros and rationals stay what they are."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable
from functools import cached_property
from typing import Any

import gmpy2
from gmpy2 import mpq

from ..errors import InputError, excerpt
from .backend import MAX_BINARY_EXPONENT, Complex, Rational, Real
from .context import PerPrecision, active_backend, is_recording, locked_precision, note_heights
from .conversion import backend_of, is_complex, to_rational
from .decimals import read_complex
from .rounded import rounded, rounded_real
from .tree import OPERATORS, Tree

_SERIAL = itertools.count()
_RATIONAL_AT = {"sin": (0, 0), "cos": (0, 1), "sinh": (0, 0), "cosh": (0, 1), "exp": (0, 1)}
_RATIONAL_AT |= {"atan": (0, 0), "log": (1, 0)}
_LARGEST_PRODUCT = 16  # a higher power is one operation, whose size is measured


def _arithmetic(symbol: str, reflected: bool = False) -> Callable[[Exact, Any], Any]:
    def method(self: Exact, other: Any) -> Any:
        if not isinstance(other, Exact):
            if backend_of(other) is not None:
                operands = (self(), rounded(other))
                return OPERATORS[symbol](*(operands[::-1] if reflected else operands))
            if not isinstance(other, str) and not hasattr(other, "real"):
                return NotImplemented
            other = exact(other)
        return _combine(symbol, other, self) if reflected else _combine(symbol, self, other)

    return method


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Exact, Any], bool]:
    def method(self: Exact, other: Any) -> bool:
        difference = self - other
        if not isinstance(difference, Exact):
            return bool(compare(rounded_real(difference), 0))
        if not difference.is_real and not difference.imag.is_zero:
            raise InputError(f"{excerpt(other if self.is_real else self)} is complex, and a real is needed")
        return bool(compare(difference.sign, 0))

    return method


class Exact(Tree):
    """A constant that is rounded only when it is used, and so outlives a change of precision.

    Arithmetic with other constants stays exact. Arithmetic with a back end's number, or a call,
    rounds it to the working precision.
    """

    def __call__(self) -> Real | Complex:
        note_heights((self.height,))
        if self.rational is not None:
            return active_backend().from_rational(self.rational)
        return self._rounded()

    @cached_property
    def _rounded(self) -> PerPrecision[Real | Complex]:
        return PerPrecision(self._guarded)

    @property
    def _cartesian(self) -> tuple[Exact, ...] | None:
        """The real and imaginary parts, unless they are hidden in a function's value."""
        return (self, ZERO) if self.is_real else self._operands if self._operation == "complex" else None

    @property
    def real(self) -> Exact:
        """The real part."""
        return parts[0] if (parts := self._cartesian) else Exact(None, "re", (self,))

    @property
    def imag(self) -> Exact:
        """The imaginary part."""
        return parts[1] if (parts := self._cartesian) else Exact(None, "im", (self,))

    def conjugate(self) -> Exact:
        """The complex conjugate."""
        if self.is_real:
            return self
        return _complex(parts[0], -parts[1]) if (parts := self._cartesian) else Exact(None, "conj", (self,))

    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", reflected=True)
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", reflected=True)
    __mul__, __rmul__ = _arithmetic("*"), _arithmetic("*", reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("/"), _arithmetic("/", reflected=True)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __neg__(self) -> Exact:
        return _combine("*", _MINUS_ONE, self)

    def __pos__(self) -> Exact:
        return self

    def __abs__(self) -> Exact:
        if self.is_real:
            return -self if self.sign < 0 else self
        real, imag = self.real, self.imag
        return applied("sqrt", real * real + imag * imag) if real else abs(imag)

    def __pow__(self, exponent: Any) -> Exact:
        """The principal value, for any exponent."""
        power = exact(exponent)
        if power.rational is not None and power.rational.denominator == 1:
            return _whole_power(self, int(power.rational))
        if power.rational is not None and power.rational.denominator == 2:
            return _whole_power(applied("sqrt", self), int(power.rational.numerator))
        if not self and power.sign > 0:
            return self
        if power.rational is not None and (root := _root(self.rational, power.rational.denominator)):
            return _whole_power(Exact(root), int(power.rational.numerator))
        return applied("exp", power * applied("log", self))

    def __rpow__(self, base: Any) -> Exact:
        return exact(base) ** self

    def __eq__(self, other: object) -> bool:
        """Rationals compare by value, other constants by how they were built."""
        if isinstance(other, Exact):
            if self.rational is not None:
                return bool(self.rational == other.rational)
            return self is other or self._is_built_like(other)
        if backend_of(other) is not None:
            return bool(self() == rounded(other))
        return hasattr(other, "real") and self == exact(other)

    __hash__ = Tree.__hash__

    def __bool__(self) -> bool:
        return bool(self.rational != 0)

    def __float__(self) -> float:
        with locked_precision(bits=53, backend="gmpy2"):
            return float(self())

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def _mpmath_(self, bits: int, rounding: str) -> Real | Complex:
        """Lets mpmath's own functions take a constant."""
        with locked_precision(bits=bits, backend="mpmath"):
            return self()

    def __repr__(self) -> str:
        return str(self) if self.rational is None else f"exact({str(self)!r})"


ZERO, ONE, _MINUS_ONE = Exact(mpq(0)), Exact(mpq(1)), Exact(mpq(-1))
pi = Exact(None, "pi")


def exact(value: Any) -> Exact:
    """Keep a number exactly: text, int, Fraction, a back end's number, or a float as it was typed.

    Complex numbers may be given as such, or as text like "1.5-2j" or "3+4i".
    """
    if isinstance(value, Exact):
        return value
    if isinstance(value, str) and (parts := read_complex(value)):
        return _complex(Exact(parts[0]), Exact(parts[1]))
    if is_complex(value):
        return _complex(exact(value.real), exact(value.imag))
    source = backend_of(value)
    middle = Exact(to_rational(value), rounded=source is not None and is_recording())
    if source is None or not source.radius(value):
        return middle
    # The serial number keeps two balls from counting as one number.
    radius = Exact(source.radius(value), rounded=True)
    return Exact(None, "ball", (middle, radius, Exact(mpq(next(_SERIAL)))))


def _complex(real: Exact, imag: Exact) -> Exact:
    return Exact(None, "complex", (real, imag)) if imag else real


def _combine(symbol: str, left: Exact, right: Exact) -> Exact:
    if symbol == "/" and not right:
        raise InputError(f"cannot divide {left} by zero")
    if left.rational is not None and right.rational is not None:
        return Exact(
            OPERATORS[symbol](left.rational, right.rational),
            rounded=left._from_rounded or right._from_rounded,
        )
    if symbol in "*/" and (not left or right.rational == 1):
        return left
    if (symbol == "*" and (not right or left.rational == 1)) or (symbol == "+" and not left):
        return right
    if symbol in "+-" and not right:
        return left
    if symbol == "-" and left == right:
        return ZERO
    if (left.is_real and right.is_real) or not (left._cartesian and right._cartesian):
        return Exact(None, symbol, (left, right))
    a, b, c, d = left.real, left.imag, right.real, right.imag
    if symbol == "*":
        return _complex(a * c - b * d, a * d + b * c)
    if symbol == "/":
        return _complex(a / c, b / c) if not d else _combine("/", left * right.conjugate(), c * c + d * d)
    return _complex(_combine(symbol, a, c), _combine(symbol, b, d))


def _whole_power(base: Exact, exponent: int) -> Exact:
    if exponent <= 0:
        return _combine("/", ONE, _whole_power(base, -exponent)) if exponent else ONE
    if base.rational not in (0, 1, -1) and base.height * exponent > MAX_BINARY_EXPONENT:
        raise InputError(f"the power {excerpt(exponent)} is too high: the limit is 2^±{MAX_BINARY_EXPONENT}")
    if base.rational is not None:
        power = exponent if base.height > 1 else 2 - exponent % 2
        return Exact(base.rational**power, rounded=base._from_rounded)
    if exponent > _LARGEST_PRODUCT:
        return Exact(None, "**", (base, exact(exponent)))
    half = _whole_power(base, exponent // 2)
    square = _combine("*", half, half)
    return _combine("*", square, base) if exponent % 2 else square


def _root(rational: Rational | None, degree: int) -> Rational | None:
    """The root of a rational that is not negative, if that is rational too."""
    if rational is None or rational < 0 or degree > MAX_BINARY_EXPONENT:
        return None
    (top, whole), (bottom, also) = (
        gmpy2.iroot(x, degree) for x in (rational.numerator, rational.denominator)
    )
    return mpq(top, bottom) if whole and also else None


def applied(name: str, value: Exact) -> Exact:
    """conj, or one of the functions that every back end has, of a constant."""
    if name == "conj":
        return value.conjugate()
    if name in _RATIONAL_AT and value.rational == _RATIONAL_AT[name][0]:
        return exact(_RATIONAL_AT[name][1])
    if name == "log" and not value:
        raise InputError("cannot take the logarithm of zero")
    if name == "sqrt" and value.rational is not None:
        if value.rational < 0:
            return _complex(ZERO, applied(name, -value))
        if (root := _root(value.rational, 2)) is not None:
            return Exact(root)
    return Exact(None, name, (value,))
