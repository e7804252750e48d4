"""A number with N right digits, and how they were established."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import mpmath

from ..numeric.backend import Complex, Rational, Real
from ..numeric.context import bits_for
from ..numeric.decimals import read_rational
from ..numeric.mpmath_backend import mpf_from_rational


@dataclass(frozen=True)
class Part:
    """One real number, as decimal text, so that no copy or pickle can round it."""

    text: str
    bound: str | None = None  # for "0": the size that it was shown not to exceed
    lower: str | None = None  # from ball arithmetic, rounded outward
    upper: str | None = None


@dataclass(frozen=True)
class Result:
    """A real or complex value, rounded half to even. Each part has `digits` right digits, or is 0."""

    parts: tuple[Part, ...]
    digits: int
    proven: bool  # by ball arithmetic; otherwise the digits are estimated
    working_digits: int
    digits_lost: int

    def _number(self, texts: list[str | None], rounding: str = "n") -> Any:
        if None in texts:
            return None
        bits = bits_for(self.digits + 10)
        numbers = [mpf_from_rational(read_rational(str(text)), bits, rounding) for text in texts]
        return numbers[0] if len(numbers) == 1 else mpmath.mp.make_mpc(tuple(x._mpf_ for x in numbers))

    @property
    def value(self) -> Real | Complex:
        """An mpf or mpc that holds all the digits, whatever mpmath's precision is."""
        return self._number([part.text for part in self.parts])

    @property
    def lower(self) -> Real | Complex | None:
        """With `upper`, an interval that is guaranteed to hold the true value; None without balls."""
        return self._number([part.lower for part in self.parts], "f")

    @property
    def upper(self) -> Real | Complex | None:
        return self._number([part.upper for part in self.parts], "c")

    @property
    def bound(self) -> Real | None:
        """If the value is 0: how small it was shown to be."""
        bounds = [self._number([part.bound], "c") for part in self.parts]
        return None if None in bounds else max(bounds)

    def __str__(self) -> str:
        real, *imag = (part.text for part in self.parts)
        return f"{real} {'-' if imag[0][0] == '-' else '+'} {imag[0].lstrip('-')}j" if imag else real

    @property
    def provenance(self) -> str:
        """In words: what is claimed, and on what grounds."""
        grounds = "proven" if self.proven else "estimated"
        if self.bound is not None:
            bound = max((part.bound or "0" for part in self.parts), key=read_rational)
            return "exactly" if bound == "0" else f"below {bound}, {grounds}"
        return f"{self.digits} digits, {grounds}; worked at {self.working_digits}, lost {self.digits_lost}"

    def __repr__(self) -> str:
        return f"<Result {self} ({self.provenance})>"


def log10(value: Rational) -> float:
    """For counting digits. The value itself may lie far outside the range of a float."""
    return math.log10(int(value.numerator)) - math.log10(int(value.denominator))


def correct_digits(error: Rational, size: Rational, most: float) -> float:
    """-log10 of a relative error, between 0 and `most`."""
    if not error:
        return most
    return min(most, max(0.0, -log10(abs(error / size)))) if size else 0.0


def joined(real: Result, imag: Result) -> Result:
    """A complex result from its parts."""
    working, lost = max(real.working_digits, imag.working_digits), max(real.digits_lost, imag.digits_lost)
    return Result(real.parts + imag.parts, real.digits, real.proven and imag.proven, working, lost)
