"""All tree diagrams of a process at once, as branches that share their parts. No colour or spin yet."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from ..amplitudes.request import Selection
from ..errors import InputError
from .expansion import COMPONENTS
from .theory import Field, Term, Theory, Vertex

Legs: TypeAlias = tuple[int, ...]
Powers: TypeAlias = tuple[int, ...]


class Branch(NamedTuple):
    """The field that some external legs make together. It flows away from them."""

    legs: Legs
    field: Field
    powers: Powers  # of the orders that are limited
    s_channels: frozenset[int] = frozenset()  # those of the required ones that it holds


class Joint(NamedTuple):
    """A vertex that makes a branch of smaller ones."""

    vertex: Vertex
    inputs: tuple[Branch, ...]
    places: tuple[int, ...]  # in the vertex, counted from 0: of each input, and then of the result


class Cut(NamedTuple):
    """The diagrams in which a line, or an external leg, meets the top that all other legs make."""

    line: Branch
    top: Branch
    powers: Powers  # of the orders that the square is limited in


def _added(*powers: Sequence[int]) -> Powers:
    return tuple(map(sum, zip(*powers)))


def _weights(fields: Sequence[Field], states: Sequence[int]) -> dict[int, int]:
    """For each leg, about the logarithm of the work that it adds. No two sets of legs weigh the same.

    They decide only the speed, and are set by measurement. A massless fermion is cheap, since its line has
    one chiral half. A few legs without gluons do best if every diagram is cut at the one with most states.
    """
    work = [math.log2(n) * (1.2 if x.mass else 0.2 if x.spin == 1 else 1) for x, n in zip(fields, states)]
    weights = {leg: (1 + round(4 * x)) << 2 * len(work) | 1 << leg for leg, x in enumerate(work, 1)}
    if len(fields) <= 5 and all(x.colour != 8 for x in fields):
        weights[max(weights, key=weights.__getitem__)] = 2 * sum(weights.values())
    return weights


def _places(vertex: Vertex, inputs: Sequence[Branch], result: int) -> tuple[int, ...]:
    """A Feynman rule is symmetric in its equal fields, so any match will do."""
    free, places = [None if n == result else x for n, x in enumerate(vertex.fields)], []
    for x in inputs:
        places.append(free.index(x.field.anti_name))
        free[places[-1]] = None
    return *places, result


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
    """Each diagram is cut at the heaviest branch of its central vertex, into a line and a top.

    So no line has more than half of the work. `joints` holds the ways to make each branch, from small to
    large, and `cuts` the pairs that meet. `crossed` are the external fields, with all legs coming in, and
    `states` their numbers of helicities. A vertex with no terms makes no diagram; `vanishing`
    says that all diagrams were lost that way.
    """

    def __init__(
        self,
        theory: Theory,
        crossed: Sequence[Field],
        incoming: int,
        selection: Selection,
        states: Sequence[int],
    ) -> None:
        self.theory, self.incoming, self.selection = theory, incoming, selection
        self.orders = tuple(dict.fromkeys(limit.name for limit in selection.orders))
        self.squared = tuple(dict.fromkeys(limit.name for limit in selection.orders if limit.squared))
        self.external = {leg: Branch((leg,), x, (0,) * len(self.orders)) for leg, x in enumerate(crossed, 1)}
        weights = _weights(crossed, states)
        self._weight = cache(lambda legs: sum(map(weights.__getitem__, legs)))
        self._required = frozenset[int]().union(*selection.required)
        # A power can be given up early only if no vertex takes it down again.
        self._caps = [
            (self.orders.index(limit.name), limit.power)
            for limit in selection.orders
            if limit.comparison != ">" and all(x.orders.get(limit.name, 0) >= 0 for x in theory.vertices)
        ]
        self.joints: dict[Branch, list[Joint]] = {}
        self.cuts: list[Cut] = []
        self.terms: dict[Vertex, Sequence[Term]] = {}
        self._grow()
        self._prune()
        had_diagrams = bool(self.cuts)
        self._load_terms()
        self.vanishing = had_diagrams and not self.cuts

    def is_line(self, legs: Legs) -> bool:
        """Whether a branch with these legs propagates. Otherwise it is a top."""
        rest = self.others(legs)
        return len(rest) > 1 and self._weight(legs) < self._weight(rest)

    def others(self, legs: Collection[int]) -> Legs:
        """The remaining legs."""
        return tuple(leg for leg in self.external if leg not in legs)

    @property
    def internal(self) -> list[Field]:
        """The fields that propagate, one of each particle and its antiparticle."""
        fields = {x.field for x in self.joints if self.is_line(x.legs)}
        return sorted({x if x.pdg > 0 else self.theory.anti(x) for x in fields}, key=lambda x: x.pdg)

    def powers(self) -> list[dict[str, int]]:
        """Each set of powers of all the theory's orders that some diagram has."""
        names = list(self.theory.hierarchy)
        found = {branch: {(0,) * len(names)} for branch in self.external.values()}
        for branch, joints in self.joints.items():
            found[branch] = {
                _added([vertex.orders.get(name, 0) for name in names], *parts)
                for vertex, inputs, _ in joints
                for parts in itertools.product(*(found[x] for x in inputs))
            }
        whole = {_added(a, b) for line, top, _ in self.cuts for a in found[line] for b in found[top]}
        return [dict(zip(names, powers)) for powers in sorted(whole)]

    def interfere(self, first: Powers, second: Powers) -> bool:
        """Whether the square keeps the product of diagrams with these powers of the `squared` orders."""
        return self.selection.allows_orders(dict(zip(self.squared, _added(first, second))), squared=True)

    def _grow(self) -> None:
        lines: dict[Legs, list[Branch]] = {(leg,): [branch] for leg, branch in self.external.items()}
        sets = [x for n in range(2, len(self.external)) for x in itertools.combinations(self.external, n)]
        for legs in filter(self.is_line, sets):
            lines[legs] = self._make(legs, self._weight(legs), lines, self._as_line)
        for legs in itertools.filterfalse(self.is_line, sets):
            rest = self.others(legs)
            for top in self._make(legs, self._weight(rest), lines, lambda x: x) if lines[rest] else ():
                self.cuts += filter(None, (self._cut(line, top) for line in lines[rest]))

    def _make(
        self,
        legs: Legs,
        limit: int,
        lines: Mapping[Legs, Sequence[Branch]],
        admit: Callable[[Branch], Branch | None],
    ) -> list[Branch]:
        """The branches of these legs, from lines that weigh less than the limit."""
        light = {part for part, branches in lines.items() if branches and self._weight(part) < limit}
        splits = (x for n in self.theory.valences for x in _partitions(legs, n - 1) if light.issuperset(x))
        made: dict[Branch, list[Joint]] = {}
        for inputs in (x for parts in splits for x in itertools.product(*map(lines.__getitem__, parts))):
            for vertex, place in self.theory.joining([x.field.anti_name for x in inputs]):
                powers = _added([vertex.orders.get(x, 0) for x in self.orders], *(x.powers for x in inputs))
                s_channels = frozenset[int]().union(*(x.s_channels for x in inputs))
                branch = admit(Branch(legs, self.theory.fields[vertex.fields[place]], powers, s_channels))
                if branch and all(powers[n] <= cap for n, cap in self._caps):
                    made.setdefault(branch, []).append(Joint(vertex, inputs, _places(vertex, inputs, place)))
        self.joints.update(made)
        return list(made)

    def _as_line(self, branch: Branch) -> Branch | None:
        inside = sum(leg <= self.incoming for leg in branch.legs)
        is_s_channel = inside in (0, self.incoming)
        pdg = (branch.field if inside else self.theory.anti(branch.field)).pdg
        if not self.selection.allows(pdg, is_s_channel):
            return None
        if is_s_channel and pdg in self._required:
            return branch._replace(s_channels=branch.s_channels | {pdg})
        return branch

    def _cut(self, line: Branch, top: Branch) -> Cut | None:
        selection, powers = self.selection, dict(zip(self.orders, _added(line.powers, top.powers)))
        if top.field.name != line.field.anti_name or not selection.allows_orders(powers):
            return None
        if not selection.satisfied_by(line.s_channels | top.s_channels):
            return None
        return Cut(line, top, tuple(powers[name] for name in self.squared))

    def _prune(self) -> None:
        """Keep what can be made from the external legs, and leads to a diagram that the square needs."""
        made = set(self.external.values())
        for branch, joints in self.joints.items():
            joints[:] = [x for x in joints if made.issuperset(x.inputs) and self.terms.get(x.vertex, True)]
            if joints:
                made.add(branch)
        cuts = [cut for cut in self.cuts if cut.line in made and cut.top in made]
        present = {cut.powers for cut in cuts}
        kept = {x for x in present if any(self.interfere(x, other) for other in present)}
        self.cuts = [cut for cut in cuts if cut.powers in kept]
        needed = {branch for cut in self.cuts for branch in (cut.line, cut.top)}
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
