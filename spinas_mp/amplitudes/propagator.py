"""The denominator of an internal line."""

from __future__ import annotations

from collections.abc import Iterable

from ..kinematics.momentum import components, dot, exact_mass
from ..numeric.backend import Complex
from ..numeric.numbers import cdouble, ldouble


class Propagator:
    """p² - M² - iMΓ, as in the paper; with causal=True, p² - M² + iMΓ."""

    def __init__(self, mass: object = 0, width: object = 0, *, causal: bool = False) -> None:
        self.set_mass(mass)
        self.set_width(width)
        self.causal = causal

    def set_mass(self, mass: object) -> None:
        self.mass = exact_mass(mass)

    def set_width(self, width: object) -> None:
        self.width = exact_mass(width, "a width")

    def denominator(self, momentum: Iterable[object]) -> Complex:
        p, mass = tuple(map(ldouble, components(momentum, 4, "the momentum"))), ldouble(self.mass)
        absorptive = mass * ldouble(self.width)
        return cdouble(dot(p, p) - mass * mass, absorptive if self.causal else -absorptive)

    def __repr__(self) -> str:
        return f"Propagator(mass={self.mass}, width={self.width}{', causal=True' * self.causal})"
