"""All tree diagrams of a process at once, as branches that share their parts. No colour or spin yet."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from ..amplitudes.request import Selection
from ..errors import InputError
from .expansion import COMPONENTS
from .theory import Field, Term, Theory, Vertex

Legs: TypeAlias = tuple[int, ...]


class Branch(NamedTuple):
    """The field that some external legs make together. It flows towards the root leg."""

    legs: Legs
    field: Field
    powers: tuple[int, ...]  # of the orders that are limited
    s_channels: frozenset[int] = frozenset()  # those of the required ones that it holds


class Joint(NamedTuple):
    """A vertex that makes a branch of smaller ones."""

    vertex: Vertex
    inputs: tuple[Branch, ...]
    places: tuple[int, ...]  # in the vertex, counted from 0: of each input, and then of the result


@cache
def _partitions(legs: Legs, parts: int) -> list[tuple[Legs, ...]]:
    if parts == 1:
        return [(legs,)]
    return [
        ((legs[0], *others), *rest)
        for count in range(len(legs) - parts + 1)
        for others in itertools.combinations(legs[1:], count)
        for rest in _partitions(tuple(leg for leg in legs[1:] if leg not in others), parts - 1)
    ]


class Diagrams:
    """`joints` holds the ways to make each branch, from small to large. `tops` end on the root leg.

    `crossed` are the external fields, with all legs coming in. A vertex with no terms makes no diagram;
    `vanishing` says that all diagrams were lost that way.
    """

    def __init__(self, theory: Theory, crossed: Sequence[Field], incoming: int, selection: Selection) -> None:
        self.theory, self.incoming, self.selection = theory, incoming, selection
        self.orders = tuple(dict.fromkeys(limit.name for limit in selection.orders))
        self.external = {leg: Branch((leg,), x, (0,) * len(self.orders)) for leg, x in enumerate(crossed, 1)}
        # The root's states cost least, and a quark there keeps the largest currents at two components.
        self.root = max(
            self.external,
            key=lambda leg: (
                abs(crossed[leg - 1].colour) == 3,
                bool(crossed[leg - 1].mass),
                crossed[leg - 1].spin,
                leg,
            ),
        )
        self._all = tuple(leg for leg in self.external if leg != self.root)
        self._required = frozenset[int]().union(*selection.required)
        # A power can be given up early only if no vertex takes it down again.
        self._caps = [
            (self.orders.index(limit.name), limit.power)
            for limit in selection.orders
            if limit.comparison != ">" and all(x.orders.get(limit.name, 0) >= 0 for x in theory.vertices)
        ]
        self.joints: dict[Branch, list[Joint]] = {}
        self.terms: dict[Vertex, Sequence[Term]] = {}
        self._grow()
        self._prune()
        had_diagrams = bool(self.joints)
        self._load_terms()
        self.vanishing = had_diagrams and not self.joints

    @property
    def tops(self) -> list[Branch]:
        """The branches of all legs but the root."""
        return [branch for branch in self.joints if branch.legs == self._all]

    @property
    def internal(self) -> list[Field]:
        """The fields that propagate, one of each particle and its antiparticle."""
        fields = {x.field for x in self.joints if x.legs != self._all}
        return sorted({x if x.pdg > 0 else self.theory.anti(x) for x in fields}, key=lambda x: x.pdg)

    def powers(self) -> list[dict[str, int]]:
        """Each set of powers of all the theory's orders that some diagram has."""
        names = list(self.theory.hierarchy)
        found = {branch: {(0,) * len(names)} for branch in self.external.values()}
        for branch, joints in self.joints.items():
            found[branch] = {
                tuple(map(sum, zip([vertex.orders.get(name, 0) for name in names], *parts)))
                for vertex, inputs, _ in joints
                for parts in itertools.product(*(found[x] for x in inputs))
            }
        return [dict(zip(names, powers)) for powers in sorted({x for top in self.tops for x in found[top]})]

    def _grow(self) -> None:
        branches: dict[Legs, list[Branch]] = {(leg,): [self.external[leg]] for leg in self._all}
        for size in range(2, len(self._all) + 1):
            for legs in itertools.combinations(self._all, size):
                made: dict[Branch, list[Joint]] = {}
                for parts in (x for n in self.theory.valences for x in _partitions(legs, n - 1)):
                    for inputs in itertools.product(*map(branches.__getitem__, parts)):
                        for branch, joint in self._joined(legs, inputs):
                            made.setdefault(branch, []).append(joint)
                branches[legs] = list(made)
                self.joints.update(made)

    def _joined(self, legs: Legs, inputs: tuple[Branch, ...]) -> Iterator[tuple[Branch, Joint]]:
        for vertex, place in self.theory.joining([x.field.anti_name for x in inputs]):
            own = [vertex.orders.get(name, 0) for name in self.orders]
            powers = tuple(map(sum, zip(own, *(x.powers for x in inputs))))
            if any(powers[n] > cap for n, cap in self._caps):
                continue
            s_channels = frozenset[int]().union(*(x.s_channels for x in inputs))
            branch = Branch(legs, self.theory.fields[vertex.fields[place]], powers, s_channels)
            if kept := self._as_top(branch) if legs == self._all else self._as_line(branch):
                free: list[str | None] = [None if n == place else x for n, x in enumerate(vertex.fields)]
                places = []
                for x in inputs:  # a Feynman rule is symmetric in its equal fields, so any match will do
                    places.append(free.index(x.field.anti_name))
                    free[places[-1]] = None
                yield kept, Joint(vertex, inputs, (*places, place))

    def _as_line(self, branch: Branch) -> Branch | None:
        inside = sum(leg <= self.incoming for leg in branch.legs)
        is_s_channel = inside in (0, self.incoming)
        pdg = (branch.field if inside else self.theory.anti(branch.field)).pdg
        if not self.selection.allows(pdg, is_s_channel):
            return None
        if is_s_channel and pdg in self._required:
            return branch._replace(s_channels=branch.s_channels | {pdg})
        return branch

    def _as_top(self, branch: Branch) -> Branch | None:
        """Only the powers that the square is limited in stay apart."""
        selection, powers = self.selection, dict(zip(self.orders, branch.powers))
        if branch.field.name != self.external[self.root].field.anti_name:
            return None
        if not (selection.allows_orders(powers) and selection.satisfied_by(branch.s_channels)):
            return None
        squared = {limit.name for limit in selection.orders if limit.squared}
        return Branch(branch.legs, branch.field, tuple(x * (name in squared) for name, x in powers.items()))

    def interfere(self, first: tuple[int, ...], second: tuple[int, ...]) -> bool:
        """Whether the square keeps the product of tops with these powers."""
        powers = {name: a + b for name, a, b in zip(self.orders, first, second)}
        return self.selection.allows_orders(powers, squared=True)

    def _prune(self) -> None:
        """Keep what can be made from the external legs, and leads to a top that the square needs."""
        made = set(self.external.values())
        for branch, joints in list(self.joints.items()):
            joints[:] = [x for x in joints if made.issuperset(x.inputs) and self.terms.get(x.vertex, True)]
            if joints:
                made.add(branch)
        tops = made.intersection(self.tops)
        needed = {top for top in tops if any(self.interfere(top.powers, other.powers) for other in tops)}
        for branch in reversed(list(self.joints)):
            if branch in needed:
                needed.update(x for joint in self.joints[branch] for x in joint.inputs)
            else:
                del self.joints[branch]

    def _load_terms(self) -> None:
        refusals = {}
        for vertex in dict.fromkeys(joint.vertex for joints in self.joints.values() for joint in joints):
            try:
                self.terms[vertex] = vertex.terms()
            except InputError as error:
                refusals[vertex] = error
        self._prune()
        for field in (x.field for x in (*self.external.values(), *self.joints)):
            if field.spin not in COMPONENTS or field.colour not in (1, 3, -3, 6, -6, 8):
                spin = f"{field.spin}/2" if field.spin % 2 else field.spin // 2
                raise InputError(
                    f"the process needs {field.name}, of spin {spin} and colour {field.colour}, and only the "
                    f"spins 0, 1/2, 1 and 2 with the colours 1, 3, 6 and 8 can be computed; if it is "
                    f"internal, '/ {field.name}' leaves it out"
                )
        for joint in itertools.chain(*self.joints.values()):
            if joint.vertex in refusals:
                raise refusals[joint.vertex]
