"""When estimates of one value decide its digits, or show that it is zero or a tie."""

from __future__ import annotations

from typing import NamedTuple

from gmpy2 import mpq

from ..numeric.backend import Rational
from ..numeric.context import bits_for, digits_for
from ..numeric.decimals import binary_exponent, read_rational, rounded_text
from .result import Part, Result, correct_digits

GUARD_BITS = 80  # the first precision has these beyond the digits asked for, which most values do not lose
MARGIN_BITS = 16  # between the size of a value's terms and the rounding error that they are trusted to

_LUCK_BITS = 32  # noise may by chance be this much smaller at one precision than at another
_DEEPEST_ROOT = 8  # noise that went through roots shrinks more slowly, by up to this power
_TWO = mpq(2)


class Estimate(NamedTuple):
    """One value at one precision."""

    bits: int
    value: Rational
    radius: Rational  # of its ball, or from the size of its terms; None for a black box
    is_ball: bool

    def interval(self, digits: int) -> tuple[str, str]:
        """The ends of a ball, rounded outward."""
        low, high = self.value - self.radius, self.value + self.radius
        return rounded_text(low, digits, "down"), rounded_text(high, digits, "up")


def _shrinkage(new: Estimate, old: Estimate, floor: int) -> Rational:
    """The factor by which noise falls at least, from one precision to the next.

    Below the floor a true value may still hide in the noise, so only the full rate counts.
    """
    gained = new.bits - old.bits
    return _TWO ** (_LUCK_BITS - gained if old.bits < floor else -(gained // _DEEPEST_ROOT))


def is_stalled(new: Estimate, old: Estimate | None) -> bool:
    """Whether a ball is as wide as it was, so that something other than rounding makes its width."""
    return old is not None and bool(new.radius > old.radius * _shrinkage(new, old, floor=0))


def settle(new: Estimate, old: Estimate | None, digits: int, floor: int) -> Result | None:
    """The result, if these estimates decide it. Only a ball can do without an older one.

    `floor` is the precision at which what is still noise counts as zero.
    """
    if new.is_ball:
        return _settle_ball(new, old, digits, floor)
    if old is None:
        return None
    return (_settle_black_box if new.radius is None else _settle_sized)(new, old, digits, floor)


def _settle_ball(new: Estimate, old: Estimate | None, digits: int, floor: int) -> Result | None:
    if abs(new.value) > new.radius:
        return _nonzero(new, 0, digits, _lost(new, new.bits), floor if new.bits >= floor else None)
    shrinks = old is not None and new.radius <= old.radius * _shrinkage(new, old, floor)
    if not new.radius or (shrinks and new.bits >= floor):
        return _zero(new, abs(new.value) + new.radius, digits)
    return None


def _settle_sized(new: Estimate, old: Estimate, digits: int, floor: int) -> Result | None:
    if abs(new.value) > new.radius:
        drift, lost = abs(new.value - old.value), _lost(new, new.bits - MARGIN_BITS)
        return _nonzero(new, drift, digits, lost, floor if new.bits >= floor else None)
    return _zero(new, abs(new.value) + new.radius, digits) if new.bits >= floor or not new.radius else None


def _settle_black_box(new: Estimate, old: Estimate, digits: int, floor: int) -> Result | None:
    """The change between the two precisions stands for the error."""
    noise = abs(old.value) * _shrinkage(new, old, floor)
    if abs(new.value) <= noise:
        return _zero(new, noise or _TWO ** (GUARD_BITS - new.bits), digits) if new.bits >= floor else None
    drift = abs(new.value - old.value)
    new = new._replace(radius=drift + abs(new.value) * _TWO**-old.bits)
    return _nonzero(new, drift, digits, _lost(new, old.bits), floor if old.bits >= floor else None)


def _lost(estimate: Estimate, bits: int) -> int:
    """How many of the digits of this precision the error of the estimate has eaten."""
    return round(digits_for(bits) - correct_digits(estimate.radius, estimate.value, digits_for(bits)))


def _zero(new: Estimate, bound: Rational, digits: int) -> Result:
    ends = new.interval(digits) if new.is_ball else ()
    part = Part("0", rounded_text(bound, 1, "up"), *ends)
    return Result((part,), digits, new.is_ball, digits_for(new.bits), 0)


def _nonzero(new: Estimate, drift: Rational, digits: int, lost: int, reached: int | None) -> Result | None:
    """The digits, if the whole range of the error rounds to them. At a floor `reached`, a tie will do."""
    low, high = (rounded_text(new.value + sign * max(new.radius, drift), digits) for sign in (-1, 1))
    text = low
    if low != high:
        tie, size = (read_rational(low) + read_rational(high)) / 2, abs(new.value) * _TWO ** -bits_for(digits)
        if reached is None or drift * _TWO**MARGIN_BITS >= size:
            return None
        # It must hug the tie far more closely than the digits ask: a quarter of the floor allows for roots.
        if not abs(new.value - tie) <= new.radius < size * _TWO ** -(reached // 4):
            return None
        text = rounded_text(tie, digits)
    part = Part(text, None, *(new.interval(digits) if new.is_ball else ()))
    return Result((part,), digits, new.is_ball and low == high, digits_for(new.bits), lost)


def bits_needed(new: Estimate, old: Estimate | None, first: int, floor: int) -> int:
    """The precision to try next for a value that is still open; 0 if the estimates do not tell.

    `first` is the precision that would do if nothing were lost.
    """
    if new.radius is None:
        vanishes = old is not None and abs(new.value) <= abs(old.value) * _shrinkage(new, old, floor)
        return floor if vanishes else 0
    if abs(new.value) <= new.radius:  # a ball is cheap to try once more, before the long way to the floor
        return min(floor, 4 * new.bits) if new.is_ball and old is None else floor
    return first + new.bits + binary_exponent(new.radius / abs(new.value))
