"""External states in the helicity basis, with the phases of docs/conventions.md.

With χ₊ = (cos θ/2, e^{iφ} sin θ/2), they are the states of Jacob and Wick, up to signs that take them to the
basis of the constructive amplitudes. A fermion is a column whether it is a particle or not: ±u when it
comes in and -v when it goes out, whose barred forms are the usual v̄ and ū.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from ..amplitudes.setup import Leg
from ..errors import UnresolvedError
from ..kinematics.momentum import Momentum
from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend
from .tensors import light_cone

Wave: TypeAlias = tuple[Any, ...]
# A wave for each helicity of a current's legs. The keys are those legs' share of a table's column number.
Current: TypeAlias = dict[int, Wave]
States: TypeAlias = dict[tuple[int, int], Wave]  # by doubled helicity and chiral half; a boson's half is 0


def _large_half(helicity: int, incoming: bool) -> int:
    return int((helicity > 0) == incoming)


def halves(leg: Leg, incoming: bool) -> set[int]:
    """The halves that the leg's states have. Each state of a massless fermion has one."""
    if leg.spin != 1:
        return {0}
    return {0, 1} if leg.mass else {_large_half(h, incoming) for h in leg.helicities}


def states(spin: int, incoming: bool, momentum: Momentum, mass: Real | None) -> States:
    """At a physical momentum. The mass keeps its sign, and is None for a massless particle."""
    backend = active_backend()
    if spin == 0:
        return {(0, 0): (1 + backend.i * backend.zero,)}
    length, c, s = _half_angles(momentum, mass)
    if spin == 1:
        return _spinors(incoming, backend.sqrt(momentum[0] + length), mass, c, s)
    vectors = _polarisations(incoming, momentum[0], length, mass, c, s)
    return {(h, 0): wave for h, wave in (vectors if spin == 2 else _tensors(vectors)).items()}


def gauge_states(spin: int, incoming: bool, momentum: Momentum) -> States:
    """Of a massless boson, for a Ward identity: p^μ in place of ε^μ, or p^μ ε^ν + ε^μ p^ν."""
    p = light_cone([x + active_backend().i * 0 for x in momentum])
    if spin == 2:
        return {(-2, 0): tuple(-x for x in p), (2, 0): p}  # related as the polarisations are
    return {(2 * h, 0): _symmetric(p, e) for (h, _), e in states(2, incoming, momentum, None).items()}


def _half_angles(momentum: Momentum, mass: Real | None) -> tuple[Real, Complex, Complex]:
    """|p|, and χ₊. On the z axis φ = 0; at rest θ = 0."""
    backend = active_backend()
    _, x, y, z = momentum
    one, across, across2 = 1 + backend.i * backend.zero, x + backend.i * y, x * x + y * y
    length = backend.sqrt(across2 + z * z)
    if length == 0:
        return length, one, across
    if not length > 0:
        # A ball that may be at rest. This encloses the boosts of the states at rest, which differ from those
        # by less than |p|/m. Their spin axis may not be the documented one, but a sum over spins is tight.
        if mass is None or not 2 * length < abs(mass):
            raise UnresolvedError("a momentum is too uncertain to give helicity states")
        error = backend.around_zero(length / mass) * (1 + backend.i)
        return length, one + error, error
    backward = z < 0  # false for a ball that holds zero, and both branches are valid there
    far = length - z if backward else length + z
    norm = backend.sqrt(2 * length * far)
    if not backward:
        return length, one * (far / norm), across / norm
    phase = across / backend.sqrt(across2) if across2 > 0 else one
    return length, (across * phase.conjugate()).conjugate() / norm, phase * (far / norm)


def _spinors(incoming: bool, large: Real, mass: Real | None, c: Complex, s: Complex) -> States:
    chi, waves = {1: (c, s), -1: (-s.conjugate(), c.conjugate())}, {}
    for h in (-1, 1):
        half, (upper, lower) = _large_half(h, incoming), chi[h if incoming else -h]
        root = h * large if incoming else large  # √(E + |p|), with the sign of the state
        waves[h, half] = root * upper, root * lower
        if mass is not None:
            small = (mass if incoming else -mass) / root
            waves[h, 1 - half] = small * upper, small * lower
    return waves


def _polarisations(
    incoming: bool, energy: Real, length: Real, mass: Real | None, c: Complex, s: Complex
) -> dict[int, Wave]:
    """On the light cone, where a conjugate vector has its last two components exchanged."""
    backend = active_backend()
    root2 = backend.sqrt(backend.zero + 2)
    mixed = root2 * c * s
    plus = (-mixed, mixed, -root2 * s * s, root2 * c * c)
    conjugate = tuple(plus[n].conjugate() for n in (0, 1, 3, 2))
    minus = tuple(-x for x in (conjugate if incoming else plus))
    waves = {2: plus if incoming else conjugate, -2: minus}
    if mass is not None:
        scale = (1 if incoming else -1) / abs(mass)
        stretch, time = energy * scale, length * scale + backend.i * backend.zero
        z, across = stretch * (backend.abs2(c) - backend.abs2(s)), 2 * stretch * c.conjugate() * s
        waves[0] = time + z, time - z, across, across.conjugate()
    return waves


def _symmetric(a: Wave, b: Wave) -> Wave:
    return tuple(a[m] * b[n] + b[m] * a[n] for n in range(4) for m in range(4))


def _tensors(vectors: dict[int, Wave]) -> dict[int, Wave]:
    """The symmetrised products of two states of spin 1."""
    backend = active_backend()

    def combined(norm2: int, *pairs: tuple[int, int]) -> Wave:
        norm = backend.sqrt(backend.zero + norm2)
        return tuple(sum(x) / norm for x in zip(*(_symmetric(vectors[a], vectors[b]) for a, b in pairs)))

    waves = {2 * h: combined(4, (h, h)) for h in (-2, 2)}
    if 0 in vectors:
        waves |= {h: combined(2, (h, 0)) for h in (-2, 2)} | {0: combined(6, (2, -2), (0, 0))}
    return waves
