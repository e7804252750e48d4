"""Any user's or back end's number, as an exact rational."""

from __future__ import annotations

import numbers
import sys
from decimal import Decimal

import gmpy2
from gmpy2 import mpq

from ..errors import InputError, excerpt
from .backend import Backend, Rational
from .context import backend_named
from .decimals import read_rational


def backend_of(value: object) -> Backend | None:
    """The back end whose real or complex number this is."""
    if isinstance(value, (gmpy2.mpfr, gmpy2.mpc)):
        return backend_named("gmpy2")
    flint = sys.modules.get("flint")
    if flint is not None and isinstance(value, (flint.arb, flint.acb)):
        return backend_named("flint")
    # Last, because the other libraries' numbers imitate these attributes.
    return backend_named("mpmath") if hasattr(value, "_mpf_") or hasattr(value, "_mpc_") else None


def is_complex(value: object) -> bool:
    """Whether a number has a complex type, whatever its imaginary part is."""
    backend = backend_of(value)
    if backend is not None:
        return hasattr(value, "_mpc_") or isinstance(value, backend.complex_type)
    return isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)


def to_rational(value: object) -> Rational:
    """The exact value of a real number. A float means the decimal that prints as it; a ball, its middle."""
    if isinstance(value, mpq):
        return value
    if isinstance(value, (str, Decimal)):
        return read_rational(str(value))
    if isinstance(value, numbers.Rational):
        return mpq(int(value.numerator), int(value.denominator))
    backend = backend_of(value)
    if is_complex(value):
        raise InputError(f"{excerpt(value)} is complex, and a real number is needed")
    if backend is not None:
        if not backend.is_finite(value):
            raise InputError(f"{excerpt(value)} is not a finite number")
        return backend.to_rational(value)
    if isinstance(value, numbers.Real):
        return read_rational(str(value))
    raise InputError(f"{excerpt(value)} is not a number")


def finite(value: object) -> Rational | None:
    """The exact value of a result that is being checked, or None if it is not a finite real number."""
    try:
        return None if isinstance(value, bool) else to_rational(value)
    except InputError:
        return None


def height(value: Rational) -> int:
    """The bits it takes to write a rational down: large for huge, tiny and finely tuned values alike."""
    return int(max(value.numerator.bit_length(), value.denominator.bit_length()))
