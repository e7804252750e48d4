"""What a back end supplies. The algebra needs only this, the operators, and .real, .imag, .conjugate()."""

from __future__ import annotations

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager
from typing import Any, TypeAlias

from gmpy2 import mpq, mpz

from ..errors import InputError

# The number classes of the back ends share no base class, so these aliases only document intent.
Real: TypeAlias = Any
Complex: TypeAlias = Any
Rational: TypeAlias = Any  # gmpy2.mpq


MAX_BINARY_EXPONENT = 2**24


def scaled(mantissa: Any, exponent: Any) -> Rational:
    """mantissa × 2^exponent, unless writing that out would exhaust the memory."""
    if mantissa and abs(exponent) > MAX_BINARY_EXPONENT:
        raise InputError(f"a value is too large or too small: the limit is 2^±{MAX_BINARY_EXPONENT}")
    return mpz(mantissa) * mpq(2) ** exponent


class Backend(ABC):
    """A number library."""

    name: str
    real_type: type
    complex_type: type
    zero: Real
    i: Complex
    balls = False  # whether numbers carry a guaranteed error radius
    encloses = False  # whether a branch that balls leave open must enclose both of its sides

    @property
    def estimating(self) -> Backend:
        """The same numbers, except that a branch which may be on its boundary is taken to be on it."""
        return self

    @abstractmethod
    def bits(self) -> int:
        """The working precision."""

    @abstractmethod
    def working(self, bits: int) -> AbstractContextManager[object]:
        """A block at another precision."""

    @abstractmethod
    def from_rational(self, value: Rational) -> Real:
        """Round to the working precision."""

    @abstractmethod
    def to_rational(self, value: Real) -> Rational:
        """The exact value of a finite number, or of a ball's midpoint."""

    @abstractmethod
    def is_finite(self, value: Real | Complex) -> bool:
        """False for NaN and the infinities."""

    @abstractmethod
    def sqrt(self, value: Real) -> Real:
        """The root of a real that is not negative, except by rounding."""

    @abstractmethod
    def function(self, name: str, value: Real | Complex) -> Real | Complex:
        """One of sqrt (complex), sin, cos, atan, sinh, cosh, exp and log."""

    @abstractmethod
    def pi(self) -> Real:
        """π at the working precision."""

    def abs2(self, value: Complex) -> Real:
        """The square of the modulus."""
        real, imag = value.real, value.imag
        return real * real + imag * imag

    def radius(self, value: Real) -> Rational:
        """The guaranteed error of a ball."""
        return 0

    def around_zero(self, radius: Real) -> Real:
        """The ball of this radius about zero."""
        return self.zero
