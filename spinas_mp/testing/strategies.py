"""Hypothesis strategies. Every draw is exact, so an example replays at any precision.

They shrink towards small whole numbers, and choose the corners of phase space on purpose.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gmpy2 import mpq
from hypothesis import strategies as st

from ..errors import InputError
from ..kinematics.complex_momentum import complex_mass
from ..kinematics.lorentz import Boost, Rotation, exact_vector
from ..kinematics.momentum import exact_mass
from ..kinematics.point import Point
from ..numeric.backend import Rational
from ..numeric.numbers import Exact, exact, sqrt
from ..spinors.particle import Particle


class ExactMomentum(tuple[Exact, ...]):
    """(E, px, py, pz) as exact constants. `mass` is its mass."""

    mass: Exact

    def __new__(cls, mass: object, spatial: Iterable[object]) -> ExactMomentum:
        own, (x, y, z) = complex_mass(mass), exact_vector(spatial, 3, "a three-momentum")
        self = super().__new__(cls, (sqrt(own * own + x * x + y * y + z * z), x, y, z))
        self.mass = own
        return self

    def __getnewargs__(self) -> tuple[object, ...]:  # type: ignore[override,unused-ignore]
        return self.mass, self[1:]

    def __repr__(self) -> str:
        return f"<momentum ({', '.join(map(str, self[1:]))}) of mass {self.mass}>"


def _powers(*exponents: int) -> st.SearchStrategy[Rational]:
    return st.sampled_from([mpq(10) ** n for n in exponents])


_SMALL = _powers(-3, -6, -14, -40)
_WHOLE = st.integers(-9, 9)
_GENERIC = st.tuples(_WHOLE, _WHOLE, _WHOLE).map(lambda v: v if any(v) else (1, 2, 3))
_AXIS = st.sampled_from([(0, 0, 1), (0, 0, -1), (0, 0, -1), (1, 0, 0), (0, -1, 0)])


def _nudged(vector: Sequence[Rational], nudge: Sequence[int], size: Rational) -> tuple[Rational, ...]:
    return tuple(x + size * max(map(abs, vector)) * y for x, y in zip(vector, nudge))


_DIRECTIONS = st.one_of(_GENERIC, _GENERIC.map(tuple), _AXIS, st.builds(_nudged, _AXIS, _GENERIC, _SMALL))


def masses(*, max_ratio: int = 10**12) -> st.SearchStrategy[Exact]:
    """Positive masses around 1 GeV, any two of them within ten times this ratio."""
    span = (len(str(max_ratio)) - 1) // 2
    scales = _powers(0, 0, 0, min(2, span), -min(3, span), span, -span)
    return st.builds(lambda digit, scale: exact(digit * scale), st.integers(1, 9), scales)


@st.composite
def _momenta(
    draw: st.DrawFn, own_masses: st.SearchStrategy[Exact], sizes: st.SearchStrategy[Rational]
) -> ExactMomentum:
    mass, direction, size = draw(own_masses), draw(_DIRECTIONS), draw(sizes)
    return ExactMomentum(mass, [(mass or 1) * size * exact(x) for x in direction])


def massive_momenta(*, mass: object = None) -> st.SearchStrategy[ExactMomentum]:
    """From at rest to γ = 1e12, also along ±z and nearly so."""
    if mass is not None and not exact_mass(mass):
        raise InputError("massive_momenta needs a positive mass; for 0 use massless_momenta")
    sizes = st.sampled_from([1, 1, mpq(1, 10), 0, mpq(1, 10**6), 100, 10**6, 10**12])
    return _momenta(masses() if mass is None else st.just(exact(mass)), sizes)


def massless_momenta() -> st.SearchStrategy[ExactMomentum]:
    """From soft, 1e-12 GeV, to 1e12 GeV, also along ±z and nearly so."""
    return _momenta(st.just(exact(0)), _powers(0, 0, 0, 2, -12, 12))


def _of_mass(mass: object) -> st.SearchStrategy[ExactMomentum]:
    if mass is None:
        return st.one_of(massless_momenta(), massive_momenta())
    if mass is True or exact_mass(mass):
        return massive_momenta(mass=None if mass is True else mass)
    return massless_momenta()


@st.composite
def momentum_lists(draw: st.DrawFn, leg_masses: Sequence[object]) -> list[ExactMomentum]:
    """Unrelated momenta, at times nearly collinear. A mass is a number, True (any but 0) or None (any)."""
    momenta: list[ExactMomentum] = []
    for mass in leg_masses:
        momentum = draw(_of_mass(mass))
        if momenta and any(momenta[-1][1:]) and draw(st.integers(0, 5)) == 5:
            spatial = _nudged([x.rational for x in momenta[-1][1:]], draw(_GENERIC), draw(_SMALL))
            momentum = ExactMomentum(momentum.mass, spatial)
        momenta.append(momentum)
    return momenta


def particles(*, mass: object = None) -> st.SearchStrategy[Particle]:
    """With their momentum set. The mass is a number, True (any but 0) or None (any)."""
    return _of_mass(mass).map(lambda momentum: Particle(momentum.mass, momentum))


def spins(*, total: int = 1, massless: bool = False) -> st.SearchStrategy[int]:
    """The doubled components of a doubled spin."""
    return st.sampled_from([total, -total] if massless else range(total, -total - 1, -2))


def rotations() -> st.SearchStrategy[Rotation]:
    """Also tiny ones, and those that turn +z exactly or nearly into -z."""
    generic = st.builds(lambda w, axis: (w, *axis), _WHOLE, _GENERIC)
    tiny = st.builds(lambda size, axis: (1, *(size * x for x in axis)), _SMALL, _GENERIC)
    reversing = st.builds(lambda w: (w, 0, 1, 0), st.one_of(st.just(0), _SMALL))
    return st.one_of(st.just((1, 0, 0, 0)), generic, tiny, reversing).map(
        lambda q: Rotation(exact_vector(q, 4, ""))
    )


def boosts(*, max_gamma: int = 10**6) -> st.SearchStrategy[Boost]:
    """From none to about this γ."""
    sizes = st.sampled_from([0, mpq(1, 10), min(1, mpq(max_gamma, 10)), mpq(1, 10**6), mpq(max_gamma, 10)])
    return st.builds(
        lambda size, v: Boost(tuple(exact(size * x) for x in v)), sizes, st.one_of(_GENERIC, _AXIS)
    )


_COSINES = st.one_of(
    _WHOLE.map(lambda n: mpq(n, 10)),
    st.builds(
        lambda sign, gap: sign * (1 - gap), st.sampled_from([1, -1]), st.one_of(st.just(0), _powers(-6, -30))
    ),
)
_SHARES = st.sampled_from([mpq(1, 2), mpq(1, 5), mpq(9, 10), mpq(1, 10**12), 1 - mpq(1, 10**12)])


@st.composite
def phase_space_points(
    draw: st.DrawFn, leg_masses: Sequence[object], *, incoming: int = 2, frames: bool = True
) -> Point:
    """On-shell, conserving Points for these masses, from a hair above threshold to 1e12 times it.

    With `frames`, they are rotated and boosted too. They may lie on a pole of your amplitude.
    """
    known = tuple(map(exact_mass, leg_masses))
    if incoming not in (1, 2) or len(known) < incoming + 2:
        raise InputError("a point needs one or two incoming legs, and at least two outgoing ones")
    needed = sum(known[incoming:], exact(0))
    if incoming == 1 and not known[0] > needed:
        raise InputError(
            f"the decay is closed: the mass {known[0]} is not above the {needed} of the products"
        )
    p_in = None
    if incoming == 2:
        first, second = known[:2]
        surplus = (needed**2 - (first + second) ** 2) * (needed**2 - (first - second) ** 2)
        threshold = sqrt(surplus) / (2 * needed) if needed > first + second else exact(0)
        p_in = threshold + (max(known) or 1) * exact(draw(_powers(0, 0, 1, 3, -12, 12)))
    splits = [(draw(_COSINES), draw(st.integers(-3, 3)), draw(_SHARES)) for _ in known[incoming + 2 :]]
    point = replace(Point.cascade(p_in, [*splits, (draw(_COSINES), draw(st.integers(-3, 3)))]), masses=known)
    steps: list[Rotation | Boost] = [draw(rotations()), draw(boosts())] if frames else []
    return point.transformed(*(step for step in steps if any(step.numbers[-3:])))
