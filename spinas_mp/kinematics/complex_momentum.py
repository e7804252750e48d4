"""Momenta and masses that may be complex, and the checks they must pass."""

from __future__ import annotations

from ..errors import InputError, OffShellError
from ..numeric.backend import Complex, Real
from ..numeric.branches import tolerance
from ..numeric.context import active_backend, digits_for, working_bits
from ..numeric.conversion import is_complex, to_rational
from ..numeric.decimals import short_text
from ..numeric.numbers import Exact, cdouble, exact
from .momentum import Momentum, dot, exact_mass


def complex_mass(value: object, name: str = "a mass") -> Exact:
    """A mass in GeV, kept exactly: any complex number, or a real one that is not negative."""
    try:
        mass = exact(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return exact_mass(mass, name) if mass.is_real else mass


def has_complex_type(values: Momentum) -> bool:
    """Whether any of these constants, or numbers of a back end, can have an imaginary part."""
    native = active_backend().real_type
    for x in values:
        if type(x) is not native and (not x.is_real if isinstance(x, Exact) else is_complex(x)):
            return True
    return False


def complex_on_shell(given: Momentum, mass: Complex, name: str) -> Momentum:
    """Round a complex momentum to the working precision, and refuse it if p² is not m² there."""
    momentum = tuple(map(cdouble, given))
    size = sum(map(active_backend().abs2, momentum))
    if not active_backend().is_finite(size):
        raise InputError(f"{name} has a component that is not a finite number")
    if size == 0:
        raise InputError(f"{name} is zero")
    check_rounding(dot(momentum, momentum) - mass * mass, size, f"{name} is off shell: p² - m²")
    return momentum


def check_rounding(miss: Complex, size: Real, what: str) -> None:
    """Refuse a miss that is more than the rounding of terms of this size."""
    if abs(miss) > tolerance() * size:
        raise OffShellError(
            f"{what} is {short_text(to_rational(abs(miss) / size), 2)} of its terms at "
            f"{digits_for(working_bits())} digits; give exact numbers, or take them from a ComplexPoint"
        )
