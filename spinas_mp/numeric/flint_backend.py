"""The proving back end: ball arithmetic from python-flint.

A comparison of balls is true only when it holds for every point of both.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import import_extra
from .backend import Backend, Complex, Rational, Real, scaled

flint = import_extra("flint", "certify")


class FlintBackend(Backend):
    """arb and acb."""

    name = "flint"
    real_type = flint.arb
    complex_type = flint.acb
    zero = flint.arb(0)
    i = flint.acb(0, 1)
    balls = encloses = True

    @property
    def estimating(self) -> Backend:
        return _ESTIMATING

    def bits(self) -> int:
        return int(flint.ctx.prec)

    @contextmanager
    def working(self, bits: int) -> Iterator[None]:
        outer = flint.ctx.prec
        flint.ctx.prec = bits
        try:
            yield
        finally:
            flint.ctx.prec = outer

    def from_rational(self, value: Rational) -> Real:
        return flint.arb(int(value.numerator)) / flint.arb(int(value.denominator))

    def to_rational(self, value: Real) -> Rational:
        mantissa, exponent = value.mid().man_exp()
        return scaled(int(mantissa), int(exponent))

    def is_finite(self, value: Real | Complex) -> bool:
        return bool(value.is_finite())

    def sqrt(self, value: Real) -> Real:
        return value.nonnegative_part().sqrt()

    def function(self, name: str, value: Real | Complex) -> Real | Complex:
        return getattr(value, name)()

    def pi(self) -> Real:
        return flint.arb.pi()

    def radius(self, value: Real) -> Rational:
        return self.to_rational(value.rad())

    def around_zero(self, radius: Real) -> Real:
        return flint.arb(0, radius.abs_upper())


class _EstimatingBackend(FlintBackend):
    name = "flint on a boundary"  # values are remembered by name, and these prove nothing
    encloses = False


BACKEND = FlintBackend()
_ESTIMATING = _EstimatingBackend()
