"""What the catalogue asks of the spinors under test, and our own spinors in that form."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol

from ..numeric.context import precision
from ..spinors.linear import LOWER, UPPER
from ..spinors.particle import Particle
from ..spinors.sproduct import ANGLE, SQUARE, SProduct


class OnShell(NamedTuple):
    """A mass and (E, px, py, pz), with far more digits than the implementation has, in GeV.

    Each is a Fraction, or a gmpy2.mpc where it has an imaginary part.
    """

    mass: Any
    momentum: tuple[Any, ...]


class Spinors(Protocol):
    """Spinors to test. Numbers come back in any type: complex, NumPy, mpmath, gmpy2.

    Four more methods are optional, and are tested if they are there; OwnSpinors shows them.
    With an attribute `complex_momenta = True`, they are tested at complex momenta and masses too.
    """

    bits: int  # of the mantissa: 53 for doubles

    def spinor(self, particle: OnShell, kind: str, spin: int | None, lower: bool) -> Sequence[Any]:
        """The two components of rangle, langle, rsquare or lsquare. `spin` is ±1, or None if massless."""
        ...


class OwnSpinors:
    """Particle and SProduct, at this many bits."""

    complex_momenta = True

    def __init__(self, bits: int, backend: str = "mpmath") -> None:
        self.bits, self._backend = bits, backend
        self._last: dict[int, tuple[OnShell, Particle]] = {}

    def working(self) -> AbstractContextManager[None]:
        """A block at the tested precision."""
        return precision(bits=self.bits, backend=self._backend)

    def particle(self, given: OnShell) -> Particle:
        """The latest few are kept, with the spinors that they have computed."""
        if id(given) not in self._last:
            particle = Particle(given.mass, given.momentum)
            self._last = {**(self._last if len(self._last) < 20 else {}), id(given): (given, particle)}
        return self._last[id(given)][1]

    def spinor(self, particle: OnShell, kind: str, spin: int | None, lower: bool) -> Sequence[Any]:
        """See Spinors."""
        with self.working():
            return list(getattr(self.particle(particle), kind)(spin, LOWER if lower else UPPER))

    def matrix(self, particle: OnShell, upper: bool) -> Sequence[Any]:
        """The momentum matrix. Like every matrix here, it is four entries, row by row."""
        with self.working():
            return list(self.particle(particle).umat() if upper else self.particle(particle).lmat())

    def product(
        self, angle: bool, particles: Sequence[OnShell], spins: Sequence[int | None], lower: Sequence[bool]
    ) -> Any:
        """A chain that starts with an angle or a square; `spins` and `lower` are for its two ends."""
        with self.working():
            first, *inner, last = map(self.particle, particles)
            left, right = (LOWER if x else UPPER for x in lower)
            return SProduct(ANGLE if angle else SQUARE, first, left, *inner, last, right).v(
                *filter(None, spins)
            )

    def lorentz_generator(self, particle: OnShell, component: str, kind: str) -> Sequence[Any]:
        """The generator "3", "+" or "-" for this kind of spinor."""
        with self.working():
            return list(self.particle(particle).lorentz_generator(component, kind))

    def spin_generator(self, particle: OnShell, component: str, lower: bool) -> Sequence[Any]:
        """The generator "3", "+" or "-" for an upper or a lower spin index."""
        with self.working():
            return list(self.particle(particle).spin_generator(component, LOWER if lower else UPPER))
