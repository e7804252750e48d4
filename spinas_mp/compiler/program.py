"""From an expression to a straight-line program for all its helicities at once.

The expression is expanded in the chains that end on a massive leg; all else is a coefficient. The chains give
the spins of the massive legs, and a massless leg's spinors choose its helicity.
"""

from __future__ import annotations

import itertools
import operator
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple, TypeAlias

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
from .spin_tables import SpinTables

MAX_MONOMIALS = 5_000
MAX_CHAIN = 24


class _Monomial(NamedTuple):
    counts: tuple[int, ...]  # for each leg: its spinors if it is massive, else square minus angle ones
    colour: tuple[Colour, ...] = ()
    chains: tuple[int, ...] = ()


_Polynomial: TypeAlias = dict[_Monomial, int]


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
        self._places: dict[_Monomial, Place | None] = {}
        self._tables = SpinTables(graph, self._brackets, self._masses)

    def outputs(self, expression: Expression) -> dict[tuple[str, tuple[int, ...]], int]:
        groups: dict[_Monomial, list[tuple[tuple[int, ...], int]]] = {}
        for monomial, coefficient in self._expand(expression).items():
            self._check_counts(monomial.counts, self._places.get(monomial))
            groups.setdefault(monomial._replace(chains=()), []).append((monomial.chains, coefficient))
        return {
            (" ".join(map(text, colour)), labels): value
            for (counts, colour, _), terms in groups.items()
            for labels, value in self._tables.of_sum(terms, counts)
        }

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
            monomial = monomial._replace(chains=(self._tables.number(chain),))
            self._places.setdefault(monomial, chain.place)
        else:
            value = self._graph.multiply(value, self._tables.of_chain(chain).get(0, 0))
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
