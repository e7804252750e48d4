"""External states in the helicity basis. Dirac spinors are chiral, left-handed half first.

With χ₊ = (cos θ/2, e^{iφ} sin θ/2), these are the states of Jacob and Wick. The signs in `_BASIS_SIGN`
take them to the basis of the constructive amplitudes.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from spinas_mp.errors import UnresolvedError
from spinas_mp.kinematics.momentum import Momentum
from spinas_mp.numeric.backend import Complex, Real
from spinas_mp.numeric.context import active_backend

from ..particles import Species

Wave: TypeAlias = tuple[Any, ...]

# By kind and by whether the leg comes in; then by doubled helicity. What is not listed is +1.
_BASIS_SIGN: dict[tuple[str, bool], dict[int, int]] = {
    ("fermion", True): {-1: -1},
    ("antifermion", True): {1: -1},
    ("antifermion", False): {-1: -1, 1: -1},
    ("vector", True): {-2: -1, 2: -1},
    ("vector", False): {-2: -1, 0: -1, 2: -1},
}


def _half_angles(momentum: Momentum) -> tuple[Real, Complex, Complex]:
    """|p|, and χ₊. On the z axis φ = 0; at rest θ = 0."""
    backend = active_backend()
    _, x, y, z = momentum
    one, across, across2 = 1 + backend.i * backend.zero, x + backend.i * y, x * x + y * y
    length = backend.sqrt(across2 + z * z)
    if length == 0:
        return length, one, across
    if not length > 0:
        raise UnresolvedError("a leg may be at rest, and Feynman rules need its direction")
    backward = z < 0  # false for a ball that holds zero, and both branches are valid there
    far = length - z if backward else length + z
    norm = backend.sqrt(2 * length * far)
    if not backward:
        return length, one * (far / norm), across / norm
    phase = across / backend.sqrt(across2) if across2 > 0 else one
    return length, (across * phase.conjugate()).conjugate() / norm, phase * (far / norm)


def states(species: Species, incoming: bool, momentum: Momentum, mass: Real) -> dict[int, Wave]:
    """The wavefunction for each doubled helicity, at a physical momentum."""
    backend = active_backend()
    if species.spin == 0:
        return {0: (1 + backend.i * backend.zero,)}
    length, c, s = _half_angles(momentum)
    if species.is_fermion:
        kind = "fermion" if species.pdg > 0 else "antifermion"
        waves = _spinors(species.pdg > 0, backend.sqrt(momentum[0] + length), mass, c, s)
        if incoming != (species.pdg > 0):
            waves = {h: tuple(x.conjugate() for x in (*wave[2:], *wave[:2])) for h, wave in waves.items()}
    else:
        kind, waves = "vector", _polarisations(momentum[0], length, mass, c, s)
        if not incoming:
            waves = {h: tuple(x.conjugate() for x in wave) for h, wave in waves.items()}
    signs = _BASIS_SIGN.get((kind, incoming), {})
    return {h: wave if signs.get(h, 1) > 0 else tuple(-x for x in wave) for h, wave in waves.items()}


def _spinors(particle: bool, large: Real, mass: Real, c: Complex, s: Complex) -> dict[int, Wave]:
    """u for a particle and v for an antiparticle."""
    small, chi = mass / large, {1: (c, s), -1: (-s.conjugate(), c.conjugate())}
    root = {1: large, -1: small}  # √(E ± |p|)
    if particle:
        return {h: tuple(w * x for w in (root[-h], root[h]) for x in chi[h]) for h in (-1, 1)}
    return {h: tuple(w * x for w in (-h * root[h], h * root[-h]) for x in chi[-h]) for h in (-1, 1)}


def _polarisations(energy: Real, length: Real, mass: Real, c: Complex, s: Complex) -> dict[int, Wave]:
    backend = active_backend()
    zero, half = backend.i * backend.zero, backend.sqrt(backend.zero + 2) / 2
    plus = (zero, (s * s - c * c) * half, -backend.i * (c * c + s * s) * half, 2 * half * c * s)
    waves: dict[int, Wave] = {2: plus, -2: tuple(-x.conjugate() for x in plus)}
    if mass != 0:
        across, stretch = 2 * c.conjugate() * s, energy / mass
        direction = (across.real, across.imag, backend.abs2(c) - backend.abs2(s))
        waves[0] = (zero + length / mass, *(zero + stretch * x for x in direction))
    return waves
