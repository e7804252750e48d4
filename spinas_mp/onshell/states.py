"""Pure spin states, and how the amplitudes of 2s + 1 of them give those of all helicities.

A massive leg is in a pure state when all its spin indices are contracted with one vector ζ = (minus, plus).
The amplitude is then a polynomial of degree 2s in ζ, whose coefficients are the helicity amplitudes.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TypeAlias

from ..kinematics.complex_legs import Draw, LegSpinors
from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend

Zeta: TypeAlias = tuple[Complex, Complex]


def turned(leg: LegSpinors, zeta: Zeta) -> LegSpinors:
    """The same momentum, with a spin axis along which this state is the highest one."""
    (a, b, c, d), (u, v, x, y), (minus, plus) = *leg, zeta
    state = plus * c + minus * a, plus * d + minus * b
    dual = plus * u - minus * x, plus * v - minus * y
    if abs(plus) < abs(minus):  # either partner is right; this keeps it from lying along the state
        return LegSpinors((-c / minus, -d / minus, *state), (*dual, u / minus, v / minus))
    return LegSpinors((a / plus, b / plus, *state), (*dual, x / plus, y / plus))


def weights(zeta: Zeta, spin: int) -> dict[int, Complex]:
    """The state as a sum of the normalised states of each doubled spin component."""
    minus, plus = zeta
    return {
        2 * n - spin: _root(spin, n) * math.prod([plus] * n + [minus] * (spin - n)) for n in range(spin + 1)
    }


def spanning_states(leg: LegSpinors, spin: int, draw: Draw) -> list[Zeta]:
    """2s + 1 random states, each close to a helicity state.

    The shift of any other state of a fast leg lies nearly along its momentum, and loses digits.
    """
    (a, b, c, d), (u, v, x, y) = leg
    up, down = (abs(c) + abs(d)) / (abs(a) + abs(b)), (abs(x) + abs(y)) / (abs(u) + abs(v))
    return [(1, down * draw()) if n % 2 else (up * draw(), 1) for n in range(spin + 1)]


def to_helicities(states: Sequence[Zeta]) -> list[dict[int, Complex]]:
    """For each state, the share of its amplitude in that of each spin component: Lagrange's interpolation."""
    spin, shares = len(states) - 1, []
    for n, (minus, plus) in enumerate(states):
        polynomial: list[Complex] = [1]  # by the power of `plus`
        for a, b in (*states[:n], *states[n + 1 :]):
            norm = a * plus - b * minus
            polynomial = [(a * low - b * own) / norm for low, own in zip([0, *polynomial], [*polynomial, 0])]
        shares.append({2 * k - spin: x / _root(spin, k) for k, x in enumerate(polynomial)})
    return shares


def _root(spin: int, ups: int) -> Real:
    backend = active_backend()
    return backend.sqrt(backend.zero + math.comb(spin, ups))
