"""A back end's phase convention: one overall phase, and one for each state of each leg.

An amplitude's phase is the sum of those that it has a part in, modulo a turn. So they are the solution of a
linear system with integer coefficients, which is solved without division, and so without losing a root.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import gmpy2

from ..numeric.backend import Real
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..readers.results import Claim, Pair
from .values import Amplitudes, Label, Values, abs2

# (leg, doubled helicity) for a state. (0, n) is the overall phase of point n, and sorts before them.
Unknown: TypeAlias = tuple[int, int]
Angles: TypeAlias = Mapping[Unknown, Real]  # in turns; one that is absent is 0

_GUARD_DIGITS = 20
_QUARTER_TURNS = ("1", "i", "-1", "-i")
_SHOWN_DECIMALS = 4


class _Equation(NamedTuple):
    coefficients: dict[Unknown, int]
    angle: Real

    def minus(self, count: int, other: _Equation) -> _Equation:
        keys = self.coefficients.keys() | other.coefficients.keys()
        left = {key: self.coefficients.get(key, 0) - count * other.coefficients.get(key, 0) for key in keys}
        return _Equation({key: n for key, n in left.items() if n}, self.angle - count * other.angle)


class Convention(NamedTuple):
    """The back end's amplitudes are the reference's times these phases."""

    angles: Angles
    tested: int  # how many amplitudes had no free phase left, and so test something

    def phase_text(self, unknown: Unknown) -> str:
        """As 1, i, -1, -i, or exp(0.3000 i)."""
        turns = _wrapped(self.angles.get(unknown, gmpy2.mpfr(0)))
        quarters, radians = int(gmpy2.rint(4 * turns)), 2 * gmpy2.const_pi() * turns
        if abs(4 * turns - quarters) < 10**-_SHOWN_DECIMALS / 4:
            return _QUARTER_TURNS[quarters % 4]
        return f"exp({radians:.{_SHOWN_DECIMALS}f} i)"


def _wrapped(turns: Real) -> Real:
    return turns - gmpy2.rint(turns)


def _solve(equations: Iterable[_Equation]) -> tuple[dict[Unknown, Real], list[_Equation]]:
    """Angles that meet the equations modulo a turn, and the first equations that are independent.

    Euclid's algorithm brings them to echelon form. An equation that earlier ones imply is dropped.
    """
    pivots: dict[Unknown, _Equation] = {}
    independent = []
    for equation in equations:
        left = equation
        while left.coefficients:
            key = min(left.coefficients)
            if key not in pivots:
                pivots[key] = left
                independent.append(equation)
                break
            left = left.minus(left.coefficients[key] // pivots[key].coefficients[key], pivots[key])
            if key in left.coefficients:
                pivots[key], left = left, pivots[key]
    angles: dict[Unknown, Real] = {}
    for key in sorted(pivots, reverse=True):
        angles[key] = _left_over(pivots[key], angles) / pivots[key].coefficients[key]
    return angles, independent


def _left_over(equation: _Equation, angles: Angles) -> Real:
    return _wrapped(equation.angle - sum(n * angles.get(key, 0) for key, n in equation.coefficients.items()))


def _unknowns(label: Label, values: Values, point: int) -> list[Unknown]:
    """The first state of each leg has no phase of its own."""
    first = next(iter(values.squares))
    return [(0, point), *((leg, h) for leg, (h, start) in enumerate(zip(label, first), 1) if h != start)]


def given_amplitudes(claim: Claim) -> Amplitudes:
    """Those that are finite."""
    return {key: z for key, z in claim.amplitudes.items() if z is not None}


def _complex(z: Pair) -> gmpy2.mpc:
    return gmpy2.mpc(*map(gmpy2.mpfr, z))


def fit_convention(points: Sequence[tuple[Values, Claim]], shared_overall: bool = True) -> Convention:
    """One phase for each state at all these points. The largest amplitudes decide, as the most accurate."""
    with locked_precision(points[0][0].digits + _GUARD_DIGITS, backend="gmpy2"):
        ranked = []
        for number, (values, claim) in enumerate(points):
            largest = values.largest
            for key, got in given_amplitudes(claim).items():
                if any(got) and any(wanted := values.amplitudes.get(key, (0, 0))):
                    unknowns = _unknowns(key[0], values, 0 if shared_overall else number)
                    angle = gmpy2.phase(_complex(got) / _complex(wanted)) / (2 * gmpy2.const_pi())
                    ranked.append(
                        (abs2(wanted) / (largest or 1), _Equation(dict.fromkeys(unknowns, 1), angle))
                    )
        ranked.sort(key=lambda item: -item[0])
        angles, independent = _solve(equation for _, equation in ranked)
        # A small amplitude may have chosen between two roots. This takes its noise out again.
        shifts, _ = _solve(x._replace(angle=_left_over(x, angles)) for x in independent)
        return Convention({key: x + shifts[key] for key, x in angles.items()}, len(ranked) - len(independent))


def in_our_convention(values: Values, claim: Claim, convention: Convention, point: int = 0) -> Amplitudes:
    """The claim's amplitudes with the convention's phases taken out."""
    turned = {}
    with locked_precision(values.digits + _GUARD_DIGITS, backend="gmpy2"):
        for key, got in given_amplitudes(claim).items():
            turns = sum(convention.angles.get(x, 0) for x in _unknowns(key[0], values, point))
            z = _complex(got) * gmpy2.exp(gmpy2.mpc(0, -2 * gmpy2.const_pi() * turns))
            turned[key] = (to_rational(z.real), to_rational(z.imag))
    return turned
