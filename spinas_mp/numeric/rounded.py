"""Numbers of the active back end, rounded to the working precision, and the functions of them."""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from .backend import Complex, Real
from .branches import side
from .context import active_backend, is_recording, note_heights
from .conversion import backend_of, height, is_complex, to_rational

_LARGEST_EXPONENT = 10**6  # e to this power still fits in memory as a rational
_GROWS_WITH = {"sin": "imag", "cos": "imag", "sinh": "real", "cosh": "real", "exp": "real"}


def rounded_real(value: object) -> Real:
    """Text, a Python number or any back end's real number, at the working precision."""
    backend = active_backend()
    if isinstance(value, backend.real_type):
        return backend.zero + value
    rational = to_rational(value)
    if backend_of(value) is None:
        note_heights((height(rational),))
    return backend.from_rational(rational)


def rounded(value: Any) -> Real | Complex:
    """As `rounded_real`, for complex numbers too."""
    if is_complex(value):
        return rounded_real(value.real) + active_backend().i * rounded_real(value.imag)
    return rounded_real(value)


def function(name: str, value: Real | Complex) -> Real | Complex:
    """conj, re, im, abs, or one of `Backend.function`. On the negative axis, sqrt and log take Im > 0."""
    backend = active_backend()
    real = isinstance(value, backend.real_type)
    if name == "conj":
        return value if real else value.conjugate()
    if name in ("re", "im"):
        return value.real if name == "re" else value.imag
    if name == "abs":
        return abs(value)
    if name in _GROWS_WITH and abs(getattr(value, _GROWS_WITH[name])) > _LARGEST_EXPONENT:
        raise InputError(f"{name}() would overflow: its argument is beyond the limit of {_LARGEST_EXPONENT}")
    if name in ("sqrt", "log"):
        if real and value >= 0:
            return backend.sqrt(value) if name == "sqrt" else backend.function(name, value)
        if real or _is_on_the_cut(value):
            value = value.real + backend.i * backend.zero
    return backend.function(name, value)


def _is_on_the_cut(value: Complex) -> bool:
    """Noise is taken for zero only where more digits can overrule that: a tiny part may be meant."""
    if not value.real < 0:
        return False
    return bool(value.imag == 0) or (is_recording() and side(value.imag, -value.real) == 0)
