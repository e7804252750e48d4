"""What defines a theory: fields, and vertices as sums of colour × Lorentz × coupling.

The conventions are those of UFO models. Every field and momentum of a vertex is outgoing, a coupling holds
the i of its Feynman rule, and fermions pair up in the order in which the Lorentz structure joins them.
Whatever is costly to make, or may be refused, is a function: the engine calls it once a diagram needs it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..numeric.numbers import Exact, exact
from .structure import Structure


class Propagator(NamedTuple):
    """A field's own propagator, i × numerator / denominator.

    The free indices are 1 and 2 (for spin 2: 1001, 2001, 1002 and 2002), and P(μ, 1) is the momentum that
    flows from end 2 to end 1. The usual ones are 1, PSlash(1,2,1) + M Identity(1,2) and
    -Metric(1,2) + P(1,1) P(2,1)/M², over P(-1,1)² - M² + iMΓ.
    """

    numerator: Structure
    denominator: Structure


@dataclass(frozen=True, eq=False)
class Field:
    """A particle or an antiparticle; a theory lists both. A fermion that is its own is a Majorana one."""

    name: str
    anti_name: str
    pdg: int
    spin: int  # doubled: 0, 1, 2 or 4; another is refused when a diagram needs it
    colour: int = 1  # 1, 3, -3, 6, -6 or 8
    mass: Exact = field(default_factory=lambda: exact(0))  # in GeV; real, and it may be negative
    width: Exact = field(default_factory=lambda: exact(0))
    propagator: Callable[[], Propagator] | None = None

    def __repr__(self) -> str:
        return self.name


class Term(NamedTuple):
    """One term of a vertex."""

    colour: Structure
    lorentz: Structure
    coupling: Exact


@dataclass(frozen=True, eq=False)
class Vertex:
    """The terms that join these fields at one set of coupling orders. Several may have the same fields.

    `terms` leaves out what is exactly zero, and may raise InputError: the process is then refused only if
    it has a diagram with this vertex.
    """

    fields: tuple[str, ...]
    orders: Mapping[str, int]
    terms: Callable[[], Sequence[Term]]


class Theory:
    """Fields by name, and vertices, for one set of parameters.

    `hierarchy` gives every coupling order its weight, such as {"QCD": 1, "QED": 2}.
    """

    def __init__(
        self, fields: Iterable[Field], vertices: Iterable[Vertex], hierarchy: Mapping[str, int]
    ) -> None:
        self.fields = {x.name: x for x in fields}
        self.vertices, self.hierarchy = tuple(vertices), dict(hierarchy)

    def anti(self, particle: Field) -> Field:
        """The antiparticle, which may be the particle itself."""
        return self.fields[particle.anti_name]

    def joining(self, names: Iterable[str]) -> Sequence[tuple[Vertex, int]]:
        """The vertices that have these fields and one more, each with the place of that one."""
        return self._index.get(tuple(sorted(names)), ())

    @cached_property
    def valences(self) -> list[int]:
        """The numbers of legs that vertices have. Two-leg ones are counterterms, and are left out."""
        return sorted({len(vertex.fields) for vertex in self.vertices} - {0, 1, 2})

    @cached_property
    def _index(self) -> dict[tuple[str, ...], list[tuple[Vertex, int]]]:
        index: dict[tuple[str, ...], list[tuple[Vertex, int]]] = {}
        for vertex in self.vertices:
            for place in map(vertex.fields.index, dict.fromkeys(vertex.fields)):
                others = sorted(vertex.fields[:place] + vertex.fields[place + 1 :])
                index.setdefault(tuple(others), []).append((vertex, place))
        return index
