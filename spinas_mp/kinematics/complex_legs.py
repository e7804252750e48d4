"""Complex on-shell momenta, held as their spinors.

Everything here is +, -, × and ÷, with no root and no branch, so it serves every back end and exact
fields alike. A momentum matrix is the four entries of E + p·σ, row by row.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ..numeric.backend import Complex
from ..numeric.context import active_backend
from .momentum import Momentum

Entries: TypeAlias = tuple[Complex, ...]
Draw: TypeAlias = Callable[[], Complex]  # gives a random number, of the size of a spinor's entries


def determinant(entries: Sequence[Complex]) -> Complex:
    """Of four entries: p² of a momentum matrix, or the mass of a leg's two spinors."""
    a, b, c, d = entries
    return a * d - b * c


def matrix_of(momentum: Momentum, i: Complex) -> Entries:
    """E + p·σ, in numbers whose √-1 is `i`."""
    energy, x, y, z = momentum
    return energy + z, x - i * y, x + i * y, energy - z


def momentum_of(matrix: Sequence[Complex], i: Complex) -> Momentum:
    """(E, px, py, pz) of E + p·σ, in numbers whose √-1 is `i`."""
    a, b, c, d = matrix
    return (a + d) / 2, (b + c) / 2, i * (b - c) / 2, (a - d) / 2


class LegSpinors(NamedTuple):
    """The spinors of one leg, in √GeV: p = |p^->[p_-| + |p^+>[p_+|.

    `angles` holds the two entries of |p^-> and then those of |p^+>, and `duals` those of [p_-| and [p_+|.
    The determinant of each is the mass, and a massless leg's last two are 0. At a real momentum of
    positive energy, the duals are the conjugates of the angles.
    """

    angles: Entries
    duals: Entries

    @classmethod
    def of_matrix(
        cls, matrix: Sequence[Complex], mass: Complex, row: Sequence[Complex], column: Sequence[Complex]
    ) -> LegSpinors:
        """Of an on-shell momentum matrix p. Any two vectors with row·p·column ≠ 0 fix the spin axis."""
        (a, b, c, d), (u, v), (x, y) = matrix, row, column
        first, second = a * x + b * y, c * x + d * y
        norm = u * first + v * second
        return cls(
            (first, second, -mass * v / norm, mass * u / norm),
            ((u * a + v * c) / norm, (u * b + v * d) / norm, -mass * y, mass * x),
        )

    def matrix(self) -> Entries:
        """E + p·σ, in GeV."""
        angles, duals = self
        return tuple(angles[i] * duals[j] + angles[i + 2] * duals[j + 2] for i in (0, 1) for j in (0, 1))

    def momentum(self) -> Momentum:
        """(E, px, py, pz) in GeV, on the active back end."""
        return momentum_of(self.matrix(), active_backend().i)

    def reversed(self) -> LegSpinors:
        """Those of -p: |-p> = -|p> and |-p] = |p]."""
        return LegSpinors(tuple(-x for x in self.angles), self.duals)

    def mirrored(self) -> LegSpinors:
        """Those of the mirror image, py → -py, in which angle and square brackets change places."""
        return LegSpinors(self.duals, self.angles)


def unimodular(draw: Draw, mass: Complex) -> Entries:
    """Two random spinors whose determinant is the mass."""
    a, b, x, y = draw(), draw(), draw(), draw()
    factor = mass / determinant((a, b, x, y))
    return a, b, factor * x, factor * y


def free_leg(mass: Complex, draw: Draw) -> LegSpinors:
    """A random on-shell leg."""
    return LegSpinors(unimodular(draw, mass), unimodular(draw, mass))


def legs_with_sum(
    total: LegSpinors, masses: Sequence[Complex], draw: Draw, mirrored: bool = False
) -> list[LegSpinors]:
    """Two or more random on-shell legs whose momenta add up to `total`.

    Two massless legs with a null sum have proportional square spinors, or if `mirrored` angle ones.
    """
    if mirrored:
        return [leg.mirrored() for leg in legs_with_sum(total.mirrored(), masses, draw)]
    legs, rest = [free_leg(mass, draw) for mass in masses[:-2]], total.matrix()
    for leg in legs:
        rest = _minus(rest, leg.matrix())
    legs.append(_leg_leaving(rest, masses[-2], masses[-1], draw))
    axis = (draw(), draw()), (1 / draw(), 1 / draw())
    return [*legs, LegSpinors.of_matrix(_minus(rest, legs[-1].matrix()), masses[-1], *axis)]


def conserving_legs(masses: Sequence[Complex], draw: Draw, mirrored: bool = False) -> list[LegSpinors]:
    """Three or more random on-shell legs whose momenta add up to zero. They reach every generic point."""
    first = free_leg(masses[0], draw)
    return [first, *legs_with_sum(first.reversed(), masses[1:], draw, mirrored)]


def _minus(p: Entries, q: Entries) -> Entries:
    return tuple(a - b for a, b in zip(p, q))


def twice_dot(p: Entries, q: Entries) -> Complex:
    """2 p·q of two momentum matrices."""
    return p[0] * q[3] + p[3] * q[0] - p[1] * q[2] - p[2] * q[1]


def _leg_leaving(total: Entries, mass: Complex, other: Complex, draw: Draw) -> LegSpinors:
    """A random leg p with (total - p)² = other²: adding z [p_+| to [p_-| keeps p on shell, and is linear."""
    angles, (a, b, x, y) = unimodular(draw, mass), (draw(), draw(), draw(), draw())
    factor = mass / determinant((a, b, x, y))
    start = LegSpinors(angles, (a, b, factor * x, factor * y))
    step = tuple(left * right for left in angles[:2] for right in (x, y))
    wanted = determinant(total) + mass * mass - other * other
    z = (wanted - twice_dot(total, start.matrix())) / twice_dot(total, step)
    return LegSpinors(angles, (a + z * x, b + z * y, *start.duals[2:]))
