"""Raise the working precision until every value has its digits. docs/accuracy.md gives the reasoning."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ..errors import InputError, OffShellError, PrecisionError, UnresolvedError
from ..numeric.backend import Rational, Real
from ..numeric.context import (
    MAX_BITS,
    active_backend,
    bits_for,
    digits_for,
    locked_precision,
    recording_heights,
    spread_bits,
)
from ..numeric.decimals import binary_exponent, read_rational, rounded_text
from .result import Part, Result, correct_digits

MAX_DIGITS = 50_000
MAX_EXTRA_DIGITS = 20_000  # how far the working precision may rise above the digits asked for
MARGIN_BITS = 16  # between the size of a value's terms and the rounding error that they are trusted to

_GUARD_BITS = 80
_BLACK_BOX_STEP, _BLACK_BOX_FLOOR = 1024, 4096
_TWO = mpq(2)


class Sample(NamedTuple):
    """Real values at the working precision. `sizes` gives what their rounding errors are relative to."""

    values: Sequence[Real]
    sizes: Callable[[], Sequence[Real]] | None = None


class _Estimate(NamedTuple):
    """One value at one precision."""

    bits: int
    value: Rational
    radius: Rational | None  # of its ball, or from its size; None for a black box


def check_digits(digits: object) -> int:
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to the limit of {MAX_DIGITS}, not {digits!r}")
    return digits


def zero_floor(digits: int, spread: int, legs: int = 4) -> int:
    """The precision at which what is still noise counts as zero: no power of the scales is that small."""
    return bits_for(digits) + _GUARD_BITS + 2 * (max(legs, 4) + 1) * spread


def refine(
    compute: Callable[[], Sample],
    digits: int,
    backend: str,
    *,
    legs: int = 4,
    max_digits: int | None = None,
    guard: int = 0,
) -> list[Result]:
    """A Result for each value that `compute` returns. `guard` starts that many digits higher."""
    base = bits = bits_for(check_digits(digits) + guard) + _GUARD_BITS
    if max_digits is not None and (not isinstance(max_digits, int) or max_digits <= digits):
        raise InputError(f"max_digits must be a whole number above the {digits} digits asked for")
    cap = min(MAX_BITS // 2, bits_for(max_digits or digits + MAX_EXTRA_DIGITS))
    results: dict[int, Result] = {}
    earlier: list[_Estimate] | None = None
    black_box, spread, rounds, too_rough = False, 0, 0, None
    while bits <= cap:
        with locked_precision(bits=bits, backend=backend), recording_heights() as heights:
            balls = active_backend().balls
            try:
                black_box, latest = _estimates(compute(), bits, with_sizes=earlier is not None)
            except UnresolvedError:
                if bits >= max(zero_floor(digits, spread_bits(heights), legs), _BLACK_BOX_FLOOR):
                    raise
                latest = None
            except OffShellError as error:  # raw momenta may still have enough digits for a smaller step
                if not earlier or bits - earlier[0].bits < 64:
                    raise
                too_rough, cap = error, (bits + earlier[0].bits) // 2
                bits = cap
                continue
        spread = max(spread, spread_bits(heights))
        floor = zero_floor(digits, spread, legs) + _BLACK_BOX_FLOOR * black_box
        wanted = bits + (_BLACK_BOX_STEP + 4 * spread if black_box and not balls else 32 + spread) * 2**rounds
        if latest is None:
            wanted = max(floor, 2 * bits)
        elif balls or earlier is not None:
            if earlier is not None and len(earlier) != len(latest):
                raise InputError("the function returns a different number of values at each precision")
            rounds += 1
            for index in set(range(len(latest))) - results.keys():
                new, old = latest[index], None if balls or earlier is None else earlier[index]
                if result := _settle(new, old, digits, floor):
                    results[index] = result
                else:
                    wanted = max(wanted, _needed(new, old, base, floor))
            if len(results) == len(latest):
                return [results[index] for index in range(len(latest))]
        wanted += -wanted % 64  # few different precisions, so that folded constants are reused
        ceiling = cap - _BLACK_BOX_STEP if bits < cap - _BLACK_BOX_STEP else cap  # leave room to confirm
        earlier, bits = latest, wanted if bits == cap else min(wanted, ceiling)
    raise too_rough or PrecisionError(
        f"{digits} digits were not reached at the cap of {digits_for(cap)} working digits: the value "
        "cancels beyond that, sits on a pole, or depends on an input that is not exact"
    )


def _needed(new: _Estimate, old: _Estimate | None, base: int, floor: int) -> int:
    """The bits to try next for a value that is still open, as far as these estimates tell."""
    if new.radius is None:
        assert old is not None
        return floor if abs(new.value) <= abs(old.value) * _TWO ** (32 + old.bits - new.bits) else 0
    if abs(new.value) <= new.radius:
        return min(floor, 4 * new.bits) if old is None else floor
    return base + new.bits + binary_exponent(new.radius / abs(new.value))


def _estimates(sample: Sample, bits: int, with_sizes: bool) -> tuple[bool, list[_Estimate]]:
    backend = active_backend()
    if not all(map(backend.is_finite, sample.values)):
        raise UnresolvedError("the value is not a finite number at any precision: the point is on a pole")
    radii: Sequence[Rational | None] = [None] * len(sample.values)
    if backend.balls:
        radii = [backend.radius(value) for value in sample.values]
    elif sample.sizes is not None and with_sizes:
        unit = _TWO ** (MARGIN_BITS - bits)
        radii = [backend.to_rational(size) * unit for size in sample.sizes()]
    return sample.sizes is None, [
        _Estimate(bits, backend.to_rational(x), r) for x, r in zip(sample.values, radii)
    ]


def _settle(new: _Estimate, old: _Estimate | None, digits: int, floor: int) -> Result | None:
    """The result, if these estimates decide it. Only a ball needs no older one."""
    bits, value, radius = new
    drift = mpq(0) if old is None else abs(value - old.value)
    if radius is None:
        assert old is not None
        radius = drift + abs(value) * _TWO**-old.bits
        lost = digits_for(old.bits) - correct_digits(radius, value, digits_for(old.bits))
        # Noise shrinks as the precision grows; the root of noise shrinks more slowly.
        shrinking = _TWO ** (32 + old.bits - bits if old.bits < floor else (old.bits - bits) // 4)
        vanishes = abs(value) <= abs(old.value) * shrinking
        bound = max(abs(value), abs(old.value) * shrinking) or _TWO ** (_GUARD_BITS - bits)
        exhausted = bits >= floor if vanishes else old.bits >= floor
    else:
        trusted = digits_for(bits - (0 if old is None else MARGIN_BITS))
        lost = trusted - correct_digits(radius, value, trusted)
        vanishes, bound, exhausted = abs(value) <= radius, abs(value) + radius, bits >= floor or not radius

    def result(text: str, proven: bool, bound: str | None = None) -> Result:
        ends = (
            (rounded_text(value - radius, digits, "down"), rounded_text(value + radius, digits, "up"))
            if old is None
            else ()
        )
        return Result(
            (Part(text, bound, *ends),), digits, proven, digits_for(bits), 0 if bound else round(lost)
        )

    if vanishes:
        return result("0", old is None, rounded_text(bound, 1, "up")) if exhausted else None
    low, high = (rounded_text(value + sign * max(radius, drift), digits) for sign in (-1, 1))
    if low == high:
        return result(low, old is None)
    if exhausted and drift * _TWO ** (bits_for(digits) + MARGIN_BITS) < abs(value):
        tie = (read_rational(low) + read_rational(high)) / 2
        if abs(value - tie) <= radius < abs(value) * _TWO ** -(bits_for(digits) + floor // 4):
            return result(rounded_text(tie, digits), proven=False)
    return None


def joined(real: Result, imag: Result) -> Result:
    """A complex result from its parts."""
    working, lost = max(real.working_digits, imag.working_digits), max(real.digits_lost, imag.digits_lost)
    return Result(real.parts + imag.parts, real.digits, real.proven and imag.proven, working, lost)
