"""The energies, angles and frames at which calculations are compared."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import TypeAlias

from gmpy2 import mpq

from ..amplitudes.setup import Setup
from ..kinematics.point import PAPER_COSINES, Point
from ..kinematics.recipes import SqrtS, threshold_p_in
from ..kinematics.sampling import random_boost, random_frame, random_point, random_rotation, uniform
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import rounded_text
from ..numeric.numbers import Exact, exact, ldouble

Energy: TypeAlias = Exact | SqrtS  # the incoming momentum, or the total energy, in GeV

# Each p_in is at least this many GeV, and this multiple of the threshold: ordinary, low and high.
_ENERGIES = ((250, mpq(3, 2)), (37, mpq(9, 8)), (1900, mpq(7)))
_FITTING_POINTS = 8  # enough to tell apart the polynomials of second degree in s and t
_FRAMES = ((random_rotation, random_boost), (random_rotation,), (random_boost,))


def threshold(setup: Setup, digits: int) -> Rational:
    """The least p_in of a scattering in GeV, to about this many digits."""
    with locked_precision(digits, backend="gmpy2"):
        return to_rational(threshold_p_in([ldouble(mass) for mass in setup.masses]))


def usual_energies(setup: Setup) -> list[Exact | None]:
    """An ordinary, a low and a high p_in at which the process is open; [None] if its masses fix it."""
    if 1 in (setup.incoming, setup.outgoing):
        return [None]
    least = threshold(setup, 30)
    return [exact(rounded_text(max(mpq(floor), least * factor), 2, "up")) for floor, factor in _ENERGIES]


def open_energy(setup: Setup) -> Exact | None:
    """An ordinary p_in at which the process is open; None for a decay or a 2→1 process."""
    return usual_energies(setup)[0]


def energy_text(energy: Energy) -> str:
    """As "p_in = 250" or "√s = 500"."""
    return f"√s = {energy.value}" if isinstance(energy, SqrtS) else f"p_in = {energy}"


def check_points(setup: Setup, energies: Sequence[Energy], angles: int, seed: int) -> list[Point]:
    """Pairs of points: one in the centre-of-momentum frame, and the same after a rotation, a boost, or both.

    Each angle is taken at each of the `energies`. If there is none, the usual ones take turns.
    """
    rng, usual, points = Random(seed), usual_energies(setup), []
    for n in range(angles):
        cos = PAPER_COSINES[(2 * n + 1) * len(PAPER_COSINES) // (2 * angles)]
        chosen: Sequence[Energy | None] = energies if energies else [usual[n % len(usual)]]
        for p_in in chosen:
            if setup.outgoing == 2:
                point = Point.cascade(p_in, [(cos, 0)])
            else:
                point = random_point(p_in, setup.outgoing, rng)
            points += [point, point.transformed(*(draw(rng) for draw in _FRAMES[n % len(_FRAMES)]))]
    return points


def fitting_points(setup: Setup, seed: int) -> list[Point]:
    """Random points, each at an energy of its own. None is a check's, so no fit passes by its own data."""
    rng, ordinary = Random(f"fit {seed}"), open_energy(setup)
    count = _FITTING_POINTS if len(setup.legs) <= 4 else _FITTING_POINTS // 2
    energies = [ordinary and ordinary * uniform(rng, 1, 3) for _ in range(count)]
    return [random_frame(random_point(p_in, setup.outgoing, rng), rng) for p_in in energies]
