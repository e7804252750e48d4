"""Right digits from any function, and the digits that it keeps in hardware formats."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..errors import InputError, UnresolvedError, excerpt
from ..kinematics.point import Point
from ..numeric.backend import Backend, Rational
from ..numeric.context import FLOAT_FORMATS, active_backend, locked_precision
from ..numeric.conversion import backend_of, is_complex, to_rational
from ..numeric.decimals import read_rational
from ..numeric.hardware import hardware
from ..numeric.numbers import Exact, exact, number
from .refine import Sample, refine
from .result import Result, correct_digits, joined

TRUE_DIGITS = 45  # more than any hardware format holds


def _checked(value: object) -> Any:
    """What a function returned, as a number of the active back end."""
    if isinstance(value, Result):
        raise InputError(
            f"the function returned a Result, which has only {value.digits} digits; compute it anew"
        )
    source, backend = backend_of(value), active_backend()
    if source is None and not isinstance(value, Exact) and not hasattr(value, "denominator"):
        hint = (
            "a float has only 16 digits; compute with ldouble and cdouble"
            if isinstance(value, (float, complex))
            else "return a number"
        )
        raise InputError(f"the function returned {excerpt(value)}: {hint}")
    if source is not None and source.balls != backend.balls:
        raise InputError(f"the function returned a number of {source.name} while working on {backend.name}")
    if source is not None and not source.is_finite(value):
        raise UnresolvedError(f"the function returns {value} at every precision: the point is on a pole")
    return number(value)


def evaluate(
    function: Callable[[], Any], digits: int = 30, *, backend: str = "mpmath", max_digits: int | None = None
) -> Any:
    """Call a function of no arguments at rising precisions, until `digits` digits are right.

    It returns a Result, or a list or dict of them if the function returns one. With backend="flint" the
    digits are proven. It raises PrecisionError at `max_digits` working digits: by default, 20,000 more
    than the digits and the scales of the inputs call for.
    """
    if not callable(function):
        raise InputError("evaluate needs a function of no arguments, such as lambda: process.amp2()")
    returned: list[Any] = []
    complex_entries: set[int] = set()

    def sample() -> Sample:
        try:
            returned[:] = [function()]
        except ZeroDivisionError:
            raise UnresolvedError(
                "the function divides by zero at every precision: the point is on a pole"
            ) from None
        values = [_checked(x) for x in _entries(returned[0])]
        complex_entries.update(n for n, x in enumerate(values) if is_complex(x))
        # A real value's imaginary part repeats it, so that it settles at once and changes nothing.
        return Sample(
            [
                part
                for n, x in enumerate(values)
                for part in (x.real, x.imag if n in complex_entries else x.real)
            ]
        )

    parts = refine(sample, digits, backend, max_digits=max_digits)
    results = [
        joined(a, b) if n in complex_entries else a for n, (a, b) in enumerate(zip(parts[::2], parts[1::2]))
    ]
    if isinstance(returned[0], Mapping):
        return dict(zip(returned[0], results))
    return results if isinstance(returned[0], (list, tuple)) else results[0]


def _entries(returned: Any) -> Sequence[Any]:
    if isinstance(returned, Mapping):
        return list(returned.values())
    return returned if isinstance(returned, (list, tuple)) else [returned]


def rounded_texts(constants: Sequence[Exact], digits: int) -> list[str]:
    """Constants, correctly rounded."""
    return [str(result) for result in evaluate(lambda: [x() for x in constants], digits, backend="gmpy2")]


def rounded_momenta(point: Point, masses: Sequence[Exact], digits: int) -> list[list[str]]:
    """Correctly rounded. A point gives each component to its last digit, so each is its own size."""

    def sample() -> Sample:
        values = [x for p in point.momenta_for(tuple(masses)) for x in p]
        return Sample(values, lambda: [abs(x) for x in values])

    texts = [str(result) for result in refine(sample, digits, "gmpy2")]
    return [texts[n : n + 4] for n in range(0, len(texts), 4)]


def digits_kept(function: Callable[[], Any], true: Result, bits: int, backend: str | Backend) -> float:
    """The correct digits of a function that is run with this many bits. Breaking down counts as none."""
    with locked_precision(bits=bits, backend=backend):
        try:
            value = _checked(function())
            got = [to_rational(part) for part in (value.real, value.imag)]
        except (InputError, ZeroDivisionError):
            return 0.0
    wanted: list[Rational] = [*(read_rational(part.text) for part in true.parts), 0]
    miss = sum((a - b) ** 2 for a, b in zip(got, wanted))
    return correct_digits(miss, sum(x * x for x in wanted), 2 * bits * math.log10(2)) / 2


def hardware_digits(function: Callable[[], Any], *, backend: str = "mpmath") -> dict[str, float]:
    """What would my C++ get? The correct digits of one value in float, double, long double and quad.

    The value must fit in each format's range of exponents; with backend="gmpy2", every step on the way must.
    """
    true = evaluate(function, TRUE_DIGITS, backend=backend)
    if not isinstance(true, Result):
        raise InputError("hardware_digits needs a function that returns one number")

    def unlimited() -> Any:
        with locked_precision(backend=backend):
            value = _checked(function())
            return exact(to_rational(value.real)) + exact(1j) * to_rational(value.imag)

    run = function if backend == "gmpy2" else unlimited
    return {name: digits_kept(run, true, bits, hardware(name)) for name, bits in FLOAT_FORMATS.items()}
