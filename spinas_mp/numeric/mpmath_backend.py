"""The default back end: plain mpf and mpc at mpmath's own precision."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext

import mpmath
from mpmath import libmp

from .backend import Backend, Complex, Rational, Real, scaled


def mpf_from_rational(value: Rational, bits: int, rounding: str = "n") -> Real:
    """An mpf with this many bits, whatever mpmath's precision is."""
    numerator, denominator = libmp.MPZ(value.numerator), libmp.MPZ(value.denominator)
    return mpmath.mp.make_mpf(libmp.from_rational(numerator, denominator, bits, rounding))


class MpmathBackend(Backend):
    """mpf and mpc."""

    name = "mpmath"
    real_type = mpmath.mpf
    complex_type = mpmath.mpc
    zero = mpmath.mpf(0)
    i = mpmath.mpc(0, 1)

    def bits(self) -> int:
        return int(mpmath.mp.prec)

    def working(self, bits: int) -> AbstractContextManager[object]:
        return nullcontext()  # `precision` sets mpmath's precision on every back end

    def from_rational(self, value: Rational) -> Real:
        return mpf_from_rational(value, mpmath.mp.prec)

    def to_rational(self, value: Real) -> Rational:
        negative, mantissa, exponent, _ = value._mpf_
        return scaled(-mantissa if negative else mantissa, exponent)

    def is_finite(self, value: Real | Complex) -> bool:
        return bool(mpmath.isfinite(value))

    def sqrt(self, value: Real) -> Real:
        return mpmath.sqrt(value) if value > 0 else self.zero

    def function(self, name: str, value: Real | Complex) -> Real | Complex:
        return getattr(mpmath, name)(value)

    def pi(self) -> Real:
        return +mpmath.pi


BACKEND = MpmathBackend()
