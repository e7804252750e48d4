"""Raise the working precision until every value has its digits. docs/accuracy.md gives the reasoning."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from gmpy2 import mpq

from ..errors import InputError, OffShellError, PrecisionError, UnresolvedError
from ..numeric.backend import Backend, Rational, Real
from ..numeric.context import (
    BOUNDARY,
    MAX_BITS,
    backend_named,
    bits_for,
    digits_for,
    locked_precision,
    recording_heights,
    spread_bits,
)
from .result import Result
from .settle import GUARD_BITS, MARGIN_BITS, Estimate, bits_needed, is_stalled, settle

MAX_DIGITS = 50_000
MAX_EXTRA_DIGITS = 20_000  # how far the working precision may rise above what the digits and a zero need

_HIGHEST = MAX_BITS // 2  # points and constants need room above the working precision
_REACH = _HIGHEST // 3  # of the precision that the inputs call for: a point is worked out at five times it
_STEP = 32  # the least rise, on top of the inputs' spread; it doubles with each round that fails
_BLACK_BOX_STEP = 1024  # the same where the sizes of the terms are unknown: a term this small is noticed
_BLACK_BOX_FLOOR = 4096  # how much longer a black box's zero must last, and the least for any pole
_WORD = 64  # precisions are multiples of this, so that folded constants are reused


class Sample(NamedTuple):
    """Real values at the working precision. `sizes` gives what their rounding errors are relative to."""

    values: Sequence[Real]
    sizes: Callable[[], Sequence[Real]] | None = None


def check_digits(digits: object) -> int:
    """The number of digits asked for, unless it is not a whole number within the limit."""
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to the limit of {MAX_DIGITS}, not {digits!r}")
    return digits


def zero_floor(digits: int, spread: int, legs: int = 4) -> int:
    """The precision at which what is still noise counts as zero.

    No tree amplitude is suppressed by more than legs + 1 powers of the scales, nor its square by twice that.
    """
    return bits_for(digits) + GUARD_BITS + 2 * (max(legs, 4) + 1) * spread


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
    first = bits_for(check_digits(digits) + guard) + GUARD_BITS
    if max_digits is not None and (not isinstance(max_digits, int) or max_digits <= digits):
        raise InputError(f"max_digits must be a whole number above the {digits} digits asked for")
    limit = None if max_digits is None else bits_for(max_digits)
    return _Climb(compute, digits, backend_named(backend), legs, first, limit).run(first)


@dataclass
class _Climb:
    """One way up through the precisions, and what it has learnt."""

    compute: Callable[[], Sample]
    digits: int
    backend: Backend
    legs: int
    first: int  # the bits that would do if none were lost
    limit: int | None  # on the bits, from the caller or from the digits that raw momenta have
    results: dict[int, Result] = field(default_factory=dict)
    earlier: list[Estimate] | None = None  # of the round before
    spread: int = 0
    black_box: bool = False
    on_boundary: bool = False  # whether the last round took a branch on what may be noise
    failures: int = 0

    @property
    def floor(self) -> int:
        return zero_floor(self.digits, self.spread, self.legs) + _BLACK_BOX_FLOOR * self.black_box

    @property
    def cap(self) -> int:
        # A floor that is out of reach is not worth the long way; then it is enough to see every input.
        needed = next((x for x in (self.floor, self.first + self.spread) if x < _REACH), self.first)
        return min(_HIGHEST, self.limit or needed + bits_for(MAX_EXTRA_DIGITS))

    def run(self, bits: int) -> list[Result]:
        too_rough = None
        while bits <= self.cap:
            try:
                latest = self._estimates(bits)
            except UnresolvedError:
                if bits < max(self.floor, _BLACK_BOX_FLOOR):  # more digits may show that it is no pole
                    self.earlier, bits = None, self._capped(max(self.floor, 2 * bits), bits)
                    continue
                if self.on_boundary and self.backend.encloses:
                    return self._on_the_boundary(bits, [])
                raise
            except OffShellError as error:  # raw momenta may still have enough digits for a smaller step
                if not self.earlier or bits - self.earlier[0].bits < _WORD:
                    raise
                too_rough = error
                self.limit = bits = (bits + self.earlier[0].bits) // 2
                continue
            still_open = self._settle(latest, bits)
            if not still_open:
                return [self.results[index] for index in range(len(latest))]
            if self._is_beyond_proof(still_open, bits):
                return self._on_the_boundary(bits, latest)
            self.earlier, bits = latest, self._capped(self._next_bits(still_open, bits), bits)
        raise too_rough or PrecisionError(
            f"{self.digits} digits were not reached at the cap of {digits_for(self.cap)} working digits: "
            "the value cancels beyond that, sits on a pole, or depends on an input that is not exact"
            + "; the inputs have too many digits to tell a zero"
            * (self.floor > self.cap and not self.limit)
        )

    def _estimates(self, bits: int) -> list[Estimate]:
        backend = self.backend
        with locked_precision(bits=bits, backend=backend), recording_heights() as heights:
            try:
                sample = self.compute()
                if not all(map(backend.is_finite, sample.values)):
                    raise UnresolvedError(
                        "the value is not a finite number at any precision: the point is on a pole"
                    )
                radii = self._radii(sample, bits)
            finally:
                self.spread = max(self.spread, spread_bits(heights))
                self.on_boundary = BOUNDARY in heights
        self.black_box = sample.sizes is None
        return [
            Estimate(bits, backend.to_rational(x), r, backend.balls) for x, r in zip(sample.values, radii)
        ]

    def _radii(self, sample: Sample, bits: int) -> Sequence[Rational]:
        if self.backend.balls:
            return [self.backend.radius(value) for value in sample.values]
        if sample.sizes is None or self.earlier is None:  # the first round is only there to be compared with
            return [None] * len(sample.values)
        unit = mpq(2) ** (MARGIN_BITS - bits)
        return [self.backend.to_rational(size) * unit for size in sample.sizes()]

    def _settle(self, latest: list[Estimate], bits: int) -> list[tuple[Estimate, Estimate | None]]:
        """Keep the results that are decided. Return the other estimates, each with the one before it."""
        if self.earlier is not None and len(self.earlier) != len(latest):
            raise InputError("the function returns a different number of values at each precision")
        # A branch taken as if on its boundary counts only at the floor, as any zero does.
        trusted = not self.on_boundary or self.backend.encloses or bits >= self.floor
        still_open = []
        for index in set(range(len(latest))) - self.results.keys():
            new, old = latest[index], self.earlier[index] if self.earlier else None
            if trusted and (result := settle(new, old, self.digits, self.floor)) is not None:
                self.results[index] = result
            else:
                still_open.append((new, old))
        return still_open

    def _next_bits(self, still_open: list[tuple[Estimate, Estimate | None]], bits: int) -> int:
        blind = self.black_box and not self.backend.balls
        rise = (_BLACK_BOX_STEP + 4 * self.spread if blind else _STEP + self.spread) << self.failures
        self.failures += self.backend.balls or self.earlier is not None
        needs = (bits_needed(new, old, self.first, self.floor) for new, old in still_open)
        return max(bits + rise, self.floor * self.on_boundary, *needs)

    def _capped(self, wanted: int, bits: int) -> int:
        """Stop once short of the cap, so that there is room to confirm; then at it; then give up."""
        wanted += -wanted % _WORD
        cap = self.cap
        if bits >= cap:
            return cap + 1
        return min(wanted, cap - _BLACK_BOX_STEP if bits < cap - _BLACK_BOX_STEP else cap)

    def _is_beyond_proof(self, still_open: list[tuple[Estimate, Estimate | None]], bits: int) -> bool:
        """Whether the balls are wide only because they enclose both sides of a branch."""
        if not (self.on_boundary and self.backend.encloses and bits >= self.floor):
            return False
        return all(is_stalled(new, old) for new, old in still_open)

    def _on_the_boundary(self, bits: int, enclosures: list[Estimate]) -> list[Result]:
        """Estimate what is open by taking the boundary as exact, and keep the intervals that hold anyway."""
        again = replace(self, backend=self.backend.estimating, results=dict(self.results), earlier=None)
        again.failures = 0
        results = again.run(bits)
        for index in set(range(len(results))) - self.results.keys():
            lower, upper = enclosures[index].interval(self.digits) if enclosures else (None, None)
            part = replace(results[index].parts[0], lower=lower, upper=upper)
            results[index] = replace(results[index], parts=(part,), proven=False)
        return results
