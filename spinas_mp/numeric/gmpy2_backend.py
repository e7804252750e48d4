"""The fast back end: MPFR and MPC through gmpy2.

gmpy2's constructors cost ten multiplications each, so numbers are made by arithmetic instead.
"""

from __future__ import annotations

from contextlib import AbstractContextManager

import gmpy2

from .backend import Backend, Complex, Rational, Real, scaled


class Gmpy2Backend(Backend):
    """mpfr and mpc, in a fresh context: no rounding mode, range or trap of the caller's applies."""

    name = "gmpy2"
    real_type = gmpy2.mpfr
    complex_type = gmpy2.mpc
    zero = gmpy2.mpfr(0)
    i = gmpy2.mpc(0, 1)

    def bits(self) -> int:
        return int(gmpy2.get_context().precision)

    def working(self, bits: int) -> AbstractContextManager[object]:
        context: AbstractContextManager[object] = gmpy2.context(precision=bits)
        return context

    def from_rational(self, value: Rational) -> Real:
        return self.zero + value

    def to_rational(self, value: Real) -> Rational:
        return scaled(*value.as_mantissa_exp())

    def is_finite(self, value: Real | Complex) -> bool:
        return bool(gmpy2.is_finite(value))

    def sqrt(self, value: Real) -> Real:
        return gmpy2.sqrt(value) if value > self.zero else self.zero

    def function(self, name: str, value: Real | Complex) -> Real | Complex:
        return getattr(gmpy2, name)(value)

    def pi(self) -> Real:
        return gmpy2.const_pi()

    abs2 = staticmethod(gmpy2.norm)


BACKEND = Gmpy2Backend()
