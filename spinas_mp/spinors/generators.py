"""The generators of rotations: about the spin axis ("3"), and the ladder pair ("+", "-").

Each Lorentz generator L is fixed by L |p^J> = |p^K> J^KJ, so it follows from the spinors alone. That
holds for any sign of the energy, and for complex momenta.
"""

from __future__ import annotations

from ..errors import InputError
from ..kinematics.complex_legs import determinant
from .linear import UPPER, CMatrix, Position
from .state import State

COMPONENTS = ("3", "+", "-")
SPINORS = ("rangle", "langle", "lsquare", "rsquare")


def spin_generator(state: State, component: object, position: Position) -> CMatrix:
    """It acts from the right on a spin index: -1/2 first, then +1/2."""
    if str(component) not in COMPONENTS:
        raise InputError(f"a generator's component is '3', '+' or '-', not {component!r}")
    phase = state.phase()
    zero = 0 * phase
    half = (zero + 1) / 2
    entries = {
        "3": (-half, zero, zero, half),
        "+": (zero, zero, -phase, zero),
        "-": (zero, -1 / phase, zero, zero),
    }
    upper = CMatrix.of(entries[str(component)])
    return upper if position is UPPER else -upper.get_transpose()


def lorentz_generator(state: State, component: object, spinor: str) -> CMatrix:
    """It acts from the left on the named spinor, written as a column."""
    if spinor not in SPINORS:
        raise InputError(f"unknown spinor {spinor!r}; choose from {' '.join(SPINORS)}")
    angle, spin = spinor.endswith("angle"), spin_generator(state, component, UPPER)
    a, b, c, d = state.spinor_matrix(angle, False, UPPER)
    norm = state.mass
    if state.mass == 0:
        # The missing column takes the direction that it has as m → 0. One ladder generator then vanishes.
        # The other grows as E/m, and is given without that factor: it annihilates the spinor at any size.
        (w, x, _, _), (y, z, _, _) = state.spinors
        a, b, c, d = (w, -z, x, y) if angle else (-w, z, -x, -y)
        norm = determinant((a, b, c, d))
        if norm == 0:
            raise InputError("a massless momentum with E = 0 has no direction, and so no generators")
        if str(component) == ("+" if angle else "-"):
            spin = spin - spin
    product = CMatrix.of((a, b, c, d)) * spin * CMatrix.of((d, -b, -c, a))
    matrix = CMatrix.of(x / norm for x in product)
    return matrix if spinor.startswith("r") else -matrix.get_transpose()
