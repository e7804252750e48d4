"""The values of a sum of products of chains, for all spins of its massive legs.

The table of a product is a product of polynomials, in which a leg's power counts its spinors of spin +1/2.
That symmetrises a leg of any spin.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from gmpy2 import mpq

from ..notation.expression import Chain
from .brackets import Brackets
from .graph import Graph

_BASE = 2**16  # a table's key holds each leg's power as one digit

_Table: TypeAlias = dict[int, int]
_Block: TypeAlias = tuple[int, ...]  # chains that are joined by massive legs


class SpinTables:
    """`masses` are nodes of the graph, with 0 for a massless leg."""

    def __init__(self, graph: Graph, brackets: Brackets, masses: Sequence[int]) -> None:
        self._graph, self._brackets, self._masses = graph, brackets, masses
        self._chains: list[Chain] = []
        self._numbers: dict[Chain, int] = {}
        self._tables: dict[_Block, _Table] = {(): {0: graph.one}}

    def number(self, chain: Chain) -> int:
        """What stands for this chain in the terms of a sum."""
        if chain not in self._numbers:
            self._numbers[chain] = len(self._chains)
            self._chains.append(chain)
        return self._numbers[chain]

    def of_sum(
        self, terms: Iterable[tuple[tuple[int, ...], int]], counts: Sequence[int]
    ) -> Iterator[tuple[tuple[int, ...], int]]:
        """Each combination of doubled spins, with its normalised value.

        A term is its chains and a coefficient. `counts` has each massive leg's number of spinors, and each
        massless leg's doubled helicity.
        """
        graph = self._graph
        for key, value in self._factored([(self._blocks(chains), x) for chains, x in terms]).items():
            ups = [key // _BASE**leg % _BASE for leg in range(len(counts))]
            labels = tuple(2 * up - n if mass else n for up, n, mass in zip(ups, counts, self._masses))
            orders = math.prod(math.comb(n, up) for up, n in zip(ups, counts) if up)
            root = math.isqrt(orders)
            norm = graph.number(mpq(1, root if root * root == orders else orders))
            yield labels, graph.multiply(norm if root * root == orders else graph.call("sqrt", norm), value)

    def _blocks(self, indices: tuple[int, ...]) -> tuple[_Block, ...]:
        blocks: list[tuple[set[int], list[int]]] = []
        for index in indices:
            legs = {
                leg for leg in (self._chains[index].left, self._chains[index].right) if self._masses[leg - 1]
            }
            joined = [block for block in blocks if block[0] & legs]
            blocks = [block for block in blocks if not block[0] & legs]
            blocks.append((legs.union(*(b[0] for b in joined)), [*(n for b in joined for n in b[1]), index]))
        return tuple(tuple(sorted(members)) for _, members in blocks)

    def of_chain(self, chain: Chain) -> _Table:
        """For each spin of its two ends. A chain between massless legs has one entry, at 0."""
        ends = [
            [
                (spin, _BASE ** (leg - 1) * (spin > 0 and bool(self._masses[leg - 1])))
                for spin in self._brackets.spins(leg, angle)
            ]
            for leg, angle in ((chain.left, chain.angle), (chain.right, chain.right_angle))
        ]
        return self._accumulate(
            {}, ((a + b, self._brackets.chain(chain, i, j)) for (i, a), (j, b) in itertools.product(*ends))
        )

    def _accumulate(self, table: _Table, entries: Iterable[tuple[int, int]]) -> _Table:
        for key, value in entries:
            table[key] = self._graph.add(table.get(key, 0), value)
        return table

    def _add_product(self, table: _Table, left: _Table, right: _Table) -> _Table:
        multiply = self._graph.multiply
        return self._accumulate(
            table, ((a + b, multiply(x, y)) for a, x in left.items() for b, y in right.items())
        )

    def _block_table(self, block: _Block) -> _Table:
        for length in range(1, len(block) + 1):
            if block[:length] not in self._tables:
                last = self.of_chain(self._chains[block[length - 1]])
                self._tables[block[:length]] = self._add_product({}, self._tables[block[: length - 1]], last)
        return self._tables[block]

    def _factored(self, terms: list[tuple[tuple[_Block, ...], int]]) -> _Table:
        """Take out the commonest block again and again, so that only small tables are added."""
        total: _Table = {}
        while shared := Counter(block for blocks, _ in terms if len(blocks) > 1 for block in blocks):
            best = max(shared, key=lambda block: (shared[block], len(block)))
            inner = [(tuple(b for b in blocks if b != best), x) for blocks, x in terms if best in blocks]
            terms = [(blocks, x) for blocks, x in terms if best not in blocks]
            self._add_product(total, self._block_table(best), self._factored(inner))
        for blocks, coefficient in terms:
            self._add_product(total, {0: coefficient}, self._block_table(blocks[0] if blocks else ()))
        return total
