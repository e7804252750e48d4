"""The sum over colours: an exact quadratic form in the rows of a table of amplitudes."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from ..numeric.backend import Complex, Rational, Real
from ..numeric.context import PerPrecision, active_backend

_Matrix: TypeAlias = Sequence[Sequence[Rational]]


class _Line(NamedTuple):
    """weight × |the row + Σ ratio × another row|², or else Re(conj(the row) × Σ ratio × a row)."""

    row: int
    weight: Rational
    others: list[int]
    ratios: list[Rational]


class ColourSum:
    """Σ conj(a_i) C_ij a_j for each column of a table.

    It is a sum of squares, through the exact factors C = L D Lᵀ: so it cannot come out negative, and balls
    stay tight. Only the indefinite matrix that selects an interference is applied as it stands.

    `symmetries` are exchanges of rows to try. Each that leaves the matrix as it is halves the work, since
    the sums and the differences of exchanged rows do not mix.
    """

    def __init__(self, matrix: _Matrix, symmetries: Iterable[Sequence[int]] = ()) -> None:
        self._is_plain = len(matrix) == 1 and matrix[0][0] == 1
        self._orbits = _orbits(matrix, symmetries)
        blocks = _blocks(matrix, self._orbits)
        factors = [_factors(block) for block in blocks]
        self._as_squares = None not in factors
        self._lines = [
            [_line(k, row, self._as_squares) for k, row in enumerate(block) if any(row)]
            for block in (filter(None, factors) if self._as_squares else blocks)
        ]
        # |C_ij| ≤ √(L_i L_j): for a positive matrix, the diagonal will do.
        self._lengths = [row[k] if self._as_squares else max(map(abs, row)) for k, row in enumerate(matrix)]
        self._rounded = PerPrecision(self._round)

    def _round(self) -> list[list[_Line]]:
        rounded = active_backend().from_rational
        return [
            [x._replace(weight=rounded(x.weight), ratios=list(map(rounded, x.ratios))) for x in lines]
            for lines in self._lines
        ]

    def __call__(self, table: Sequence[Sequence[Complex]]) -> list[Real]:
        """One value for each column."""
        backend = active_backend()
        if self._is_plain:
            return list(map(backend.abs2, table[0]))
        total = [backend.zero] * len(table[0])
        mixed = [_sums_and_differences([table[k] for k in orbit]) for orbit in self._orbits]
        for rows, lines in zip(zip(*mixed), self._rounded()):
            for k, weight, others, ratios in lines:
                values: Iterable[Complex] = rows[k] if self._as_squares else repeat(0)
                for j, ratio in zip(others, ratios):
                    values = map(operator.add, values, map(operator.mul, repeat(ratio), rows[j]))
                if self._as_squares:
                    total = [t + weight * x for t, x in zip(total, map(backend.abs2, values))]
                else:
                    total = [t + (a.conjugate() * x).real for t, a, x in zip(total, rows[k], values)]
        return total

    def bound(self, sizes: Sequence[Sequence[Real]]) -> list[Real]:
        """The largest root of the colour sum that amplitudes of these sizes can have."""
        if self._is_plain:
            return list(sizes[0])
        backend = active_backend()
        weights = [backend.sqrt(backend.from_rational(mpq(length))) for length in self._lengths]
        return [sum(map(operator.mul, weights, column), backend.zero) for column in zip(*sizes)]

    def magnitudes(self, table: Sequence[Sequence[Complex]]) -> list[Real]:
        """For each column, how large the terms of its sum are: a sum of squares is its own measure."""
        if self._as_squares:
            return self(table)
        return [x * x for x in self.bound([list(map(abs, row)) for row in table])]


def _orbits(matrix: _Matrix, symmetries: Iterable[Sequence[int]]) -> list[list[int]]:
    """The images of one row under each product of the symmetries, for rows enough to reach all that count."""
    used = [k for k, row in enumerate(matrix) if any(row)]
    group = [{k: k for k in used}]
    for swap in symmetries:
        if (
            all(matrix[swap[k]] == tuple(map(matrix[k].__getitem__, swap)) for k in used)
            and all(swap[swap[k]] == k and swap[g[k]] == g[swap[k]] for g in group for k in used)
            and {k: swap[k] for k in used} not in group
        ):
            group += [{k: swap[g[k]] for k in used} for g in group]
    return [orbit for k in used if k == min(orbit := [g[k] for g in group])]


def _sums_and_differences(rows: Sequence[Sequence[Any]]) -> list[Sequence[Any]]:
    """The Walsh-Hadamard transform of 2ⁿ rows."""
    if len(rows) == 1:
        return list(rows)
    first, second = (
        _sums_and_differences(rows[: len(rows) // 2]),
        _sums_and_differences(rows[len(rows) // 2 :]),
    )
    operations: tuple[Callable[[Any, Any], Any], ...] = operator.add, operator.sub
    return [list(map(operation, a, b)) for operation in operations for a, b in zip(first, second)]


def _blocks(matrix: _Matrix, orbits: Sequence[Sequence[int]]) -> list[_Matrix]:
    """The matrix between the transformed rows: one block for each pattern of signs."""
    rows = []
    for own in orbits:
        share = mpq(1, len(own) * own.count(own[0]))
        entries = [[share * matrix[own[0]][x[g]] / x.count(x[0]) for x in orbits] for g in range(len(own))]
        rows.append(_sums_and_differences(entries))
    return list(zip(*rows))


def _factors(block: _Matrix) -> _Matrix | None:
    """The rows of D Lᵀ; None if the matrix is not positive."""
    rows = [list(row[k:]) for k, row in enumerate(block)]
    for k in range(len(rows)):
        pivot, *rest = rows[k]
        if pivot < 0 or (not pivot and any(rest)):
            return None
        for j, x in enumerate(rest):  # with three colours many rows depend on the earlier ones, and vanish
            if ratio := x and x / pivot:
                rows[k + 1 + j] = [a - ratio * b for a, b in zip(rows[k + 1 + j], rest[j:])]
    return [[0] * k + row for k, row in enumerate(rows)]


def _line(k: int, row: Sequence[Rational], as_square: bool) -> _Line:
    others = [j for j, x in enumerate(row) if x and not (as_square and j == k)]
    return _Line(k, row[k], others, [row[j] / row[k] if as_square else row[j] for j in others])
