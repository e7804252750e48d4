"""The denominator of an internal line."""

from __future__ import annotations

from collections.abc import Iterable

from ..kinematics.complex_momentum import complex_mass
from ..kinematics.momentum import components, dot, exact_mass
from ..numeric.backend import Complex
from ..numeric.numbers import cdouble, number


class Propagator:
    """p² - M² - iMΓ, as in the paper; with causal=True, p² - M² + iMΓ."""

    def __init__(self, mass: object = 0, width: object = 0, *, causal: bool = False) -> None:
        self.set_mass(mass)
        self.set_width(width)
        self.causal = causal

    def set_mass(self, mass: object) -> None:
        """In GeV. It may be complex."""
        self.mass = complex_mass(mass)

    def set_width(self, width: object) -> None:
        """In GeV."""
        self.width = exact_mass(width, "a width")

    def denominator(self, momentum: Iterable[object]) -> Complex:
        """In GeV², at a real or complex (E, px, py, pz). The width enters whatever the sign of p²."""
        p, mass = tuple(map(number, components(momentum, 4, "the momentum"))), self.mass()
        absorptive = cdouble(0, self.width) * mass
        return dot(p, p) - mass * mass + (absorptive if self.causal else -absorptive)

    def __repr__(self) -> str:
        return f"Propagator(mass={self.mass}, width={self.width}{', causal=True' * self.causal})"
