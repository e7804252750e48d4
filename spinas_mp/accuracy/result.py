"""A number with N right digits, and how they were established."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import mpmath

from ..errors import InputError
from ..numeric.backend import Complex, Rational, Real
from ..numeric.context import bits_for
from ..numeric.conversion import backend_of, is_complex, to_rational
from ..numeric.decimals import nearest, read_rational
from ..numeric.exact import Exact
from ..numeric.formatting import formatted
from ..numeric.mpmath_backend import mpf_from_rational


@dataclass(frozen=True)
class Part:
    """One real number, as decimal text, so that no copy or pickle can round it."""

    text: str
    bound: str | None = None  # for "0": the size that it was shown not to exceed
    lower: str | None = None  # from ball arithmetic, rounded outward
    upper: str | None = None


def _is_number(value: object) -> bool:
    """An array is none: it takes over the operation, entry by entry."""
    return hasattr(value, "real") and not hasattr(value, "__len__")


def _arithmetic(
    operation: Callable[[Any, Any], Any], reflected: bool = False
) -> Callable[[Result, Any], Any]:
    def method(self: Result, other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        other = mpmath.mpmathify(other)
        return operation(other, self.value) if reflected else operation(self.value, other)

    return method


def _ordering(compare: Callable[[Any, Any], Any]) -> Callable[[Result, Any], bool]:
    def method(self: Result, other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        if len(self.parts) > 1 or is_complex(other):
            raise TypeError("complex numbers have no order")
        return bool(compare(*self._comparable(other)))

    return method


@dataclass(frozen=True, eq=False)
class Result:
    """A real or complex value, rounded half to even. Each part has `digits` right digits, or is 0.

    It works as a number. Arithmetic gives plain mpmath numbers at mpmath's precision, and claims no digits.
    """

    parts: tuple[Part, ...]
    digits: int
    proven: bool  # by ball arithmetic; otherwise the digits are estimated
    working_digits: int
    digits_lost: int

    def _number(self, texts: list[str | None], rounding: str = "n") -> Any:
        if None in texts:
            return None
        bits = bits_for(self.digits + 10)
        numbers = [mpf_from_rational(read_rational(str(text)), bits, rounding) for text in texts]
        return numbers[0] if len(numbers) == 1 else mpmath.mp.make_mpc(tuple(x._mpf_ for x in numbers))

    @property
    def value(self) -> Real | Complex:
        """An mpf or mpc that holds all the digits, whatever mpmath's precision is."""
        return self._number([part.text for part in self.parts])

    @property
    def lower(self) -> Real | Complex | None:
        """With `upper`, an interval that is guaranteed to hold the true value; None without balls."""
        return self._number([part.lower for part in self.parts], "f")

    @property
    def upper(self) -> Real | Complex | None:
        """The other end of the interval that `lower` begins."""
        return self._number([part.upper for part in self.parts], "c")

    @property
    def bound(self) -> Real | None:
        """If the value is 0: how small it was shown to be."""
        bounds = [self._number([part.bound], "c") for part in self.parts]
        return None if None in bounds else max(bounds)

    def __str__(self) -> str:
        real, *imag = (part.text for part in self.parts)
        return f"{real} {'-' if imag[0][0] == '-' else '+'} {imag[0].lstrip('-')}j" if imag else real

    @property
    def provenance(self) -> str:
        """In words: what is claimed, and on what grounds."""
        grounds = "proven" if self.proven else "estimated"
        if self.bound is not None:
            bound = max((part.bound or "0" for part in self.parts), key=read_rational)
            return "exactly" if bound == "0" else f"below {bound}, {grounds}"
        return f"{self.digits} digits, {grounds}; worked at {self.working_digits}, lost {self.digits_lost}"

    def __repr__(self) -> str:
        return f"<Result {self} ({self.provenance})>"

    def __format__(self, specification: str) -> str:
        return formatted([part.text for part in self.parts], self.digits, specification)

    @property
    def real(self) -> Result:
        """The real part, with its digits."""
        return replace(self, parts=self.parts[:1])

    @property
    def imag(self) -> Result:
        """The imaginary part, with its digits."""
        return replace(self, parts=self.parts[1:] or (Part("0", "0", *["0"] * 2 * self.proven),))

    def conjugate(self) -> Real | Complex:
        """The complex conjugate, as an mpmath number."""
        return self.value.conjugate()

    # By one of these two, mpmath and our own functions know a number. The other raises AttributeError.
    _mpf_ = property(lambda self: self.value._mpf_)
    _mpc_ = property(lambda self: self.value._mpc_)

    @property
    def _rational(self) -> Rational:
        if len(self.parts) > 1:
            raise TypeError("the result is complex; take its .real, or use complex()")
        return read_rational(self.parts[0].text)

    def __float__(self) -> float:
        return float(self.parts[0].text if len(self.parts) == 1 else self._rational)

    def __complex__(self) -> complex:
        return complex(*(float(part.text) for part in self.parts))

    def __int__(self) -> int:
        return int(self._rational)

    def __round__(self, places: int | None = None) -> Any:
        if places is None:
            return nearest(self._rational)
        unit = read_rational(f"1e{-places}")
        return mpf_from_rational(nearest(self._rational / unit) * unit, mpmath.mp.prec)

    def __bool__(self) -> bool:
        return any(part.text != "0" for part in self.parts)

    def __abs__(self) -> Real:
        return abs(self.value)

    def __neg__(self) -> Real | Complex:
        return -self.value

    def __pos__(self) -> Real | Complex:
        return +self.value

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, reflected=True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, reflected=True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, reflected=True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, reflected=True)
    __mod__, __rmod__ = _arithmetic(operator.mod), _arithmetic(operator.mod, reflected=True)
    __pow__, __rpow__ = _arithmetic(operator.pow), _arithmetic(operator.pow, reflected=True)
    __lt__, __le__ = _ordering(operator.lt), _ordering(operator.le)
    __gt__, __ge__ = _ordering(operator.gt), _ordering(operator.ge)

    def _comparable(self, other: Any) -> tuple[Any, Any]:
        """Two real numbers in one form. A decimal meets the printed digits, and a binary number `value`."""
        if isinstance(other, Result):
            return self._rational, other._rational
        if isinstance(other, Exact):
            return Exact(self._rational), other
        try:
            return (self._rational if backend_of(other) is None else to_rational(self.value)), to_rational(
                other
            )
        except InputError:  # an infinity or NaN, against which the value does not matter
            return 0.0, float(other)

    def __eq__(self, other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        pairs = (self.real._comparable(other.real), self.imag._comparable(other.imag))
        return all(a == b for a, b in pairs)

    def __hash__(self) -> int:
        return hash((self.real._rational, self.imag._rational) if self.imag else self.real._rational)


numbers.Complex.register(Result)


def log10(value: Rational) -> float:
    """For counting digits. The value itself may lie far outside the range of a float."""
    return math.log10(int(value.numerator)) - math.log10(int(value.denominator))


def correct_digits(error: Rational, size: Rational, most: float) -> float:
    """-log10 of a relative error, between 0 and `most`."""
    if not error:
        return most
    return min(most, max(0.0, -log10(abs(error / size)))) if size else 0.0


def joined(real: Result, imag: Result) -> Result:
    """A complex result from its parts."""
    working, lost = max(real.working_digits, imag.working_digits), max(real.digits_lost, imag.digits_lost)
    return Result(real.parts + imag.parts, real.digits, real.proven and imag.proven, working, lost)
