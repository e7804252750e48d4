"""The generators of rotations: about the direction of motion ("3"), and the ladder pair ("+", "-")."""

from __future__ import annotations

from ..errors import InputError
from ..kinematics.momentum import Momentum
from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend
from .basis import angle_basis
from .linear import UPPER, CMatrix, Position

COMPONENTS = ("3", "+", "-")
SPINORS = ("rangle", "langle", "lsquare", "rsquare")


def _component(component: object) -> str:
    if str(component) not in COMPONENTS:
        raise InputError(f"a generator's component is '3', '+' or '-', not {component!r}")
    return str(component)


def _azimuth(momentum: Momentum) -> Complex:
    backend = active_backend()
    planar = momentum[1] + backend.i * momentum[2]
    return planar + 1 if planar == 0 else planar / backend.sqrt(backend.abs2(planar))


def spin_generator(momentum: Momentum, component: object, position: Position) -> CMatrix:
    phase, sign = _azimuth(momentum), _component(component)
    upper = {
        "3": CMatrix(-1, 0, 0, 1) / 2,
        "+": CMatrix(0, 0, -phase, 0),
        "-": CMatrix(0, -phase.conjugate(), 0, 0),
    }[sign]
    return upper if position is UPPER else -upper.get_transpose()


def lorentz_generator(momentum: Momentum, mass: Real, component: object, spinor: str) -> CMatrix:
    if spinor not in SPINORS:
        raise InputError(f"unknown spinor {spinor!r}; choose from {' '.join(SPINORS)}")
    backend, phase, sign = active_backend(), _azimuth(momentum), _component(component)
    first, second = angle_basis(momentum, mass).entries[:2]
    c2, s2 = backend.abs2(first + backend.i * backend.zero), backend.abs2(second)
    large2 = c2 + s2  # E + |p|
    c2, s2 = c2 / large2, s2 / large2
    half_sin, back = backend.sqrt(c2 * s2), phase.conjugate()
    # e^η is infinite for a massless particle. That generator annihilates the spinor in any normalisation.
    shrink, stretch = (mass / large2, large2 / mass) if mass != 0 else (mass, 1)
    if spinor.endswith("square"):
        shrink, stretch = stretch, shrink
    if sign == "3":
        matrix = -CMatrix((c2 - s2) / 2, half_sin * back, half_sin * phase, (s2 - c2) / 2)
    elif sign == "+":
        matrix = CMatrix(half_sin, s2 * back, -c2 * phase, -half_sin) * shrink
    else:
        matrix = CMatrix(half_sin, -c2 * back, s2 * phase, -half_sin) * stretch
    return matrix if spinor.startswith("r") else -matrix.get_transpose()
