"""An external particle: its mass, momentum, momentum matrices and spinors."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..kinematics.momentum import Momentum, components, dot, exact_mass, on_shell
from ..kinematics.point import Point
from ..numeric.backend import Real
from ..numeric.context import PerPrecision, active_backend
from ..numeric.numbers import Exact, ldouble
from . import generators
from .basis import angle_basis
from .linear import LOWER, UPPER, CMatrix, CVector, Position


class State:
    """A particle's numbers at one momentum and precision, each computed when first needed."""

    __slots__ = ("_known", "mass", "momentum")

    def __init__(self, momentum: Momentum, mass: Real) -> None:
        self.momentum, self.mass = momentum, mass
        self._known: dict[object, Any] = {}

    def matrix(self, position: Position) -> CMatrix:
        if position not in self._known:
            energy, x, y, z = self.momentum
            backend = active_backend()
            zero, planar = backend.i * backend.zero, x + backend.i * y
            # E - |pz| cancels along the axis; the mass shell gives it without loss.
            wide = energy - z if z * energy < backend.zero else energy + z
            narrow = (self.mass * self.mass + x * x + y * y) / wide
            plus, minus = (narrow, wide) if z * energy < backend.zero else (wide, narrow)
            if position is UPPER:
                plus, minus, planar = minus, plus, -planar
            self._known[position] = CMatrix.of((zero + plus, planar.conjugate(), planar, zero + minus))
        matrix: CMatrix = self._known[position]
        return matrix

    def spinor(self, angle: bool, left: bool, spin: int, position: Position) -> CVector:
        if None not in self._known:
            self._known[None] = self._angle_entries()
        negative = angle and self.momentum[0] < 0  # |-p> = -|p> and |-p] = |p]
        if position is LOWER:
            negative, spin = negative ^ (spin > 0), -spin
        if not angle:  # [p|^I is the conjugate of |p> with the opposite spin
            negative, spin = negative ^ (spin < 0), -spin
        first, second = self._known[None][:2] if spin < 0 else self._known[None][2:]
        if not angle:
            first, second = first.conjugate(), second.conjugate()
        if left == angle:
            first, second = second, -first
        return CVector.of((-first, -second) if negative else (first, second))

    def _angle_entries(self) -> list[Any]:
        backend = active_backend()
        momentum = tuple(-x for x in self.momentum) if self.momentum[0] < 0 else self.momentum
        basis, zero = angle_basis(momentum, self.mass), backend.i * backend.zero
        if basis.phase_known:
            return [zero + x for x in basis.entries]
        return [backend.around_zero(backend.sqrt(2 * momentum[0])) * (1 + backend.i)] * 4  # holds any phase


class Particle:
    """A massive or massless particle. Masses and momenta are in GeV, and are kept as given.

    A massive particle's spinors take a doubled spin, ±1, and UPPER (the default) or LOWER.
    A massless particle's take no argument.
    """

    def __init__(self, mass: object = 0) -> None:
        self._given: Momentum | None = None
        self._point: tuple[Point, tuple[Particle, ...]] | None = None
        self.set_mass(mass)

    def set_mass(self, mass: object) -> None:
        self.mass: Exact = exact_mass(mass)
        for particle in self._point[1] if self._point else (self,):
            particle.state = PerPrecision(particle._compute)

    def get_mass(self) -> Real:
        return ldouble(self.mass)

    def set_momentum(self, momentum: Iterable[object]) -> None:
        """Take (E, px, py, pz). It must be on shell at every precision at which it is used."""
        earlier = self._given, self._point, self.state
        self._given, self._point = components(momentum, 4, "the momentum"), None
        self.state = PerPrecision(self._compute)
        try:
            self.state()
        except InputError:
            self._given, self._point, self.state = earlier
            raise

    def follow(self, point: Point, particles: tuple[Particle, ...]) -> None:
        """Take the momentum from a point whose legs are these particles."""
        self._given, self._point, self.state = None, (point, particles), PerPrecision(self._compute)

    def _compute(self) -> State:
        mass = self.mass()
        if self._point is not None:
            point, particles = self._point
            return State(point.momenta_for(tuple(p.mass for p in particles))[particles.index(self)], mass)
        if self._given is None:
            raise InputError("the particle has no momentum yet; call set_momentum first")
        return State(on_shell(self._given, mass, "the momentum"), mass)

    state: PerPrecision[State]

    def get_momentum(self) -> Momentum:
        return self.state().momentum

    def dot(self, other: Particle) -> Real:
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
        if not isinstance(position, Position):
            raise InputError(f"a spin index is UPPER or LOWER, not {position!r}")
        if not self.mass:
            if spin is not None or position is LOWER:
                raise InputError("a massless particle's spinors have no spin index")
            spin = -1 if angle else 1
        elif spin not in (-1, 1):
            raise InputError(f"a massive particle's spinor needs a doubled spin, +1 or -1, not {spin!r}")
        assert spin is not None
        return self.state().spinor(angle, left, spin, position)

    def lorentz_generator(self, component: str, spinor: str = "rangle") -> CMatrix:
        """The generator "3", "+" or "-" that acts from the left on the named spinor's Lorentz index."""
        state = self.state()
        return generators.lorentz_generator(state.momentum, state.mass, component, spinor)

    def spin_generator(self, component: str, position: Position = UPPER) -> CMatrix:
        """The generator "3", "+" or "-" that acts from the right on a spin index: -1/2 first, then +1/2."""
        if not self.mass:
            raise InputError("a massless particle has no spin generators")
        return generators.spin_generator(self.get_momentum(), component, position)

    def __copy__(self) -> Particle:
        """The copy keeps today's momentum, and no longer follows the original."""
        twin = Particle(self.mass)
        twin._given = self._given
        if self._point is not None:
            point, particles = self._point
            twin.follow(point, tuple(twin if x is self else Particle(x.mass) for x in particles))
        return twin

    def __repr__(self) -> str:
        if self._point is not None:
            return f"Particle(mass={self.mass}, leg {self._point[1].index(self) + 1} of {self._point[0]})"
        momentum = f", momentum=({', '.join(map(str, self._given))})" if self._given else ""
        return f"Particle(mass={self.mass}{momentum})"
