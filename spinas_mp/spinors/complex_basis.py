"""The helicity spinors of a complex momentum: those of a real one, continued analytically.

|p| is the root of px² + py² + pz² on the side of E, and every other root is the principal one.
"""

from __future__ import annotations

from ..errors import UnresolvedError
from ..kinematics.complex_legs import Entries, LegSpinors, matrix_of
from ..kinematics.momentum import Momentum
from ..numeric.backend import Complex, Real
from ..numeric.branches import side
from ..numeric.context import active_backend


def _sign(value: Real, scale: Real) -> int:
    sign = side(value, scale)
    if sign is None:
        raise UnresolvedError("a complex momentum may lie where the convention of its spinors changes")
    return sign


def _vanishes(value: Complex, scale: Real) -> bool:
    return not _sign(abs(value), scale)


def _root(value: Complex) -> Complex:
    """The principal root. Noise must not choose the side of its cut."""
    backend = active_backend()
    if value.real < 0 and not _sign(value.imag, abs(value)):
        return backend.i * backend.function("sqrt", -value)
    return backend.function("sqrt", value)


def points_backward(momentum: Momentum) -> bool:
    """The complex form of E < 0: such a momentum takes its spinors from -p."""
    energy, scale = momentum[0], sum(map(abs, momentum))
    return (_sign(energy.real, scale) or _sign(energy.imag, scale)) < 0


def helicity_spinors(angle: Entries, dual: Entries, large: Complex, small: Complex) -> LegSpinors:
    """From (c, s) and (c, s~), where c = cos θ/2 and s, s~ = e^±iφ sin θ/2, and from √(E ± |p|)."""
    (a, b), (c, d) = angle, dual
    return LegSpinors(
        (large * a, large * b, -small * d, small * c), (large * c, large * d, -small * b, small * a)
    )


def complex_basis(momentum: Momentum, mass: Complex) -> LegSpinors:
    """The spinors of an on-shell momentum with complex components, in √GeV."""
    energy, x, y, z = momentum
    if points_backward(momentum):
        return complex_basis(tuple(-k for k in momentum), mass).reversed()
    if mass == 0:
        return helicity_spinors(*_null_factors(momentum), 1, 0)
    spread, shell = abs(x) + abs(y) + abs(z), abs(energy) + abs(mass)
    # Either form of |p|² can cancel; the one with the smaller terms loses less.
    if shell < spread:
        size2, terms = energy * energy - mass * mass, shell
    else:
        size2, terms = x * x + y * y + z * z, spread
    if not _sign(spread, abs(energy)) or _vanishes(size2, terms * terms):
        return _boosted_from_rest(momentum, mass)
    size = _root(size2)
    if _sign((size * energy.conjugate()).real, abs(size) * (abs(energy) + spread)) < 0:
        size = -size
    large, norm = _root(energy + size), _root(2 * size)
    return helicity_spinors(*_null_factors((size, x, y, z)), large / norm, mass / (large * norm))


def _null_factors(momentum: Momentum) -> tuple[Entries, Entries]:
    """|k> and [k| of a null momentum. Their first entries are both √(E + pz), unless that is zero."""
    plus, above, below, minus = matrix_of(momentum, active_backend().i)
    scale = sum(map(abs, momentum))
    if _vanishes(plus, scale) and _vanishes(minus, scale):
        if _vanishes(below, scale):
            return (_root(above), 0 * above), (0 * above, _root(above))
        return (0 * below, _root(below)), (_root(below), 0 * below)
    # The entry opposite a large one has cancelled, and is better had from the determinant, which is zero.
    diagonal = abs(plus) + abs(minus)
    if abs(above) > diagonal:
        singular, below = _vanishes(plus, scale), plus * minus / above
    elif abs(below) > diagonal:
        singular, above = _vanishes(plus, scale), plus * minus / below
    elif abs(minus) > abs(plus):
        singular, plus = _vanishes(above, scale) or _vanishes(below, scale), above * below / minus
    else:
        singular = False
    if singular:
        root = _root(minus)
        return (above / root, root), (below / root, root)
    root = _root(plus)
    return (root, below / root), (root, above / root)


def _boosted_from_rest(momentum: Momentum, mass: Complex) -> LegSpinors:
    """With |p| = 0 there is no helicity, though p may not be zero. The spin is that along z at rest."""
    energy, *spatial = momentum
    norm, parity = 2 * _root(energy), mass / energy
    a, b, c, d = (x / norm for x in matrix_of((2 * energy, *spatial), active_backend().i))
    return LegSpinors((a, c, parity * b, parity * d), (a, b, parity * c, parity * d))


def azimuth(momentum: Momentum, is_real: bool) -> Complex:
    """e^iφ of the direction that the spinors follow. It is 1 where px² + py² is zero."""
    backend = active_backend()
    _, above, below, _ = matrix_of(momentum, backend.i)
    scale = abs(below) if is_real else sum(map(abs, momentum))  # a real momentum's noise is settled already
    if _vanishes(above, scale) or _vanishes(below, scale):
        return backend.i * backend.zero + 1
    return below / _root(above * below) * (-1 if points_backward(momentum) else 1)
