"""Vertices and propagators, made ready for one use: their colour as flows, and the rest as kernels.

A vertex loses its factor i and a propagator gains one, so that their product is the amplitude M and not iM,
and most couplings are real.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeAlias

from ..numeric.backend import Rational
from ..numeric.numbers import Exact, exact
from . import flows, propagators
from .colour_rules import as_flows
from .diagrams import Diagrams, Joint
from .expansion import Role
from .flows import INNER, OPEN, Flow, Tensor
from .kernels import Kernel, kernel_for
from .structure import Product, Structure
from .tensors import IMAGINARY
from .theory import Field, Vertex

_Terms: TypeAlias = Sequence[tuple[Tensor, Structure, Exact]]
_Groups: TypeAlias = list[tuple[Tensor, list[tuple[Structure, Exact]]]]

_MINUS_I = exact(-1j)


@dataclass(frozen=True, eq=False)
class Rule:
    """A kernel with its couplings. It is divided by `divisors`, whose legs stand at these `positions`."""

    kernel: Kernel
    couplings: tuple[Exact, ...]
    divisors: tuple[Structure, ...]
    positions: tuple[int, ...]


class Part:
    """The terms that share a colour tensor. `places` has the leg of each input, and then the open one."""

    def __init__(
        self,
        colour: Tensor,
        terms: Iterable[tuple[Structure, Exact]],
        spins: Sequence[int],
        places: Sequence[int],
        scaled: bool = False,
    ) -> None:
        self.colour, self._spins, self._places, self._scaled = colour, spins, places, scaled
        self._terms: dict[tuple[Structure, ...], list[tuple[Structure, Exact]]] = {}
        for structure, coupling in terms:
            for divisors, divided in _by_divisors(structure).items():
                self._terms.setdefault(divisors, []).append((divided, coupling))
        self._known: dict[tuple[int, ...], list[Rule]] = {}

    @cached_property
    def is_real(self) -> bool:
        """Whether the rule is a real tensor in its vector indices, and a polynomial in the momenta."""
        return all(
            (coupling * coefficient).is_real
            and not divisors
            and all(x.name not in IMAGINARY for x in factors)
            for terms in self._terms.values()
            for structure, coupling in terms
            for coefficient, factors, divisors in structure.products
        )

    def rules(self, halves: Sequence[Collection[int]]) -> Iterator[tuple[tuple[int, ...], int, Rule]]:
        """For inputs that have these halves: each choice of them, the half that it makes, and how."""
        made = (0, 1) if self._spins[self._places[-1]] == 1 else (0,)
        for chosen in itertools.product(*map(sorted, halves), made):
            if chosen not in self._known:
                self._known[chosen] = list(self._compiled(chosen))
            yield from ((chosen[:-1], chosen[-1], rule) for rule in self._known[chosen])

    def _compiled(self, halves: tuple[int, ...]) -> Iterator[Rule]:
        positions = tuple(map(self._places.index, range(len(self._spins))))
        roles = tuple(
            Role(spin, n, halves[n], n == len(halves) - 1) for spin, n in zip(self._spins, positions)
        )
        for divisors, terms in self._terms.items():
            structures, couplings = zip(*terms)
            if kernel := kernel_for(structures, roles, self._scaled or bool(divisors)):
                yield Rule(kernel, couplings, divisors, positions)


def _by_divisors(structure: Structure) -> dict[tuple[Structure, ...], Structure]:
    kinds = dict.fromkeys(x.divisors for x in structure.products)
    if len(kinds) == 1:
        return dict.fromkeys(kinds, structure)
    return {kind: Structure(tuple(x for x in structure.products if x.divisors == kind)) for kind in kinds}


def _by_colour(terms: _Terms) -> _Groups:
    groups: dict[object, tuple[Tensor, list[tuple[Structure, Exact]]]] = {}
    for tensor, structure, coupling in terms:
        groups.setdefault(frozenset(tensor.items()), (tensor, []))[1].append((structure, coupling))
    return list(groups.values())


def _by_product(terms: _Terms) -> _Groups:
    """Better where colours share their Lorentz products, as those of four gluons do."""
    groups: dict[tuple[Product, Exact], list[tuple[Flow, Rational]]] = {}
    for tensor, structure, coupling in terms:
        for product in structure.products:
            share = product.coefficient.rational or 1
            plain = Product(
                product.coefficient / exact(share), tuple(sorted(product.factors)), product.divisors
            )
            groups.setdefault((plain, coupling), []).extend((flow, share * x) for flow, x in tensor.items())
    return [
        (flows.total(x), [(Structure((product,)), coupling)]) for (product, coupling), x in groups.items()
    ]


class Rules:
    """Makes each part once."""

    def __init__(self, diagrams: Diagrams, complex_masses: bool) -> None:
        self._diagrams, self._complex_masses = diagrams, complex_masses
        self._vertices, self.propagator = cache(self._vertex), cache(self._propagator)

    def vertex(self, joint: Joint) -> list[Part]:
        """One part for each colour tensor."""
        return self._vertices(joint.vertex, joint.places)

    def _vertex(self, vertex: Vertex, places: tuple[int, ...]) -> list[Part]:
        fields = [self._diagrams.theory.fields[name] for name in vertex.fields]
        labels = {place + 1: INNER + n for n, place in enumerate(places[:-1])}
        terms = [
            (tensor, structure, coupling * (factor * _MINUS_I))
            for colour, structure, coupling in self._diagrams.terms[vertex]
            for factor, tensor in as_flows(colour, tuple(x.colour for x in fields))
        ]
        groups = _by_colour(terms)
        if 1 < len(groups) < sum(len(structure.products) for _, structure, _ in terms):
            groups = min(_by_product(terms), groups, key=len)
        return [
            Part(
                flows.receiving(flows.relabelled(tensor, labels | {places[-1] + 1: OPEN}), labels.values()),
                own,
                [x.spin for x in fields],
                places,
            )
            for tensor, own in groups
        ]

    def _propagator(self, field: Field) -> Part:
        if field.propagator is None:
            terms = [(x, -coupling) for x, coupling in propagators.numerator(field, self._complex_masses)]
            return Part({}, terms, [field.spin] * 2, (1, 0), scaled=True)
        numerator, denominator = field.propagator()
        # An antiparticle runs through the same propagator backwards.
        return Part(
            {}, [(numerator / denominator, exact(-1))], [field.spin] * 2, (1, 0) if field.pdg > 0 else (0, 1)
        )
