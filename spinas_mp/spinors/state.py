"""A particle's numbers at one momentum and precision."""

from __future__ import annotations

from typing import Any

from ..kinematics.complex_legs import Entries, LegSpinors, determinant, matrix_of
from ..kinematics.complex_momentum import check_rounding, complex_on_shell, has_complex_type
from ..kinematics.momentum import Momentum, on_shell
from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend
from .basis import angle_basis
from .complex_basis import azimuth, complex_basis, points_backward
from .linear import LOWER, UPPER, CMatrix, CVector, Position


class State:
    """A real momentum and mass, in GeV. Its spinors and matrices are computed when first needed."""

    __slots__ = ("_known", "mass", "momentum")
    is_real = True

    def __init__(self, momentum: Momentum, mass: Real) -> None:
        self.momentum, self.mass = momentum, mass
        self._known: dict[object, Any] = {}

    @property
    def spinors(self) -> LegSpinors:
        """The eight entries from which every spinor follows."""
        if "spinors" not in self._known:
            self._known["spinors"] = self._real_spinors()
        spinors: LegSpinors = self._known["spinors"]
        return spinors

    def matrix(self, position: Position) -> CMatrix:
        """E + p·σ with LOWER indices, and E - p·σ with UPPER ones."""
        if position not in self._known:
            a, b, c, d = self._known.get("matrix") or self._real_matrix()
            self._known[position] = CMatrix.of((d, -b, -c, a) if position is UPPER else (a, b, c, d))
        matrix: CMatrix = self._known[position]
        return matrix

    def spinor(self, angle: bool, left: bool, spin: int, position: Position) -> CVector:
        """For a doubled spin of ±1. A massless particle has |p> at -1, and |p] at +1, both UPPER."""
        negative = False
        if position is LOWER:
            negative, spin = spin > 0, -spin
        if not angle:  # [p^I| is the dual of the opposite spin
            negative, spin = negative ^ (spin < 0), -spin
        entries = self.spinors[0 if angle else 1]
        first, second = entries[:2] if spin < 0 else entries[2:]
        if left == angle:
            first, second = second, -first
        return CVector.of((-first, -second) if negative else (first, second))

    def spinor_matrix(self, angle: bool, left: bool, position: Position) -> CMatrix:
        """The spinors of both spins as columns: -1/2, and then +1/2."""
        (a, c), (b, d) = (self.spinor(angle, left, spin, position) for spin in (-1, 1))
        return CMatrix.of((a, b, c, d))

    def phase(self) -> Complex:
        """The e^iφ that the ladder generators carry. They are the same for p and -p."""
        phase = azimuth(self.momentum, self.is_real)
        # A massless Lorentz generator is divided by E, whose sign must not show.
        return -phase if self.mass == 0 and points_backward(self.momentum) else phase

    def _real_matrix(self) -> Entries:
        energy, x, y, z = self.momentum
        backend = active_backend()
        zero, planar = backend.i * backend.zero, x + backend.i * y
        # E - |pz| cancels along the axis; the mass shell gives it without loss.
        backward = z * energy < backend.zero
        wide = energy - z if backward else energy + z
        narrow = (self.mass * self.mass + x * x + y * y) / wide
        plus, minus = (narrow, wide) if backward else (wide, narrow)
        return zero + plus, planar.conjugate(), planar, zero + minus

    def _real_spinors(self) -> LegSpinors:
        backend, backward = active_backend(), self.momentum[0] < 0
        momentum = tuple(-x for x in self.momentum) if backward else self.momentum
        basis, zero = angle_basis(momentum, self.mass), backend.i * backend.zero
        if basis.phase_known:
            angles = tuple([zero + x for x in basis.entries])
        else:
            angles = (backend.around_zero(backend.sqrt(2 * momentum[0])) * (1 + backend.i),) * 4  # any phase
        spinors = LegSpinors(angles, tuple([x.conjugate() for x in angles]))
        return spinors.reversed() if backward else spinors


class ComplexState(State):
    """One whose square spinors need not be the conjugates of its angle ones. It only adds and multiplies."""

    __slots__ = ()
    is_real = False

    def __init__(self, momentum: Momentum, mass: Complex, matrix: Entries, spinors: LegSpinors) -> None:
        super().__init__(momentum, mass)
        self._known = {"matrix": matrix, "spinors": spinors}


def state_of_momentum(given: Momentum, mass: Real | Complex) -> State:
    """Round a raw momentum, and refuse it if it is off shell. Imaginary parts of 0 leave it real."""
    if has_complex_type((*given, mass)):
        given = complex_on_shell(given, mass, "the momentum")
        if not all(x.imag == 0 for x in (*given, mass)):
            return ComplexState(given, mass, matrix_of(given, active_backend().i), complex_basis(given, mass))
        given, mass = tuple(x.real for x in given), mass.real
    return State(on_shell(given, mass, "the momentum"), mass)


def state_of_spinors(spinors: LegSpinors, mass: Real | Complex) -> State:
    """Refuses spinors whose brackets with themselves do not give the mass."""
    for entries, bracket in zip(spinors, ("<p^+ p^->", "[p^- p^+]")):
        a, b, c, d = map(abs, entries)
        size = (a + b) * (c + d) + abs(mass)
        check_rounding(determinant(entries) - mass, size, f"the spinors are off shell: {bracket} - m")
    return ComplexState(spinors.momentum(), mass, spinors.matrix(), spinors)
