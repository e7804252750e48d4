"""The all-line transverse shift: every leg moves along a null direction that leaves its state alone."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from gmpy2 import mpq

from ..errors import UnresolvedError
from ..kinematics.complex_legs import Draw, Entries, LegSpinors
from ..numeric.backend import Complex
from ..numeric.context import active_backend, pole_noise

_GRID_BITS = 24


def random_numbers(seed: int) -> Draw:
    """A source of complex numbers of order 1. They are binary fractions, so that balls hold them exactly."""
    backend, bits = active_backend(), Random(seed).getrandbits
    unit = backend.from_rational(mpq(2, 2**_GRID_BITS))
    imaginary, corner = backend.i * unit, 1 + backend.i
    return lambda: unit * bits(_GRID_BITS) + imaginary * bits(_GRID_BITS) - corner


class Direction(NamedTuple):
    """A leg that moves by adding a multiple of `step` to |p^->, or if `dual` to [p_-|.

    If `shared`, half of the step is taken there and half by [p_+|, which keeps the longitudinal state.
    """

    leg: LegSpinors
    step: Entries
    dual: bool
    shared: bool = False

    @classmethod
    def of(cls, leg: LegSpinors, massive: bool, label: int, draw: Draw) -> Direction:
        """Along the polarisation vector with the sign of this doubled spin, which leaves that state alone."""
        if not massive:
            return cls(leg, (draw(), draw()), label < 0)
        return cls(leg, leg.duals[2:] if label < 0 else leg.angles[2:], label < 0, label == 0)

    def matrix(self) -> Entries:
        """The change of the momentum."""
        angle, dual = (self.leg.angles, self.step) if self.dual else (self.step, self.leg.duals)
        return angle[0] * dual[0], angle[0] * dual[1], angle[1] * dual[0], angle[1] * dual[1]

    def moved(self, amount: Complex) -> LegSpinors:
        """The leg after `amount` steps. It is still on shell."""
        (angles, duals), (x, y) = self.leg, self.step
        if self.dual:
            return LegSpinors(angles, (duals[0] + amount * x, duals[1] + amount * y, duals[2], duals[3]))
        if self.shared:
            amount = amount / 2
            duals = duals[0], duals[1], duals[2] + amount * duals[0], duals[3] + amount * duals[1]
        return LegSpinors((angles[0] + amount * x, angles[1] + amount * y, angles[2], angles[3]), duals)


def total(matrices: Sequence[Entries]) -> Entries:
    """The sum of momentum matrices."""
    return tuple([sum(column[1:], column[0]) for column in zip(*matrices)])


def amounts(matrices: Sequence[Entries], target: Entries, draw: Draw | None) -> list[Complex]:
    """Numbers c with Σ c_i matrix_i = target. Four are solved for; the others are drawn, or else 0."""
    abs2, noise = active_backend().abs2, pole_noise() ** 2
    norms = [1 / sum(map(abs, matrix)) for matrix in matrices]  # with max, noise would pick among pivots of 1
    rows = [[*(x * norm for x, norm in zip(row, norms)), value] for row, value in zip(zip(*matrices), target)]
    free, solved = list(range(len(matrices))), []
    while rows:
        size, row, column = max(
            ((abs2(row[n]), k, n) for k, row in enumerate(rows) for n in free), key=lambda entry: entry[0]
        )
        if not size > noise:
            raise UnresolvedError("the directions of the shift do not span four dimensions")
        pivot = rows.pop(row)
        inverse = 1 / pivot[column]
        pivot = [x * inverse for x in pivot]
        rows = [[x - other[column] * y for x, y in zip(other, pivot)] for other in rows]
        free.remove(column)
        solved.append((column, pivot))
    known = {n: draw() if draw else 0 for n in free}
    for column, pivot in reversed(solved):
        known[column] = pivot[-1] - sum(pivot[n] * x for n, x in known.items())
    return [known[n] * norm for n, norm in enumerate(norms)]


def roots(square: Complex, linear: Complex, constant: Complex) -> tuple[Complex, Complex]:
    """Of square z² + linear z + constant. Neither cancels, and they come in either order."""
    backend = active_backend()
    discriminant = linear * linear - 4 * square * constant
    if discriminant.real < 0:  # either root will do, so stay clear of the cut
        root = backend.i * backend.function("sqrt", -discriminant)
    else:
        root = backend.function("sqrt", discriminant)
    larger = max(-linear - root, root - linear, key=backend.abs2)
    return larger / (2 * square), 2 * constant / larger
