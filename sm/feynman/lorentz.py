"""The Lorentz structure of vertices and propagators.

A vertex gives the source δL/δφ that some fields make for one more field, and a propagator solves the
free equation of motion for that source. Every momentum flows towards the root of the tree. Beside each
rule stands its size: the same sum with nothing cancelling, on one magnitude for each chiral half.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from spinas_mp.kinematics.momentum import Momentum, dot
from spinas_mp.numeric.backend import Complex, Real
from spinas_mp.numeric.context import active_backend

from .wavefunctions import Wave

Kernel = Callable[..., Wave]


class Rule(NamedTuple):
    """From the fields' momenta and the couplings (left, right), each makes a function of the fields."""

    value: Callable[[Sequence[Momentum], Complex, Complex], Kernel]
    size: Callable[[Sequence[Real], Real, Real], Kernel]


def _sigma(a: Wave, i: Complex) -> Wave:
    """a·σ, row by row. For a·σ̄, swap the diagonal and negate the rest."""
    y = i * a[2]
    return a[0] - a[3], y - a[1], -a[1] - y, a[0] + a[3]


def _slash_column(m: Wave, psi: Wave) -> Wave:
    (a, b, c, d), (l0, l1, r0, r1) = m, psi
    return a * r0 + b * r1, c * r0 + d * r1, d * l0 - b * l1, a * l1 - c * l0


def _slash_row(m: Wave, bar: Wave) -> Wave:
    (a, b, c, d), (l0, l1, r0, r1) = m, bar
    return r0 * d - r1 * c, r1 * a - r0 * b, l0 * a + l1 * c, l0 * b + l1 * d


def _chiral(spinor: Wave, left: Complex, right: Complex) -> Wave:
    return left * spinor[0], left * spinor[1], right * spinor[2], right * spinor[3]


def _vector_on_fermion(_: Any, left: Complex, right: Complex) -> Kernel:
    i = active_backend().i
    return lambda a, psi: _slash_column(_sigma(a, i), _chiral(psi, left, right))


def _vector_on_antifermion(_: Any, left: Complex, right: Complex) -> Kernel:
    i = active_backend().i
    return lambda a, bar: _chiral(_slash_row(_sigma(a, i), bar), left, right)


def _fermion_current(_: Any, left: Complex, right: Complex) -> Kernel:
    i = active_backend().i

    def current(bar: Wave, psi: Wave) -> Wave:
        l0, l1, r0, r1 = _chiral(psi, left, right)
        upper, lower = bar[0] * r0 + bar[3] * l1, bar[1] * r1 + bar[2] * l0
        raised, lowered = bar[0] * r1 - bar[2] * l1, bar[1] * r0 - bar[3] * l0
        return upper + lower, raised + lowered, i * (lowered - raised), upper - lower

    return current


def _three_vectors(momenta: Sequence[Momentum], g: Complex, _: Complex) -> Kernel:
    p, q = momenta
    on_a, on_b, apart = ([g * (m * x + n * y) for x, y in zip(p, q)] for m, n in ((1, 2), (2, 1), (1, -1)))

    def source(a: Wave, b: Wave) -> Wave:
        u, v, w = dot(on_a, a), dot(on_b, b), dot(a, b)
        return tuple([u * y - v * x + w * k for x, y, k in zip(a, b, apart)])

    return source


def _four_vectors(_: Any, g: Complex, __: Complex) -> Kernel:
    def source(a: Wave, b: Wave, c: Wave) -> Wave:
        u, v = g * dot(a, b), g * dot(a, c)
        return tuple([u * y - v * x for x, y in zip(b, c)])

    return source


def _scalars_on_field(_: Any, g: Complex, __: Complex) -> Kernel:
    def source(field: Wave, *scalars: Wave) -> Wave:
        factor = g
        for (h,) in scalars:
            factor = factor * h
        return tuple([factor * x for x in field])

    return source


def contract(a: Wave, b: Wave) -> Complex:
    """Of two scalars, or a row and a column spinor; and of the sizes of any two fields."""
    return sum([x * y for x, y in zip(a[1:], b[1:])], a[0] * b[0])


def _pair_to_scalar(product: Callable[[Wave, Wave], Complex]) -> Callable[[Any, Complex, Complex], Kernel]:
    def rule(_: Any, g: Complex, __: Complex) -> Kernel:
        scaled = _scalars_on_field(None, g, g)
        return lambda a, b, *scalars: scaled((product(a, b),), *scalars)

    return rule


VECTOR_ON_FERMION = Rule(
    _vector_on_fermion, lambda _, gl, gr: lambda a, f: (a[0] * gr * f[1], a[0] * gl * f[0])
)
VECTOR_ON_ANTIFERMION = Rule(
    _vector_on_antifermion, lambda _, gl, gr: lambda a, f: (a[0] * gl * f[1], a[0] * gr * f[0])
)
FERMION_CURRENT = Rule(
    _fermion_current, lambda _, gl, gr: lambda b, f: (gl * b[1] * f[0] + gr * b[0] * f[1],)
)
THREE_VECTORS = Rule(_three_vectors, lambda sizes, g, _: _scalars_on_field(None, g * sum(sizes), g))
FOUR_VECTORS = Rule(_four_vectors, _scalars_on_field)
SCALARS_ON_FIELD = Rule(_scalars_on_field, _scalars_on_field)
FERMIONS_TO_SCALAR = Rule(_pair_to_scalar(contract), _pair_to_scalar(contract))
VECTORS_TO_SCALAR = Rule(_pair_to_scalar(dot), _pair_to_scalar(contract))


def propagator(spin: int, anti: bool, p: Momentum, mass: Real, inverse: Complex) -> Kernel:
    """From a source to its field; `inverse` is one over the denominator. Massless vectors: Feynman gauge."""
    if spin == 1:
        slash, matrix = _slash_row if anti else _slash_column, _sigma(p, active_backend().i)
        signed, factor = (-mass, inverse) if anti else (mass, -inverse)
        return lambda s: tuple([factor * (x + signed * y) for x, y in zip(slash(matrix, s), s)])
    if spin == 0 or mass == 0:
        return _scalars_on_field(None, inverse if spin else -inverse, inverse)
    over_mass2 = 1 / (mass * mass)

    def unitary_gauge(s: Wave) -> Wave:
        along = dot(p, s) * over_mass2
        return tuple([inverse * (x - along * k) for x, k in zip(s, p)])

    return unitary_gauge


def propagator_size(spin: int, p: Real, mass: Real, inverse: Real) -> Kernel:
    if spin == 1:
        return lambda s: (inverse * (p * s[1] + mass * s[0]), inverse * (p * s[0] + mass * s[1]))
    return _scalars_on_field(None, inverse * (1 + (p / mass) ** 2 if spin and mass != 0 else 1), inverse)
