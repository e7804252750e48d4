"""ldouble, cdouble, exact constants, and the functions that work on every back end."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable
from functools import cached_property
from typing import Any

import gmpy2
from gmpy2 import mpq

from ..errors import InputError
from .backend import Complex, Rational, Real
from .context import (
    PerPrecision,
    active_backend,
    is_recording,
    locked_precision,
    note_heights,
    spread_bits,
    working_bits,
)
from .conversion import backend_of, height, is_complex, to_rational
from .decimals import binary_exponent, exact_text

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_SERIAL = itertools.count()
_LARGEST_EXPONENT = 10**6
_AT_ZERO = {"sin": 0, "cos": 1, "sinh": 0, "cosh": 1, "exp": 1}


def ldouble(value: object = 0) -> Real:
    """A real number of the active back end, rounded now to the working precision."""
    backend = active_backend()
    if isinstance(value, backend.real_type):
        return backend.zero + value
    if isinstance(value, Exact):
        number = value()
        return number if isinstance(number, backend.real_type) else ldouble(number)
    rational = to_rational(value)
    if backend_of(value) is None:
        note_heights((height(rational),))
    return backend.from_rational(rational)


def cdouble(real: object = 0, imag: object = 0) -> Complex:
    """A complex number of the active back end, from two parts or from any complex number."""
    real = number(real)
    return real + active_backend().i * ldouble(imag)


def number(value: Any) -> Real | Complex:
    """ldouble or cdouble, whichever the value needs."""
    if isinstance(value, Exact):
        return value()
    if is_complex(value):
        return ldouble(value.real) + active_backend().i * ldouble(value.imag)
    return ldouble(value)


def _arithmetic(symbol: str, reflected: bool = False) -> Callable[[Exact, Any], Any]:
    def method(self: Exact, other: Any) -> Any:
        if backend_of(other) is not None:
            operands = (self(), number(other))
            return _OPERATORS[symbol](*(operands[::-1] if reflected else operands))
        if not isinstance(other, (Exact, str)) and not hasattr(other, "real"):
            return NotImplemented
        return _combine(symbol, exact(other), self) if reflected else _combine(symbol, self, exact(other))

    return method


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Exact, Any], bool]:
    def method(self: Exact, other: Any) -> bool:
        difference = self - other
        if isinstance(difference, Exact) and difference.rational is not None:
            return bool(compare(difference.rational, 0))
        return bool(compare(ldouble(difference), 0))

    return method


class Exact:
    """A constant that is rounded only when it is used, and so outlives a change of precision.

    Arithmetic with other constants stays exact. Arithmetic with a back end's number, or a call,
    rounds it to the working precision.
    """

    def __init__(
        self,
        rational: Rational | None,
        operation: str = "",
        operands: tuple[Exact, ...] = (),
        rounded: bool = False,
    ) -> None:
        self.rational, self._operation, self._operands = rational, operation, operands
        # The digits of a number that was rounded at this precision say nothing about the scales of a problem.
        self._from_rounded = rounded
        if rational is not None:
            self.height = (
                min(height(rational), 64 + abs(binary_exponent(rational))) if rounded else height(rational)
            )

    def __call__(self) -> Real | Complex:
        note_heights((self.height,))
        if self.rational is not None:
            return active_backend().from_rational(self.rational)
        return self._rounded()

    @cached_property
    def height(self) -> int:
        """How many bits of cancellation this constant could cause."""
        heights = [operand.height for operand in self._operands[: 1 if self._operation == "ball" else None]]
        if self._operation in ("exp", "sinh", "cosh"):
            with locked_precision(bits=64 + 2 * heights[0], backend="gmpy2"):
                heights.append(abs(binary_exponent(to_rational(abs(self._unguarded({})) or 1))))
        return max(heights, default=2)

    @cached_property
    def is_real(self) -> bool:
        if self.rational is not None:
            return True
        with locked_precision(bits=64, backend="gmpy2"):
            return not is_complex(self._guarded())

    @cached_property
    def _rounded(self) -> PerPrecision[Real | Complex]:
        return PerPrecision(self._guarded)

    def _guarded(self) -> Real | Complex:
        with locked_precision(bits=working_bits() + 64 + 4 * spread_bits((self.height,))):
            value = self._unguarded({})
        return active_backend().zero + value

    def _unguarded(self, known: dict[int, Real | Complex]) -> Real | Complex:
        backend = active_backend()
        if self.rational is not None:
            return backend.from_rational(self.rational)
        if id(self) not in known:
            operands = [operand._unguarded(known) for operand in self._operands]
            if self._operation in _OPERATORS:
                known[id(self)] = _OPERATORS[self._operation](*operands)
            elif self._operation == "ball":
                known[id(self)] = operands[0] + backend.around_zero(operands[1])
            elif operands:
                known[id(self)] = apply(self._operation, *operands)
            else:
                known[id(self)] = backend.pi() if self._operation == "pi" else backend.i
        return known[id(self)]

    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", reflected=True)
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", reflected=True)
    __mul__, __rmul__ = _arithmetic("*"), _arithmetic("*", reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("/"), _arithmetic("/", reflected=True)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __neg__(self) -> Exact:
        return _combine("*", exact(-1), self)

    def __pos__(self) -> Exact:
        return self

    def __abs__(self) -> Exact:
        return -self if self < 0 else self

    def __pow__(self, exponent: int) -> Exact:
        if not isinstance(exponent, int):
            raise InputError("an exact constant takes whole powers only; use sqrt for a root")
        if exponent <= 0:
            return _combine("/", exact(1), self**-exponent) if exponent else exact(1)
        half = self ** (exponent // 2)
        square = _combine("*", half, half)
        return _combine("*", square, self) if exponent % 2 else square

    @cached_property
    def _identity(self) -> object:
        return (self._operation, self._operands) if self.rational is None else self.rational

    def __eq__(self, other: object) -> bool:
        """Rationals compare by value, other constants by how they were built."""
        if isinstance(other, Exact):
            return self is other or bool(self._identity == other._identity)
        if backend_of(other) is not None:
            return bool(self() == number(other))
        return hasattr(other, "real") and self == exact(other)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __bool__(self) -> bool:
        return bool(self.rational != 0)

    def __float__(self) -> float:
        with locked_precision(bits=53, backend="gmpy2"):
            return float(self())

    def _mpmath_(self, bits: int, rounding: str) -> Real | Complex:
        """Lets mpmath's own functions take a constant."""
        with locked_precision(bits=bits, backend="mpmath"):
            return self()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Exact, (self.rational, self._operation, self._operands)

    def __str__(self) -> str:
        if self.rational is not None:
            return exact_text(self.rational)
        if self._operation in _OPERATORS:
            return f"({self._operands[0]} {self._operation} {self._operands[1]})"
        return f"{self._operation}({self._operands[0]})" if self._operands else self._operation

    def __repr__(self) -> str:
        return str(self) if self.rational is None else f"exact({str(self)!r})"


pi = Exact(None, "pi")
_I = Exact(None, "i")


def exact(value: Any) -> Exact:
    """Keep a number exactly: text, int, Fraction, a back end's number, or a float as it was typed."""
    if isinstance(value, Exact):
        return value
    if is_complex(value):
        return _combine("+", exact(value.real), _combine("*", _I, exact(value.imag)))
    source = backend_of(value)
    middle = Exact(to_rational(value), rounded=source is not None and is_recording())
    if source is None or not source.radius(value):
        return middle
    # The serial number keeps two balls from counting as one number.
    radius = Exact(source.radius(value), rounded=True)
    return Exact(None, "ball", (middle, radius, Exact(mpq(next(_SERIAL)))))


def _combine(symbol: str, left: Exact, right: Exact) -> Exact:
    if symbol == "/" and not right:
        raise InputError(f"cannot divide {left} by zero")
    if left.rational is not None and right.rational is not None:
        return Exact(
            _OPERATORS[symbol](left.rational, right.rational),
            rounded=left._from_rounded or right._from_rounded,
        )
    if symbol in "*/" and (not left or right.rational == 1):
        return left
    if (symbol == "*" and (not right or left.rational == 1)) or (symbol == "+" and not left):
        return right
    return left if symbol in "+-" and not right else Exact(None, symbol, (left, right))


def apply(name: str, value: Any) -> Any:
    """A named function of one number. A constant gives a constant."""
    if isinstance(value, Exact):
        rational = value.rational
        if rational == 0 and name in _AT_ZERO:
            return exact(_AT_ZERO[name])
        if name == "sqrt" and rational is not None and rational >= 0:
            root = mpq(gmpy2.isqrt(rational.numerator), gmpy2.isqrt(rational.denominator))
            if root * root == rational:
                return Exact(root)
        return value if name == "conj" and rational is not None else Exact(None, name, (value,))
    backend, value = active_backend(), number(value)
    real = isinstance(value, backend.real_type)
    if name == "conj":
        return value if real else value.conjugate()
    if name in _AT_ZERO and abs(value.imag if name in ("sin", "cos") else value.real) > _LARGEST_EXPONENT:
        raise InputError(f"{name}() would overflow: its argument is beyond the limit of {_LARGEST_EXPONENT}")
    if name == "sqrt" and real:
        if value >= 0:
            return backend.sqrt(value)
        value = cdouble(value)
    return backend.function(name, value)


def sqrt(value: Any) -> Any:
    """The principal square root; the root of a negative number is on the positive imaginary axis."""
    return apply("sqrt", value)


def conj(value: Any) -> Any:
    """The complex conjugate."""
    return apply("conj", value)
