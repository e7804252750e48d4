"""To how many digits two calculations of a process agree, helicity by helicity and with phases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ..accuracy.refine import check_digits, zero_floor
from ..accuracy.result import correct_digits
from ..amplitudes.model_process import Table
from ..errors import PrecisionError, UnresolvedError
from ..kinematics.point import Point
from ..numeric.backend import Rational
from ..numeric.context import (
    active_backend,
    bits_for,
    digits_for,
    locked_precision,
    recording_heights,
    spread_bits,
)

Source: TypeAlias = Callable[[Point], Table]  # amplitudes at the working precision

_ROUNDS = 5
_NOISE_BITS = 32  # that rounding errors may add up to
_STEADY = mpq(1, 100)  # a true miss changes less than this share from one precision to the next
GUARD_DIGITS = 30  # beyond those asked for, in the first round
_NOISE_DIGITS = 3  # what agrees less than this, and shrinks with the precision, is noise


class _Gap(NamedTuple):
    miss2: Rational
    size2: Rational


def _gaps(first: Table, second: Table) -> list[_Gap]:
    backend, gaps = active_backend(), []
    for a, b in zip(zip(*first), zip(*second)):
        miss2 = sum(backend.abs2(x - y) for x, y in zip(a, b))
        size2 = max(sum(map(backend.abs2, a)), sum(map(backend.abs2, b)))
        finite = backend.is_finite(miss2)  # NaN agrees with nothing
        gaps.append(
            _Gap(backend.to_rational(miss2), backend.to_rational(size2)) if finite else _Gap(mpq(1), mpq(1))
        )
    return gaps


def agreement(
    first: Source, second: Source, point: Point, digits: int, backend: str = "gmpy2", floor: Rational = 0
) -> list[float | None]:
    """For each helicity, the digits of agreement, or None if it vanishes in both.

    A shortfall counts only when more precision no longer mends it. Where a calculation holds a constant of
    finite precision, give a `floor`: a helicity below this share of the largest then counts as vanishing.
    """
    bits, earlier_bits = bits_for(check_digits(digits) + GUARD_DIGITS), 0
    settled: dict[int, float | None] = {}
    earlier: list[_Gap] = []
    for attempt in range(_ROUNDS):
        with locked_precision(bits=bits, backend=backend), recording_heights() as heights:
            try:
                gaps = _gaps(first(point), second(point))
            except UnresolvedError:
                if attempt:
                    raise
                gaps = []
        # After the first round, the precision is so high that what is still at its level can only be noise.
        noise = max(floor, mpq(2) ** (_NOISE_BITS - bits) if earlier else 0)
        negligible = noise**2 * max((gap.size2 for gap in gaps), default=0)
        for column, gap in enumerate(gaps):
            if column in settled:
                continue
            found = correct_digits(gap.miss2, gap.size2, 2 * digits_for(bits)) / 2
            shrunk = mpq(2) ** (earlier_bits - bits)  # half of what noise would do, in the square
            if gap.size2 and found >= digits:
                settled[column] = found
            elif gap.size2 <= negligible or (
                earlier and found < _NOISE_DIGITS and gap.size2 < earlier[column].size2 * shrunk
            ):
                settled[column] = None
            elif earlier and abs(gap.miss2 - earlier[column].miss2) < gap.miss2 * _STEADY:
                settled[column] = found
        if gaps and len(settled) == len(gaps):
            return [settled[column] for column in range(len(gaps))]
        earlier, earlier_bits, bits = gaps, bits, max(2 * bits, zero_floor(digits, spread_bits(heights)))
    raise PrecisionError(
        f"the comparison at {point} did not settle at {digits_for(earlier_bits)} working digits"
    )


def least(digits: Iterable[float | None]) -> float | None:
    """The fewest of these digits, or None if all vanish."""
    return min((x for x in digits if x is not None), default=None)


def worst_of(rows: Iterable[Sequence[float | None]]) -> list[float | None]:
    """For each helicity, the fewest digits in any of these results of `agreement`."""
    return [least(column) for column in zip(*rows)]
