"""The sum over colours, as a sum of squares: it cannot come out negative, and balls stay tight."""

from __future__ import annotations

import operator
from collections.abc import Sequence

from gmpy2 import mpq

from ..numeric.backend import Complex, Rational, Real
from ..numeric.context import PerPrecision, active_backend


class ColourSum:
    """Σ conj(a_i) C_ij a_j for each column of a table, through the exact factors C = L D Lᵀ."""

    def __init__(self, matrix: Sequence[Sequence[Rational]]) -> None:
        rows = [[mpq(x) for x in row[k:]] for k, row in enumerate(matrix)]  # the upper triangle
        self._lengths = [row[0] for row in rows]
        self._factors: list[tuple[int, Rational, list[Rational]]] = []
        for k in range(len(rows)):
            pivot, *rest = rows[k]
            if pivot:  # with three colours, many structures depend on the earlier ones
                self._factors.append((k, pivot, [x / pivot for x in rest]))
                for j, ratio in enumerate(self._factors[-1][2]):
                    if ratio:
                        rows[k + 1 + j] = [a - ratio * b for a, b in zip(rows[k + 1 + j], rest[j:])]
        self._rounded = PerPrecision(self._round)

    def _round(self) -> list[tuple[int, Real, list[int], list[Real]]]:
        rounded = active_backend().from_rational
        return [
            (
                k,
                rounded(pivot),
                [j for j, x in enumerate(ratios, k + 1) if x],
                [rounded(x) for x in ratios if x],
            )
            for k, pivot, ratios in self._factors
        ]

    def __call__(self, table: Sequence[Sequence[Complex]]) -> list[Real]:
        backend = active_backend()
        if self._lengths == [1]:
            return list(map(backend.abs2, table[0]))
        total = [backend.zero] * len(table[0])
        for k, pivot, others, ratios in self._rounded():
            row = table[k]
            if others:
                columns = zip(*(table[j] for j in others))
                row = [sum(map(operator.mul, ratios, column), x) for x, column in zip(row, columns)]
            total = [t + pivot * backend.abs2(x) for t, x in zip(total, row)]
        return total

    def bound(self, sizes: Sequence[Sequence[Real]]) -> list[Real]:
        """The largest root of the colour sum that amplitudes of these sizes can have."""
        if self._lengths == [1]:
            return list(sizes[0])
        backend = active_backend()
        weights = [backend.sqrt(backend.from_rational(length)) for length in self._lengths]
        return [sum(map(operator.mul, weights, column), backend.zero) for column in zip(*sizes)]
