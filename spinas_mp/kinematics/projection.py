"""The nearest on-shell, conserving point to rounded momenta."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

from ..errors import InputError
from ..numeric.backend import Rational, Real
from ..numeric.context import FLOAT_FORMATS, bits_for, locked_precision
from ..numeric.conversion import backend_of, height, to_rational
from ..numeric.decimals import Printed, decimal_exponent, nearest, read_decimal, round_to_bits, short_text
from ..numeric.numbers import Exact, exact, ldouble
from .momentum import Momentum, components, dot
from .recipes import Closure, shell_masses, with_energy

LEAST_DIGITS = 7  # shorter numbers are taken to have had their trailing zeros dropped
_ALLOWED_UNITS = 40  # a generator's own arithmetic adds a little to the rounding of its output
_SPARE_DIGITS = 6
_MOST_MASS_DIGITS = 40
_METRIC = (1, -1, -1, -1)


class WrongMassError(InputError):
    """Legs whose momenta belong to other masses. `found` maps each to the simplest mass that fits."""

    def __init__(self, message: str, found: dict[int, Rational | None]) -> None:
        super().__init__(message)
        self.found = found

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.found)


class MassWindow(NamedTuple):
    """The squared masses, in GeV², that rounded momenta allow."""

    low: Rational
    high: Rational
    # Within these, the rounding of the printed numbers is explanation enough.
    likely_low: Rational
    likely_high: Rational

    def shared_with(self, other: MassWindow) -> MassWindow | None:
        """What both allow, if anything."""
        lows, highs = map(max, self[::2], other[::2]), map(min, self[1::2], other[1::2])
        common = MassWindow(*(x for pair in zip(lows, highs) for x in pair))
        return common if common.low <= common.high else None

    def simplest(self) -> Rational | None:
        """The mass with the fewest digits that fits; None if the momentum is spacelike."""
        if self.low <= 0:
            return mpq(0) if self.high >= 0 else None
        low, high = self[2:] if self.likely_low <= self.likely_high else self[:2]
        with locked_precision(2 * _MOST_MASS_DIGITS, backend="gmpy2"):
            middle = to_rational(gmpy2.sqrt(ldouble((low + high) / 2)))
        shorter = [to_rational(short_text(middle, digits)) for digits in range(1, _MOST_MASS_DIGITS + 1)]
        return next((mass for mass in shorter if low <= mass * mass <= high), shorter[-1])


@dataclass(frozen=True)
class Rounded:
    """Momenta, with the size of the rounding error that each component may carry."""

    values: tuple[Momentum, ...]
    units: tuple[Momentum, ...]
    digits: int
    lightlike: tuple[int, ...] = ()  # see Closure
    missing_digits: int = 0  # by how many the longest number falls short of `digits`
    rescaled_by: Rational = 0  # the largest move of a component, if these were rescaled to other masses

    @classmethod
    def read(cls, momenta: Iterable[Iterable[object]]) -> Rounded:
        """Judge the rounding from the digits that the numbers show."""
        rows = []
        for leg, momentum in enumerate(momenta, 1):
            given = tuple(momentum)
            components(given, 4, f"leg {leg}")
            rows.append([printed(x) for x in given])
            if rows[-1][0].value <= 0:
                raise InputError(f"leg {leg} needs a positive energy; columns are E px py pz")
        if len(rows) < 3:
            raise InputError(f"a point needs at least three legs, not {len(rows)}")
        numbers = [x for row in rows for x in row]
        digits = max(LEAST_DIGITS, *(x.digits for x in numbers))
        largest = max(row[0].value for row in rows)
        coarsest = mpq(10) ** (decimal_exponent(largest) + 1 - digits)
        noise = _arithmetic_noise(numbers, digits) * largest
        units = tuple(tuple(max(min(x.unit, coarsest), noise) for x in row) for row in rows)
        # What a boost to a leg's rest frame leaves of its momentum must not choose its spin axis.
        residue = max(_ALLOWED_UNITS * noise, coarsest)
        rest = [max(abs(x.value) for x in row[1:]) <= min(residue, row[0].value / 10**5) for row in rows]
        values = tuple(
            (row[0].value, *(x.value * (not still) for x in row[1:])) for row, still in zip(rows, rest)
        )
        return cls(values, units, digits, missing_digits=digits - max(x.digits for x in numbers))

    def mass_window(self, leg: int) -> MassWindow:
        """Around the squared mass that a leg's numbers give. Legs count from 1."""
        p, units = self.values[leg - 1], self.units[leg - 1]
        found, room = dot(p, p), sum(abs(x) * unit for x, unit in zip(p, units))
        return MassWindow(
            found - _ALLOWED_UNITS * room, found + _ALLOWED_UNITS * room, found - room, found + room
        )

    @property
    def doubt(self) -> str:
        """The end of a refusal that too few digits might explain."""
        shown = self.digits - self.missing_digits
        return f" (if these numbers are rounded to {shown} digits, print at least {LEAST_DIGITS})" * (
            4 <= shown < self.digits
        )

    def fits(self, leg: int, mass: Rational) -> bool:
        """Whether rounding explains all that the leg's momentum misses this mass by."""
        window = self.mass_window(leg)
        return bool(window.low <= mass * mass <= window.high)


def printed(value: object) -> Printed:
    """Any number, with the rounding that its digits or its bits suggest."""
    rational, backend = to_rational(value), backend_of(value)
    if backend is not None:
        digits = int(gmpy2.remove(rational.numerator or 1, 2)[0].bit_length() * 0.30103)
    elif isinstance(value, Exact) or hasattr(value, "denominator") or "/" in str(value):
        digits = len(str(abs(rational.numerator)))
    else:
        return read_decimal(str(value))
    return Printed(rational, digits, abs(rational) * mpq(10) ** (1 - max(digits, LEAST_DIGITS)))


def _arithmetic_noise(numbers: Sequence[Printed], digits: int) -> Rational:
    """Numbers that all fit a hardware format were computed in it, however many digits they show."""
    for bits in FLOAT_FORMATS.values():
        shows_format = digits * 3.33 >= bits - 4
        if shows_format and all(2 * abs(round_to_bits(x.value, bits) - x.value) <= x.unit for x in numbers):
            return mpq(2) ** (1 - bits) if digits > LEAST_DIGITS else mpq(0)
    return mpq(0)


def check_rounding_explains(rounded: Rounded, masses: Sequence[Exact], incoming: int) -> None:
    """Refuse momenta that are further off than their rounding allows."""
    if len(masses) != len(rounded.values):
        raise InputError(f"the point has {len(rounded.values)} momenta, and the process {len(masses)} legs")
    with locked_precision(rounded.digits + 10, backend="gmpy2"):
        expected = [to_rational(ldouble(mass)) for mass in shell_masses(masses, rounded.lightlike)]
        wrong = {
            leg: rounded.mass_window(leg).simplest()
            for leg, mass in enumerate(expected, 1)
            if not rounded.fits(leg, mass)
        }
    if wrong:
        leg, found = next(iter(wrong.items()))
        shown = "a spacelike momentum" if found is None else f"mass {short_text(found, 12)}"
        raise WrongMassError(
            f"leg {leg} has {shown}, and mass {short_text(expected[leg - 1], 12)} is expected{rounded.doubt}",
            wrong,
        )
    check_conservation(rounded, incoming)


def check_conservation(rounded: Rounded, incoming: int) -> None:
    """Refuse momenta whose sum is further from zero than their rounding allows."""
    for axis, column, units in zip(("E", "px", "py", "pz"), zip(*rounded.values), zip(*rounded.units)):
        miss = sum(column[:incoming]) - sum(column[incoming:])
        if abs(miss) > _ALLOWED_UNITS * sum(units) / 2:
            raise InputError(
                f"the momenta do not conserve {axis}: incoming minus outgoing is {short_text(miss, 3)} GeV, "
                f"too much for rounding to {rounded.digits} digits; "
                f"the incoming legs come first{rounded.doubt}"
            )


def project(rounded: Rounded, masses: Sequence[Exact], incoming: int) -> Closure:
    """Least squares, with each component weighted by its rounding. Zeros stay zero."""
    spread = max(height(x) for row in rounded.units for x in row if x)
    with locked_precision(bits=2 * bits_for(rounded.digits) + 2 * spread + 64, backend="gmpy2"):
        start = [[ldouble(x) for x in row] for row in rounded.values]
        weights = [
            [ldouble(unit * unit if x else 0) for x, unit in zip(*row)]
            for row in zip(rounded.values, rounded.units)
        ]
        values = [ldouble(mass) for mass in shell_masses(masses, rounded.lightlike)]
        signs = [1 if leg < incoming else -1 for leg in range(len(masses))]
        fitted = start
        for _ in range(3):  # each pass squares the error of linearising the mass shells
            fitted = _linearised_fit(start, fitted, weights, values, signs)
        grid = mpq(10) ** (
            decimal_exponent(min(u for row in rounded.units for u in row if u)) - _SPARE_DIGITS
        )
        spatial = tuple(tuple(exact(nearest(to_rational(x) / grid) * grid) for x in p[1:]) for p in fitted)
        momenta = [with_energy(p[1:], mass) for p, mass in zip(fitted, values)]
        return Closure(incoming, spatial, _closing_pair(momenta, values, incoming), rounded.lightlike)


def _linearised_fit(
    start: list[list[Real]],
    near: list[list[Real]],
    weights: list[list[Real]],
    masses: list[Real],
    signs: list[int],
) -> list[list[Real]]:
    """Put each leg on its mass shell's tangent plane at `near`, then move along the planes to conserve."""
    axes = range(4)
    on_plane, freedom = [], []
    for p, q, weight, mass in zip(start, near, weights, masses):
        normal = [sign * x for sign, x in zip(_METRIC, q)]
        pull = [w * n for w, n in zip(weight, normal)]
        norm = sum(a * n for a, n in zip(pull, normal))
        miss = (dot(p, q) - (dot(q, q) + mass * mass) / 2) / norm
        on_plane.append([x - miss * a for x, a in zip(p, pull)])
        freedom.append(
            [[(weight[a] if a == b else 0) - pull[a] * pull[b] / norm for b in axes] for a in axes]
        )
    matrix = [[sum(leg[a][b] for leg in freedom) for b in axes] for a in axes]
    multipliers = _solve(matrix, [sum(sign * p[a] for sign, p in zip(signs, on_plane)) for a in axes])
    return [
        [p[a] - sign * sum(leg[a][b] * multipliers[b] for b in axes) for a in axes]
        for p, leg, sign in zip(on_plane, freedom, signs)
    ]


def _solve(matrix: list[list[Real]], right: list[Real]) -> list[Real]:
    """Gauss-Jordan for a semi-definite matrix: planar points leave a direction with nothing to solve."""
    rows = [[*row, value] for row, value in zip(matrix, right)]
    negligible = max(matrix[k][k] for k in range(4)) * gmpy2.exp2(16 - gmpy2.get_context().precision)
    for k in range(4):
        pivot = rows[k][k]
        rows[k] = [x / pivot if pivot > negligible else 0 for x in rows[k]]
        rows = [
            row if j == k else [a - row[k] * b for a, b in zip(row, rows[k])] for j, row in enumerate(rows)
        ]
    return [row[4] for row in rows]


def _closing_pair(momenta: Sequence[Momentum], masses: Sequence[Real], incoming: int) -> tuple[int, int]:
    """The pair furthest from its threshold, sparing legs at rest or along z: their spin axis would move."""
    sides = (range(incoming), range(incoming, len(momenta)))

    def merit(pair: tuple[int, int]) -> tuple[bool, bool, Real]:
        p, q = (momenta[leg] for leg in pair)
        separation = dot(p, q) - masses[pair[0]] * masses[pair[1]]
        return (
            any(x != 0 for x in p[1:]) and any(x != 0 for x in q[1:]),
            all(k[1] != 0 or k[2] != 0 for k in (p, q)),
            separation,
        )

    first, second = max((pair for side in sides for pair in itertools.combinations(side, 2)), key=merit)
    return first + 1, second + 1
