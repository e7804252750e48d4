"""Which currents a process needs, and from which smaller ones each is made. It is worked out once."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from spinas_mp.numeric.backend import Rational

from ..particles import Species
from ..reaction import Reaction
from .colour import Flow
from .vertices import Lagrangian, Vertex


class Current(NamedTuple):
    """The field that some external legs make together."""

    legs: tuple[int, ...]
    species: Species
    colour: Flow
    qed: int  # 0 throughout unless the order is capped


class Step(NamedTuple):
    vertex: Vertex
    inputs: tuple[Current, ...]
    outputs: tuple[tuple[Current, Rational], ...]  # one Lorentz structure feeds several colour flows


def _partitions(legs: tuple[int, ...], parts: int) -> Iterator[tuple[tuple[int, ...], ...]]:
    if parts == 1:
        yield (legs,)
        return
    for count in range(len(legs) - parts + 1):
        for others in itertools.combinations(legs[1:], count):
            for rest in _partitions(tuple(leg for leg in legs[1:] if leg not in others), parts - 1):
                yield ((legs[0], *others), *rest)


class Plan:
    """`steps` holds, for each set of legs from small to large, the vertices that join exactly that set."""

    def __init__(self, reaction: Reaction, keep_zero_couplings: bool = False) -> None:
        self._keep_zero_couplings = keep_zero_couplings
        self._reaction, self.lagrangian = reaction, Lagrangian(reaction.parameters)
        species = dict(enumerate(reaction.crossed, 1))
        self._fermions = {leg for leg, p in species.items() if p.is_fermion}
        # A quark as the root leaves no trace of gluons alone to be cancelled later.
        self.root = max(species, key=lambda leg: (species[leg].colours == 3, leg))
        self.external = {
            leg: Current(
                (leg,),
                p,
                Flow(
                    leg * (p.colours > 1 and p.pdg > 0),
                    leg * (p.colours == 8 or (p.colours == 3 and p.pdg < 0)),
                ),
                0,
            )
            for leg, p in species.items()
        }
        self.top = tuple(leg for leg in species if leg != self.root)
        self._currents: dict[tuple[int, ...], list[Current]] = {
            (leg,): [self.external[leg]] for leg in self.top
        }
        self.steps: dict[tuple[int, ...], list[Step]] = {}
        for size in range(2, len(species)):
            for legs in itertools.combinations(self.top, size):
                self.steps[legs] = steps = list(self._steps(legs))
                self._currents[legs] = list(
                    dict.fromkeys(current for step in steps for current, _ in step.outputs)
                )
        self._prune()

    def fermion_sign(self, *currents: Current) -> int:
        """Of putting the currents' external fermions in ascending order."""
        fermions = [leg for current in currents for leg in current.legs if leg in self._fermions]
        return -1 if sum(a > b for a, b in itertools.combinations(fermions, 2)) % 2 else 1

    def _steps(self, legs: tuple[int, ...]) -> Iterator[Step]:
        cap, final = self._reaction.spec.max_qed, self.external[self.root].species.anti
        for parts in itertools.chain(_partitions(legs, 2), _partitions(legs, 3)):
            for fields in itertools.product(*(self._currents[part] for part in parts)):
                for vertex in self.lagrangian.vertices(*(field.species for field in fields)):
                    qed = 0 if cap is None else vertex.qed + sum(field.qed for field in fields)
                    wanted = (
                        vertex.result == final if legs == self.top else self._reaction.allows(vertex.result)
                    )
                    if wanted and qed <= (cap or 0) and (vertex.couplings[0] or self._keep_zero_couplings):
                        inputs = tuple(fields[n] for n in vertex.order)
                        sign, flows = (
                            mpq(self.fermion_sign(*inputs)),
                            vertex.colour(*(x.colour for x in inputs)),
                        )
                        yield Step(
                            vertex,
                            inputs,
                            tuple((Current(legs, vertex.result, f, qed), sign * n) for f, n in flows),
                        )

    def _prune(self) -> None:
        needed = set(self._currents[self.top])
        for legs in reversed(self.steps):
            steps = (
                step._replace(outputs=tuple(x for x in step.outputs if x[0] in needed))
                for step in self.steps[legs]
            )
            self.steps[legs] = [step for step in steps if step.outputs]
            needed.update(current for step in self.steps[legs] for current in step.inputs)
        self.internal = {current.species for current in needed if 1 < len(current.legs) < len(self.top)}
