"""The sum over colours: an exact quadratic form in the rows of a table of amplitudes."""

from __future__ import annotations

import operator
from collections.abc import Sequence

from gmpy2 import mpq

from ..numeric.backend import Complex, Rational, Real
from ..numeric.context import PerPrecision, active_backend

# Beyond this many rows, the exact factors cost more to find and to apply than the matrix itself.
_MAX_FACTORED = 30

# weight × |the row + Σ ratio × (the sum of some other rows)|², or else Re(conj(the row) × that Σ).
_Line = tuple[int, Rational, dict[Rational, list[int]]]


class ColourSum:
    """Σ conj(a_i) C_ij a_j for each column of a table.

    A small matrix is applied through its exact factors C = L D Lᵀ, as a sum of squares: that cannot come
    out negative, and keeps balls tight. A large one, or the indefinite one that selects an interference,
    is applied as it stands. Rows with equal entries are added before they are multiplied.
    """

    def __init__(self, matrix: Sequence[Sequence[Rational]]) -> None:
        self._used = used = [k for k, row in enumerate(matrix) if any(row)]
        upper = [[mpq(matrix[i][j]) for j in used[n:]] for n, i in enumerate(used)]
        self._is_plain = len(matrix) == 1 and upper == [[1]]
        factored = _factors(upper) if len(used) <= _MAX_FACTORED else None
        self._as_squares = factored is not None
        # |C_ij| ≤ √(L_i L_j): for a positive matrix, the diagonal will do.
        self._lengths = [max(map(abs, row)) if factored is None else row[k] for k, row in enumerate(matrix)]
        self._lines: list[_Line] = []
        for n, row in enumerate(upper if factored is None else factored):
            groups: dict[Rational, list[int]] = {}
            for j, x in zip(used[n:], row):
                if x and not (self._as_squares and j == used[n]):
                    groups.setdefault(x if self._as_squares or j == used[n] else 2 * x, []).append(j)
            if any(row):
                self._lines.append((used[n], row[0], groups))
        ratios = {x for _, weight, groups in self._lines for x in (weight, *groups)}
        self._rounded = PerPrecision(lambda: {x: active_backend().from_rational(x) for x in ratios})

    def __call__(self, table: Sequence[Sequence[Complex]]) -> list[Real]:
        """One value for each column."""
        backend = active_backend()
        if self._is_plain:
            return list(map(backend.abs2, table[0]))
        total, rounded = [backend.zero] * len(table[0]), self._rounded()
        for k, weight, groups in self._lines:
            parts = [table[k]] * self._as_squares
            parts += [
                [rounded[x] * y for y in _added([table[j] for j in rows])] for x, rows in groups.items()
            ]
            if self._as_squares:
                total = [t + rounded[weight] * backend.abs2(x) for t, x in zip(total, _added(parts))]
            else:
                total = [t + (a.conjugate() * x).real for t, a, x in zip(total, table[k], _added(parts))]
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
        return [x * x for x in self.bound([[abs(a.real) + abs(a.imag) for a in row] for row in table])]


def _added(rows: Sequence[Sequence[Complex]]) -> Sequence[Complex]:
    return list(map(sum, zip(*rows[1:]), rows[0])) if len(rows) > 1 else rows[0]


def _factors(upper: Sequence[Sequence[Rational]]) -> list[list[Rational]] | None:
    """Each row of Lᵀ with its D in place of the leading 1; None if the matrix is not positive."""
    rows = [list(row) for row in upper]
    for k in range(len(rows)):
        pivot, *rest = rows[k]
        if pivot < 0 or (not pivot and any(rest)):
            return None
        if pivot:  # with three colours, many structures depend on the earlier ones
            rows[k] = [pivot, *(x / pivot for x in rest)]
            for j, ratio in enumerate(rows[k][1:]):
                rows[k + 1 + j] = [a - ratio * b for a, b in zip(rows[k + 1 + j], rest[j:])]
    return rows
