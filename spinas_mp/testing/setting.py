"""The numbers behind the symbols of the catalogue, for one example."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import gmpy2

from ..kinematics.complex_legs import Entries, matrix_of
from ..kinematics.lorentz import Boost, Rotation
from ..kinematics.momentum import Momentum
from ..numeric.backend import Complex
from ..numeric.conversion import to_rational
from ..numeric.numbers import cdouble, ldouble, sqrt
from ..spinors.linear import CMatrix
from .implementation import OnShell

LEGS = "ijkln"


class UnfitError(Exception):
    """The example says nothing about the identity."""


class Direction(NamedTuple):
    """Of leg i: c = cos θ/2, s and s~ = e^±iφ sin θ/2, e^iφ, and √(E + |p|)."""

    c: Complex
    s: Complex
    s_dual: Complex
    turn: Complex
    large: Complex


class Setting(ABC):
    """`legs` holds each leg's mass and momentum, and `given` the same as the implementation takes it."""

    legs: dict[str, tuple[Complex, Momentum]]
    given: dict[str, Any]

    @abstractmethod
    def number(self, value: Any) -> Complex:
        """A constant, or a result of the implementation, as a number of this setting."""

    @property
    @abstractmethod
    def direction(self) -> Direction:
        """Of leg i."""

    @property
    @abstractmethod
    def transformation(self) -> Entries:
        """The matrix S that takes |i> to the frame of the primed legs."""


class RoundedSetting(Setting):
    """In gmpy2's numbers. The caller works well above the tested precision."""

    def __init__(
        self, masses: Sequence[Complex], momenta: Sequence[Momentum], frame: tuple[Rotation, Boost] | None
    ) -> None:
        self._frame, self.legs = frame, dict(zip(LEGS, zip(masses, momenta)))
        self._is_real = not any(isinstance(x, gmpy2.mpc) for x in (masses[0], *momenta[0]))
        if frame is not None:
            self.legs |= dict(zip((f"{leg}'" for leg in LEGS), zip(masses, frame[1](frame[0](momenta)))))
        if self._is_real:
            energy, *spatial = momenta[0]
            length = gmpy2.sqrt(sum(x * x for x in spatial))
            unit = [x / length for x in spatial] if length else [0, 0, 1]
            self.legs["i°"] = ldouble(0), tuple((energy + length) / 2 * x for x in (1, *unit))
        self.given = {leg: OnShell(_plain(m), tuple(map(_plain, p))) for leg, (m, p) in self.legs.items()}

    def number(self, value: Any) -> Complex:
        """NaN stays NaN, and so fails every comparison."""
        finite = isinstance(value, str) or (value == value and abs(value) != float("inf"))
        return cdouble(value) if finite else gmpy2.mpc("nan")

    @cached_property
    def direction(self) -> Direction:
        """From the angles at a real momentum, and from the documented roots at a complex one."""
        mass, (energy, x, y, z) = self.legs["i"]
        transverse, length = sqrt(x * x + y * y), sqrt(x * x + y * y + z * z)
        if self._is_real:
            half = gmpy2.atan2(transverse, z) / 2 if length else 0
            turn = gmpy2.exp(cdouble(0, gmpy2.atan2(y, x) if x or y else 0))
            return Direction(
                gmpy2.cos(half), gmpy2.sin(half) * turn, gmpy2.sin(half) / turn, turn, sqrt(energy + length)
            )
        noise = (abs(x) + abs(y) + abs(z)) / 10**20
        if abs(length) <= noise or abs(transverse) <= noise:
            raise UnfitError  # θ or φ is not defined
        length = (
            energy if not mass else -length if (length * energy.conjugate()).real < -(noise**2) else length
        )
        _, above, below, _ = matrix_of((energy, x, y, z), cdouble(0, 1))
        c = sqrt(length + z) / sqrt(2 * length)
        return Direction(
            c, below / (2 * length * c), above / (2 * length * c), below / transverse, sqrt(energy + length)
        )

    @cached_property
    def transformation(self) -> Entries:
        """The rotation, and then the boost."""
        assert self._frame is not None
        (w, *axis), u = ([ldouble(x) for x in step.numbers] for step in self._frame)
        gamma, i = gmpy2.sqrt(1 + sum(x * x for x in u)), cdouble(0, 1)
        norm = gmpy2.sqrt(2 * (1 + gamma) * (w * w + sum(x * x for x in axis)))
        rotation = CMatrix.of(matrix_of((w, *(-i * x for x in axis)), i)) / norm
        return tuple(CMatrix.of(matrix_of((1 + gamma, *u), i)) * rotation)


def _plain(value: Complex) -> Any:
    """A Fraction, unless there is an imaginary part."""
    if value.imag:
        return value
    rational = to_rational(value.real)
    return Fraction(int(rational.numerator), int(rational.denominator))
