"""Free functions of SPINAS, under its names: random numbers, and numbers as text."""

from __future__ import annotations

from random import Random

from ..errors import InputError
from ..kinematics.sampling import uniform
from ..numeric.context import digits_for, working_bits
from ..numeric.conversion import to_rational
from ..numeric.decimals import short_text
from ..numeric.numbers import Exact, exact, ldouble

_STEPS = 10**12  # of the grid on which a real number is drawn


def choose_random_int(low: int, high: int, rng: Random | None = None) -> int:
    """A whole number between the bounds, both included."""
    if not (isinstance(low, int) and isinstance(high, int) and low <= high):
        raise InputError(f"the bounds must be whole numbers, the lower first, not {low!r} and {high!r}")
    return (rng or Random()).randint(low, high)


def choose_random_ldouble(low: object, high: object, rng: Random | None = None) -> Exact:
    """An exact real number between the bounds."""
    if exact(low) > exact(high):
        raise InputError(f"the lower bound {low} must not be above the upper bound {high}")
    return uniform(rng or Random(), low, high, _STEPS)


def choose_random_cdouble(low: object, high: object, rng: Random | None = None) -> Exact:
    """An exact complex number whose two parts lie between the bounds."""
    real, imag = (choose_random_ldouble(low, high, rng) for _ in range(2))
    return exact(real + exact(1j) * imag)


def working_text(value: object) -> str:
    """A real number to the working digits, without trailing zeros."""
    return short_text(to_rational(ldouble(value)), digits_for(working_bits()))


def double_to_Mathematica_string(value: object) -> str:
    """A real number to the working digits, as Mathematica reads it: 1.5 10^-20."""
    return working_text(value).replace("e", " 10^")
