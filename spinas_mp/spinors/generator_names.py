"""The generators under the names that SPINAS gives them: one method for each."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from ..numeric.numbers import Exact
from .linear import LOWER, UPPER, CMatrix, Position


def _lorentz(component: str, spinor: str) -> Callable[[NamedGenerators], CMatrix]:
    def method(self: NamedGenerators) -> CMatrix:
        matrix = self.lorentz_generator(component, spinor)
        return matrix if self.mass or component == "3" else matrix + matrix

    doubled = ", doubled for a massless particle as in SPINAS" * (component != "3")
    method.__doc__ = f"`lorentz_generator({component!r}, {spinor!r})`{doubled}."
    return method


def _spin(component: str, position: Position) -> Callable[[NamedGenerators], CMatrix]:
    def method(self: NamedGenerators) -> CMatrix:
        return self.spin_generator(component, position)

    method.__doc__ = f"`spin_generator({component!r}, {position.name})`."
    return method


class NamedGenerators(ABC):
    """The part of Particle that spells out each generator. "lu" and "ul" are the places of its indices."""

    mass: Exact

    @abstractmethod
    def lorentz_generator(self, component: str, spinor: str = "rangle") -> CMatrix:
        """See Particle."""

    @abstractmethod
    def spin_generator(self, component: str, position: Position = UPPER) -> CMatrix:
        """See Particle."""

    lorentz_j3_lu, lorentz_jp_lu, lorentz_jm_lu = (_lorentz(x, "rangle") for x in "3+-")
    lorentz_j3_ul, lorentz_jp_ul, lorentz_jm_ul = (_lorentz(x, "langle") for x in "3+-")
    lorentz_j3_lu_dot, lorentz_jp_lu_dot, lorentz_jm_lu_dot = (_lorentz(x, "lsquare") for x in "3+-")
    lorentz_j3_ul_dot, lorentz_jp_ul_dot, lorentz_jm_ul_dot = (_lorentz(x, "rsquare") for x in "3+-")
    spin_j3_lu, spin_jp_lu, spin_jm_lu = (_spin(x, UPPER) for x in "3+-")
    spin_j3_ul, spin_jp_ul, spin_jm_ul = (_spin(x, LOWER) for x in "3+-")
