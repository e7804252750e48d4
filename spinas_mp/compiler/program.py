"""From an expression to a straight-line program for all its helicities at once.

The expression is expanded in the chains that end on a massive leg; all else is a coefficient. The table
of a product is then a product of polynomials, in which a leg's power counts its spinors of spin +1/2.
That symmetrises a leg of any spin. A massless leg's spinors instead choose its helicity.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ..errors import suggestion
from ..notation.expression import (
    Call,
    Chain,
    Colour,
    Dot,
    Expression,
    FormulaError,
    Number,
    Place,
    Product,
    Sum,
    Symbol,
    place_of,
)
from ..notation.printer import text
from ..notation.rewrite import MANDELSTAM
from ..numeric.numbers import Exact, exact, pi
from .brackets import Brackets
from .graph import Graph, Routine

MAX_MONOMIALS = 5_000
MAX_CHAIN = 24
_BASE = 2**16  # a table's key holds each leg's power as one digit


class _Monomial(NamedTuple):
    counts: tuple[int, ...]  # for each leg: its spinors if it is massive, else square minus angle ones
    colour: tuple[Colour, ...] = ()
    chains: tuple[int, ...] = ()


_Polynomial: TypeAlias = dict[_Monomial, int]
_Table: TypeAlias = dict[int, int]
_Block: TypeAlias = tuple[int, ...]  # chains that are joined by massive legs


def named_values(masses: Sequence[Exact], parameters: Mapping[str, object]) -> dict[str, Exact]:
    """What a formula's names mean: the parameters, m1, m2, …, i and pi. Legs of equal mass share a name."""
    own = {f"m{leg}": mass for leg, mass in enumerate(masses, 1)}
    private = {f"mass {masses.index(mass) + 1}": mass for mass in masses}
    return {"i": exact(1j), "pi": pi, **own, **{name: exact(x) for name, x in parameters.items()}, **private}


@dataclass(frozen=True)
class Shape:
    """All that the code depends on besides the expression, so that other values can reuse it."""

    masses: tuple[str, ...]
    spins: tuple[int | None, ...]  # doubled; None leaves a leg's to the formula
    kinds: tuple[tuple[str, str], ...]  # each name is "zero", "real" or "complex"
    real: bool = True  # whether square spinors are the conjugates of angle ones

    @classmethod
    def of(
        cls,
        masses: Sequence[Exact],
        spins: Iterable[int | None],
        values: Mapping[str, Exact],
        real: bool = True,
    ) -> Shape:
        """The shape of legs with these masses and doubled spins, and of the `named_values`."""
        kinds = (
            (name, "zero" if not x else "real" if x.is_real else "complex") for name, x in values.items()
        )
        names = tuple(f"mass {masses.index(mass) + 1}" for mass in masses)
        return cls(names, tuple(spins), tuple(kinds), real)


class Program:
    """`columns` holds the (colour structure, spin labels) that the routines return, in order, and
    `outputs` their nodes in `graph`.

    The routines take four spinor entries for each leg, or eight at a complex point: see `Brackets`.
    """

    def __init__(self, expression: Expression, shape: Shape) -> None:
        self.graph, self._inputs = Graph(), (4 if shape.real else 8) * len(shape.masses)
        outputs = _Compiler(self.graph, shape).outputs(expression)
        self.columns, self.outputs = list(outputs), list(outputs.values())
        self._routines: dict[tuple[int, ...], Routine] = {}

    def routine(self, columns: tuple[int, ...]) -> Routine:
        """The values of these columns alone, without the arithmetic that only the others need."""
        if columns not in self._routines:
            outputs = [self.outputs[n] for n in columns]
            self._routines[columns] = Routine(self.graph, outputs, self._inputs, complex_outputs=True)
        return self._routines[columns]

    @cached_property
    def values(self) -> Routine:
        """The value of every column."""
        return self.routine(tuple(range(len(self.columns))))

    @cached_property
    def sizes(self) -> Routine:
        """For every column, how large the terms are that add up to it."""
        return Routine(self.graph, self.graph.sizes(self.outputs), self._inputs, complex_outputs=False)


compiled = lru_cache(maxsize=128)(Program)


class _Compiler:
    def __init__(self, graph: Graph, shape: Shape) -> None:
        self._graph, self._spins, self._kinds = graph, shape.spins, dict(shape.kinds)
        self._masses = [self._symbol(name) for name in shape.masses]
        self._brackets, self._real = Brackets(graph, self._masses, shape.real), shape.real
        self._scalar = _Monomial((0,) * len(shape.masses))
        self._chains: dict[Chain, int] = {}
        self._places: dict[_Monomial, Place | None] = {}
        self._tables: dict[_Block, _Table] = {(): {0: graph.one}}

    def outputs(self, expression: Expression) -> dict[tuple[str, tuple[int, ...]], int]:
        groups: dict[_Monomial, list[tuple[tuple[_Block, ...], int]]] = {}
        polynomial, chains = self._expand(expression), list(self._chains)
        for monomial, coefficient in polynomial.items():
            self._check_counts(monomial.counts, self._places.get(monomial))
            blocks = self._blocks(monomial.chains, chains)
            groups.setdefault(monomial._replace(chains=()), []).append((blocks, coefficient))
        graph, outputs = self._graph, {}
        for (counts, colour, _), terms in groups.items():
            for key, value in self._factored(terms, chains).items():
                ups = [key // _BASE**leg % _BASE for leg in range(len(counts))]
                labels = tuple(2 * up - n if mass else n for up, n, mass in zip(ups, counts, self._masses))
                orders = math.prod(math.comb(n, up) for up, n in zip(ups, counts) if up)
                root = math.isqrt(orders)
                norm = graph.number(mpq(1, root if root * root == orders else orders))
                norm = norm if root * root == orders else graph.call("sqrt", norm)
                outputs[" ".join(map(text, colour)), labels] = graph.multiply(norm, value)
        return outputs

    def _check_counts(self, counts: tuple[int, ...], place: Place | None) -> None:
        for leg, (count, spin, mass) in enumerate(zip(counts, self._spins, self._masses), 1):
            if spin is not None and abs(count) != spin:
                has = (
                    f"{count} of its spinors"
                    if mass
                    else f"the doubled helicity {count} (square minus angle spinors)"
                )
                raise FormulaError(f"leg {leg} has the doubled spin {spin}, and this term has {has}", place)

    def _symbol(self, name: str) -> int:
        return 0 if self._kinds[name] == "zero" else self._graph.symbol(name, self._kinds[name] == "real")

    def _constant(self, value: int) -> _Polynomial:
        return {self._scalar: value} if value else {}

    def _expand(self, node: Expression) -> _Polynomial:
        if isinstance(node, Number):
            return self._constant(self._graph.number(node.value))
        if isinstance(node, Symbol):
            if node.name in self._kinds:
                return self._constant(self._symbol(node.name))
            if node.name in MANDELSTAM and len(self._masses) >= 4:
                return self._expand(MANDELSTAM[node.name])
            known = [name for name in self._kinds if " " not in name]
            raise FormulaError(f"unknown name {node.name!r}; {suggestion(node.name, known)}", node.place)
        if isinstance(node, Dot):
            self._check_legs([leg for leg, _ in node.left + node.right], node.place)
            return self._constant(self._brackets.dot(node.left, node.right))
        if isinstance(node, Colour):
            first = 0 if node.quarks else node.gluons.index(min(node.gluons))
            colour = Colour(node.gluons[first:] + node.gluons[:first], node.quarks)
            return {self._scalar._replace(colour=(colour,)): self._graph.one}
        if isinstance(node, Chain):
            return self._expand_chain(node)
        if isinstance(node, Call):
            return self._expand_call(node)
        return self._expand_sum(node) if isinstance(node, Sum) else self._expand_product(node)

    def _check_legs(self, legs: list[int], place: Place | None) -> None:
        if max(legs, default=0) > len(self._masses):
            raise FormulaError(f"there is no leg {max(legs)}: there are {len(self._masses)} legs", place)

    def _expand_chain(self, chain: Chain) -> _Polynomial:
        self._check_legs(
            [chain.left, chain.right, *(leg for p in chain.momenta for leg, _ in p)], chain.place
        )
        if len(chain.momenta) > MAX_CHAIN:
            raise FormulaError(f"a chain may hold at most {MAX_CHAIN} momenta", chain.place)
        counts = list(self._scalar.counts)
        for leg, angle in ((chain.left, chain.angle), (chain.right, chain.right_angle)):
            counts[leg - 1] += -1 if angle and not self._masses[leg - 1] else 1
        monomial = _Monomial(tuple(counts))
        self._places.setdefault(monomial, chain.place)
        sign, chain = chain.ordered()
        value = sign * self._graph.one
        if self._masses[chain.left - 1] or self._masses[chain.right - 1]:
            monomial = monomial._replace(chains=(self._chains.setdefault(chain, len(self._chains)),))
            self._places.setdefault(monomial, chain.place)
        else:
            value = self._graph.multiply(value, self._chain_table(chain).get(0, 0))
        return {monomial: value} if value else {}

    def _single(self, node: Expression, role: str) -> tuple[tuple[int, ...], int]:
        """The helicity weights and the value of something that must be one number."""
        (monomial, value), *others = self._expand(node).items() or [(self._scalar, 0)]
        if others or monomial.chains or monomial.colour:
            what = "a massive leg's spinors, colour, or terms of different helicity"
            raise FormulaError(f"{role} cannot hold {what}", place_of(node))
        return monomial.counts, value

    def _expand_call(self, node: Call) -> _Polynomial:
        counts, value = self._single(node.argument, f"{node.function}()")
        if node.function == "conj":
            if not self._real and not self._graph.nodes[abs(value)].constant:
                raise FormulaError(
                    "at complex momenta, conj() takes parameters only; write [21] for conj(<12>)",
                    place_of(node),
                )
            return {_Monomial(tuple(-n for n in counts)): self._graph.conjugate(value)} if value else {}
        if any(counts):
            raise FormulaError(f"the argument of {node.function}() cannot carry helicity", place_of(node))
        return self._constant(self._graph.call(node.function, value))

    def _expand_sum(self, node: Sum) -> _Polynomial:
        parts = [(term, part) for term in node.terms if (part := self._expand(term))]
        for leg, (mass, spin) in enumerate(zip(self._masses, self._spins)):
            counts = [next(iter(part)).counts[leg] for _, part in parts]
            if mass and len(set(counts)) > 1:
                usual = spin if spin in counts else Counter(counts).most_common(1)[0][0]
                term, count = next((term, n) for (term, _), n in zip(parts, counts) if n != usual)
                message = (
                    f"this term has {count} spinor(s) of leg {leg + 1}, and others in its sum have {usual}"
                )
                raise FormulaError(message, place_of(term))
        return self._collect(entry for _, part in parts for entry in part.items())

    def _collect(self, entries: Iterable[tuple[_Monomial, int]]) -> _Polynomial:
        total: _Polynomial = {}
        for monomial, value in entries:
            total[monomial] = self._graph.add(total.get(monomial, 0), value)
            if len(total) > MAX_MONOMIALS:
                raise FormulaError(f"the formula expands to more than {MAX_MONOMIALS} terms, the limit")
        return {monomial: value for monomial, value in total.items() if value}

    def _expand_product(self, node: Product) -> _Polynomial:
        factors = [self._constant(self._graph.number(node.coefficient))]
        for base, exponent in node.powers:
            if exponent > 0:
                factors.append(reduce(self._multiply, [self._expand(base)] * exponent))
                continue
            counts, value = self._single(base, "a denominator")
            if not value:
                raise FormulaError(f"the denominator {text(base)} is zero with these masses", place_of(base))
            inverse = {_Monomial(tuple(-n for n in counts)): self._graph.inverse(value, text(base))}
            factors.append(reduce(self._multiply, [inverse] * -exponent))
        # Constants first, so that they fold; long sums last, so that each term is scaled once.
        nodes = self._graph.nodes
        factors.sort(key=lambda x: (len(x), not all(nodes[abs(value)].constant for value in x.values())))
        return reduce(self._multiply, factors)

    def _multiply(self, left: _Polynomial, right: _Polynomial) -> _Polynomial:
        def product(a: _Monomial, b: _Monomial) -> tuple[_Monomial, int]:
            colour = tuple(sorted(a.colour + b.colour, key=lambda x: (x.quarks, x.gluons)))
            monomial = _Monomial(
                tuple(map(operator.add, a.counts, b.counts)), colour, tuple(sorted(a.chains + b.chains))
            )
            self._places.setdefault(monomial, self._places.get(a) or self._places.get(b))
            return monomial, self._graph.multiply(left[a], right[b])

        return self._collect(itertools.starmap(product, itertools.product(left, right)))

    def _blocks(self, indices: tuple[int, ...], chains: list[Chain]) -> tuple[_Block, ...]:
        blocks: list[tuple[set[int], list[int]]] = []
        for index in indices:
            legs = {leg for leg in (chains[index].left, chains[index].right) if self._masses[leg - 1]}
            joined = [block for block in blocks if block[0] & legs]
            blocks = [block for block in blocks if not block[0] & legs]
            blocks.append((legs.union(*(b[0] for b in joined)), [*(n for b in joined for n in b[1]), index]))
        return tuple(tuple(sorted(members)) for _, members in blocks)

    def _chain_table(self, chain: Chain) -> _Table:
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

    def _block_table(self, block: _Block, chains: list[Chain]) -> _Table:
        for length in range(1, len(block) + 1):
            if block[:length] not in self._tables:
                last = self._chain_table(chains[block[length - 1]])
                self._tables[block[:length]] = self._add_product({}, self._tables[block[: length - 1]], last)
        return self._tables[block]

    def _factored(self, terms: list[tuple[tuple[_Block, ...], int]], chains: list[Chain]) -> _Table:
        """Take out the commonest block again and again, so that only small tables are added."""
        total: _Table = {}
        while shared := Counter(block for blocks, _ in terms if len(blocks) > 1 for block in blocks):
            best = max(shared, key=lambda block: (shared[block], len(block)))
            inner = [(tuple(b for b in blocks if b != best), x) for blocks, x in terms if best in blocks]
            terms = [(blocks, x) for blocks, x in terms if best not in blocks]
            self._add_product(total, self._block_table(best, chains), self._factored(inner, chains))
        for blocks, coefficient in terms:
            self._add_product(total, {0: coefficient}, self._block_table(blocks[0] if blocks else (), chains))
        return total
