"""ldouble, cdouble, and the functions that work on exact constants and on every back end's numbers."""

from __future__ import annotations

from typing import Any

from .backend import Complex, Real
from .context import active_backend
from .exact import Exact, applied, exact, pi
from .rounded import function, rounded, rounded_real

__all__ = ["Exact", "apply", "cdouble", "conj", "exact", "ldouble", "number", "pi", "sqrt"]


def ldouble(value: object = 0) -> Real:
    """A real number of the active back end, rounded now to the working precision."""
    if isinstance(value, Exact):
        return value() if value.is_real else rounded_real(value())
    return rounded_real(value)


def cdouble(real: object = 0, imag: object = 0) -> Complex:
    """A complex number of the active back end, from two parts or from any complex number."""
    return number(real) + active_backend().i * ldouble(imag)


def number(value: Any) -> Real | Complex:
    """ldouble or cdouble, whichever the value needs."""
    if isinstance(value, str):
        value = exact(value)
    return value() if isinstance(value, Exact) else rounded(value)


def apply(name: str, value: Any) -> Any:
    """sqrt, conj, sin, cos, atan, sinh, cosh, exp or log of one number. A constant gives a constant."""
    return applied(name, value) if isinstance(value, Exact) else function(name, rounded(value))


def sqrt(value: Any) -> Any:
    """The principal square root; the root of a negative number is on the positive imaginary axis."""
    return apply("sqrt", value)


def conj(value: Any) -> Any:
    """The complex conjugate."""
    return apply("conj", value)
