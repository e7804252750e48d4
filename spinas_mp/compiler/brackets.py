"""Every chain and invariant of a point, from its angle brackets alone.

A square bracket is a conjugated angle bracket, and a momentum is a sum over its own spinors. So the
small numbers of collinear or high-energy points come from small brackets, not from cancellation.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ..notation.expression import Chain, Combination
from .graph import Graph


class Brackets:
    """The graph's inputs are four spinor entries for each leg, as `angle_basis` gives them."""

    def __init__(self, graph: Graph, masses: Sequence[int]) -> None:
        self._graph, self._masses = graph, dict(enumerate(masses, 1))
        self._known: dict[tuple[object, ...], int] = {}

    def spins(self, leg: int, angle: bool) -> tuple[int, ...]:
        return (-1, 1) if self._masses[leg] else (-1 if angle else 1,)

    def _bracket(self, angle: bool, i: int, first: int, j: int, second: int) -> int:
        graph = self._graph
        if not angle:
            return -first * second * graph.conjugate(self._bracket(True, i, -first, j, -second))
        if first not in self.spins(i, True) or second not in self.spins(j, True):
            return 0
        if i == j:
            return self._masses[i] * (first - second) // 2
        a, b = 4 * i - 3 + first, 4 * j - 3 + second
        return graph.add(
            graph.multiply(graph.input(a + 1), graph.input(b)),
            -graph.multiply(graph.input(a), graph.input(b + 1)),
        )

    def chain(self, chain: Chain, first: int, second: int) -> int:
        """Its value for the doubled spins of its two ends."""
        key, graph = (chain, first, second), self._graph
        if not chain.momenta:
            return self._bracket(chain.angle, chain.left, first, chain.right, second)
        if key not in self._known:
            terms = []
            for leg, coefficient in chain.momenta[0]:
                rest = Chain(not chain.angle, leg, chain.momenta[1:], chain.right)
                through = graph.sum(
                    (-spin if chain.angle else spin)
                    * graph.multiply(
                        self._bracket(chain.angle, chain.left, first, leg, spin),
                        self.chain(rest, -spin, second),
                    )
                    for spin in self.spins(leg, chain.angle)
                )
                terms.append(graph.multiply(graph.number(coefficient), through))
            self._known[key] = graph.sum(terms)
        return self._known[key]

    def _separation(self, i: int, j: int) -> int:
        """2 (p_i·p_j - m_i m_j), as a sum of squares."""
        graph = self._graph
        return graph.sum(
            graph.abs2(
                graph.add(
                    self._bracket(True, i, -1, j, spin),
                    spin * graph.conjugate(self._bracket(True, i, 1, j, -spin)),
                )
            )
            for spin in (-1, 1)
        )

    def dot(self, left: Combination, right: Combination) -> int:
        graph = self._graph
        weights: dict[tuple[int, int], mpq] = {}
        for i, a in left:
            for j, b in right:
                if i != j:
                    pair = min(i, j), max(i, j)
                    weights[pair] = weights.get(pair, mpq(0)) + a * b / 2
        rest_energies = [
            graph.sum(graph.multiply(graph.number(x), self._masses[leg]) for leg, x in side)
            for side in (left, right)
        ]
        moving = (
            graph.multiply(graph.number(weight), self._separation(*pair)) for pair, weight in weights.items()
        )
        return graph.add(graph.multiply(*rest_energies), graph.sum(moving))
