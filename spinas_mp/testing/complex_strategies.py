"""Hypothesis strategies for complex kinematics. Every draw is exact, and replays at any precision."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from gmpy2 import mpq
from hypothesis import strategies as st

from ..kinematics.complex_momentum import complex_mass
from ..numeric.numbers import Exact, exact
from ..spinors.complex_point import BRACKETS, ComplexPoint
from .strategies import ExactMomentum

_I = exact(1j)
_WHOLE = st.integers(-9, 9)
_GAUSSIAN = st.builds(lambda real, imag: real + _I * imag, _WHOLE, _WHOLE)
# Where the continued helicity spinors are singular: |p| = 0, |p| + pz = 0 off the axis, and on the z axis.
_SINGULAR = st.sampled_from([(1, 1j, 0), (1, -1j, 0), (1, 1j, -2), (1, -1j, -2), (0, 0, -1j), (0, 0, 1 + 1j)])
_GENERIC = st.tuples(_GAUSSIAN, _GAUSSIAN, _GAUSSIAN).map(
    lambda v: v if any(x.imag for x in v) else (1, 2j, 3)
)
_SIZES = st.sampled_from([1, 1, 1, mpq(1, 1000), 10**6])
_SEEDS = st.integers(0, 10**6)


def complex_masses() -> st.SearchStrategy[Exact]:
    """Masses of a few GeV with a positive real part. Some are real, and some are a hair from it."""
    widths = st.sampled_from([1, 1, mpq(1, 10**6), 0])
    return st.builds(lambda real, imag, width: real - _I * imag * width, st.integers(1, 9), _WHOLE, widths)


def _masses(mass: object) -> st.SearchStrategy[Exact]:
    if mass is None:
        return st.one_of(st.just(exact(0)), complex_masses())
    return complex_masses() if mass is True else st.just(complex_mass(mass))


@st.composite
def complex_momenta(draw: st.DrawFn, *, mass: object = None) -> ExactMomentum:
    """On-shell complex (E, px, py, pz), with their `.mass`, also where |p| or a massless E is zero.

    The mass is a number, True (any but 0) or None (any).
    """
    own, size = draw(_masses(mass)), draw(_SIZES)
    return ExactMomentum(
        own, [size * exact(x) for x in draw(st.one_of(_GENERIC, _GENERIC.map(tuple), _SINGULAR))]
    )


@st.composite
def complex_points(
    draw: st.DrawFn, leg_masses: Sequence[object], *, incoming: int | None = None
) -> ComplexPoint:
    """Conserving ComplexPoints on no pole. Each mass is a number, True (any but 0) or None (any)."""
    masses = [draw(_masses(mass)) for mass in leg_masses]
    if len(masses) == 3:
        return draw(three_point_kinematics(masses, incoming=incoming))
    return ComplexPoint.generic(masses, seed=draw(_SEEDS), incoming=incoming)


@st.composite
def pole_points(
    draw: st.DrawFn,
    leg_masses: Sequence[object],
    channel: Sequence[int] | None = None,
    mass: object = 0,
    *,
    incoming: int | None = None,
) -> ComplexPoint:
    """ComplexPoints at which this channel, or else any one, is exactly on the pole of this mass.

    A massless pair's pole is drawn on both of its branches. Masses are as in `complex_points`.
    """
    masses, legs = [draw(_masses(x)) for x in leg_masses], range(1, len(leg_masses) + 1)
    if channel is None:
        channels = [x for size in range(2, len(legs) - 1) for x in itertools.combinations(legs, size)]
        channel = draw(st.sampled_from(channels)) if channels else ()
    vanishing, seed = draw(st.sampled_from(BRACKETS)), draw(_SEEDS)
    return ComplexPoint.on_pole(
        masses, channel, draw(_masses(mass)), vanishing=vanishing, seed=seed, incoming=incoming
    )


@st.composite
def three_point_kinematics(
    draw: st.DrawFn,
    leg_masses: Sequence[object] = (0, 0, 0),
    *,
    vanishing: str | None = None,
    incoming: int | None = None,
) -> ComplexPoint:
    """ComplexPoints of three legs. Massless ones have all "angle" or all "square" brackets zero."""
    masses, brackets = [draw(_masses(x)) for x in leg_masses], vanishing or draw(st.sampled_from(BRACKETS))
    return ComplexPoint.three_point(masses, vanishing=brackets, seed=draw(_SEEDS), incoming=incoming)
