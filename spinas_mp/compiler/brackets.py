"""Every chain and invariant of a point, from the brackets of its spinors alone.

A momentum is a sum over its own spinors. So the small numbers of collinear or high-energy points come from
small brackets, not from cancellation. At a real point, a square bracket is a conjugated angle bracket.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ..notation.expression import Chain, Combination
from .graph import Graph


class Brackets:
    """The graph's inputs are each leg's |p> for spin -1/2 and then +1/2, as `angle_basis` gives them.

    At a complex point, each leg's four entries are followed by four duals, which stand for their conjugates.
    """

    def __init__(self, graph: Graph, masses: Sequence[int], real: bool = True) -> None:
        self._graph, self._masses, self._real = graph, dict(enumerate(masses, 1)), real
        self._known: dict[tuple[object, ...], int] = {}

    def spins(self, leg: int, angle: bool) -> tuple[int, ...]:
        """The doubled spins for which a leg has an angle, or a square, spinor."""
        return (-1, 1) if self._masses[leg] else (-1 if angle else 1,)

    def _bracket(self, angle: bool, i: int, first: int, j: int, second: int) -> int:
        if angle:
            return self._determinant(0, i, first, j, second)
        if self._real:
            return -first * second * self._graph.conjugate(self._determinant(0, i, -first, j, -second))
        return -first * second * self._determinant(4, i, -first, j, -second)

    def _determinant(self, offset: int, i: int, first: int, j: int, second: int) -> int:
        """Of two spinors, which are angle ones at offset 0 and duals at offset 4."""
        graph = self._graph
        if first not in self.spins(i, True) or second not in self.spins(j, True):
            return 0
        if i == j:
            return self._masses[i] * (first - second) // 2
        stride = 4 if self._real else 8
        a, b = stride * (i - 1) + offset + 1 + first, stride * (j - 1) + offset + 1 + second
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
        """2 (p_i·p_j - m_i m_j). At a real point it is a sum of squares."""
        graph = self._graph

        def part(first: int, second: int) -> int:
            return graph.add(*(self._bracket(angle, i, first, j, second) for angle in (True, False)))

        return graph.sum(
            graph.abs2(part(-1, spin))
            if self._real
            else spin * graph.multiply(part(-1, spin), part(1, -spin))
            for spin in (-1, 1)
        )

    def dot(self, left: Combination, right: Combination) -> int:
        """The Minkowski product of two sums of momenta."""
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
