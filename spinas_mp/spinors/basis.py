"""The right-angle spinors of a momentum. Every other spinor is these, conjugated or turned by ε."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import UnresolvedError
from ..kinematics.momentum import Momentum
from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend


class Basis(NamedTuple):
    """|p> for spin -1/2 and then +1/2: √(E+|p|) (c, s) and √(E-|p|) (-s*, c).

    A ball may leave it open whether the momentum lies on the -z axis, or is zero. The entries then
    enclose valid spinors of the momentum, but in a phase, or about a spin axis, that may not be the
    documented one. A sum over spins needs neither.
    """

    entries: tuple[Complex, ...]
    phase_known: bool = True
    axis_known: bool = True


def angle_basis(momentum: Momentum, mass: Real) -> Basis:
    """The spinors of a real momentum of positive energy, in GeV, whose noise `settled` has removed."""
    backend = active_backend()
    energy, x, y, z = momentum
    zero, transverse2 = backend.zero, x * x + y * y
    size = backend.sqrt(transverse2 + z * z)
    large = backend.sqrt(energy + size)
    planar, phase_known = x + backend.i * y, True
    if size > zero:
        backward = z < zero
        wide = size - z if backward else size + z  # the side of 1 ± cos θ that does not cancel
        norm = backend.sqrt((size + size) * wide)
        if not backward:
            c, s = wide / norm, planar / norm
        elif transverse2 > zero:
            transverse = backend.sqrt(transverse2)
            c, s = transverse / norm, planar * (wide / (norm * transverse))
        else:
            c, s, phase_known = planar.conjugate() / norm, wide / norm + backend.i * zero, transverse2 == zero
    elif size == zero:
        c, s = zero + 1, planar
    else:
        return _nearly_at_rest(size, mass)
    if backend.balls:
        c = c + backend.i * zero  # a real ball has no conjugate()
    small = mass / large
    return Basis((large * c, large * s, -small * s.conjugate(), small * c.conjugate()), phase_known)


def _nearly_at_rest(size: Real, mass: Real) -> Basis:
    """Enclose (p·σ + m)/√(2(E + m)), the boost of the spinors at rest: it is √m (1 + O(|p|/2m))."""
    backend = active_backend()
    if not 2 * size < mass:
        raise UnresolvedError("a momentum is too uncertain to give spinors")
    root = backend.sqrt(mass)
    error = backend.around_zero(size / root) * (1 + backend.i)
    return Basis((root + error, error, error, root + error), phase_known=False, axis_known=False)


def amplitudes_in_any_basis(amplitudes: Sequence[Complex]) -> list[Complex]:
    """Balls that hold the amplitudes of all helicities, whatever the legs' phases and spin axes."""
    backend = active_backend()
    norm = backend.sqrt(sum(map(backend.abs2, amplitudes), backend.zero))
    return [backend.around_zero(norm) * (1 + backend.i)] * len(amplitudes)


def squares_in_any_basis(squares: Sequence[Real]) -> list[Real]:
    """Balls that hold the squares of all helicities, whatever the legs' spin axes."""
    backend = active_backend()
    half = sum(squares, backend.zero) / 2
    return [half + backend.around_zero(half)] * len(squares)
