"""An external particle: its mass, momentum, momentum matrices and spinors."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, overload

from ..errors import InputError, OffShellError, excerpt
from ..kinematics.complex_legs import LegSpinors, determinant
from ..kinematics.complex_momentum import complex_mass
from ..kinematics.momentum import Momentum, components, dot
from ..kinematics.point import Point
from ..numeric.backend import Complex, Real
from ..numeric.context import PerPrecision
from ..numeric.numbers import Exact
from . import generators
from .generator_names import NamedGenerators
from .given_spinors import exact_spinors, rounded_spinors
from .linear import LOWER, UPPER, CMatrix, CVector, Position, position_of
from .state import State, state_of_momentum, state_of_spinors


class Particle(NamedGenerators):
    """A massive or massless particle. Masses and momenta are in GeV, may be complex, and are kept as given.

    A massive particle's spinors take a doubled spin, ±1, and UPPER (the default) or LOWER.
    A massless particle's take no argument. Particle(momentum, mass) sets both at once.
    """

    state: PerPrecision[State]
    # The momentum comes from one of these three.
    _given: Momentum | None = None
    _point: tuple[Point, tuple[Particle, ...]] | None = None
    _spinors: Callable[[], LegSpinors] | None = None

    def __init__(self, mass: Any = 0, momentum: Any = None) -> None:
        if isinstance(mass, Iterable) and not isinstance(mass, str):  # SPINAS has the momentum first
            mass, momentum = 0 if momentum is None else momentum, mass
        self.set_mass(mass)
        if momentum is not None:
            self.set_momentum(momentum)

    @classmethod
    def from_spinors(cls, rangle: Iterable[Any], rsquare: Iterable[Any], mass: object = None) -> Particle:
        """The particle whose |p> and |p] these are, in √GeV. They need not be related by conjugation.

        A massless one takes two components each. A massive one takes two spinors each, with the UPPER
        spins -1 and +1, or a CMatrix with those columns. Its mass is <p^+ p^->, and [p^- p^+] must equal it.
        """
        particle, spinors = cls(), exact_spinors(rangle, rsquare)
        # A negative mass is as good as any complex one here: it is the sign of one pair of spinors.
        particle.mass = determinant(spinors.angles) if mass is None else complex_mass(mass)
        if not particle.mass and any((*spinors.angles[2:], *spinors.duals[2:])):
            raise InputError("these spinors have no mass; give a massless particle one spinor of each kind")
        particle.follow_spinors(partial(rounded_spinors, spinors))
        return particle

    def set_mass(self, mass: object) -> None:
        """The momentum must be on this mass shell by the time it is next used."""
        self.mass: Exact = complex_mass(mass)
        for particle in self._point[1] if self._point else (self,):
            particle.state = PerPrecision(particle._compute)

    def get_mass(self) -> Real | Complex:
        """In GeV, at the working precision."""
        return self.mass()

    def set_momentum(self, momentum: Iterable[object]) -> None:
        """Take (E, px, py, pz), real or complex. It must be on shell at each precision that uses it."""
        self._move(components(momentum, 4, "the momentum"), None)

    def follow_spinors(self, spinors: Callable[[], LegSpinors]) -> None:
        """Take the momentum from a function that gives the spinors at the working precision."""
        self._move(None, spinors)

    def follow(self, point: Point, particles: tuple[Particle, ...]) -> None:
        """Take the momentum from a point whose legs are these particles."""
        self._given, self._point, self._spinors = None, (point, particles), None
        self.state = PerPrecision(self._compute)

    def _move(self, given: Momentum | None, spinors: Callable[[], LegSpinors] | None) -> None:
        earlier = self._given, self._point, self._spinors, self.state
        self._given, self._point, self._spinors = given, None, spinors
        self.state = PerPrecision(self._compute)
        try:
            self.state()
        except InputError:
            self._given, self._point, self._spinors, self.state = earlier
            raise

    def _compute(self) -> State:
        mass = self.mass()
        if self._given is not None:
            return state_of_momentum(self._given, mass)
        if self._spinors is not None:
            return state_of_spinors(self._spinors(), mass)
        if self._point is None:
            raise InputError("the particle has no momentum yet; call set_momentum first")
        point, particles = self._point
        return State(point.momenta_for(tuple(p.mass for p in particles))[particles.index(self)], mass)

    @overload
    def get_momentum(self) -> Momentum: ...
    @overload
    def get_momentum(self, mu: int) -> Real | Complex: ...
    def get_momentum(self, mu: int | None = None) -> Any:
        """(E, px, py, pz) in GeV at the working precision, or its component mu, from 0 to 3."""
        if mu is None:
            return self.state().momentum
        if mu not in range(4):
            raise InputError(f"a momentum's components count from 0 to 3, not {excerpt(mu)}")
        return self.state().momentum[int(mu)]

    def update(self) -> None:
        """Refuse a momentum that is off shell. Never needed: the spinors follow every change."""
        self.state()

    def test_angles(self) -> bool:
        """Whether the spinors, and so the angles in them, give back the momentum but for rounding."""
        try:
            state = self.state()
        except OffShellError:
            return False
        return CMatrix.of(state.spinors.matrix()).is_close(CMatrix(state.momentum, LOWER))

    def usage(self, message: str = "") -> None:
        """Print a message, and how to ask for spinors."""
        print(message, inspect.getdoc(Particle), sep="\n")

    def dot(self, other: Particle) -> Real | Complex:
        """The product of the two momenta in GeV², in the metric (+, -, -, -). Nothing is conjugated."""
        return dot(self.get_momentum(), other.get_momentum())

    def umat(self) -> CMatrix:
        """The momentum matrix with upper Lorentz indices, E - p·σ."""
        return self.state().matrix(UPPER)

    def lmat(self) -> CMatrix:
        """The momentum matrix with lower Lorentz indices, E + p·σ."""
        return self.state().matrix(LOWER)

    def rangle(self, spin: int | None = None, position: Position = UPPER) -> CVector:
        """|p>"""
        return self.spinor(True, False, spin, position)

    def langle(self, spin: int | None = None, position: Position = UPPER) -> CVector:
        """<p|"""
        return self.spinor(True, True, spin, position)

    def rsquare(self, spin: int | None = None, position: Position = UPPER) -> CVector:
        """|p]"""
        return self.spinor(False, False, spin, position)

    def lsquare(self, spin: int | None = None, position: Position = UPPER) -> CVector:
        """[p|"""
        return self.spinor(False, True, spin, position)

    def spinor(self, angle: bool, left: bool, spin: int | None, position: Position) -> CVector:
        """An angle or square, left or right spinor, in √GeV."""
        position = position_of(position)
        if not self.mass:
            if spin is not None or position is LOWER:
                raise InputError("a massless particle's spinors have no spin index")
            spin = -1 if angle else 1
        elif spin not in (-1, 1):
            raise InputError(f"a massive particle's spinor needs a doubled spin, +1 or -1, not {spin!r}")
        assert spin is not None
        return self.state().spinor(angle, left, spin, position)

    def rangle_matrix(self, position: Position = UPPER) -> CMatrix:
        """|p> of a massive particle, with a column for each spin: -1/2, and then +1/2."""
        return self._spinor_matrix(True, False, position)

    def langle_matrix(self, position: Position = UPPER) -> CMatrix:
        """<p| of a massive particle, with a column for each spin: -1/2, and then +1/2."""
        return self._spinor_matrix(True, True, position)

    def rsquare_matrix(self, position: Position = UPPER) -> CMatrix:
        """|p] of a massive particle, with a column for each spin: -1/2, and then +1/2."""
        return self._spinor_matrix(False, False, position)

    def lsquare_matrix(self, position: Position = UPPER) -> CMatrix:
        """[p| of a massive particle, with a column for each spin: -1/2, and then +1/2."""
        return self._spinor_matrix(False, True, position)

    def _spinor_matrix(self, angle: bool, left: bool, position: Position) -> CMatrix:
        if not self.mass:
            raise InputError("a massless particle has one spinor of each kind, and no matrix of spins")
        return self.state().spinor_matrix(angle, left, position_of(position))

    def lorentz_generator(self, component: str, spinor: str = "rangle") -> CMatrix:
        """The generator "3", "+" or "-" that acts from the left on the named spinor's Lorentz index."""
        return generators.lorentz_generator(self.state(), component, spinor)

    def spin_generator(self, component: str, position: Position = UPPER) -> CMatrix:
        """The generator "3", "+" or "-" that acts from the right on a spin index: -1/2 first, then +1/2."""
        return generators.spin_generator(self.state(), component, position_of(position))

    def __copy__(self) -> Particle:
        """The copy keeps today's momentum, and no longer follows the original."""
        twin = Particle()
        twin.mass, twin._given, twin._spinors = self.mass, self._given, self._spinors
        if self._point is not None:
            point, particles = self._point
            twin.follow(point, tuple(twin if x is self else Particle(x.mass) for x in particles))
        return twin

    def __repr__(self) -> str:
        if self._point is not None:
            return f"Particle(mass={self.mass}, leg {self._point[1].index(self) + 1} of {self._point[0]})"
        if self._spinors is not None:
            return f"Particle(mass={self.mass}, from spinors)"
        momentum = f", momentum=({', '.join(map(str, self._given))})" if self._given else ""
        return f"Particle(mass={self.mass}{momentum})"
